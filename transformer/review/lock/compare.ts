// Where the plan departs from the lock.
import type { Unusable } from "../../config/stored-json.js";
import { counted } from "../../diagnostics/counts.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import type { Plan } from "../../match/plan/plan.js";
import { keyOf, lockOf } from "./entries.js";
import type { RecordedLock } from "./file.js";
import { isBuiltIn, withoutTwins } from "./renamed-advice.js";

const ACCEPT = "If this is intended, record it with: aspect-weaver lint --update-lock";

/** One finding for each advice that differs: at the advice, or in the lock if it is gone. */
export function compareWithLock(plan: Plan, recorded: RecordedLock | Unusable): Finding[] {
  if (recorded.kind !== "lock") return [finding("invalidLock", recorded.location, [recorded.problem], [recorded.fix])];
  const current = lockOf(plan);
  const earlier = withoutTwins(recorded.lock, current);
  const declared = plan.aspects.flatMap((aspect) => aspect.advice);
  const byKey = new Map(declared.toReversed().map((advice) => [keyOf(advice), advice]));
  return [...new Set([...earlier.keys(), ...current.keys()])].flatMap((key) => {
    const before = earlier.get(key);
    const now = current.get(key);
    const lost = without(before, now);
    const gained = without(now, before);
    // An update of this package may add or remove advice, which matters only where it applies.
    if (((before && now) || isBuiltIn(key)) && lost.length + gained.length === 0) return [];
    const notes = [...lost.map((entry) => `- ${entry}`), ...gained.map((entry) => `+ ${entry}`), ACCEPT];
    const advice = byKey.get(key);
    if (!advice) return finding("lockMismatch", recorded.locations.get(key)!, [`"${key}"`, "no longer exists"], notes);
    const change = before ? describeChange(lost.length, gained.length) : "is new";
    return finding("lockMismatch", advice.location, [advice.name, change], notes);
  });
}

function describeChange(lost: number, gained: number): string {
  if (lost > 0 && gained > 0) return `has lost ${counted(lost, "join point")} and gained ${gained}`;
  return `has ${lost > 0 ? "lost" : "gained"} ${counted(lost + gained, "join point")}`;
}

/** Each entry of `taken` cancels one of `entries`, so that losing one of two identical calls is noticed. */
function without(entries: readonly string[] = [], taken: readonly string[] = []): string[] {
  const counts = new Map<string, number>();
  for (const entry of taken) counts.set(entry, (counts.get(entry) ?? 0) + 1);
  return entries.filter((entry) => {
    const count = counts.get(entry) ?? 0;
    counts.set(entry, count - 1);
    return count <= 0;
  });
}
