import type { Advice } from "../../aspects/aspect.js";
import { outcomeOf, type Omission, type Plan } from "../../match/plan.js";
import { placedShadow } from "../places.js";
import { finding, type Finding } from "../rules.js";

export function adviceDidNotMatch(advice: Advice, plan: Plan): Finding[] {
  const { applied, omitted } = outcomeOf(plan, advice);
  if (applied.length > 0 || omitted.some(({ reason }) => reason === "ambiguousBinding")) return [];
  const [omission] = omitted;
  const reason = omission ? explainOmission(omission) : `No join point matches ${advice.text.value}`;
  return [finding("adviceDidNotMatch", advice.location, [advice.name], [reason])];
}

function explainOmission({ advice, shadow, reason, detail }: Omission): string {
  const matched = `The pointcut matches ${placedShadow(shadow)}, but`;
  switch (reason) {
    case "incompatibleReturnType":
      return `${matched} the advice's return type ${advice.returnType.text} does not fit its ${detail}.`;
    case "untestableType":
      return `${matched} only a run-time test for ${detail} could confirm it, and none can be written.`;
    default:
      return `${matched} ${detail}.`;
  }
}
