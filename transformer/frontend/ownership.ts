// Finds out what `owner()` must bind in a function. The rules are JavaScript's, so they serve both parsers.
import type { Making, Ownership } from "../model/shapes.js";
import type { Tree } from "./function-shape.js";

/** What matters about the nodes around a function. A `block` is also a `case`, and the body of a function. */
export type Surrounding = "block" | "loop" | "declaration" | "suspension";

export interface Surroundings<Node> {
  parentOf(node: Node): Node | undefined;
  /** A `declaration` is that of a function, which is hoisted. A `suspension` is an `await` or a `yield`. */
  surroundingOf(node: Node): Surrounding | undefined;
  /** The class or the object literal of a method or an accessor. Otherwise the function itself. */
  makerOf(node: Node): Node;
  /** The first statement after the directives. Undefined for a `case`, which shares its scope with the others. */
  firstStatementOf(block: Node): Node | undefined;
  /** The `name` that an anonymous function or class gets from where it stands. */
  inferredNameOf(node: Node): string | undefined;
}

export function ownershipOf<Node>(tree: Tree<Node>, around: Surroundings<Node>, node: Node): Ownership {
  const maker = around.makerOf(node);
  const path = [maker];
  for (let parent = around.parentOf(maker); parent; parent = around.parentOf(parent)) path.push(parent);
  const repeats = (each: Node): boolean =>
    each !== maker &&
    (around.surroundingOf(each) === "loop" || ["arrow", "function", "field"].includes(tree.kindOf(each) ?? ""));
  const repeater = path.findIndex(repeats);
  const isArrow = tree.kindOf(node) === "arrow";
  const isInField = repeater > 0 && tree.kindOf(path[repeater]!) === "field";
  // A field's initialiser runs once for each object, and an arrow in it has that object as its `this`.
  if (isArrow && isInField) return { usesReceiver: true, made: { kind: "once" } };
  const isMember = tree.kindOf(maker) === "class" || (isInField && maker === node);
  return {
    usesReceiver: isMember || (!isArrow && usesOwnThis(tree, node)),
    made: repeater < 0 ? { kind: "once" } : makingOf(tree, around, path, repeater),
  };
}

/** `path` leads from the maker outwards, and `repeater` is the index of the first node that may run it again. */
function makingOf<Node>(tree: Tree<Node>, around: Surroundings<Node>, path: readonly Node[], repeater: number): Making {
  const maker = path[0]!;
  const before = (statement: Node): Making => ({ kind: "inBlock", before: tree.spanOf(statement).start });
  const blocks = path.slice(0, repeater).filter((each) => around.surroundingOf(each) === "block");
  if (around.surroundingOf(maker) === "declaration") {
    const first = blocks.map((block) => around.firstStatementOf(block)).find(Boolean);
    return first ? before(first) : { kind: "unknown" };
  }
  if (blocks[0]) return before(path[path.indexOf(blocks[0]) - 1]!);
  const kind = tree.kindOf(maker);
  if (kind !== "arrow" && kind !== "function" && suspends(tree, around, maker)) return { kind: "unknown" };
  return {
    kind: "inExpression",
    span: tree.spanOf(maker),
    name: around.inferredNameOf(maker),
    isArrow: kind === "arrow",
  };
}

function usesOwnThis<Node>(tree: Tree<Node>, root: Node): boolean {
  let isFound = false;
  tree.walk(root, (node) => {
    const kind = tree.kindOf(node);
    isFound ||= kind === "this" || kind === "super" || (kind === "variable" && tree.namesAt(node)[0] === "eval");
    return kind !== "function" && kind !== "field" && kind !== "erased";
  });
  return isFound;
}

function suspends<Node>(tree: Tree<Node>, around: Surroundings<Node>, root: Node): boolean {
  let isFound = false;
  tree.walk(root, (node) => {
    isFound ||= around.surroundingOf(node) === "suspension";
    return tree.kindOf(node) !== "function" && tree.kindOf(node) !== "arrow";
  });
  return isFound;
}
