// In `pay(amount, limit = amount)`, the default is computed before `@Validated` has turned `amount` into its schema's output.
// So the method would get one in euros and the other in cents.
import { finding, type Finding } from "../../../diagnostics/rules.js";
import { annotationUsesIn } from "../../../match/designators/residue.js";
import type { AdvisedShadow, Plan } from "../../../match/plan/plan.js";
import { isBuiltIn, isOfBuiltInModule } from "../../../model/built-in-aspects.js";
import type { AnnotationUse } from "../../../model/model.js";

export function unvalidatedDefaults({ shadows }: Plan): Finding[] {
  return shadows.flatMap((advised) => {
    const uses = validationsAt(advised);
    const { shape, member, location } = advised.shadow;
    if (uses.length === 0 || shape.kind !== "function") return [];
    const isChecked = (index: number): boolean => uses.some((use) => hasSchemaAt(use, index));
    const checked = shape.parameters.flatMap(({ names }, index) => (isChecked(index) ? names : []));
    return shape.parameters.flatMap(({ names, defaultReads }, index) => {
      const source = isChecked(index) ? undefined : checked.find((name) => defaultReads?.(name));
      if (source === undefined) return [];
      const notes = [
        `The default of ${names.join(", ")} is computed from ${source} before that has been validated and transformed.`,
        "Compute it in the body, or give that parameter a schema too.",
      ];
      return finding("markerNotWoven", location, ["Validated", member.name], notes);
    });
  });
}

function validationsAt({ advice }: AdvisedShadow): AnnotationUse[] {
  return advice
    .filter((applied) => isOfBuiltInModule(applied.advice.method))
    .flatMap(({ bindings }) => [...bindings.values()].flatMap(annotationUsesIn))
    .filter((use) => isBuiltIn(use, "Validated"));
}

function hasSchemaAt(use: AnnotationUse, index: number): boolean {
  const call = use.calls[0]?.source;
  const written = call?.shape.arguments;
  if (!written) return index < use.arguments.length;
  if (written.slice(0, index + 1).some(({ spread }) => spread)) return true;
  const argument = written[index];
  return argument !== undefined && call.unit.text.slice(argument.start, argument.end) !== "undefined";
}
