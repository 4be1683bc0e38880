import type { Advice } from "../../aspects/aspect.js";
import { outcomeOf, type Plan } from "../../match/plan.js";
import { alwaysPromises } from "../../match/timing.js";
import { listed, placedShadow } from "../places.js";
import { finding, type Finding } from "../rules.js";

export function asyncAdviceNotAwaited(advice: Advice, plan: Plan): Finding[] {
  const unable = advice.isAsync ? outcomeOf(plan, advice).applied.filter(({ timing }) => !alwaysPromises(timing)) : [];
  if (unable.length === 0) return [];
  const notes = [
    ...listed(unable, ({ shadow }) => `${placedShadow(shadow)} does not always return a promise.`),
    "Match only what does, as in execution(Promise *(..)), or make the advice synchronous.",
  ];
  return [finding("asyncAdviceNotAwaited", advice.location, [advice.name], notes)];
}
