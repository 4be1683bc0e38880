// What `explain` prints about build rules.
import type { BuildRule } from "../../aspects/aspect.js";
import { counted } from "../../diagnostics/counts.js";
import { onOneLine } from "../../diagnostics/plain-format.js";
import { demandsOf } from "../../lint/build-rules/demands.js";
import { chainAt, evidenceAt } from "../../lint/why/evidence.js";
import { violationsInBaseline } from "../../lint/build-rules/violations.js";
import { waiverAt } from "../../lint/build-rules/waivers.js";
import { searchSpaceOf } from "../../lint/why/entries.js";
import type { Violation } from "../../match/plan/plan.js";
import { matchRules } from "../../match/plan/violations.js";
import type { Location, SourceUnit } from "../../model/model.js";
import type { Weaving } from "../../pipeline.js";
import type { Colors } from "../formats/colors.js";
import { endOf } from "../formats/sources.js";
import { clickable } from "../formats/terminal.js";
import { indented, section, shadowLine } from "./explanation.js";

/** A block for each rule that is declared on the line, that matches there, or that a chain of calls keeps from matching. */
export function explainRulesAt(weaving: Weaving, fileName: string, line: number, colors: Colors): string[][] {
  const { plan } = weaving;
  const isHere = (location: Location): boolean => location.fileName === fileName && location.line === line;
  const unit = plan.project.units.find((each) => each.fileName === fileName && !plan.excluded.has(each));
  return plan.aspects
    .flatMap((aspect) => aspect.rules)
    .flatMap((rule) => {
      const { location } = rule;
      const head = [ruleLabel(rule, colors), `  ${onOneLine(rule.pointcut.text.value)}`];
      const all = plan.violations.filter((violation) => violation.rule === rule);
      const linesOf = (some: readonly Violation[]): string[] =>
        some.flatMap((each) => violationLines(weaving, each, colors));
      if (
        location.fileName === fileName &&
        location.line <= line &&
        line <= endOf(plan.project, location).endLine + 1
      ) {
        const places = section(`Matches ${counted(all.length, "place")}:`, linesOf(all), colors);
        return [[...head, ...(all.length > 0 ? places : ["", "  Nothing matches."])]];
      }
      const sections = [
        ...section("Matches here:", linesOf(all.filter(({ shadow }) => isHere(shadow.location))), colors),
        ...section("Does not match here:", unit ? clearedAt(weaving, rule, unit, isHere, colors) : [], colors),
      ];
      return sections.length > 0 ? [[...head, ...sections]] : [];
    });
}

function ruleLabel({ name, location }: BuildRule, colors: Colors): string {
  return `rule ${colors.bold(onOneLine(name))} ${colors.dim(`(${clickable(location)})`)}`;
}

function violationLines({ plan, config }: Weaving, violation: Violation, colors: Colors): string[] {
  const { rule, shadow } = violation;
  const waiver = waiverAt(plan, rule.name, shadow.location);
  const status = waiver
    ? ` [waived: ${onOneLine(waiver.reason)}]`
    : violationsInBaseline(plan, config.baseline).has(violation)
      ? " [in the baseline]"
      : "";
  return [
    shadowLine(shadow, colors) + status,
    ...indented(evidenceAt(plan.project, rule.pointcut, shadow).map(onOneLine)),
  ];
}

/** For `P && !reaches(Q)`: the places that `P` matches, each with its way to `Q`. */
function clearedAt(
  { plan }: Weaving,
  { pointcut }: BuildRule,
  unit: SourceUnit,
  isHere: (location: Location) => boolean,
  colors: Colors,
): string[] {
  const demands = demandsOf(pointcut);
  if (!demands) return [];
  return matchRules({ ...searchSpaceOf(plan), units: [unit] }, [{ pointcut: demands.subjects }])
    .filter(({ shadow }) => isHere(shadow.location))
    .flatMap(({ shadow }) => {
      const chains = demands.demanded.flatMap((demand) => chainAt(plan.project, demand, shadow));
      return chains.length > 0 ? [shadowLine(shadow, colors), ...indented(chains.map(onOneLine))] : [];
    });
}
