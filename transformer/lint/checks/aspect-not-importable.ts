import type { Advice } from "../../aspects/aspect.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import { outcomeOf, type Plan } from "../../match/plan.js";

/** An aspect that advises only its own file needs no export. */
export function aspectNotImportable(advice: Advice, plan: Plan): Finding[] {
  const { name, declaration, source } = advice.aspect;
  const elsewhere = source.isExported
    ? undefined
    : outcomeOf(plan, advice).applied.find(({ shadow }) => shadow.unit !== source.unit);
  if (!elsewhere) return [];
  const notes = [`It advises ${elsewhere.shadow.unit.path}, but is not exported.`, `Write: export class ${name}`];
  return [finding("aspectNotImportable", declaration.location, [name], notes)];
}
