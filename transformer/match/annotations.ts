import { annotationTypeOf } from "../aspects/annotation-types.js";
import type { Constraint, Operand } from "../aspects/aspect.js";
import type { AnnotationUse, Declaration } from "../model/model.js";
import { bound, NO_MATCH, type Match } from "./matches.js";
import { matchesUse } from "./names.js";
import { ALWAYS } from "./residue.js";

/** Matches at the first of the declarations that has the annotation. */
export function matchAnnotations(declarations: readonly Declaration[], operand: Operand): Match {
  for (const decorated of declarations) {
    const uses = usesOn(decorated, operand);
    if (uses.length === 0) continue;
    const bindsAll = operand.variable?.type.kind === "array";
    return bound(ALWAYS, operand.variable, { kind: "annotations", uses: bindsAll ? uses : uses.slice(0, 1), bindsAll });
  }
  return NO_MATCH;
}

export function usesOn(decorated: Declaration, { constraints }: Operand): AnnotationUse[] {
  return decorated.annotations.filter((use) => constraints.every((constraint) => satisfies(use, constraint)));
}

function satisfies(use: AnnotationUse, constraint: Constraint): boolean {
  if (constraint.kind === "pattern") return matchesUse(constraint.pattern, use, constraint.scope);
  const wanted = annotationTypeOf(constraint.type)?.decorator;
  // A JSDoc tag stands for the decorator of its name.
  return use.decorator ? use.decorator === wanted : use.name === wanted?.name;
}
