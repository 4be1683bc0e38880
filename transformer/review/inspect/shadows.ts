import { derived } from "../../lazy.js";
import { aspectCodeTest } from "../../match/make-plan.js";
import type { AdvisedShadow, Plan } from "../../match/plan.js";
import type { Shadow } from "../../model/model.js";

export const aspectCodeIn = derived((plan: Plan) => aspectCodeTest(plan.project, plan.aspects));

/** The plan also has shadows that only keep track of something for advice elsewhere. */
export function shadowsWithAdvice(plan: Plan): AdvisedShadow[] {
  return plan.shadows.filter(({ advice }) => advice.length > 0);
}

export function byPlace({ location: a }: Shadow, { location: b }: Shadow): number {
  return a.fileName === b.fileName ? a.start - b.start : a.fileName < b.fileName ? -1 : 1;
}
