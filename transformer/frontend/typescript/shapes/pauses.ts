// The places at which a file's code stops and goes on later.
import type TS from "typescript";
import type { Pauses, PausingFunction } from "../../../model/pauses.js";
import type { Compiler, Syntax } from "../compiler.js";
import { indexOf } from "../syntax/file-index.js";
import {
  hasModifier,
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
      .flatMap((node) => (ts.isCallExpression(node) && isWoven(node) ? callbacksOf(ts, node) : []))
      .map(spanOf),
  };
}

/** It goes by the name alone. To tie any other callback to its flow would do no harm. */
function callbacksOf(ts: Syntax, call: TS.CallExpression): TS.Expression[] {
  const callee = unwrapped(ts, call.expression);
  const isMethod = ts.isPropertyAccessExpression(callee);
  const name = isMethod ? callee.name.text : ts.isIdentifier(callee) ? callee.text : "";
  const count =
    isMethod && name === "then" ? 2 : TIMER.test(name) || (isMethod && /^(?:catch|finally)$/.test(name)) ? 1 : 0;
  return call.arguments
    .slice(0, count)
    .filter((each) => !ts.isSpreadElement(each) && literalOf(ts, each) === undefined);
}

/** Undefined for a function that never pauses, or that also pauses where no code can be put: at `await using`. */
function pausesOf(ts: Syntax, root: FunctionNode): PausingFunction | undefined {
  const expressions: PausingFunction["expressions"][number][] = [];
  const loops: PausingFunction["loops"][number][] = [];
  const clauses: PausingFunction["clauses"][number][] = [];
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
    } else if (ts.isTryStatement(node)) {
      for (const block of [node.catchClause?.block, node.finallyBlock])
        if (block) clauses.push({ statement: spanOf(node), block: spanOf(block) });
    }
    disposes ||= node.kind === Kind.VariableDeclarationList && /^await\s/.test(node.getText());
    return !isFunction(ts, node) && !isErased(ts, node);
  };
  if (visit(root.body!)) walk(root.body!, visit);
  const shape = expressions.length + loops.length > 0 && !disposes ? functionShapeOf(ts, root) : undefined;
  return shape && !shape.hasHoistingClash && !shape.obstacle ? { shape, expressions, loops, clauses } : undefined;
}
