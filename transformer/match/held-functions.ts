// Applies the built-in guards to the functions that fields are given, where no pointcut finds a join point.
import type { Advice } from "../aspects/aspect.js";
import { isBuiltIn, isOfBuiltInModule } from "../model/built-in-aspects.js";
import type { Member, Shadow } from "../model/model.js";
import { applyAdvice } from "./apply.js";
import { isGuardAdvice } from "./guards.js";
import type { AppliedAdvice, Omission } from "./plan.js";
import type { SearchSpace } from "./search.js";

export function guardHeldFunctions({
  project,
  units,
  aspects,
  isAspectCode,
}: SearchSpace): [Shadow, AppliedAdvice | Omission][] {
  const guards = aspects.filter(({ advice }) => advice.some(isGuardAdvice)).flatMap(({ advice }) => advice);
  if (guards.length === 0) return [];
  const shadows = units.flatMap((unit) => [
    ...project.typesIn(unit).flatMap(({ fieldValues = [] }) => fieldValues),
    ...(unit.replacedMembers?.() ?? []),
  ]);
  return shadows.flatMap((shadow) => {
    if (shadow.noweaveLine !== undefined || isAspectCode(shadow)) return [];
    const results = guards
      .filter((advice) => isGuardAdvice(advice) || validatesOnlyHere(advice, shadow.member))
      .flatMap((advice) => applyAdvice(project, advice, advice.pointcut, shadow) ?? []);
    // That takes the field's type, so it is asked last.
    return results.length > 0 && shadow.member.holdsFunction !== "no"
      ? results.map((result): [Shadow, typeof result] => [shadow, result])
      : [];
  });
}

/** A schema must not be applied to its own output, so a field whose function is validated inside is left alone. */
function validatesOnlyHere({ method }: Advice, member: Member): boolean {
  if (!isOfBuiltInModule(method) || !member.annotations.some((use) => isBuiltIn(use, "Validated"))) return false;
  return !member.isFunction && !member.heldFunctions?.some(({ declaredAs }) => declaredAs === member);
}
