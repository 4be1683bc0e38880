// One advice and one shadow.
import type { Advice, Pointcut } from "../../aspects/aspect.js";
import { applyAdvice } from "../../match/apply.js";
import { restrictedTo } from "../../match/kinds.js";
import type { Plan } from "../../match/plan.js";
import type { Shadow } from "../../project/model.js";
import { KIND_NAMES } from "./kind-misses.js";
import { missesAt } from "./misses.js";
import { explainOmission, outcomeFlaws, placeFlaws } from "./obstacles.js";
import { whyPatternMissesAt } from "./pattern-misses.js";

/** `Login.check`, `the call of Login.check` */
export function subjectAt({ kind, signature, member }: Shadow): string {
  const owner = signature.declaringType.name;
  if (kind === "exception-handler") return "the catch clause";
  if (kind === "staticinitialization") return `the static initialization of ${owner}`;
  return `${kind.endsWith("-call") ? "the call of " : ""}${owner}.${member.name}`;
}

/** Why the advice does not apply at the shadow, a sentence for each thing that fails. Empty if it does apply. */
export function whyNotAt(plan: Plan, advice: Advice, shadow: Shadow): string[] {
  const subject = subjectAt(shadow);
  const [misplaced] = placeFlaws(plan, shadow);
  if (misplaced) return [misplaced.reason(subject)];
  const pointcut: Pointcut | undefined = restrictedTo(shadow.kind, advice.pointcut);
  if (!pointcut) {
    return [
      `A pointcut that names no kind of join point matches only method executions, not this ${KIND_NAMES[shadow.kind]}.`,
    ];
  }
  const result = applyAdvice(plan.project, advice, pointcut, shadow);
  if (result) return "reason" in result ? explainOmission(result, subject) : [];
  if (advice.text.pattern) return whyPatternMissesAt(advice, shadow);
  const misses = missesAt({ project: plan.project, shadow, skipsTypes: false }, pointcut);
  const flaws = misses.length > 0 ? misses.flatMap((miss) => miss.flaws) : outcomeFlaws(plan, advice, shadow);
  const reasons = [...new Set(flaws.map(({ reason }) => reason(subject)))];
  return reasons.length > 0 ? reasons : [`The pointcut does not match ${subject}.`];
}
