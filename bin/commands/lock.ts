// What `lint` does about `weaver.lock`.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Session } from "../../transformer/compilers/session.js";
import { counted } from "../../transformer/diagnostics/counts.js";
import { rules, type Finding } from "../../transformer/diagnostics/rules.js";
import type { Plan } from "../../transformer/match/plan.js";
import { forwardSlashes, relativePath } from "../../transformer/paths.js";
import type { Weaving } from "../../transformer/pipeline.js";
import { shadowsWithAdvice } from "../../transformer/review/inspect/shadows.js";
import { compareWithLock } from "../../transformer/review/lock/compare.js";
import { lockOf } from "../../transformer/review/lock/entries.js";
import { LOCK_NAME, parseLock, printLock } from "../../transformer/review/lock/file.js";
import { CommandFailure } from "../command.js";
import { inputsOf, reasonOf, writeOutput } from "../write-output.js";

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

export function checkLock(fileName: string, weaving: Weaving): Finding[] {
  const text = readIfPresent(fileName);
  if (text === undefined) return [];
  const recorded = parseLock(fileName, text);
  return recorded.kind === "lock" && isIncomplete(weaving) ? [] : compareWithLock(weaving.plan, recorded);
}

/** Replaces a damaged lock, but not one that a later version wrote. */
export function updateLock(fileName: string, weaving: Weaving, session: Session): Finding[] {
  const shownName = relativePath(process.cwd(), fileName);
  const old = readIfPresent(fileName);
  const recorded = old === undefined ? undefined : parseLock(fileName, old);
  if (recorded?.kind === "newer") return compareWithLock(weaving.plan, recorded);
  if (isIncomplete(weaving)) {
    console.error(`${shownName} was not written, because of the errors.`);
    return [];
  }
  if (recorded && compareWithLock(weaving.plan, recorded).length === 0) {
    console.error(`${shownName} is up to date.`);
    return [];
  }
  const lock = lockOf(weaving.plan);
  writeOutput(fileName, printLock(lock), inputsOf(session));
  console.error(
    `Wrote ${shownName}: ${lock.size} advice at ${counted(shadowsWithAdvice(weaving.plan).length, "join point")}.`,
  );
  return [];
}

/** Advice with a mistake in it is left out of the plan, and would look as if it had been deleted. */
function isIncomplete({ diagnostics }: Weaving): boolean {
  return diagnostics.some(({ rule }) => rules[rule].level === "fatal");
}

function readIfPresent(fileName: string): string | undefined {
  try {
    return readFileSync(fileName, "utf8");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw new CommandFailure(`Cannot read ${relativePath(process.cwd(), fileName)}: ${reasonOf(error)}.`);
  }
}
