// Which advice runs for the sake of an inherited marker. That is applied once to a call, and not again at each `super`.
import type { Pointcut } from "../aspects/aspect.js";
import { childrenOf } from "../aspects/bindings.js";
import { hasOption } from "../model/annotations.js";
import type { AnnotationUse, Member, Shadow } from "../model/model.js";
import type { AppliedAdvice } from "./plan.js";
import { selectorsOf, selectorsOfPointcut } from "./selectors.js";

/** The uses that a member and its class carry. */
export function markersAround({ annotations, declaringType }: Member): AnnotationUse[] {
  return [...annotations, ...declaringType.annotations].filter((use) => hasOption(use, "inherited"));
}

/** Empty unless the advice runs at this member of a class for those uses alone. */
export function inheritedMarkersServed({ advice, bindings }: AppliedAdvice, { kind, member }: Shadow): AnnotationUse[] {
  if (kind !== "method-execution" || selectorsOf(advice).length === 0 || member.declaringType.kind !== "class")
    return [];
  const carried = markersAround(member);
  if (carried.length === 0 || !needsAnnotation(advice.pointcut)) return [];
  const values = [...bindings.values()];
  // Only the running program knows these.
  if (values.some((value) => value.kind === "classAnnotations" || value.kind === "guards")) return [];
  const bound = values.flatMap((value) => (value.kind === "annotations" ? value.uses : []));
  const selected = [...member.annotations, ...member.declaringType.annotations].filter((use) =>
    selectorsOf(advice).some(({ isNegated, selects }) => !isNegated && selects(use)),
  );
  const served = bound.length > 0 ? bound : selected;
  return served.every((use) => carried.includes(use)) ? served : [];
}

/** False for `@Traced || within(src/api)`, which would match without the marker. */
function needsAnnotation(pointcut: Pointcut): boolean {
  if (pointcut.kind === "and") return childrenOf(pointcut).some(needsAnnotation);
  if (pointcut.kind === "or") return childrenOf(pointcut).every(needsAnnotation);
  if (pointcut.kind === "not" || pointcut.kind === "cflow") return false;
  return selectorsOfPointcut(pointcut).some(
    ({ isNegated, position }) => !isNegated && (position === "member" || position === "class"),
  );
}
