// The places at which a file's code stops and goes on later.
import type TS from "typescript";
import type { Pauses, PausingFunction } from "../../../model/pauses.js";
import type { Span } from "../../../model/shapes.js";
import type { Compiler, Syntax } from "../compiler.js";
import { declarationsInOrder } from "../declarations/receivers.js";
import { indexOf } from "../syntax/file-index.js";
import {
  ambientFlag,
  hasModifier,
  isClass,
  isErased,
  isFunction,
  literalOf,
  spanOf,
  unwrapped,
  walk,
  type FunctionNode,
} from "../syntax/nodes.js";
import { noweaveLineOf } from "../syntax/noweave.js";
import { functionShapeOf } from "./function-shape.js";

const TIMER = /^(?:setTimeout|setInterval|setImmediate|queueMicrotask|requestAnimationFrame|requestIdleCallback)$/;

export function pausesIn(compiler: Compiler, file: TS.SourceFile): Pauses {
  const { ts } = compiler;
  const { functions, calls } = indexOf(compiler, file);
  const isWoven = (node: TS.Node): boolean => noweaveLineOf(compiler, node) === undefined;
  return {
    functions: functions
      .filter((node) => hasModifier(node, ts.SyntaxKind.AsyncKeyword) && isWoven(node))
      .flatMap((node) => pausesOf(ts, node) ?? []),
    callbacks: calls
      .flatMap((node) => (ts.isCallExpression(node) && isWoven(node) ? callbacksOf(compiler, node) : []))
      .map(spanOf),
  };
}

/** A callback that is tied to its flow is another function object, so only promises and timers are given one. */
function callbacksOf(compiler: Compiler, call: TS.CallExpression): TS.Expression[] {
  const { ts, checker } = compiler;
  const callee = unwrapped(ts, call.expression);
  const isMethod = ts.isPropertyAccessExpression(callee) || ts.isElementAccessExpression(callee);
  const key = ts.isElementAccessExpression(callee)
    ? callee.argumentExpression
    : ts.isPropertyAccessExpression(callee)
      ? callee.name
      : callee;
  const isNamed = ts.isElementAccessExpression(callee) ? ts.isStringLiteral(key) : ts.isIdentifier(key);
  const name = isNamed ? (key as TS.Identifier).text : "";
  const isOfPromise = isMethod && /^(?:then|catch|finally)$/.test(name);
  if (!isOfPromise && !TIMER.test(name)) return [];
  // The project's own function of such a name carries the flow itself, where it hands the callback on.
  const declarations = declarationsInOrder(compiler, checker.getSymbolAtLocation(key));
  if (declarations.some((each) => !(each.flags & ambientFlag(ts)))) return [];
  if (isOfPromise && declarations.length > 0) {
    const receiver = checker.getNonNullableType(checker.getTypeAtLocation(callee.expression));
    if (!checker.getPropertyOfType(checker.getApparentType(receiver), "then")) return [];
  }
  return call.arguments
    .slice(0, name === "then" ? 2 : 1)
    .filter((each) => !ts.isSpreadElement(each) && literalOf(ts, each) === undefined);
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

/** Undefined for a function that never pauses, or that also pauses where no code can be put: at `await using`. */
function pausesOf(ts: Syntax, root: FunctionNode): PausingFunction | undefined {
  const expressions: PausingFunction["expressions"][number][] = [];
  const loops: PausingFunction["loops"][number][] = [];
  const clauses: PausingFunction["clauses"][number][] = [];
  const plainLoops: Span[] = [];
  const defaults: Span[] = [];
  let disposes = false;
  const visit = (node: TS.Node): boolean => {
    const Kind = ts.SyntaxKind;
    if (node.kind === Kind.AwaitExpression || node.kind === Kind.YieldExpression) {
      const { expression, asteriskToken } = node as TS.YieldExpression;
      const keyword = node.kind === Kind.AwaitExpression ? "await" : asteriskToken ? "yield*" : "yield";
      expressions.push({ span: spanOf(node), operand: expression && spanOf(expression), keyword });
    } else if (ts.isForOfStatement(node) && node.awaitModifier) {
      let statement: TS.Node = node;
      while (statement.parent.kind === Kind.LabeledStatement) statement = statement.parent;
      loops.push({ statement: spanOf(statement), iterable: spanOf(node.expression), body: spanOf(node.statement) });
      defaults.push(...defaultsIn(ts, node.initializer));
    } else if (ts.isForOfStatement(node)) {
      plainLoops.push(spanOf(node.statement));
    } else if (isFunction(ts, node) && node.name && ts.isComputedPropertyName(node.name)) {
      // A method's name is computed by the code around it.
      walk(node.name, visit);
    } else if (ts.isTryStatement(node)) {
      if (node.catchClause?.variableDeclaration) defaults.push(...defaultsIn(ts, node.catchClause.variableDeclaration));
      for (const block of [node.catchClause?.block, node.finallyBlock])
        if (block) clauses.push({ statement: spanOf(node), block: spanOf(block) });
    }
    disposes ||= node.kind === Kind.VariableDeclarationList && /^await\s/.test(node.getText());
    return !isFunction(ts, node) && !isErased(ts, node);
  };
  if (visit(root.body!)) walk(root.body!, visit);
  // A generator also pauses at `return`.
  const pauses = expressions.length + loops.length > 0 || ("asteriskToken" in root && root.asteriskToken !== undefined);
  const shape = pauses && !disposes ? functionShapeOf(ts, root) : undefined;
  if (!shape || shape.hasHoistingClash || shape.obstacle) return undefined;
  const places = [...expressions.map(({ span }) => span), ...loops.map(({ iterable }) => iterable)];
  const pausingBodies = plainLoops.filter((body) =>
    places.some(({ start }) => body.start <= start && start < body.end),
  );
  return { shape, expressions, loops, clauses, pausingBodies, defaults };
}
