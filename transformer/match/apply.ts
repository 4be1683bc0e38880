// One advice at one shadow: the pointcut, and then everything else that has a say.
import type { Advice, Pointcut } from "../aspects/aspect.js";
import type { Project, Shadow, Type } from "../project/model.js";
import { UNKNOWN } from "../project/plain-types.js";
import { matchPointcut } from "./match.js";
import { allOf, bound, type Match } from "./matches.js";
import type { AppliedAdvice, Omission } from "./plan.js";
import { NEVER, untestableTypeIn, type Value } from "./residue.js";
import { returnTypeFits } from "./return-types.js";
import { settledTypeOf } from "./timing.js";
import { testType } from "./value-tests.js";

/** `pointcut` is the advice's, restricted to the shadow's kind. Undefined is no match. */
export function applyAdvice(
  project: Project,
  advice: Advice,
  pointcut: Pointcut,
  shadow: Shadow,
): AppliedAdvice | Omission | undefined {
  const matched = matchPointcut(project, pointcut, shadow);
  if (matched.residue === NEVER) return undefined;
  const { residue, bindings, ambiguous } = advice.outcome
    ? allOf([matched, matchOutcome(project, advice, shadow)])
    : matched;
  if (residue === NEVER) return undefined;
  const omit = (reason: Omission["reason"], detail: string): Omission => ({ advice, shadow, reason, detail });
  if (ambiguous) return omit("ambiguousBinding", ambiguous.name);
  if (advice.kind === "around" && !returnTypeFits(project, advice, shadow))
    return omit("incompatibleReturnType", shadow.resultType.text);
  const untestable = untestableTypeIn(residue);
  if (untestable) return omit("untestableType", untestable.text);
  const obstacle = obstacleAt(shadow, [...bindings.values()]);
  return obstacle ? omit("cannotWeave", obstacle) : { advice, residue, bindings };
}

function matchOutcome(project: Project, { kind, outcome, scope }: Advice, shadow: Shadow): Match {
  const value: Value = { kind: "outcome" };
  const type = (): Type => (kind === "afterThrowing" ? UNKNOWN : settledTypeOf(shadow));
  return bound(testType(project, { value, type }, outcome!.type, scope), outcome, value);
}

function obstacleAt(shadow: Shadow, values: readonly Value[]): string | undefined {
  if (shadow.unit.module.format === "script") {
    return 'its file is a global script, which cannot import the aspect; add "export {}" to make it a module';
  }
  const computed = values
    .flatMap((value) => (value.kind === "annotations" ? value.uses : []))
    .filter(({ literals }) => !literals);
  const local = computed.find(({ shape }) => shape?.isLocal);
  if (local)
    return `the arguments of @${local.name} can differ each time that its class is made; use literals, or move the class out of its function`;
  const foreign = computed.find(({ unit }) => !unit || unit.module.format === "script");
  return (
    foreign &&
    `the arguments of @${foreign.name} are computed in ${foreign.location.path}, which cannot be woven; use literals`
  );
}
