// Searches in a directed graph. None recurses, since a chain of imports or calls can be thousands long.
import { addToGroup } from "./group-by.js";

type Successors<Node> = (node: Node) => Iterable<Node>;

/** Gives each node a number that it shares with exactly those that lie on a cycle with it. This is Kosaraju's algorithm. */
export function strongComponents<Node>(nodes: Iterable<Node>, successorsOf: Successors<Node>): Map<Node, number> {
  const finished: Node[] = [];
  const seen = new Set<Node>();
  const predecessors = new Map<Node, Node[]>();
  for (const root of nodes) {
    const stack: [Node, Iterator<Node>][] = [];
    const enter = (node: Node): void => {
      if (!seen.has(node)) stack.push([node, successorsOf(node)[Symbol.iterator]()]);
      seen.add(node);
    };
    for (enter(root); stack.length > 0;) {
      const [node, successors] = stack.at(-1)!;
      const next = successors.next();
      if (next.done) {
        finished.push(node);
        stack.pop();
      } else {
        addToGroup(predecessors, next.value, node);
        enter(next.value);
      }
    }
  }
  const components = new Map<Node, number>();
  for (const [number, root] of finished.reverse().entries()) {
    // An array visits what is added during the loop.
    const pending = [root];
    for (const node of pending) {
      if (components.has(node)) continue;
      components.set(node, number);
      for (const other of predecessors.get(node) ?? []) pending.push(other);
    }
  }
  return components;
}

/** From `start` to the nearest node that `isEnd`, with both. */
export function shortestPath<Node>(
  start: Node,
  isEnd: (node: Node) => boolean,
  successorsOf: Successors<Node>,
): Node[] | undefined {
  // A map visits what is added during the loop.
  const cameFrom = new Map<Node, Node | undefined>([[start, undefined]]);
  for (const node of cameFrom.keys()) {
    if (isEnd(node)) {
      const path: Node[] = [];
      for (let step: Node | undefined = node; step !== undefined; step = cameFrom.get(step)) path.push(step);
      return path.reverse();
    }
    for (const next of successorsOf(node)) if (!cameFrom.has(next)) cameFrom.set(next, node);
  }
  return undefined;
}
