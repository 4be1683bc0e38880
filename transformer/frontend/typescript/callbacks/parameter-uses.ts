// Where and how a function that makes another uses one of its parameters.
import type TS from "typescript";
import type { Compiler, Syntax } from "../compiler.js";
import { targetsOf } from "../declarations/receivers.js";
import {
  findAncestor,
  isAssignment,
  isChoice,
  isFunction,
  isReference,
  parametersOf,
  unwrapped,
  walk,
  wrapped,
  type FunctionNode,
} from "../syntax/nodes.js";

/** These run their callback for an error, for an event or for each item, and so not once. */
const METHODS_WITH_HOOKS = ["catch", "on", "once", "addEventListener", "forEach", "map", "flatMap", "filter"];

export function parameterAt(
  ts: Syntax,
  code: TS.SignatureDeclaration,
  index: number,
): TS.ParameterDeclaration | undefined {
  return parametersOf(ts, code).find(({ dotDotDotToken }, position) => position === index || dotDotDotToken);
}

export function usesOf(compiler: Compiler, code: FunctionNode, parameter: TS.ParameterDeclaration): TS.Identifier[] {
  const uses: TS.Identifier[] = [];
  const name = parameter.name.getText();
  walk(code, (node) => {
    if (isReference(compiler.ts, node) && node.text === name && targetsOf(compiler, node).includes(parameter))
      uses.push(node);
  });
  return uses;
}

/** `use(...)`, `use.call(...)` or `use.apply(...)` */
export function callOf(ts: Syntax, use: TS.Node): TS.CallExpression | undefined {
  const value = wrapped(ts, use);
  const isRelayed = ts.isPropertyAccessExpression(value.parent) && /^(?:call|apply)$/.test(value.parent.name.text);
  const callee = isRelayed ? value.parent : value;
  return ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : undefined;
}

/** From the inside out. */
export function functionsBetween(ts: Syntax, node: TS.Node, maker: FunctionNode): FunctionNode[] {
  const around = findAncestor(node, (outer) => isFunction(ts, outer));
  return around && around !== maker ? [around, ...functionsBetween(ts, around, maker)] : [];
}

/** The names of the parameters of the made function that the node is in. */
function ownNamesAt(ts: Syntax, node: TS.Node, maker: FunctionNode): string[] {
  return parametersOf(ts, functionsBetween(ts, node, maker).at(-1)!).map(({ name }) => name.getText());
}

/** How many of the made function's own arguments the call passes on. None, unless it has the first two or all of them, apart from `next`. */
export function argumentsHandedOn(ts: Syntax, call: TS.CallExpression, maker: FunctionNode): number {
  const given = call.arguments.map((each) =>
    unwrapped(ts, ts.isSpreadElement(each) ? each.expression : each).getText(),
  );
  const names = ownNamesAt(ts, call, maker);
  if (given.includes("arguments")) return Infinity;
  const called = namesCalledIn(ts, functionsBetween(ts, call, maker).at(-1)!);
  return names.slice(0, 2).every((name, index) => given.includes(name) || (index > 0 && called.has(name)))
    ? names.filter((name) => given.includes(name)).length
    : 0;
}

function namesCalledIn(ts: Syntax, code: FunctionNode): Set<string> {
  const names = new Set<string>();
  walk(
    code,
    (node) => void (ts.isCallExpression(node) && ts.isIdentifier(node.expression) && names.add(node.expression.text)),
  );
  return names;
}

/** `<Inner />` */
export function isRendered({ SyntaxKind: Kind }: Syntax, { parent }: TS.Node): boolean {
  return parent.kind === Kind.JsxOpeningElement || parent.kind === Kind.JsxSelfClosingElement;
}

/** Other code is to call it in the made function's place, as in `setTimeout(work, 0, ...args)` and `<Inner {...props} />`. */
export function isHandedOver(ts: Syntax, use: TS.Node, maker: FunctionNode): boolean {
  if (functionsBetween(ts, use, maker).length === 0 || isInBranch(ts, use, maker)) return false;
  const { parent } = wrapped(ts, use);
  if (!ts.isCallExpression(parent)) return isRendered(ts, use);
  return (
    !takesHook(ts, parent) && (ownNamesAt(ts, use, maker).length === 0 || argumentsHandedOn(ts, parent, maker) > 0)
  );
}

function takesHook(ts: Syntax, node: TS.Node): boolean {
  const callee = ts.isCallExpression(node) ? node.expression : undefined;
  return !!callee && ts.isPropertyAccessExpression(callee) && METHODS_WITH_HOOKS.includes(callee.name.text);
}

/** A loop counts as a branch. */
export function isInBranch(ts: Syntax, call: TS.Node, maker: FunctionNode): boolean {
  const Kind = ts.SyntaxKind;
  const loops = [Kind.ForStatement, Kind.ForOfStatement, Kind.ForInStatement, Kind.WhileStatement, Kind.DoStatement];
  const made = functionsBetween(ts, call, maker).at(-1)!;
  for (let node = call; node !== made; node = node.parent) {
    const { parent } = node;
    if ([Kind.CatchClause, Kind.CaseBlock, ...loops].includes(parent.kind)) return true;
    const isLogical = isAssignment(ts, parent) && ["??=", "||=", "&&="].includes(parent.operatorToken.getText());
    // The first part of each of these is its condition, which always runs.
    if (
      (isLogical || ts.isIfStatement(parent) || isChoice(ts, parent)) &&
      parent.forEachChild((first) => first) !== node
    )
      return true;
  }
  return false;
}

/** A call that deals with an error, as `onError` does, or that may or may not run before the real work, as `log` does. */
export function isAside(ts: Syntax, call: TS.Node, maker: FunctionNode): boolean {
  const isAround = (outer: TS.Node): outer is TS.Node => ts.isCatchClause(outer) || outer === maker;
  if (findAncestor(call, isAround) !== maker) return true;
  if (
    functionsBetween(ts, call, maker)
      .slice(0, -1)
      .some((callback) => takesHook(ts, callback.parent))
  )
    return true;
  const { parent } = call.parent.kind === ts.SyntaxKind.AwaitExpression ? call.parent : call;
  const branch = ts.isBlock(parent.parent) && parent.parent.statements.at(-1) === parent ? parent.parent : parent;
  const { parent: choice } = branch;
  if (!ts.isExpressionStatement(parent) || !ts.isIfStatement(choice) || choice.elseStatement) return false;
  return ts.isBlock(choice.parent) && choice.parent.statements.at(-1) !== choice;
}

/** Whether a `return` or a `throw` stands ahead of the call. */
export function followsExit(ts: Syntax, call: TS.Node, maker: FunctionNode): boolean {
  let follows = false;
  for (const around of functionsBetween(ts, call, maker))
    walk(around, (node) => {
      follows ||= (ts.isReturnStatement(node) || node.kind === ts.SyntaxKind.ThrowStatement) && node.end <= call.pos;
      return !isFunction(ts, node);
    });
  return follows;
}
