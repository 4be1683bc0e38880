// Explains a `cflow()` that never starts, or a `perthis()` or `pertarget()` that no object matches, by looking for the
// nearest miss of the pointcut inside it.
import type { Advice, FlowPointcut } from "../../aspects/aspect.js";
import { derived, memoized } from "../../lazy.js";
import { Entries, hasInstance } from "../../match/entries.js";
import type { Plan } from "../../match/plan.js";
import type { SearchSpace } from "../../match/search.js";
import type { Shadow } from "../../model/model.js";
import { printPointcut } from "../../pointcut/print.js";
import { Distance, type Flaw, type Miss } from "./miss.js";
import { mistakeIn } from "./mistakes.js";
import { nearestMiss } from "./nearest-miss.js";
import { aspectCodeIn } from "./obstacles.js";
import { reasonsAt, reasonsFor } from "./reasons.js";
import { repair, rewritten } from "./repair.js";

export const searchSpaceOf = derived((plan: Plan): SearchSpace => {
  const units = plan.project.units.filter((unit) => !plan.excluded.has(unit));
  return { units, aspects: plan.aspects, isAspectCode: aspectCodeIn(plan) };
});

export const entriesOf = derived((plan: Plan): Entries => new Entries(plan.project, searchSpaceOf(plan)));

export const flowMisses = memoized((plan: Plan, flow: FlowPointcut): readonly Miss[] => {
  if (entriesOf(plan).isEntered(flow)) return [];
  const neverStarts = `${printPointcut(flow.syntax)} never starts.`;
  const mistake = mistakeIn(plan, flow.pointcut);
  if (mistake) {
    const { part, reason, variants: [variant] = [], instruction } = mistake;
    const flaw: Flaw = {
      distance: Distance.misconception,
      reason: () => `${neverStarts} ${reason}`,
      instruction: instruction === undefined ? undefined : () => instruction,
    };
    return [{ part, flaws: [flaw], mended: () => variant && rewritten(part, variant) }];
  }
  const nearest = nearestMiss(plan, flow.pointcut);
  const flaw: Flaw = {
    distance: nearest?.distance ?? Distance.unrelated,
    reason: () => `${neverStarts} ${reasonsFor(plan, flow.pointcut, nearest)[0]}`,
    instruction: nearest?.flaws.find(({ instruction }) => instruction)?.instruction,
  };
  if (!nearest?.misses.length) return [{ part: flow, flaws: [flaw], mended: () => undefined }];
  return nearest.misses.map((miss, index) => ({ ...miss, flaws: index === 0 ? [flaw] : [] }));
});

export function instanceFlaws(plan: Plan, { aspect }: Advice, shadow: Shadow): Flaw[] {
  if (!aspect.perObject) return [];
  const { object, pointcut } = aspect.perObject;
  if (!hasInstance(aspect, shadow)) {
    const reason = (subject: string): string =>
      `${aspect.name} has an instance for each "${object}", and there is none at ${subject}.`;
    const instruction = (): string => "Move the advice to an aspect with one instance.";
    return [{ distance: Distance.detail, reason, instruction }];
  }
  if (entriesOf(plan).isEntered(aspect)) return [];
  const reason = (): string => {
    const nearest = nearestMiss(plan, pointcut);
    const cause = nearest ? reasonsAt(plan, nearest)[0] : `It matches no join point that has a "${object}".`;
    return `per${object}(${printPointcut(pointcut.syntax)}) gives no object an instance of ${aspect.name}. ${cause}`;
  };
  const instruction = (): string => {
    const misses = nearestMiss(plan, pointcut)?.misses;
    const mended = misses && repair(pointcut, misses)?.pointcut;
    const isNew = mended !== undefined && mended.syntax !== pointcut.syntax;
    const works = isNew && entriesOf(plan).isEntered({ ...aspect, perObject: { object, pointcut: mended } });
    return works ? `In @Aspect(), write: per${object}(${printPointcut(mended.syntax)})` : "Correct that pointcut.";
  };
  return [{ distance: Distance.slip, reason, instruction }];
}
