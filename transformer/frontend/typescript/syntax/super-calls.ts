// When a constructor has its `this`.
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import type { Compiler, Syntax } from "../compiler.js";
import { isClass, walk } from "./nodes.js";

/** Where the last `super(...)` ends: 0 in a base class, and never in a subclass that makes no such call. */
export const superCallEnd = memoized(({ ts }: Compiler, constructor: TS.ConstructorDeclaration): number => {
  if (!constructor.parent.heritageClauses?.some((clause) => clause.token === ts.SyntaxKind.ExtendsKeyword)) return 0;
  let end = Infinity;
  walk(constructor, (node) => {
    if (isSuperCall(ts, node)) end = node.end;
    return !isClass(ts, node);
  });
  return end;
});

/** After the first statement that cannot be passed without a `super(...)`. */
export function thisIsReadyAt(compiler: Compiler, constructor: TS.ConstructorDeclaration): number {
  if (superCallEnd(compiler, constructor) === 0) return 0;
  return constructor.body?.statements.find((statement) => initialises(compiler.ts, statement))?.end ?? Infinity;
}

/** Whether running the code to its end is sure to have called `super(...)`. */
export function initialises(ts: Syntax, node: TS.Node | undefined): boolean {
  const all = (...branches: (TS.Node | undefined)[]): boolean => branches.every((branch) => initialises(ts, branch));
  if (!node) return false;
  if (ts.isBlock(node)) return node.statements.some((statement) => initialises(ts, statement));
  if (ts.isIfStatement(node)) return all(node.thenStatement, node.elseStatement);
  if (ts.isConditionalExpression(node)) return all(node.whenTrue, node.whenFalse);
  if (ts.isTryStatement(node)) return all(node.tryBlock, node.catchClause?.block ?? node.tryBlock);
  if (ts.isExpressionStatement(node) || ts.isParenthesizedExpression(node)) return all(node.expression);
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    const runsBoth = kind === ts.SyntaxKind.CommaToken || kind === ts.SyntaxKind.EqualsToken;
    return all(node.left) || (runsBoth && all(node.right));
  }
  return isSuperCall(ts, node) || ts.isReturnStatement(node) || node.kind === ts.SyntaxKind.ThrowStatement;
}

export function isSuperCall(ts: Syntax, node: TS.Node): boolean {
  return ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;
}
