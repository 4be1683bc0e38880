import type { Advice, Aspect } from "../../aspects/aspect.js";
import { locationIn } from "../../aspects/excerpts.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import { outcomeOf, type Plan } from "../../match/plan/plan.js";
import { namesInPointcut } from "../names/list.js";
import { unknownAmong, type PointcutName } from "../names/name.js";

export function invalidAbsoluteTypeName(advice: Advice, plan: Plan): Finding[] {
  const matched = outcomeOf(plan, advice).applied.map(({ shadow }) => shadow);
  return unknownTypes(namesInPointcut(plan.project, advice.pointcut, matched), ["type", "used"]);
}

/** A build rule is meant to match nothing, so a misspelt one would never be noticed otherwise. */
export function invalidNamesInAspect({ rules, perClause }: Aspect, { project }: Plan): Finding[] {
  const owners = perClause ? [perClause, ...rules] : rules;
  return owners.flatMap(({ pointcut }) => unknownTypes(namesInPointcut(project, pointcut), ["type"]));
}

function unknownTypes(names: readonly PointcutName[], kinds: readonly PointcutName["kind"][]): Finding[] {
  return unknownAmong(names.filter(({ kind }) => kinds.includes(kind))).map(({ part, range, written, hint }) => {
    const note = hint ?? "Neither the project nor a library that it loads declares it. Correct the name, or remove it.";
    return finding("invalidAbsoluteTypeName", locationIn(part.text, range), [written], [note]);
  });
}
