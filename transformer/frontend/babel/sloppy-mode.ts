// What a function outside strict mode can do, and no TypeScript module can.
import { sloppyObstacle } from "../sloppy-mode.js";
import {
  ancestorsOf,
  boundNames,
  isClass,
  parentOf,
  pathOf,
  targetOf,
  walk,
  type FunctionNode,
  type Node,
} from "./nodes.js";

function isStrict(node: FunctionNode): boolean {
  return [node.body, ...ancestorsOf(node)].some(
    (scope) =>
      isClass(scope) ||
      (scope.type === "Program" && scope.sourceType === "module") ||
      ("directives" in scope && scope.directives.some(({ value }) => value.value === "use strict")),
  );
}

function assignedNames(body: Node): Set<string> {
  const names = new Set<string>();
  walk(body, (node) => {
    const target = node.type === "FunctionDeclaration" ? node.id : targetOf(node);
    for (const name of boundNames(target ?? null)) names.add(name);
  });
  return names;
}

/**
 * Assigning to a parameter changes `arguments`, and the other way round. Where either may happen, a body that is moved
 * into an inner function must go on using the parameters themselves, not copies.
 *
 * `function f(a) { a = a || 1; return g.apply(this, arguments); }`
 */
export function aliasedParameters(node: FunctionNode, argumentsUses: readonly Node[]): string[] {
  const isMapped =
    argumentsUses.length > 0 && node.params.every(({ type }) => type === "Identifier") && !isStrict(node);
  if (!isMapped) return [];
  const [names, assigned] = [node.params.flatMap(boundNames), assignedNames(node.body)];
  return names.some((name) => assigned.has(name)) || !argumentsUses.every(onlyReads) ? names : [];
}

/** `arguments.length`, `x = arguments[0]`, `f.apply(this, arguments)`, `slice.call(arguments)`, `...arguments` */
function onlyReads(use: Node): boolean {
  const parent = parentOf(use)!;
  if (parent.type === "MemberExpression") return targetOf(parentOf(parent)!) !== parent;
  if (parent.type !== "CallExpression") return parent.type === "SpreadElement";
  const callee = pathOf(parent.callee)?.join(".") ?? "";
  return (parent.arguments[1] === use && callee.endsWith(".apply")) || /\bslice\.call$/.test(callee);
}

/** Why no advice can be woven into the function. */
export function obstacleIn(node: FunctionNode, argumentsUses: readonly Node[]): string | undefined {
  const names = node.params.flatMap(boundNames);
  const rebinds =
    names.includes("arguments") || (argumentsUses.length > 0 && assignedNames(node.body).has("arguments"));
  return sloppyObstacle(names, rebinds);
}
