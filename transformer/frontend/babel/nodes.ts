// Questions about Babel's syntax trees.
import type * as Babel from "@babel/types";
import type { Expression, Span } from "../../model/shapes.js";

export type Node = Babel.Node;
export type FunctionNode = Babel.Function;

type Linked = Node & { parent?: Node };

/** Known for every node of a parsed file but its root. */
export function parentOf(node: Node): Node | undefined {
  return (node as Linked).parent;
}

export function setParent(node: Node, parent: Node): void {
  (node as Linked).parent = parent;
}

export function ancestorsOf(node: Node): Node[] {
  const ancestors: Node[] = [];
  for (let current = parentOf(node); current; current = parentOf(current)) ancestors.push(current);
  return ancestors;
}

/** Visits the descendants, without recursion: minified code makes very deep trees. `false` skips a node's children. */
export function walk(root: Node, enter: (node: Node, parent: Node) => boolean | void): void {
  const pending = [root];
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    for (const key in parent) {
      const value: unknown = key === "parent" ? undefined : parent[key as keyof Node];
      if (typeof value !== "object" || value === null) continue;
      for (const child of Array.isArray(value) ? (value as unknown[]) : [value]) {
        if (isNode(child) && enter(child, parent) !== false) pending.push(child);
      }
    }
  }
}

function isNode(value: unknown): value is Node {
  return typeof (value as Partial<Node> | null)?.type === "string";
}

export function spanOf(node: Node): Span {
  return { start: node.start!, end: node.end! };
}

export function expressionOf(node: Node): Expression {
  const inner = unwrapped(node);
  const mayHaveName = inner.type === "FunctionExpression" || inner.type === "ClassExpression";
  return {
    ...spanOf(node),
    isSimple: inner.type === "Identifier" || inner.type === "ThisExpression",
    isAnonymous: inner.type === "ArrowFunctionExpression" || (mayHaveName && !inner.id),
  };
}

export function unwrapped(node: Node): Node {
  while (node.type === "ParenthesizedExpression") node = node.expression;
  return node;
}

/** The node together with the parentheses around it. */
export function wrapped(node: Node): Node {
  while (parentOf(node)?.type === "ParenthesizedExpression") node = parentOf(node)!;
  return node;
}

const FUNCTIONS: ReadonlySet<string> = new Set<FunctionNode["type"]>([
  "FunctionDeclaration",
  "FunctionExpression",
  "ArrowFunctionExpression",
  "ObjectMethod",
  "ClassMethod",
  "ClassPrivateMethod",
]);

export function isFunction(node: Node): node is FunctionNode {
  return FUNCTIONS.has(node.type);
}

export function isClass(node: Node): node is Babel.Class {
  return node.type === "ClassDeclaration" || node.type === "ClassExpression";
}

export function isField(node: Node): node is Babel.ClassProperty | Babel.ClassPrivateProperty {
  return node.type === "ClassProperty" || node.type === "ClassPrivateProperty";
}

/** True where `this`, `arguments` and `super` get a new meaning. */
export function bindsThis(node: Node): boolean {
  return (isFunction(node) && node.type !== "ArrowFunctionExpression") || isField(node) || node.type === "StaticBlock";
}

/** `foo`, `#foo`, `"foo"` => `foo`. A computed name keeps its brackets, as in `[Symbol.iterator]`. */
export function textOfKey(key: Node, isComputed = false): string {
  if (key.type === "StringLiteral" || key.type === "NumericLiteral") return String(key.value);
  if (key.type === "PrivateName") return `#${key.id.name}`;
  return key.type === "Identifier" && !isComputed ? key.name : `[${pathOf(key)?.join(".") ?? "computed"}]`;
}

/** `a.b["c"]` => `["a", "b", "c"]`. Undefined for anything but a name or `this` with fixed keys after it. */
export function pathOf(expression: Node): string[] | undefined {
  const keys: string[] = [];
  let node = unwrapped(expression);
  for (; node.type === "MemberExpression"; node = unwrapped(node.object)) {
    const key = textOfKey(node.property, node.computed);
    if (key.startsWith("[") && !key.startsWith("[Symbol.")) return undefined;
    keys.unshift(key);
  }
  if (node.type === "ThisExpression") return ["this", ...keys];
  return node.type === "Identifier" ? [node.name, ...keys] : undefined;
}

/** `defineProperty`, for `Object.defineProperty(...)` and for `(0, a.defineProperty)(...)`. */
export function calleeNameOf({ callee }: { readonly callee: Node }): string | undefined {
  const inner = unwrapped(callee);
  const target = inner.type === "SequenceExpression" ? inner.expressions.at(-1)! : inner;
  const isAccess = target.type === "MemberExpression" || target.type === "OptionalMemberExpression";
  return isAccess ? textOfKey(target.property, target.computed) : pathOf(target)?.at(-1);
}

/** The variables that a parameter, a declarator or the left of an assignment stands for. */
export function boundNames(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "AssignmentPattern":
      return boundNames(pattern.left);
    case "RestElement":
      return boundNames(pattern.argument);
    case "ArrayPattern":
      return pattern.elements.flatMap(boundNames);
    case "ObjectPattern":
      return pattern.properties.flatMap(boundNames);
    case "ObjectProperty":
      return boundNames(pattern.value);
    case "ParenthesizedExpression":
      return boundNames(pattern.expression);
    default:
      return [];
  }
}

/** True for an identifier that means a variable, and false for one that names a property or a label. */
export function isVariable(node: Node): node is Babel.Identifier {
  if (node.type !== "Identifier") return false;
  const parent = parentOf(node) as { type: string; key?: Node; property?: Node; label?: Node; computed?: boolean };
  const isKey = (parent.key === node || parent.property === node) && !parent.computed;
  return !isKey && parent.label !== node && parent.type !== "PrivateName";
}

/** What a node assigns to, if it is an assignment of any form. */
export function targetOf(node: Node): Node | undefined {
  if (node.type === "UpdateExpression") return node.argument;
  if (node.type === "VariableDeclarator") return node.id;
  const assigns =
    node.type === "AssignmentExpression" || node.type === "ForInStatement" || node.type === "ForOfStatement";
  return assigns ? node.left : undefined;
}
