// What a function outside strict mode can do, and no TypeScript module can.
import type { SloppyMode } from "../function-shape.js";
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

/** Undefined for a function in strict mode. */
export function sloppyModeOf(node: FunctionNode): SloppyMode<Node> | undefined {
  if (isStrict(node)) return undefined;
  const names = node.params.flatMap(boundNames);
  return {
    // `function f(a) { a = a || 1; return g.apply(this, arguments); }`
    aliasesParameters(uses) {
      if (node.params.some(({ type }) => type !== "Identifier")) return false;
      const assigned = assignedNames(node.body);
      return names.some((name) => assigned.has(name)) || !uses.every(onlyReads);
    },
    rebindsArguments: (uses) =>
      names.includes("arguments") || (uses.length > 0 && assignedNames(node.body).has("arguments")),
  };
}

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

/** `arguments.length`, `x = arguments[0]`, `f.apply(this, arguments)`, `slice.call(arguments)`, `...arguments` */
function onlyReads(use: Node): boolean {
  const parent = parentOf(use)!;
  if (parent.type === "MemberExpression") return targetOf(parentOf(parent)!) !== parent;
  if (parent.type !== "CallExpression") return parent.type === "SpreadElement";
  const callee = pathOf(parent.callee)?.join(".") ?? "";
  return (parent.arguments[1] === use && callee.endsWith(".apply")) || /\bslice\.call$/.test(callee);
}
