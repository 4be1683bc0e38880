// Reads what a decorator is made of: `AdminOnly = () => applyDecorators(Roles("admin"), Audited)`.
import type TS from "typescript";
import { memoized, withLazy } from "../../../lazy.js";
import {
  isDirective,
  type Argument,
  type Composition,
  type DecoratorFacts,
  type OptionReader,
  type WrittenDecorator,
} from "../../../model/annotations.js";
import type { Declaration, Member } from "../../../model/model.js";
import { noteBodyRead, unitOf } from "../syntax/compiled-files.js";
import type { Compiler, Syntax } from "../compiler.js";
import { constantOptionOf } from "./constants.js";
import { declarationNamedBy } from "../declarations/declarations.js";
import { recordedFactsOf } from "./library-annotations.js";
import { isMarker, markerOptionsOf } from "./markers.js";
import { functionIn } from "../declarations/members.js";
import { locationOf, runtimeKey } from "../syntax/names.js";
import {
  findAncestor,
  functionMarkedBy,
  hasModifier,
  isAccessor,
  isClass,
  isFunction,
  literalOf,
  parametersOf,
  spanOf,
  unwrapped,
  walk,
  type FunctionNode,
} from "../syntax/nodes.js";
import { symbolAt } from "../syntax/symbols.js";
import { partsOf } from "../syntax/decorators.js";

export function decoratorFactsOf(compiler: Compiler, node: TS.Node, member: Member): DecoratorFacts {
  const { ts } = compiler;
  const markerOptions = markerOptionsOf(compiler, node);
  const file = node.getSourceFile();
  if (file.isDeclarationFile) return recordedFactsOf(compiler, file, member, markerOptions);
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  const value = markerOptions ? undefined : composedValueOf(ts, node);
  // `@Before` and its like count only where they are written.
  const parts = value ? writtenDecoratorsIn(compiler, value).filter((part) => !isDirective(part.decorator)) : [];
  const composition: Composition = { isFunction: functionIn(ts, node) !== undefined, parts };
  return {
    markerOptions,
    composition: parts.length > 0 ? composition : undefined,
    statementEnd: ts.isSourceFile(statement.parent) ? statement.end : undefined,
    watchesPromise: () => watchesPromise(ts, node),
  };
}

/** Whether the code calls `then` or `catch` on something, and drops the promise that this gives. */
function watchesPromise(ts: Syntax, decorator: TS.Node): boolean {
  const { ExpressionStatement, VoidExpression, CommaToken } = ts.SyntaxKind;
  let found = false;
  walk(decorator, (node) => {
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return;
    const { parent } = node;
    const isBeforeComma =
      ts.isBinaryExpression(parent) && parent.operatorToken.kind === CommaToken && parent.left === node;
    const isDropped = isBeforeComma || parent.kind === ExpressionStatement || parent.kind === VoidExpression;
    found ||= isDropped && ["then", "catch"].includes(node.expression.name.text);
  });
  return found;
}

/** The name or the call that a constant holds, or that a function returns on its only way out. */
export function composedValueOf(ts: Syntax, node: TS.Node): TS.Expression | undefined {
  const isVariable = ts.isVariableDeclaration(node) && !(node.parent.flags & ts.NodeFlags.Const);
  if (isVariable || ts.isParameter(node) || isAccessor(ts, node)) return undefined;
  const code = functionIn(ts, node) as FunctionNode | undefined;
  const value = code ? onlyResultOf(ts, code) : (node as Partial<TS.VariableDeclaration>).initializer;
  return value && spellingOf(ts, partsOf(ts, value).callee) ? value : undefined;
}

function onlyResultOf(ts: Syntax, code: FunctionNode): TS.Expression | undefined {
  const { body } = code;
  if (!body || code.asteriskToken || hasModifier(code, ts.SyntaxKind.AsyncKeyword)) return undefined;
  if (!ts.isBlock(body)) return body;
  const last = body.statements.at(-1);
  if (!last || !ts.isReturnStatement(last)) return undefined;
  let returns = 0;
  walk(body, (node) => {
    if (ts.isReturnStatement(node)) returns++;
    return !isFunction(ts, node);
  });
  return returns === 1 ? last.expression : undefined;
}

/** `a.B` => `["a", "B"]`. Undefined for any other expression. */
function spellingOf(ts: Syntax, node: TS.Expression): string[] | undefined {
  if (ts.isIdentifier(node)) return [node.text];
  const owner = ts.isPropertyAccessExpression(node) ? spellingOf(ts, unwrapped(ts, node.expression)) : undefined;
  return owner && [...owner, (node as TS.PropertyAccessExpression).name.text];
}

/** The decorator that an expression names or calls. If that is a combiner, those that it is given follow. */
export const writtenDecoratorsIn: (compiler: Compiler, node: TS.Expression) => readonly WrittenDecorator[] = memoized(
  (compiler, node) => {
    const { ts } = compiler;
    const { callee, args } = partsOf(ts, node);
    const symbol = symbolAt(compiler, callee);
    const [declared] = symbol ? compiler.declarationsOf(symbol) : [];
    const around = functionAround(ts, node);
    const isInDecorator = findAncestor(node, ts.isDecorator) !== undefined;
    const marked = functionMarkedAround(ts, node);
    // A variable of the composed decorator itself has another value on each call.
    if (!isInDecorator && around && declared && functionAround(ts, declared) === around) {
      const value = !args && declared.end <= node.pos && !functionIn(ts, declared) && composedValueOf(ts, declared);
      return value ? writtenDecoratorsIn(compiler, value) : [];
    }
    const decorator = declarationNamedBy(compiler, symbol);
    if (!decorator) return [];
    if (declared && declared.getSourceFile() !== node.getSourceFile()) noteBodyRead(compiler, declared);
    const { line, column } = locationOf(compiler, ts.isDecorator(node.parent) ? node.parent : node);
    const unit = unitOf(compiler, node.getSourceFile());
    const owner = (isInDecorator && findAncestor(node, (ancestor) => isClass(ts, ancestor))) || node;
    const shape = {
      expression: spanOf(unwrapped(ts, node)),
      callee: spanOf(callee),
      arguments: args?.map((each) => ({
        ...spanOf(each),
        ...(ts.isSpreadElement(each) && { spread: spanOf(each.expression) }),
      })),
      mayBeJoinPoint: !isInDecorator && !(declared && isMarker(compiler, declared)),
      isLocal: functionAround(ts, owner) !== undefined,
      marks: marked?.getStart(),
    };
    const own: WrittenDecorator = {
      key: runtimeKey(compiler, node, `${line}:${column}`),
      decorator,
      spelling: spellingOf(ts, callee) ?? [decorator.name],
      arguments: args?.map((each) => argumentOf(compiler, each, isInDecorator || marked ? undefined : around)),
      source: unit && { unit, shape },
    };
    const combined = combinedBy(compiler, unwrapped(ts, node));
    return [own, ...combined.flatMap((each) => writtenDecoratorsIn(compiler, each))];
  },
);

/** The function of the `marked` call in whose arguments the node is evaluated. */
function functionMarkedAround(ts: Syntax, node: TS.Node): TS.Node | undefined {
  const around = findAncestor(node, (each): each is TS.Node => isFunction(ts, each) || !!functionMarkedBy(ts, each));
  return around && functionMarkedBy(ts, around);
}

function functionAround(ts: Syntax, node: TS.Node): FunctionNode | undefined {
  return findAncestor(node, (ancestor): ancestor is FunctionNode => isFunction(ts, ancestor));
}

/**
 * A combiner is given functions and nothing else: several, an array of them, or any number for its rest parameter. So
 * neither `Transform(trim)` nor `when(flag, Roles("a"))` is one.
 */
function combinedBy(compiler: Compiler, node: TS.Expression): TS.Expression[] {
  const { ts, checker } = compiler;
  if (!ts.isCallExpression(node)) return [];
  const given = node.arguments.flatMap((each) => (ts.isArrayLiteralExpression(each) ? [...each.elements] : each));
  const named = given.filter((each) => spellingOf(ts, partsOf(ts, each).callee));
  const isCallable = (each: TS.Expression): boolean =>
    checker.getSignaturesOfType(checker.getTypeAtLocation(each), ts.SignatureKind.Call).length > 0;
  if (named.length === 0 || given.some((each) => literalOf(ts, each) !== undefined) || !given.every(isCallable))
    return [];
  if (given.length > 1 || given[0] !== node.arguments[0]) return named;
  const signature = checker.getResolvedSignature(node);
  const declaration = signature && (compiler.declarationOfSignature(signature) as Partial<FunctionNode> | undefined);
  return declaration?.parameters?.[0]?.dotDotDotToken ? named : [];
}

/** `composer` is the composed decorator whose parameters the argument may pass on. */
function argumentOf(compiler: Compiler, node: TS.Expression, composer: FunctionNode | undefined): Argument {
  const { ts, checker } = compiler;
  const isSpread = ts.isSpreadElement(node);
  const value = unwrapped(ts, isSpread ? node.expression : node);
  // A longer body may have changed its parameters.
  const isPlain = composer?.body && (!ts.isBlock(composer.body) || composer.body.statements.length === 1);
  const parameters = isPlain && ts.isIdentifier(value) ? parametersOf(ts, composer) : [];
  const index = parameters.findIndex(
    ({ name }) => ts.isIdentifier(name) && name.text === (value as TS.Identifier).text,
  );
  const { dotDotDotToken, initializer } = parameters[index] ?? {};
  if (isSpread) return dotDotDotToken ? { kind: "rest", index } : { kind: "spread" };
  if (index >= 0 && !dotDotDotToken)
    return { kind: "parameter", index, fallback: initializer && argumentOf(compiler, initializer, undefined) };
  const literal = literalOf(ts, value);
  if (literal !== undefined) return { kind: "literal", value: literal };
  const option: OptionReader = (name) => constantOptionOf(compiler, value, name);
  if (
    dotDotDotToken ||
    ts.isObjectLiteralExpression(value) ||
    ts.isArrayLiteralExpression(value) ||
    isFunction(ts, value)
  )
    return { kind: "object", option };
  const named = (): Declaration | undefined => declarationNamedBy(compiler, symbolAt(compiler, value));
  return withLazy<Argument & { kind: "computed" }, "value">(
    { kind: "computed", option, named },
    { value: () => compiler.literalValueOf(checker.getTypeAtLocation(value)) },
  );
}
