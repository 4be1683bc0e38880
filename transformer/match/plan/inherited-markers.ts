// Which advice runs for the sake of an inherited marker. That is applied once to a call, and not again at each `super`.
//
//   The override                                                       The marker applies
//   calls `super.charge()`, or gets there through a helper             at the override
//   is a field that names a function: `charge = impl`                  around that function
//   wraps the base's function: `debounce(super.charge.bind(this))`     at the base, when the wrapper calls it
//   calls `super.charge()`, but its base's type hides the marker       at the base
//   replaces `charge`, and its base's type hides the marker            never, so `dropped-markers.ts` fails the build
import type { Pointcut } from "../../aspects/aspect.js";
import { childrenOf } from "../../aspects/bindings.js";
import { groupBy } from "../../group-by.js";
import { derived } from "../../lazy.js";
import { hasOption } from "../../model/annotations.js";
import { isBuiltIn } from "../../model/built-in-aspects.js";
import type { AnnotationUse, Member, Project, Shadow } from "../../model/model.js";
import { annotationsAt } from "../designators/annotations.js";
import { givenMarkersAt } from "../designators/given-markers.js";
import type { AppliedAdvice } from "./plan.js";
import { selectorsOf, selectorsOfPointcut } from "../designators/selectors.js";
import { filesUsingInheritedMarkers } from "../../model/marked-files.js";

/** The inherited markers that a member and its class carry. Given the project, also those that are declared on it. */
export function markersAround(project: Project | undefined, member: Member): AnnotationUse[] {
  return usesAround(project, member).filter((use) => hasOption(use, "inherited"));
}

function usesAround(project: Project | undefined, member: Member): AnnotationUse[] {
  return [...(project ? annotationsAt(project, member) : member.annotations), ...member.declaringType.annotations];
}

/**
 * The members of classes that are written with an inherited marker, or under one on their class. It reads their files,
 * also those that a rebuild skips. All that it finds is in their outlines, so an edit to it leads to a whole weaving.
 */
export const markedMembersByName = derived((project: Project): ReadonlyMap<string, readonly Member[]> => {
  const members = filesUsingInheritedMarkers(project)
    .flatMap((unit) => unit.annotations?.decorators ?? [])
    .filter(({ uses }) => uses.some((use) => hasOption(use, "inherited")))
    .flatMap(({ on }) => {
      if (on.kind === "member") return [on.declaration];
      if (on.kind !== "type") return [];
      const type = on.declaration;
      return [...(type.instanceMembers ?? []), ...(type.staticMembers ?? [])].filter(
        (member) => member.declaringType === type && member.isFunction && member.modifiers.includes("public"),
      );
    })
    .filter(({ declaringType, modifiers }) => declaringType.kind === "class" && !modifiers.includes("private"));
  return groupBy(members, ({ name }) => name);
});

/** Empty unless the advice runs at this member of a class for those uses alone. */
export function inheritedMarkersServed(
  project: Project,
  { advice, bindings }: AppliedAdvice,
  shadow: Shadow,
): AnnotationUse[] {
  const { kind, member } = shadow;
  if (kind !== "method-execution" || selectorsOf(advice).length === 0 || member.declaringType.kind !== "class")
    return [];
  const given = givenMarkersAt(project, shadow);
  const carried = [...markersAround(project, member), ...given];
  if (carried.length === 0 || !needsAnnotation(advice.pointcut)) return [];
  const values = [...bindings.values()];
  // Only the running program knows these.
  if (values.some((value) => value.kind === "classAnnotations" || value.kind === "guards")) return [];
  const bound = values.flatMap((value) => (value.kind === "annotations" ? value.uses : []));
  const selected = [...usesAround(project, member), ...given].filter((use) =>
    selectorsOf(advice).some(({ isNegated, selects }) => !isNegated && selects(use)),
  );
  const served = bound.length > 0 ? bound : selected;
  // An override may give its base another key, and to evict twice does no harm.
  if (served.some((use) => isBuiltIn(use, "Evicts"))) return [];
  return served.every((use) => carried.includes(use)) ? served : [];
}

/** False for `@Traced || within(src/api)`, which would match without the marker. */
function needsAnnotation(pointcut: Pointcut): boolean {
  if (pointcut.kind === "and") return childrenOf(pointcut).some(needsAnnotation);
  if (pointcut.kind === "or") return childrenOf(pointcut).every(needsAnnotation);
  if (pointcut.kind === "not" || "pointcut" in pointcut) return false;
  return selectorsOfPointcut(pointcut).some(
    ({ isNegated, position }) => !isNegated && (position === "member" || position === "class"),
  );
}
