// Which matches of build rules are reported: those that no waiver covers, and that are beyond the baseline.
import { pathInBaseline, type Baseline, type BaselineKey, type Counts } from "../../config/baseline.js";
import { place } from "../../diagnostics/places.js";
import { counted } from "../../diagnostics/counts.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import { groupBy } from "../../group-by.js";
import { memoized } from "../../lazy.js";
import type { Plan, Violation } from "../../match/plan/plan.js";
import { describeShadow } from "../../match/search/describe.js";
import type { Shadow } from "../../model/model.js";
import { evidenceAt } from "../why/evidence.js";
import { waiverAt } from "./waivers.js";

const TOP_LEVEL = "(top level)";

/** Those that no waiver covers, by their key in the baseline. Each group is in the order of its file. */
const groupsOf = memoized((plan: Plan, baseline: Baseline): ReadonlyMap<string, readonly Violation[]> => {
  const counting = plan.violations.filter(
    ({ rule, shadow, needsTest }) => !needsTest && !waiverAt(plan, rule.name, shadow.location),
  );
  return groupBy(counting, ({ rule, shadow }) => {
    const key: BaselineKey = [rule.name, pathInBaseline(baseline, shadow.unit.fileName), functionAround(shadow)];
    return JSON.stringify(key);
  });
});

/** The nearest that has a name. A callback counts with the function around it. */
function functionAround({ kind, member, enclosingCode, enclosingTypes }: Shadow): string {
  const isNamed = kind.endsWith("-execution") && (!member.isCallback || member.declaredAs !== undefined);
  const code = isNamed ? member : enclosingCode[0];
  const owner = code?.declaringType ?? enclosingTypes[0];
  const names = [owner?.kind === "module" ? undefined : owner?.name, code?.name].filter(Boolean);
  // A computed name is source text, which a checkout may give other line ends.
  return names.join(".").replace(/\s+/g, " ") || TOP_LEVEL;
}

/** What a baseline of today's matches would hold for this project. */
export function countsOf(plan: Plan, baseline: Baseline): Counts {
  return new Map([...groupsOf(plan, baseline)].map(([key, group]) => [key, group.length]));
}

/** The baseline has counts and no lines, so of one function's matches the first are taken for the old ones. */
export const violationsInBaseline = memoized(
  (plan: Plan, baseline: Baseline): ReadonlySet<Violation> =>
    new Set([...groupsOf(plan, baseline)].flatMap(([key, group]) => group.slice(0, baseline.counts.get(key) ?? 0))),
);

export function reportViolations(plan: Plan, baseline: Baseline): Finding[] {
  const { unusable } = baseline;
  if (unusable) return [finding("invalidBaseline", unusable.location, [unusable.problem], [unusable.fix])];
  return [...groupsOf(plan, baseline)].flatMap(([key, group]) => {
    const allowed = baseline.counts.get(key) ?? 0;
    const lines = (): string => [...new Set(group.map(({ shadow }) => shadow.location.line))].join(", ");
    const excess = (): string =>
      `The baseline allows ${counted(allowed, "place")} in this function, and there are ${group.length}. Any of them may be new. Their lines: ${lines()}.`;
    return group.slice(allowed).map((violation) => report(plan, violation, allowed > 0 ? excess() : undefined));
  });
}

function report({ project }: Plan, { rule, shadow }: Violation, excess: string | undefined): Finding {
  const notes = [
    `${describeShadow(shadow)} matches ${rule.name} (${place(rule.location)}).`,
    ...evidenceAt(project, rule.pointcut, shadow),
    excess,
  ];
  const kind = rule.severity === "error" ? "declaredError" : "declaredWarning";
  return { ...finding(kind, shadow.location, [rule.message], notes), buildRule: rule.name };
}
