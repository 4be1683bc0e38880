import type { Advice } from "../aspects/aspect.js";
import type { Plan } from "../match/plan.js";
import { adviceDidNotMatch } from "./checks/advice-did-not-match.js";
import { aspectNotImportable } from "./checks/aspect-not-importable.js";
import { asyncAdviceNotAwaited } from "./checks/async-advice-not-awaited.js";
import { circularAdvicePrecedence } from "./checks/circular-advice-precedence.js";
import { ambiguousBinding, cannotWeave, incompatibleReturnType, untestableType } from "./checks/omissions.js";
import { tooFewArguments } from "./checks/too-few-arguments.js";
import { levelOf, type Levels } from "./levels.js";
import { rules, type Finding, type RuleName } from "./rules.js";

export type Check = (advice: Advice, plan: Plan) => readonly Finding[];

const checks: Readonly<Partial<Record<RuleName, Check>>> = {
  adviceDidNotMatch,
  incompatibleReturnType,
  untestableType,
  circularAdvicePrecedence,
  asyncAdviceNotAwaited,
  cannotWeave,
  ambiguousBinding,
  tooFewArguments,
  aspectNotImportable,
};

/** Runs each check on each advice. A rule that is off or suppressed costs nothing. */
export function review(plan: Plan, levels: Levels): Finding[] {
  const active = (Object.keys(checks) as RuleName[]).filter((rule) => levelOf(rule, levels) !== "ignore");
  return plan.aspects
    .flatMap((aspect) => aspect.advice)
    .flatMap((advice) => {
      const applies = (rule: RuleName): boolean => rules[rule].level === "fatal" || !advice.suppressed.includes(rule);
      return active.filter(applies).flatMap((rule) => checks[rule]!(advice, plan));
    });
}
