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
import type { Compiler } from "../compiler.js";
import { moduleAround } from "../declarations/declarations.js";
import { nameOfMember } from "../declarations/members.js";
import {
  keyTypeOf,
  lookUpThrough,
  possibleKeysOf,
  prefetchTargets,
  targetsOf,
  type MemberLookup,
} from "../declarations/receivers.js";
import { mayReach, mayReachAs, originalsOf } from "../declarations/written-names.js";
import { importBindingsOf, specifierOf } from "../syntax/imports.js";
import { isAccess, isAfterDot, textOfName, unwrapped, wrapped } from "../syntax/nodes.js";
import { nameIn } from "../syntax/symbols.js";
import { globalNameAt } from "../uses/global-names.js";
import { isLocalName } from "../uses/local-names.js";
import {
  isErasedImport,
  isErasedLink,
  isInErasedAlias,
  modulesBehind,
  modulesNamedBy,
  statementOfLink,
} from "../uses/modules.js";
import { isInErasedCode, isKey, namedPlacesIn } from "../uses/named-places.js";
import { declarationsOfTarget, targetsAt, type Targets } from "../uses/targets.js";
import { annotationsAtUse, callOf } from "../uses/use-annotations.js";
import { NodeShadow, type ShadowFacts } from "./shadow.js";

/** The imports are always among them, since a module has no one name. */
export function uses(compiler: Compiler, file: TS.SourceFile, wanted: Wanted): Shadow[] {
  const { ts } = compiler;
  const { names, specifiers } = namedPlacesIn(compiler, file);
  const bindings = [...importBindingsOf(compiler, file).values()].map(({ local }) => local);
  const written = names as readonly TS.Expression[];
  prefetchTargets(compiler, [...specifiers, ...bindings, ...written.filter(ts.isElementAccessExpression)]);
  const candidates = written.filter(nameTest(compiler, file, wanted));
  prefetchFor(compiler, candidates);
  return [
    ...specifiers.map((specifier) => importAt(compiler, specifier)),
    ...candidates.flatMap((node) => useAt(compiler, node) ?? []),
  ];
}

/** A key is looked up in the type that is expected, and an element that nothing declares by the name of its object. */
function prefetchFor(compiler: Compiler, places: readonly TS.Expression[]): void {
  const { ts } = compiler;
  const objects = places.filter(ts.isElementAccessExpression).map(({ expression }) => unwrapped(ts, expression));
  prefetchTargets(compiler, [...places.filter((node) => !isKey(ts, node)), ...objects.filter(ts.isIdentifier)]);
  const braces = places.filter((node) => isKey(ts, node)).map(({ parent }) => parent.parent);
  compiler.prefetchExpectedTypes?.(braces.filter(ts.isObjectLiteralExpression));
}

/** A name that stands alone is that of its declaration, unless an import has given it. */
function nameTest(compiler: Compiler, file: TS.SourceFile, wanted: Wanted): (node: TS.Expression) => boolean {
  const { ts } = compiler;
  const bindings = importBindingsOf(compiler, file);
  const hasAliases = file.statements.some((each) => ts.isImportEqualsDeclaration(each) || ts.isModuleDeclaration(each));
  const isWanted = memoized((_: TS.SourceFile, name: string): boolean => {
    const local = bindings.get(name)?.local;
    if (!local) return wanted(name);
    const declarations = targetsOf(compiler, local).flatMap((target) => declarationsOfTarget(compiler, target));
    return [...originalsOf(compiler, name), ...declarations.map((each) => each.name)].some((each) => wanted(each));
  });
  const isWantedAsLocal = memoized((_: TS.SourceFile, name: string): boolean => wanted(name, "local"));
  const wantsConstructors = wanted("new");
  return (node) => {
    if (node.kind === ts.SyntaxKind.SuperKeyword) return wantsConstructors;
    if (wantsConstructors && callOf(compiler, node)?.kind === ts.SyntaxKind.NewExpression) return true;
    if (ts.isElementAccessExpression(node)) return mayHaveWantedKey(compiler, node, wanted);
    const isQualified = isAfterDot(ts, node) || node.parent.kind === ts.SyntaxKind.ImportType;
    if (!ts.isIdentifier(node) || isQualified || isLink(compiler, node) || ts.isBindingElement(node.parent))
      return mayReach(compiler, node, wanted);
    const { text } = node;
    const mayBeWanted = isWanted(file, text) || (hasAliases && !bindings.has(text) && mayReach(compiler, node, wanted));
    return mayBeWanted && (isWantedAsLocal(file, text) || !isLocalName(compiler, node));
  };
}

/** What nothing declares, such as `process.env[name]`, goes by the key as it is written. */
function mayHaveWantedKey(compiler: Compiler, node: TS.ElementAccessExpression, wanted: Wanted): boolean {
  const { ts } = compiler;
  const type = keyTypeOf(compiler, node);
  if (type.flags & ts.TypeFlags.UniqueESSymbol || wanted(nameOfMember(ts, node))) return true;
  const constant = compiler.literalValueOf(type);
  const keys = constant === undefined ? possibleKeysOf(compiler, node) : [String(constant)];
  return keys.some((key) => mayReachAs(compiler, node, key, wanted));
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
  return new NodeShadow(
    compiler,
    node,
    new UseFacts(compiler, node, use, declarations[0], isMember ? route : undefined),
  );
});

/** This and the next are classes, since a rule may look at each name of a project, and closures would take most of the time. */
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
    const isDropped = isLink(compiler, node) ? isErasedLink(compiler, node) : isInErasedAlias(compiler, node);
    return isDropped || isInErasedCode(compiler.ts, node);
  }

  get qualifier(): Shadow | undefined {
    return qualifierOf(this.compiler, this.node);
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

/** For the name of a module. It is false in `barrel.db` and `const { db } = barrel`, which name what they take. */
function isPassedWhole({ ts }: Compiler, node: TS.Node): boolean {
  const { parent } = wrapped(ts, node);
  const isTakenApart = ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name);
  return (
    !isAccess(ts, parent) &&
    !isTakenApart &&
    ![ts.SyntaxKind.QualifiedName, ts.SyntaxKind.ImportSpecifier].includes(parent.kind)
  );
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

/** Whether it is a name in an import or an export. */
function isLink({ ts }: Compiler, { parent }: TS.Node): boolean {
  const { ImportSpecifier, ImportClause, ExportSpecifier } = ts.SyntaxKind;
  return [ImportSpecifier, ImportClause, ExportSpecifier].includes(parent.kind);
}

function qualifierOf(compiler: Compiler, node: TS.Node): Shadow | undefined {
  const { ts } = compiler;
  if (isLink(compiler, node)) {
    const specifier = specifierOf(compiler, statementOfLink(compiler, node));
    return specifier && importAt(compiler, specifier);
  }
  const ofType = isAfterDot(ts, node) ? (node.parent as TS.QualifiedName).left : undefined;
  const left = isAccess(ts, node) ? unwrapped(ts, node.expression) : ofType;
  const name = left?.kind === ts.SyntaxKind.QualifiedName ? (left as TS.QualifiedName).right : left;
  return name && (ts.isIdentifier(name) || isAccess(ts, name)) ? useAt(compiler, name) : undefined;
}
