// What a function does with a variable of its own that may hold a promise.
//
//   if (job instanceof Promise) return job;                   only tests it
//   job = job.then(next); return job;                         replaces it
//   if (!ms) return job; return Promise.race([job, timer]);   hands it on, but never in a run that returns it
//   job.catch(report); return job;                            keeps it
import type TS from "typescript";
import type { Compiler, Syntax } from "../compiler.js";
import { targetsOf } from "../declarations/receivers.js";
import {
  findAncestor,
  isAccess,
  isAssignment,
  isChoice,
  isComparison,
  isFunction,
  isReference,
  walk,
  wrapped,
} from "../syntax/nodes.js";

export function scopeOf(ts: Syntax, node: TS.Node): TS.Node {
  return findAncestor(node, (outer) => isFunction(ts, outer)) ?? node.getSourceFile();
}

export function declarationCalledBy(compiler: Compiler, call: TS.CallExpression): TS.SignatureDeclaration | undefined {
  const signature = compiler.checker.getResolvedSignature(call);
  const declaration = signature && compiler.declarationOfSignature(signature);
  return declaration && "parameters" in declaration ? (declaration as TS.SignatureDeclaration) : undefined;
}

/**
 * The values that a function assigns to its own variable, unless a run that gets to `use` may do more with it than return or
 * test it. Where `use` is an argument, the variable may also be given to that same callee.
 */
export function assignedTo(compiler: Compiler, use: TS.Identifier): TS.Expression[] | "kept" {
  const { ts } = compiler;
  const { text: name } = use;
  const around = scopeOf(ts, use);
  const [variable] = targetsOf(compiler, use);
  const callee = callGiven(ts, use)?.expression.getText();
  const isHarmless = (value: TS.Node): boolean =>
    (callee !== undefined && callGiven(ts, value)?.expression.getText() === callee) ||
    isReturnedOrTested(ts, value) ||
    isReplacedByChain(ts, value, name) ||
    isGivenToTypeGuard(compiler, value);
  const assigned: TS.Expression[] = [];
  let isUsed = false;
  walk(around, (node) => {
    if (isUsed || node === use || !isReference(ts, node) || node.text !== name) return;
    if (!ts.isShorthandPropertyAssignment(node.parent) && targetsOf(compiler, node)[0] !== variable) return;
    const value = wrapped(ts, node);
    const { parent } = value;
    if (isAssignment(ts, parent) && parent.left === value) assigned.push(parent.right);
    else if (!excludeEachOther(ts, node, use, variable!)) isUsed = scopeOf(ts, node) !== around || !isHarmless(value);
  });
  return isUsed ? "kept" : assigned;
}

/** The call of which a value is an argument. */
function callGiven(ts: Syntax, node: TS.Node): TS.CallExpression | undefined {
  const value = wrapped(ts, node);
  const { parent } = value;
  if (isChoice(ts, parent)) return callGiven(ts, parent);
  return ts.isCallExpression(parent) && parent.expression !== value ? parent : undefined;
}

/** As in `isThenable(job)`. */
function isGivenToTypeGuard(compiler: Compiler, value: TS.Node): boolean {
  const call = callGiven(compiler.ts, value);
  return !!call && declarationCalledBy(compiler, call)?.type?.kind === compiler.ts.SyntaxKind.TypePredicate;
}

function isReturnedOrTested(ts: Syntax, value: TS.Node): boolean {
  const Kind = ts.SyntaxKind;
  const { parent } = value;
  const isTest = (node: TS.Node): boolean =>
    isComparison(ts, node) ||
    (ts.isBinaryExpression(node) && [Kind.InstanceOfKeyword, Kind.InKeyword].includes(node.operatorToken.kind)) ||
    [Kind.IfStatement, Kind.PrefixUnaryExpression, Kind.TypeOfExpression].includes(node.kind);
  if (isTest(parent) || (ts.isConditionalExpression(parent) && parent.condition === value)) return true;
  const isOperand = ts.isConditionalExpression(parent) || (ts.isBinaryExpression(parent) && !isAssignment(ts, parent));
  // `job.then`, where that is not called.
  const isRead = isAccess(ts, parent) && parent.expression === value;
  if (isOperand || isRead) return isReturnedOrTested(ts, wrapped(ts, parent));
  return parent.kind === Kind.ReturnStatement || parent.kind === Kind.ArrowFunction;
}

/** After `job = job.then(next)` or `return job.then(next)`, it is another promise that the caller gets. */
function isReplacedByChain(ts: Syntax, value: TS.Node, name: string): boolean {
  const access = value.parent;
  if (!isAccess(ts, access) || !ts.isCallExpression(access.parent) || access.parent.expression !== access) return false;
  const chain = wrapped(ts, access.parent);
  const { parent } = chain;
  const isAssignedBack = isAssignment(ts, parent) && parent.left.getText() === name;
  return isAssignedBack || isReturnedOrTested(ts, chain) || isReplacedByChain(ts, chain, name);
}

/** Whether the two stand in different branches, or the function returns between them. A closure counts where it is made. */
function excludeEachOther(ts: Syntax, other: TS.Node, use: TS.Node, variable: TS.Node): boolean {
  const Kind = ts.SyntaxKind;
  const around = scopeOf(ts, use);
  const [ofOther, ofUse] = [pathTo(other, around), pathTo(use, around)];
  if (ofOther.some((node) => ts.isFunctionDeclaration(node))) return false;
  const fork = ofUse.findIndex((node, depth) => node !== ofOther[depth]);
  const common = ofUse[fork - 1] ?? around;
  const repeats = (node: TS.Node): boolean =>
    [Kind.ForStatement, Kind.ForInStatement, Kind.ForOfStatement, Kind.WhileStatement, Kind.DoStatement].includes(
      node.kind,
    );
  if (ofUse.slice(0, fork).some((node) => repeats(node) && variable.pos < node.pos)) return false;
  const first = (other.pos < use.pos ? ofOther : ofUse).slice(fork);
  if (ts.isConditionalExpression(common)) return first[0] !== common.condition;
  if (common.kind === Kind.IfStatement) return first[0] !== (common as TS.IfStatement).expression;
  // After a `return` in a `try`, or in a closure, the function's code may still go on.
  const end = first.findIndex((node) => node.kind === Kind.TryStatement || isFunction(ts, node));
  return (
    common.kind !== Kind.TryStatement && first.slice(0, end < 0 ? undefined : end).some((node) => returns(ts, node))
  );
}

/** The nodes that lead down from `outer`, which is not among them. */
function pathTo(node: TS.Node, outer: TS.Node): TS.Node[] {
  const path: TS.Node[] = [];
  for (let current = node; current !== outer; current = current.parent) path.push(current);
  return path.reverse();
}

/** A `return`, or a block that ends in one and has no jump. */
function returns(ts: Syntax, node: TS.Node): boolean {
  if (!ts.isBlock(node)) return ts.isReturnStatement(node);
  let jumps = false;
  walk(node, ({ kind }) => {
    jumps ||= kind === ts.SyntaxKind.BreakStatement || kind === ts.SyntaxKind.ContinueStatement;
  });
  return !jumps && node.statements.at(-1)?.kind === ts.SyntaxKind.ReturnStatement;
}
