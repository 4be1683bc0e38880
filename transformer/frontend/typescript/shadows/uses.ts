// The shadows of uses: each place that names a declaration or a module. Only build rules pick them.
import type TS from "typescript";
import { derived, memoized, overlay, withLazy } from "../../../lazy.js";
import type {
  AnnotationUse,
  Arguments,
  Declaration,
  Member,
  Shadow,
  Signature,
  Type,
  Use,
  Wanted,
} from "../../../model/model.js";
import { VOID } from "../../../model/plain-types.js";
import { implicitMember, NO_ARGUMENTS } from "../../../model/signatures.js";
import { resolvedDeclarationOf, tagsOfSignature } from "../annotations/overloads.js";
import { NO_NAME } from "../../../model/uses.js";
import type { Compiler } from "../compiler.js";
import { declarationAt, moduleAround } from "../declarations/declarations.js";
import { memberAt, nameOfMember } from "../declarations/members.js";
import { lookUpThrough, prefetchTargets, type MemberLookup } from "../declarations/receivers.js";
import { importBindingsOf, specifierOf } from "../syntax/imports.js";
import { isAccess, isAfterDot, nameNodeOf, textOfName, unwrapped } from "../syntax/nodes.js";
import { nameIn } from "../syntax/symbols.js";
import { globalNameAt } from "../uses/global-names.js";
import {
  isErasedImport,
  isErasedLink,
  isInErasedAlias,
  modulesBehind,
  modulesNamedBy,
  statementOfLink,
} from "../uses/modules.js";
import { calledAt, isInErasedCode, isKey, isLink, isPassedWhole, namedPlacesIn } from "../uses/named-places.js";
import { callsWithWantedTag } from "../uses/tagged-calls.js";
import { declarationsOfTarget, prefetchKeys, targetsAt, type Targets } from "../uses/targets.js";
import { annotationsAtUse, callOf } from "../uses/use-annotations.js";
import { placeTest } from "../uses/wanted-places.js";
import { NodeShadow, type ShadowFacts } from "./shadow.js";

/** The imports are always among them, since a module has no one name. */
export function uses(compiler: Compiler, file: TS.SourceFile, wanted: Wanted): Shadow[] {
  const { ts } = compiler;
  const { names, specifiers } = namedPlacesIn(compiler, file);
  const bindings = [...importBindingsOf(compiler, file).values()].map(({ local }) => local);
  const written = wanted === NO_NAME ? [] : (names as readonly TS.Expression[]);
  prefetchTargets(compiler, [...specifiers, ...bindings, ...written.filter(ts.isElementAccessExpression)]);
  compiler.prefetchTypes?.(written.flatMap((node) => (ts.isComputedPropertyName(node) ? node.expression : [])));
  const calls = callsWithWantedTag(compiler, file, wanted);
  const candidates = written.filter(placeTest(compiler, file)(wanted));
  prefetchFor(compiler, candidates);
  compiler.prefetchCalls?.(calls);
  const named = new Set(candidates.filter((node) => useAt(compiler, node)));
  const nameless = calls.map((call) => unwrapped(ts, calledAt(ts, call)!)).filter((callee) => !named.has(callee));
  return [
    ...specifiers.map((specifier) => importAt(compiler, specifier)),
    ...[...named].map((node) => useAt(compiler, node)!),
    ...nameless.flatMap((callee) => signatureUseAt(compiler, callee) ?? []),
  ];
}

/** A key is looked up in the type that is expected, and an element that nothing declares by the name of its object. */
function prefetchFor(compiler: Compiler, places: readonly TS.Expression[]): void {
  const { ts } = compiler;
  const objects = places.filter(ts.isElementAccessExpression).map(({ expression }) => unwrapped(ts, expression));
  prefetchTargets(compiler, [...places.filter((node) => !isKey(ts, node)), ...objects.filter(ts.isIdentifier)]);
  prefetchKeys(
    compiler,
    places.filter((node) => isKey(ts, node)),
  );
}

const importAt = memoized((compiler: Compiler, specifier: TS.StringLiteralLike): Shadow => {
  const named = modulesNamedBy(compiler, specifier);
  const [module] = named;
  const { parent } = specifier;
  const takesAll =
    compiler.ts.isExportDeclaration(parent) &&
    !(parent.exportClause && compiler.ts.isNamedExports(parent.exportClause));
  const use: Use = withLazy(
    { module, globalName: undefined, qualifier: undefined, annotationsOf: () => [] },
    {
      declarations: () => (takesAll ? [...named, ...modulesBehind(compiler, specifier)] : named),
      isErased: () => isErasedImport(compiler, specifier),
    },
  );
  return new NodeShadow(compiler, specifier, new UseFacts(compiler, specifier, use, module!));
});

const useAt: (compiler: Compiler, node: TS.Node) => Shadow | undefined = memoized((compiler, node) => {
  const { nodes, route } = targetsAt(compiler, node);
  const declared = [...new Set(nodes.flatMap((target) => declarationsOfTarget(compiler, target)))];
  const behind =
    nodes.some(compiler.ts.isSourceFile) && isPassedWhole(compiler, node) ? modulesBehind(compiler, node) : [];
  const declarations = declared.length > 0 ? [...declared, ...behind] : undeclaredAt(compiler, node);
  if (!declarations[0]) return undefined;
  const use = new NamedUse(compiler, node, declarations, nodes);
  const isMember = declared[0] !== undefined && "declaringType" in declared[0];
  const facts = new UseFacts(compiler, node, use, declarations[0], isMember ? route : undefined);
  return new NodeShadow(compiler, node, facts);
});

/** For a callee that names nothing, as in `connect()("a")` or `handlers[key]("a")`. */
const signatureUseAt = memoized((compiler: Compiler, callee: TS.Expression): Shadow | undefined => {
  const call = callOf(compiler, callee);
  const tags = tagsOfSignature(compiler, call);
  if (tags.length === 0) return undefined;
  const signature = resolvedDeclarationOf(compiler, call)!;
  const owner = nameNodeOf(signature) ? memberAt(compiler, signature) : declarationAt(compiler, signature.parent);
  const use: Use = {
    module: undefined,
    globalName: undefined,
    qualifier: undefined,
    declarations: [owner],
    isErased: false,
    isNameless: true,
    annotationsOf: () => tags,
  };
  return new NodeShadow(compiler, callee, new UseFacts(compiler, callee, use, owner));
});

/** This and the next are classes, since a rule may look at each name of a project, and closures take far more memory. */
class NamedUse implements Use {
  readonly module = undefined;

  constructor(
    private readonly compiler: Compiler,
    private readonly node: TS.Node,
    readonly declarations: readonly Declaration[],
    private readonly targets: readonly TS.Node[],
  ) {}

  get globalName(): readonly string[] | undefined {
    return globalNameAt(this.compiler, this.node);
  }

  get isErased(): boolean {
    const { compiler, node } = this;
    const isDropped = isLink(compiler.ts, node) ? isErasedLink(compiler, node) : isInErasedAlias(compiler, node);
    return isDropped || isInErasedCode(compiler.ts, node);
  }

  get qualifier(): Shadow | undefined {
    return qualifierOf(this.compiler, this.node);
  }

  isWantedBy(wanted: Wanted): boolean {
    const { compiler, node } = this;
    return wanted !== NO_NAME && placeTest(compiler, node.getSourceFile())(wanted)(node as TS.Expression);
  }

  annotationsOf(declaration: Declaration, tag?: string): readonly AnnotationUse[] {
    return annotationsAtUse(this.compiler, this.node, declaration, this.targets, tag);
  }
}

class UseFacts implements ShadowFacts {
  readonly kind = "use";
  readonly obstacle = "it is no join point";
  readonly member: Member;
  readonly at: TS.Node;
  private lookup: MemberLookup | undefined;

  constructor(
    private readonly compiler: Compiler,
    node: TS.Node,
    readonly use: Use,
    named: Declaration,
    private readonly route?: Targets["route"],
  ) {
    this.member = memberFor(named);
    this.at = nameIn(compiler, node);
  }

  signature(): Signature {
    return this.lookUp().signature;
  }

  inheritedSignatures(): readonly Signature[] {
    return this.lookUp().inheritedSignatures();
  }

  annotations(): readonly AnnotationUse[] {
    return this.use.declarations.flatMap((declaration) => this.use.annotationsOf(declaration));
  }

  arguments(): Arguments {
    return NO_ARGUMENTS;
  }

  resultType(): Type {
    return VOID;
  }

  shape(): never {
    throw new Error("a use has no syntax to rewrite");
  }

  private lookUp(): MemberLookup {
    const { compiler, route, member } = this;
    return (this.lookup ??= lookUpThrough(compiler, route?.(), member, () => member.forms));
  }
}

/** A shadow has a member, so a type or a module gets one that stands for it. */
const memberFor = derived((declaration: Declaration): Member =>
  "declaringType" in declaration ? declaration : implicitMember("field", declaration.name, declaration),
);

/** Nothing declares the `PORT` of `process.env.PORT`, and a rule can name it all the same. */
function undeclaredAt(compiler: Compiler, node: TS.Node): Member[] {
  const { ts } = compiler;
  const isNamed = isAccess(ts, node) || (ts.isBindingElement(node.parent) && isKey(ts, node));
  const globalName = isNamed ? globalNameAt(compiler, node) : undefined;
  if (!globalName) return [];
  const name = isAccess(ts, node) ? nameOfMember(ts, node) : textOfName(ts, node);
  const origin = { path: "", packages: [], unit: undefined };
  const segments = globalName.slice(0, -1);
  return [
    implicitMember("field", name, overlay(moduleAround(compiler, node), { name: segments.at(-1), segments, origin })),
  ];
}

function qualifierOf(compiler: Compiler, node: TS.Node): Shadow | undefined {
  const { ts } = compiler;
  if (isLink(ts, node)) {
    const specifier = specifierOf(compiler, statementOfLink(compiler, node));
    return specifier && importAt(compiler, specifier);
  }
  const ofType = isAfterDot(ts, node) ? (node.parent as TS.QualifiedName).left : undefined;
  const left = isAccess(ts, node) ? unwrapped(ts, node.expression) : ofType;
  const name = left?.kind === ts.SyntaxKind.QualifiedName ? (left as TS.QualifiedName).right : left;
  return name && (ts.isIdentifier(name) || isAccess(ts, name)) ? useAt(compiler, name) : undefined;
}
