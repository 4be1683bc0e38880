import { annotationTypeOf } from "../../aspects/annotation-types.js";
import type { Constraint, Operand } from "../../aspects/aspect.js";
import type { AnnotationUse, Declaration, Member, Project, Shadow } from "../../model/model.js";
import { givenMarkersAt } from "./given-markers.js";
import { matchGuards, namesGuard } from "./guards.js";
import { bound, NO_MATCH, type Match } from "./matches.js";
import { matchesUse } from "../patterns/names.js";
import { ALWAYS } from "./residue.js";

/** Those in the source, and then those that the config adds. */
export function annotationsAt(project: Project, place: Shadow | Declaration): readonly AnnotationUse[] {
  const written = "signature" in place ? (place.annotations ?? place.member.annotations) : place.annotations;
  const given = "signature" in place ? givenMarkersAt(project, place) : [];
  const annotations = given.length > 0 ? [...written, ...given] : written;
  const configured = project.configuredAnnotations?.get(place as Shadow | Member);
  return configured ? [...annotations, ...configured] : annotations;
}

/** Matches at the first of the places that has the annotation. */
export function matchAnnotations(project: Project, places: readonly (Shadow | Declaration)[], operand: Operand): Match {
  for (const place of places) {
    const uses = annotationsAt(project, place).filter((use) => accepts(operand, use));
    if (uses.length > 0) return matchUses(operand, uses);
  }
  return NO_MATCH;
}

/** `@marked(A)`: the member's own uses, and then those of its class. */
export function matchMarked(project: Project, shadow: Shadow, operand: Operand): Match {
  if (namesGuard(operand)) return matchGuards(project, shadow, operand);
  const ofClass = isPublicMethod(shadow) ? shadow.member.declaringType.annotations : [];
  const uses = [...annotationsAt(project, shadow), ...ofClass].filter((use) => accepts(operand, use));
  return uses.length > 0 ? matchUses(operand, uses) : NO_MATCH;
}

/** A field that is written as a function counts, and so does a static method. */
function isPublicMethod({ kind, member, enclosingTypes }: Shadow): boolean {
  if (kind !== "method-execution" || member.isCallback || !enclosingTypes.includes(member.declaringType)) return false;
  const { modifiers } = member;
  return modifiers.includes("public") && !modifiers.includes("get") && !modifiers.includes("set");
}

function matchUses({ variable }: Operand, uses: readonly AnnotationUse[]): Match {
  const bindsAll = variable?.type.kind === "array";
  return bound(ALWAYS, variable, { kind: "annotations", uses: bindsAll ? uses : uses.slice(0, 1), bindsAll });
}

export function accepts({ constraints }: Operand, use: AnnotationUse): boolean {
  return constraints.every((constraint) => satisfies(use, constraint));
}

export function satisfies(use: AnnotationUse, constraint: Constraint): boolean {
  if (constraint.kind === "pattern") return matchesUse(constraint.pattern, use, constraint.scope);
  const wanted = annotationTypeOf(constraint.type)?.decorator;
  // A JSDoc tag stands for the decorator of its name.
  return use.decorator ? use.decorator === wanted : use.name === wanted?.name;
}
