// What `lint` does about `weaver.lock`.
import { readFileSync } from "node:fs";
import path from "node:path";
import type { Session } from "../../transformer/compilers/session.js";
import { counted } from "../../transformer/diagnostics/counts.js";
import { rules, type Finding } from "../../transformer/diagnostics/rules.js";
import { forwardSlashes, relativePath } from "../../transformer/paths.js";
import type { Weaving } from "../../transformer/pipeline.js";
import { shadowsWithAdvice } from "../../transformer/review/inspect/shadows.js";
import { compareWithLock } from "../../transformer/review/lock/compare.js";
import { lockOf } from "../../transformer/review/lock/entries.js";
import { LOCK_NAME, parseLock, printLock } from "../../transformer/review/lock/file.js";
import { CommandFailure } from "../command.js";
import { reasonOf, writeOutput } from "../write-output.js";

export function checkLock(weaving: Weaving): Finding[] {
  const fileName = lockFileOf(weaving);
  const text = readIfPresent(fileName);
  if (text === undefined) return [];
  const recorded = parseLock(fileName, text);
  return recorded.kind === "lock" && isIncomplete(weaving) ? [] : compareWithLock(weaving.plan, recorded);
}

/** Replaces a damaged lock, but not one that a later version wrote. */
export function updateLock(weaving: Weaving, session: Session): Finding[] {
  const fileName = lockFileOf(weaving);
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
  writeOutput(fileName, printLock(lock), session);
  console.error(
    `Wrote ${shownName}: ${lock.size} advice at ${counted(shadowsWithAdvice(weaving.plan).length, "join point")}.`,
  );
  return [];
}

function lockFileOf({ plan }: Weaving): string {
  return forwardSlashes(path.join(plan.project.root, LOCK_NAME));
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
