// Where each project's lock is, and what there is to say about it.
import { existsSync } from "node:fs";
import path from "node:path";
import { rules, type Finding } from "../../diagnostics/rules.js";
import type { Plan } from "../../match/plan/plan.js";
import { forwardSlashes } from "../../paths.js";
import type { Weaving } from "../../pipeline.js";
import { compareWithLock } from "./compare.js";
import { LOCK_NAME, parseLock } from "./file.js";

/**
 * Gives each project its lock, which lies beside its tsconfig. Of several projects in one folder, the first that has
 * advice gets `weaver.lock`, and `tsconfig.node.json`, if it has advice too, `weaver.node.lock`.
 */
export class Locks {
  private readonly taken = new Set<string>();

  constructor(private readonly tsconfigs: readonly string[]) {}

  /** Call it for the projects in their order. Undefined for one that needs no lock. */
  fileFor(tsconfig: string, { aspects }: Plan): string | undefined {
    const folder = path.dirname(tsconfig);
    const usual = forwardSlashes(path.join(folder, LOCK_NAME));
    const word = path.basename(tsconfig, ".json").replace(/^tsconfig\./, "");
    const named = forwardSlashes(path.join(folder, `weaver.${word}.lock`));
    if (existsSync(named)) return named;
    const isLast = this.tsconfigs.findLast((other) => path.dirname(other) === folder) === tsconfig;
    if (this.taken.has(usual)) return aspects.length > 0 ? named : undefined;
    if (aspects.length === 0 && !isLast) return undefined;
    this.taken.add(usual);
    return usual;
  }
}

export function lockFindings(weaving: Weaving, fileName: string, text: string): Finding[] {
  const recorded = parseLock(fileName, text);
  return recorded.kind === "lock" && isIncomplete(weaving) ? [] : compareWithLock(weaving.plan, recorded);
}

/** Advice or a rule with a mistake in it is left out of the plan, and would look as if it had been deleted. */
export function isIncomplete({ diagnostics }: Weaving): boolean {
  return diagnostics.some(
    ({ rule }) => rules[rule].level === "fatal" && rule !== "declaredError" && rule !== "invalidBaseline",
  );
}
