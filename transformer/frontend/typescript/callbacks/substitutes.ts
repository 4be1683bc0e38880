// What a wrapper may give the router in place of the function that it wraps.
//
//   if (!isOn) return notFound;        handler ??= notFound;        (handler = notFound) => ...
import type TS from "typescript";
import type { Syntax } from "../compiler.js";
import { isAssignment, isFunction, unwrapped, walk, type FunctionNode } from "../syntax/nodes.js";

export function returnedExpressionsOf(ts: Syntax, { body }: FunctionNode): TS.Expression[] {
  if (body && !ts.isBlock(body)) return [body];
  return ownNodesOf(ts, body).flatMap((node) => (ts.isReturnStatement(node) && node.expression) || []);
}

/** Each branch of what the wrapper returns, and of what it assigns to these parameters. */
export function outcomesOf(ts: Syntax, wrapper: FunctionNode, parameters: readonly string[]): TS.Expression[] {
  const assigned = ownNodesOf(ts, wrapper.body).flatMap((node) =>
    isAssignment(ts, node) && parameters.includes(node.left.getText()) ? node.right : [],
  );
  const branchesOf = (value: TS.Expression): TS.Expression[] => {
    const node = unwrapped(ts, value);
    return ts.isConditionalExpression(node) ? [node.whenTrue, node.whenFalse].flatMap(branchesOf) : [value];
  };
  return [...returnedExpressionsOf(ts, wrapper), ...assigned].flatMap(branchesOf);
}

/** Tells whether code in the wrapper names one of these parameters, or something that the wrapper has made from them. */
export function reachTest(
  ts: Syntax,
  wrapper: FunctionNode,
  parameters: readonly string[],
): (node: TS.Node) => boolean {
  const definitions = ownNodesOf(ts, wrapper.body).flatMap((node) => {
    const isDeclaration = ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node);
    const place = isDeclaration ? node.name : isAssignment(ts, node) ? node.left : undefined;
    return place ? { defined: namesIn(ts, place), used: namesIn(ts, node) } : [];
  });
  // A set visits what is added during the loop.
  const names = new Set(parameters);
  for (const name of names)
    for (const { defined, used } of definitions) if (used.includes(name)) defined.forEach((each) => names.add(each));
  const isInside = (node: TS.Node): boolean =>
    node.getSourceFile() === wrapper.getSourceFile() && node.pos >= wrapper.pos && node.end <= wrapper.end;
  return (node) => isInside(node) && namesIn(ts, node).some((name) => names.has(name));
}

function namesIn(ts: Syntax, root: TS.Node): string[] {
  if (ts.isIdentifier(root)) return [root.text];
  const names: string[] = [];
  walk(root, (node) => void (ts.isIdentifier(node) && names.push(node.text)));
  return names;
}

/** Without what is inside other functions. */
function ownNodesOf(ts: Syntax, body: TS.Node | undefined): TS.Node[] {
  const nodes: TS.Node[] = [];
  if (body && ts.isBlock(body))
    walk(body, (node) => {
      nodes.push(node);
      return !isFunction(ts, node);
    });
  return nodes;
}
