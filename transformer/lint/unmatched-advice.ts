// What the checks say of advice that matches nowhere. To find the cause they search the whole project, which takes many
// times longer than a rebuild. So a rebuild keeps their findings, unless the edit may bear on them.
import type { Advice } from "../aspects/aspect.js";
import type { Finding } from "../diagnostics/rules.js";
import { namesByKindOf } from "../match/designators/kinds.js";
import { outcomeOf, type Plan } from "../match/plan/plan.js";
import type { SourceUnit } from "../model/model.js";

/** By the place of each advice's pointcut. It is JSON. */
export type UnmatchedFindings = Readonly<Record<string, readonly Finding[]>>;

/** What the last weaving has found, and the files that have been edited since. No aspect is among them. */
export interface EarlierLint {
  readonly unmatched: UnmatchedFindings;
  readonly edited: readonly SourceUnit[];
}

/** Undefined for advice that matches somewhere. */
export function keyIfUnmatched(plan: Plan, advice: Advice): string | undefined {
  const { applied, omitted } = outcomeOf(plan, advice);
  return applied.length + omitted.length > 0 ? undefined : `${advice.name} ${advice.location.start}`;
}

/** Undefined if an edited file is named in a finding, or spells a name that the pointcut asks for. */
export function keptFindings(
  plan: Plan,
  advice: Advice,
  earlier: EarlierLint | undefined,
): readonly Finding[] | undefined {
  const key = earlier && keyIfUnmatched(plan, advice);
  const findings = key === undefined ? undefined : earlier!.unmatched[key];
  if (!findings) return undefined;
  const words = [...namesByKindOf(advice.pointcut).values()].flat().map((pattern) => pattern.split("*"));
  const bearsOnThem = ({ path, text }: SourceUnit): boolean =>
    words.some((parts) => parts.every((part) => text.includes(part))) ||
    findings.some(({ location, notes }) => location.path === path || notes.some((note) => note.includes(path)));
  return earlier!.edited.some(bearsOnThem) ? undefined : findings;
}
