// The shadows of constructors: their executions, and `new`.
import type TS from "typescript";
import { lazy, memoized } from "../../lazy.js";
import type { Member, Shadow, TypeDeclaration } from "../../model/model.js";
import { declarationsIn, PACKAGE, VOID } from "../../model/plain-types.js";
import type { FunctionShape, Shape } from "../../model/shapes.js";
import { implicitMember, NO_ARGUMENTS, ownSignature } from "../../model/signatures.js";
import { decoratorsOn } from "./annotations.js";
import { baseExpressionOf, inheritedParameters, replacementOfThis } from "./base-constructors.js";
import { argumentsOfCall, formsOfCall } from "./calls.js";
import { isInConstructorName } from "./chains.js";
import type { Compiler } from "./compiler.js";
import { declarationAt, declarationOfSymbol, nodeOfDeclaration } from "./declarations.js";
import { argumentsOfFunction } from "./executions.js";
import { indexOf } from "./file-index.js";
import { functionShapeOf, statementsOf } from "./function-shape.js";
import { isParameterProperty, memberAt, nameOfMember } from "./members.js";
import {
  boundNames,
  expressionOf,
  isClass,
  isStatic,
  nameNodeOf,
  referencedNames,
  spanOf,
  unwrapped,
  walk,
} from "./nodes.js";
import { functionsPassedTo } from "./passed-functions.js";
import { NodeShadow } from "./shadow.js";
import { superCallEnd } from "./super-calls.js";
import { symbolAt } from "./symbols.js";
import { typeOf } from "./types.js";

export function constructorExecutions(compiler: Compiler, file: TS.SourceFile): Shadow[] {
  return indexOf(compiler, file).classes.map((node) => executionOf(compiler, node));
}

export function constructorCalls(compiler: Compiler, file: TS.SourceFile): Shadow[] {
  return indexOf(compiler, file).constructions.flatMap((node) => callOf(compiler, node) ?? []);
}

export function constructorIn({ ts }: Compiler, node: TS.ClassLikeDeclaration): TS.ConstructorDeclaration | undefined {
  return node.members.findLast(ts.isConstructorDeclaration);
}

const constructorOf = memoized((compiler: Compiler, declaration: TypeDeclaration): Member => {
  const node = nodeOfDeclaration(declaration);
  const written = node && isClass(compiler.ts, node) ? constructorIn(compiler, node) : undefined;
  return written ? memberAt(compiler, written) : implicitMember("constructor", "new", declaration);
});

const executionOf = memoized((compiler: Compiler, node: TS.ClassLikeDeclaration): Shadow => {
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
    signature: () => ownSignature(member),
    inheritedSignatures: () => [],
    targetType: () => declaration.type,
    arguments: () => (written ? argumentsOfFunction(compiler, written) : NO_ARGUMENTS),
    resultType: () => VOID,
    shape: () => (written ? constructorShapeOf(compiler, written) : implicitShape()),
  });
});

/** The execution starts when `super(...)` has returned, so all up to there stays put, as directives do. */
export const constructorShapeOf = memoized((compiler: Compiler, node: TS.ConstructorDeclaration): FunctionShape => {
  const { ts } = compiler;
  const properties = node.parameters
    .filter((parameter) => isParameterProperty(ts, parameter))
    .map((parameter) => nameOfMember(ts, parameter));
  const shape = { ...functionShapeOf(ts, node), properties };
  const end = superCallEnd(compiler, node);
  if (end === 0) return shape;
  const body = node.body!;
  const last = body.statements.findIndex(
    (statement) => ts.isExpressionStatement(statement) && statement.expression.end === end,
  );
  if (last < 0)
    return { ...shape, obstacle: "its super(...) is not a statement of its own at the top of the constructor's body" };
  const [before, after] = [body.statements.slice(0, last + 1), body.statements.slice(last + 1)];
  const used = new Set(
    before.flatMap((statement) => [...referencedNames(ts, statement), ...declaredNames(compiler, statement)]),
  );
  const shared = after.flatMap((statement) => declaredNames(compiler, statement)).find((name) => used.has(name));
  // What is passed to `super` may close over a parameter, which the body must then go on sharing.
  const captured = shape.parameters.flatMap(({ names }) => names).filter((name) => used.has(name));
  return {
    ...shape,
    directives: statementsOf(body, before),
    content: statementsOf(body, after),
    returns: shape.returns.filter(({ span }) => span.start >= end),
    argumentsUses: shape.argumentsUses.filter(({ start }) => start >= end),
    capturedByDefaults: [...new Set([...shape.capturedByDefaults, ...captured])],
    obstacle: shared && `"${shared}" is declared after super(...) but used before it; declare it first`,
  };
});

/** What a statement declares for the whole of the function's body. */
function declaredNames({ ts }: Compiler, statement: TS.Statement): string[] {
  const own = nameNodeOf(statement);
  const names = own && ts.isIdentifier(own) ? [own.text] : [];
  if (names.length > 0) return names;
  walk(statement, (node) => {
    const isHoisted = !(node.parent.flags & ts.NodeFlags.BlockScoped) || node.parent.parent === statement;
    if (ts.isVariableDeclaration(node) && isHoisted && !ts.isCatchClause(node.parent))
      names.push(...boundNames(ts, node.name));
    return (
      !ts.isArrowFunction(node) &&
      !ts.isFunctionExpression(node) &&
      !ts.isFunctionDeclaration(node) &&
      !isClass(ts, node)
    );
  });
  return names;
}

const callOf = memoized((compiler: Compiler, node: TS.NewExpression): Shadow | undefined => {
  const { ts, checker } = compiler;
  const created = lazy(() => typeOf(compiler, checker.getTypeAtLocation(node)));
  const symbol = symbolAt(compiler, unwrapped(ts, node.expression));
  const named = symbol && declarationOfSymbol(compiler, symbol);
  const declaration = named?.kind === "class" ? named : declarationsIn(created())[0];
  if (!declaration || declaration.origin.packages.includes(PACKAGE) || isReadByBundlers(compiler, node))
    return undefined;
  const forms = lazy(() => formsOfCall(compiler, node));
  return new NodeShadow(compiler, node, {
    kind: "constructor-call",
    member: constructorOf(compiler, declaration),
    at: node,
    signature: () => ({
      declaringType: declaration,
      get forms() {
        return forms();
      },
    }),
    inheritedSignatures: () => [],
    targetType: () => undefined,
    arguments: () => argumentsOfCall(compiler, node, forms()[0]),
    passedFunctions: () => functionsPassedTo(compiler, node),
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
