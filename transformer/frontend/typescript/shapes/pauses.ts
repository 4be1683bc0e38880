// The places at which a file's code stops and goes on later.
import type TS from "typescript";
import type { Pauses, PausingFunction } from "../../../model/pauses.js";
import { alternativesOf, isPlainPromise } from "../../../model/plain-types.js";
import type { Span } from "../../../model/shapes.js";
import type { Compiler, Syntax } from "../compiler.js";
import { typeOf } from "../declarations/types.js";
import { indexOf } from "../syntax/file-index.js";
import {
  hasModifier,
  isClass,
  isErased,
  isFunction,
  spanOf,
  unwrapped,
  walk,
  type FunctionNode,
} from "../syntax/nodes.js";
import { noweaveLineOf } from "../syntax/noweave.js";
import { functionShapeOf } from "./function-shape.js";
import { laterCallsIn } from "./later-calls.js";
import { resourceScopesOf, withLabels } from "./resource-scopes.js";

export function pausesIn(compiler: Compiler, file: TS.SourceFile): Pauses {
  const { ts } = compiler;
  const index = indexOf(compiler, file);
  // A decorator has no join points, but a function among its arguments may run in a flow.
  const indexes = [index, ...index.decorators.map((decorator) => indexOf(compiler, decorator))];
  const functions = indexes.flatMap((each) => each.functions);
  const calls = indexes.flatMap((each) => each.calls);
  const isWoven = (node: TS.Node): boolean => noweaveLineOf(compiler, node) === undefined;
  const wovenCalls = calls.filter((node): node is TS.CallExpression => ts.isCallExpression(node) && isWoven(node));
  return {
    functions: functions
      .filter((node) => hasModifier(node, ts.SyntaxKind.AsyncKeyword) && isWoven(node))
      .flatMap((node) => pausesOf(compiler, node) ?? []),
    ...laterCallsIn(compiler, file, wovenCalls),
  };
}

/** The defaults in a pattern that run code. A function or a class keeps its place, from which it gets its name. */
function defaultsIn(ts: Syntax, pattern: TS.Node): Span[] {
  const defaults: Span[] = [];
  walk(pattern, (node) => {
    const value = ts.isBindingElement(node) ? node.initializer : undefined;
    if (value && !isFunction(ts, unwrapped(ts, value)) && !isClass(ts, unwrapped(ts, value)))
      defaults.push(spanOf(value));
    return !isFunction(ts, node) && !isClass(ts, node);
  });
  return defaults;
}

function functionsNamed(
  ts: Syntax,
  { body }: FunctionNode,
  names: readonly string[],
): PausingFunction["clashingFunctions"] {
  const statements = ts.isBlock(body!) ? body.statements : [];
  return statements.flatMap((each) => {
    const name = ts.isFunctionDeclaration(each) && each.body ? each.name : undefined;
    return name && names.includes(name.text) ? [{ name: name.text, span: spanOf(name) }] : [];
  });
}

/** A query or another value with a `then` of its own, which starts its work only when that is called. */
function mayBeLazy(compiler: Compiler, value: TS.Expression): boolean {
  const type = typeOf(compiler, compiler.checker.getTypeAtLocation(value));
  return alternativesOf(type).some((each) => each.hasThen === true && !isPlainPromise(each));
}

/** Undefined for a function that never pauses. */
function pausesOf(compiler: Compiler, root: FunctionNode): PausingFunction | undefined {
  const { ts } = compiler;
  const expressions: PausingFunction["expressions"][number][] = [];
  const loops: PausingFunction["loops"][number][] = [];
  const clauses: PausingFunction["clauses"][number][] = [];
  const plainLoops: Span[] = [];
  const defaults: Span[] = [];
  const lists: TS.VariableDeclarationList[] = [];
  const returned: TS.Expression[] = ts.isBlock(root.body!) ? [] : [root.body!];
  const visit = (node: TS.Node): boolean => {
    const Kind = ts.SyntaxKind;
    if (node.kind === Kind.AwaitExpression || node.kind === Kind.YieldExpression) {
      const { expression, asteriskToken } = node as TS.YieldExpression;
      const keyword = node.kind === Kind.AwaitExpression ? "await" : asteriskToken ? "yield*" : "yield";
      expressions.push({ span: spanOf(node), operand: expression && spanOf(expression), keyword });
    } else if (ts.isForOfStatement(node) && node.awaitModifier) {
      const statement = withLabels(ts, node);
      loops.push({ statement: spanOf(statement), iterable: spanOf(node.expression), body: spanOf(node.statement) });
      defaults.push(...defaultsIn(ts, node.initializer));
    } else if (ts.isForOfStatement(node)) {
      plainLoops.push(spanOf(node.statement));
    } else if (isFunction(ts, node) && node.name && ts.isComputedPropertyName(node.name)) {
      // A method's name is computed by the code around it.
      walk(node.name, visit);
    } else if (ts.isReturnStatement(node) && node.expression) {
      returned.push(node.expression);
    } else if (ts.isTryStatement(node)) {
      if (node.catchClause?.variableDeclaration) defaults.push(...defaultsIn(ts, node.catchClause.variableDeclaration));
      for (const block of [node.catchClause?.block, node.finallyBlock])
        if (block) clauses.push({ statement: spanOf(node), block: spanOf(block) });
    } else if (node.kind === Kind.VariableDeclarationList) {
      lists.push(node as TS.VariableDeclarationList);
    }
    return !isFunction(ts, node) && !isErased(ts, node) && node.kind !== Kind.ClassStaticBlockDeclaration;
  };
  if (visit(root.body!)) walk(root.body!, visit);
  const scopes = resourceScopesOf(ts, lists);
  const awaitsDisposal = scopes.some(({ declarations }) => declarations.some(({ isAsync }) => isAsync));
  // A generator pauses at each `return`, which sees to such a value too.
  const lazyResults = root.asteriskToken ? [] : returned.filter((value) => mayBeLazy(compiler, value)).map(spanOf);
  if (expressions.length + loops.length + lazyResults.length === 0 && !awaitsDisposal && !root.asteriskToken)
    return undefined;
  const shape = functionShapeOf(ts, root);
  const places = [...expressions.map(({ span }) => span), ...loops.map(({ iterable }) => iterable)];
  const pausingBodies = plainLoops.filter((body) =>
    places.some(({ start }) => body.start <= start && start < body.end),
  );
  const clashingFunctions = functionsNamed(ts, root, shape.hoistingClashes);
  return { shape, expressions, loops, clauses, pausingBodies, defaults, scopes, clashingFunctions, lazyResults };
}
