// The shadows of constructors: their executions, and `new`.
import type TS from "typescript";
import { lazy, memoized, withLazy } from "../../../lazy.js";
import type { Member, Shadow, TypeDeclaration } from "../../../model/model.js";
import { declarationsIn, PACKAGE, VOID } from "../../../model/plain-types.js";
import type { FunctionShape, Shape } from "../../../model/shapes.js";
import { implicitMember, NO_ARGUMENTS } from "../../../model/signatures.js";
import { annotationsOfOverload } from "../annotations/overloads.js";
import { baseExpressionOf, inheritedParameters, replacementOfThis } from "../syntax/base-constructors.js";
import { argumentsOfCall, formsOfCall } from "./calls.js";
import { isInConstructorName } from "../shapes/chains.js";
import type { Compiler } from "../compiler.js";
import { declarationAt, declarationOfSymbol, nodeOfDeclaration } from "../declarations/declarations.js";
import { argumentsOfFunction } from "./executions.js";
import { indexOf, nodesIn } from "../syntax/file-index.js";
import { functionShapeOf, shapeAfterSuper } from "../shapes/function-shape.js";
import { isParameterProperty, memberAt, nameOfMember } from "../declarations/members.js";
import { expressionOf, isClass, isStatic, spanOf, unwrapped } from "../syntax/nodes.js";
import { passingAt } from "../callbacks/passing.js";
import { NodeShadow } from "./shadow.js";
import { superCallEnd } from "../syntax/super-calls.js";
import { symbolAt } from "../syntax/symbols.js";
import { typeOf } from "../declarations/types.js";
import { decoratorsOn } from "../syntax/decorators.js";

export function constructorExecutions(compiler: Compiler, file: TS.SourceFile): Shadow[] {
  return indexOf(compiler, file).classes.map((node) => constructorExecutionOf(compiler, node));
}

export function constructorCalls(compiler: Compiler, file: TS.SourceFile, _: unknown, withUnwoven?: boolean): Shadow[] {
  return nodesIn(compiler, file, "constructions", withUnwoven)
    .filter((node) => withUnwoven || !isReadByBundlers(compiler, node))
    .flatMap((node) => callOf(compiler, node) ?? []);
}

export function constructorIn({ ts }: Compiler, node: TS.ClassLikeDeclaration): TS.ConstructorDeclaration | undefined {
  return node.members.findLast(ts.isConstructorDeclaration);
}

const constructorOf = memoized((compiler: Compiler, declaration: TypeDeclaration): Member => {
  const node = nodeOfDeclaration(declaration);
  const written = node && isClass(compiler.ts, node) ? constructorIn(compiler, node) : undefined;
  return written ? memberAt(compiler, written) : implicitMember("constructor", "new", declaration);
});

export const constructorExecutionOf = memoized((compiler: Compiler, node: TS.ClassLikeDeclaration): Shadow => {
  const declaration = declarationAt(compiler, node);
  const member = constructorOf(compiler, declaration);
  const written = constructorIn(compiler, node);
  const implicitShape = (): Shape => ({
    kind: "implicitConstructor",
    class: declaration.shape!,
    isDerived: baseExpressionOf(compiler, node) !== undefined,
    inherited: inheritedParameters(compiler, node),
    mayReuseObject: replacementOfThis(compiler, node) === "other",
    declaresLength: node.members.some((each) => isStatic(compiler.ts, each) && each.name?.getText() === "length"),
    isDecorated: decoratorsOn(compiler.ts, node).length > 0,
  });
  return new NodeShadow(compiler, written ?? node, {
    kind: "constructor-execution",
    member,
    at: written ?? node.name ?? node,
    isInsideNode: !written,
    thisType: () => declaration.type,
    targetType: () => declaration.type,
    arguments: () => (written ? argumentsOfFunction(compiler, written) : NO_ARGUMENTS),
    resultType: () => VOID,
    shape: () => (written ? constructorShapeOf(compiler, written) : implicitShape()),
  });
});

export const constructorShapeOf = memoized((compiler: Compiler, node: TS.ConstructorDeclaration): FunctionShape => {
  const { ts } = compiler;
  const properties = node.parameters
    .filter((parameter) => isParameterProperty(ts, parameter))
    .map((parameter) => nameOfMember(ts, parameter));
  const shape = { ...functionShapeOf(ts, node), properties };
  const end = superCallEnd(compiler, node);
  return end === 0 ? shape : shapeAfterSuper(ts, node, shape, end);
});

const callOf = memoized((compiler: Compiler, node: TS.NewExpression): Shadow | undefined => {
  const { ts, checker } = compiler;
  const created = lazy(() => typeOf(compiler, checker.getTypeAtLocation(node)));
  const symbol = symbolAt(compiler, unwrapped(ts, node.expression));
  const named = symbol && declarationOfSymbol(compiler, symbol);
  const declaration = named?.kind === "class" ? named : declarationsIn(created())[0];
  if (!declaration || declaration.origin.packages.includes(PACKAGE)) return undefined;
  const forms = lazy(() => formsOfCall(compiler, node));
  return new NodeShadow(compiler, node, {
    kind: "constructor-call",
    member: constructorOf(compiler, declaration),
    at: node,
    annotations() {
      const { members = [] } = (nodeOfDeclaration(declaration) ?? {}) as { members?: readonly TS.Node[] };
      const overloads = members.filter(ts.isConstructorDeclaration);
      return annotationsOfOverload(compiler, constructorOf(compiler, declaration), overloads, node);
    },
    signature: () => withLazy({ declaringType: declaration }, { forms }),
    arguments: () => argumentsOfCall(compiler, node, forms()[0]),
    passing: () => passingAt(compiler, node),
    resultType: created,
    shape: () => ({
      kind: "construction",
      span: spanOf(node),
      callee: expressionOf(ts, node.expression),
      arguments: (node.arguments ?? []).map(spanOf),
      isConstructed: isInConstructorName(ts, node),
    }),
  });
});

/** Bundlers find assets by the spelling of `new URL("./a", import.meta.url)`, and of a `new Worker` around one. */
function isReadByBundlers(compiler: Compiler, node: TS.Node | undefined): boolean {
  if (!node || !compiler.ts.isNewExpression(node)) return false;
  const [first, second] = node.arguments ?? [];
  return second?.getText() === "import.meta.url" || isReadByBundlers(compiler, first);
}
