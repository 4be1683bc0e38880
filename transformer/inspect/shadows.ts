import { aspectCodeTest } from "../match/make-plan.js";
import type { Plan } from "../match/plan.js";
import { derived } from "../project/lazy.js";
import type { Shadow } from "../project/model.js";

export const aspectCodeIn = derived((plan: Plan) => aspectCodeTest(plan.project, plan.aspects));

export function byPosition(a: Shadow, b: Shadow): number {
  return a.location.start - b.location.start;
}
