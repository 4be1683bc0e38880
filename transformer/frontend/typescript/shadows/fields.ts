// The shadows at which fields are read and written.
import type TS from "typescript";
import { lazy, memoized } from "../../../lazy.js";
import type { Form, Member, Shadow, Type } from "../../../model/model.js";
import { declarationsIn, PACKAGE, VOID } from "../../../model/plain-types.js";
import type { FieldInitializerShape, Shape } from "../../../model/shapes.js";
import { implicitMember, NO_ARGUMENTS, oneArgument } from "../../../model/signatures.js";
import { accessesNamed } from "./accesses.js";
import { asDeclaration } from "../declarations/assigned-members.js";
import { replacementOfThis } from "../syntax/base-constructors.js";
import { keyOf, siteOf } from "../shapes/chains.js";
import { compilerCallObstacle } from "../syntax/compiler-calls.js";
import type { Compiler } from "../compiler.js";
import { constructorIn, constructorShapeOf } from "./constructors.js";
import { indexOf } from "../syntax/file-index.js";
import { declaredTypeOf } from "../declarations/forms.js";
import { actualNameOf, isParameterProperty, memberAt, nameOfMember } from "../declarations/members.js";
import { expressionOf, isAccess, isErased, isStatic, modifiersOf, nameNodeOf, spanOf } from "../syntax/nodes.js";
import { libraryVariable, targetsOf } from "../declarations/receivers.js";
import { NodeShadow, type ShadowFacts } from "./shadow.js";
import { nameIn } from "../syntax/symbols.js";
import { typeOf } from "../declarations/types.js";
import { statementAround } from "../shapes/surroundings.js";

type Wanted = (name: string) => boolean;

export function fieldGets(compiler: Compiler, file: TS.SourceFile, wanted: Wanted, withUnwoven?: boolean): Shadow[] {
  return fieldAccesses(compiler, file, wanted, withUnwoven).flatMap((node) => getAt(compiler, node) ?? []);
}

function fieldAccesses(
  compiler: Compiler,
  file: TS.SourceFile,
  wanted: Wanted,
  withUnwoven?: boolean,
): TS.AccessExpression[] {
  return accessesNamed(compiler, file, wanted, withUnwoven).filter(
    (node) => withUnwoven || (declaredFieldAt(compiler, node) && canBeAdvised(compiler, node)),
  );
}

function declaredFieldAt(compiler: Compiler, node: TS.AccessExpression): TS.Node | undefined {
  const found = targetsOf(compiler, node).find((target) => isField(compiler, target));
  return found && asDeclaration(compiler.ts, found);
}

/** `process.env.PORT` counts as a field of `ProcessEnv`, which has only an index signature. It is never woven. */
function indexedFieldAt(compiler: Compiler, node: TS.AccessExpression): Member | undefined {
  const { ts, checker } = compiler;
  const isNamed = ts.isPropertyAccessExpression(node) || ts.isStringLiteral(node.argumentExpression);
  if (!isNamed || targetsOf(compiler, node).some(({ kind }) => kind !== ts.SyntaxKind.IndexSignature)) return undefined;
  const [owner] = declarationsIn(typeOf(compiler, checker.getTypeAtLocation(node.expression)));
  return owner?.kind === "interface" ? implicitMember("field", nameOfMember(ts, node), owner) : undefined;
}

export function fieldSets(compiler: Compiler, file: TS.SourceFile, wanted: Wanted, withUnwoven?: boolean): Shadow[] {
  const { ts } = compiler;
  const initialisers = indexOf(compiler, file).classes.flatMap((owner) => [
    ...owner.members.filter(ts.isPropertyDeclaration).filter((field) => field.initializer && !isErased(ts, field)),
    ...(constructorIn(compiler, owner)?.parameters ?? []).filter((parameter) => isParameterProperty(ts, parameter)),
  ]);
  return [
    ...fieldAccesses(compiler, file, wanted, withUnwoven).flatMap((node) => setAt(compiler, node) ?? []),
    ...initialisers
      .filter((node) => wanted(actualNameOf(compiler, node)))
      .map((node) => initialisationOf(compiler, node)),
  ];
}

export function isField(compiler: Compiler, node: TS.Node): boolean {
  const { ts } = compiler;
  if (isAccess(ts, asDeclaration(ts, node))) return memberAt(compiler, node).declaringType.kind !== "module";
  const isProperty =
    ts.isPropertyAssignment(node) ||
    ts.isShorthandPropertyAssignment(node) ||
    node.kind === ts.SyntaxKind.PropertySignature;
  return isProperty || ts.isPropertyDeclaration(node) || isParameterProperty(ts, node);
}

/** Tools replace or look for these by their spelling. */
const SPELT_OUT = /^(?:process\.env|import\.meta|module\.exports|exports)\b/;

function canBeAdvised({ ts }: Compiler, node: TS.AccessExpression): boolean {
  let whole: TS.Node = node;
  while (isAccess(ts, whole.parent) && whole.parent.expression === whole) whole = whole.parent;
  const isJsxTag = (whole.parent as Partial<TS.JsxOpeningElement>).tagName === whole;
  const start = node.getStart();
  return !isJsxTag && !SPELT_OUT.test(node.getSourceFile().text.slice(start, Math.min(node.end, start + 16)));
}

const typeOfField = memoized((compiler: Compiler, node: TS.Node): Type => {
  const isAnnotated = !compiler.ts.isPropertyAssignment(node) && (node as TS.PropertyDeclaration).type;
  if (isAnnotated) return declaredTypeOf(compiler, node as TS.PropertyDeclaration);
  return typeOf(compiler, compiler.checker.getTypeAtLocation(nameNodeOf(node) ?? node));
});

/** A field belongs to the type that declares it, whatever it is reached through. */
export function factsOfField(
  compiler: Compiler,
  field: TS.Node,
): Pick<ShadowFacts, "member" | "signature" | "inheritedSignatures"> {
  const member: Member = memberAt(compiler, field);
  const form: Form = {
    parameters: [],
    get returnType() {
      return typeOfField(compiler, field);
    },
  };
  return {
    member,
    signature: () => ({ declaringType: member.declaringType, forms: [form] }),
  };
}

function accessOf(compiler: Compiler, node: TS.AccessExpression, access: "read" | "write"): Shadow | undefined {
  const { ts, checker } = compiler;
  const site = siteOf(ts, node);
  if (!(access === "read" ? site.reads : site.writes)) return undefined;
  const field = declaredFieldAt(compiler, node);
  const indexed = field ? undefined : indexedFieldAt(compiler, node);
  const facts = field ? factsOfField(compiler, field) : indexed && { member: indexed };
  if (!facts || facts.member.origin.packages.includes(PACKAGE)) return undefined;
  const typeAt = (expression: TS.Node): Type => typeOf(compiler, checker.getTypeAtLocation(expression));
  const held = lazy(() =>
    field && (site.writes || node.flags & ts.NodeFlags.OptionalChain)
      ? typeAt(nameNodeOf(field) ?? field)
      : typeAt(node),
  );
  return new NodeShadow(compiler, node, {
    ...facts,
    kind: access === "read" ? "field-get" : "field-set",
    at: nameIn(compiler, node),
    // A global's field may be named as it is written: `get(process.env)`.
    inheritedSignatures: ({ forms }) => {
      const variable = libraryVariable(compiler, node.expression);
      return variable && !variable.origin.unit ? [{ declaringType: variable, forms }] : [];
    },
    obstacle: access === "write" ? compilerCallObstacle(compiler, site.value) : undefined,
    targetType: () =>
      facts.member.modifiers.includes("static")
        ? undefined
        : typeOf(compiler, checker.getNonNullableType(checker.getTypeAtLocation(node.expression))),
    arguments: () => (access === "read" ? NO_ARGUMENTS : oneArgument(site.value ? typeAt(site.value) : held())),
    resultType: () => (access === "read" ? held() : VOID),
    shape: () => ({ kind: "access", access, key: keyOf(ts, node), end: node.end, use: site.use() }),
  });
}

const getAt = memoized((compiler: Compiler, node: TS.AccessExpression) => accessOf(compiler, node, "read"));
const setAt = memoized((compiler: Compiler, node: TS.AccessExpression) => accessOf(compiler, node, "write"));

function initializerShapeOf(compiler: Compiler, node: TS.PropertyDeclaration, name: string): FieldInitializerShape {
  const { ts } = compiler;
  const key = ts.isComputedPropertyName(node.name) ? node.name.expression : undefined;
  const isPlain =
    !key && !modifiersOf(node).some((each) => ts.isDecorator(each) || each.kind === ts.SyntaxKind.AccessorKeyword);
  return {
    kind: "fieldInitializer",
    name: key && name.startsWith("[") ? undefined : name,
    isPrivate: node.name.kind === ts.SyntaxKind.PrivateIdentifier,
    computedKey: key && { expression: expressionOf(ts, key), statement: statementAround(ts, node.parent)?.getStart() },
    value: expressionOf(ts, node.initializer!),
    onProxy: isPlain && replacementOfThis(compiler, node.parent) === "proxy" ? spanOf(node) : undefined,
  };
}

const initialisationOf = memoized(
  (compiler: Compiler, node: TS.PropertyDeclaration | TS.ParameterDeclaration): Shadow => {
    const { ts, checker } = compiler;
    const facts = factsOfField(compiler, node);
    const { name, declaringType } = facts.member;
    const instance = (): Type | undefined => (isStatic(ts, node) ? undefined : declaringType.type);
    const shape = (): Shape =>
      ts.isPropertyDeclaration(node)
        ? initializerShapeOf(compiler, node, name)
        : {
            kind: "parameterProperty",
            name,
            constructor: constructorShapeOf(compiler, node.parent as TS.ConstructorDeclaration),
          };
    return new NodeShadow(compiler, node, {
      ...facts,
      kind: "field-set",
      at: node.name,
      obstacle: ts.isPropertyDeclaration(node) ? compilerCallObstacle(compiler, node.initializer) : undefined,
      thisType: instance,
      targetType: instance,
      arguments: () => oneArgument(typeOf(compiler, checker.getTypeAtLocation(node.name))),
      resultType: () => VOID,
      shape,
    });
  },
);
