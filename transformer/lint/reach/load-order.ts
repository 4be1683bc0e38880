// Plays through the order in which modules load, with and without the imports that weaving adds.
import type { AdvisedShadow, Plan } from "../../match/plan.js";
import { leavesOf } from "../../match/residue.js";
import type { AspectSource } from "../../project/aspect-source.js";
import { memoized } from "../../project/lazy.js";
import type { SourceUnit } from "../../project/model.js";
import { advisedByUnit } from "./reach.js";

export type ImportGraph = (unit: SourceUnit) => readonly SourceUnit[];

export const writtenImports: ImportGraph = (unit) => unit.imports.map((imported) => imported.unit);

/** A woven module imports its aspects ahead of its own imports. */
const importsOnceWoven = memoized((plan: Plan, unit: SourceUnit): readonly SourceUnit[] => {
  const mixins = plan.introductions.flatMap(({ introduction, targets }) =>
    targets.some(({ origin }) => origin.unit === unit) ? introduction.mixin : [],
  );
  const sources = [...mixins, ...(advisedByUnit(plan).get(unit) ?? []).flatMap(sourcesNeededAt)];
  const added = sources.map((source) => source.unit).filter((home) => home !== unit);
  return [...new Set([...added, ...writtenImports(unit)])];
});

function sourcesNeededAt({ advice: applied, entries }: AdvisedShadow): AspectSource[] {
  const tests = [...entries, ...applied].flatMap(({ residue }) => leavesOf(residue));
  return [
    ...entries.flatMap((entry) => (entry.kind === "instance" ? entry.aspect.source : [])),
    ...applied.map(({ advice }) => advice.aspect.source),
    ...tests.flatMap((test) => (test.kind === "condition" ? test.holder : [])),
  ];
}

export function wovenImports(plan: Plan): ImportGraph {
  return (unit) => importsOnceWoven(plan, unit);
}

/** The state of the program when the statements of one module start to run. */
export interface Moment {
  readonly unit: SourceUnit;
  /** From the entry to the unit, each waiting for the next. */
  readonly chain: () => SourceUnit[];
  readonly hasRun: (other: SourceUnit) => boolean;
  /** In CommonJS, a module that is still waiting cannot use the imports that it has not got to. */
  readonly canUse: (importer: SourceUnit, imported: SourceUnit) => boolean;
}

/** Depth first, as both module systems do, and without recursion. Returns whether it met a cycle. */
export function load(entry: SourceUnit, importsOf: ImportGraph, run: (moment: Moment) => void): boolean {
  const waiting = new Map([[entry, 0]]);
  const stack = [entry];
  const finished = new Set<SourceUnit>();
  const canUse = (importer: SourceUnit, imported: SourceUnit): boolean => {
    if (importer === stack.at(-1) || finished.has(importer) || importer.module.format !== "commonjs") return true;
    return importsOf(importer).indexOf(imported) < (waiting.get(importer) ?? 0) - 1;
  };
  let hasCycle = false;
  for (let unit = stack.at(-1); unit; unit = stack.at(-1)) {
    const index = waiting.get(unit)!;
    const next = importsOf(unit)[index];
    waiting.set(unit, index + 1);
    if (!next) {
      run({ unit, chain: () => [...stack], hasRun: (other) => finished.has(other), canUse });
      finished.add(stack.pop()!);
    } else if (!waiting.has(next)) {
      waiting.set(next, 0);
      stack.push(next);
    } else {
      hasCycle ||= !finished.has(next);
    }
  }
  return hasCycle;
}
