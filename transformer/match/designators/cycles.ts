// `cycles()`: the imports that lie on a cycle between the folders or files that a glob matches.
import type { Pointcut } from "../../aspects/aspect.js";
import { shortestPath, strongComponents } from "../../graphs.js";
import { lazy, memoized } from "../../lazy.js";
import type { Project, Shadow, SourceUnit } from "../../model/model.js";
import { NO_NAME } from "../../model/uses.js";
import { withoutExtension } from "../../paths.js";
import { exactGlobTest } from "../../pointcut/globs.js";
import type { TypePattern } from "../../pointcut/syntax.js";
import { globOf, matchesOrigin } from "../patterns/names.js";

export type Cycles = Pointcut & { readonly kind: "kinded"; readonly type: TypePattern };

export function isCycles(pointcut: Pointcut): pointcut is Cycles {
  return pointcut.kind === "kinded" && pointcut.syntax.kind === "cycles";
}

/** Its nodes are the paths of folders and files. */
interface Graph {
  readonly nodes: ReadonlyMap<SourceUnit, string>;
  readonly successors: () => ReadonlyMap<string, ReadonlySet<string>>;
  readonly components: () => ReadonlyMap<string, number>;
}

export const graphOf = memoized((project: Project, { type }: Cycles): Graph => {
  const isNode = nodeTest(type);
  const nodes = new Map<SourceUnit, string>();
  for (const unit of project.units) {
    const { origin } = unit;
    if (!origin || !matchesOrigin(type, origin)) continue;
    const node = [origin.path, origin.workspacePath ?? ""].flatMap(longestFirst).find(isNode);
    if (node !== undefined) nodes.set(unit, node);
  }
  const successors = lazy(() => {
    const found = new Map([...nodes.values()].map((node) => [node, new Set<string>()]));
    for (const unit of nodes.keys()) {
      const edges = unit.shadows("use", NO_NAME, true).map((shadow) => edgeAt(nodes, shadow));
      for (const edge of edges) if (edge) found.get(edge.from)!.add(edge.to);
    }
    return found;
  });
  const components = lazy(() => strongComponents(nodes.values(), (node) => successors().get(node)!));
  return { nodes, successors, components };
});

/** A file, and then the folders around it. */
function longestFirst(path: string): string[] {
  return path.split("/").map((_, index, parts) => parts.slice(0, parts.length - index).join("/"));
}

function nodeTest(pattern: TypePattern): (path: string) => boolean {
  if (pattern.kind === "path") {
    const matches = exactGlobTest(globOf(pattern));
    return (path) => matches(path) || matches(withoutExtension(path));
  }
  const tests = "operands" in pattern ? pattern.operands.map(nodeTest) : [];
  return (path) => tests.some((test) => test(path));
}

function edgeAt(nodes: Graph["nodes"], { unit, use }: Shadow): { from: string; to: string } | undefined {
  const imported = use?.module?.origin.unit;
  const from = nodes.get(unit);
  const to = imported && nodes.get(imported);
  return from !== undefined && to !== undefined && from !== to && !use!.isErased ? { from, to } : undefined;
}

export function liesOnCycle(project: Project, pointcut: Cycles, shadow: Shadow): boolean {
  const { nodes, components } = graphOf(project, pointcut);
  const edge = edgeAt(nodes, shadow);
  return edge !== undefined && components().get(edge.from) === components().get(edge.to);
}

/** For an import that lies on one. It starts and ends with the importer. */
export function shortestCycleAt(project: Project, pointcut: Cycles, shadow: Shadow): string[] {
  const { nodes, successors } = graphOf(project, pointcut);
  const { from, to } = edgeAt(nodes, shadow)!;
  return [
    from,
    ...shortestPath(
      to,
      (node) => node === from,
      (node) => successors().get(node)!,
    )!,
  ];
}
