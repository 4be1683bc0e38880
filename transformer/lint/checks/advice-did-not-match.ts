import type { Advice } from "../../aspects/aspect.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import { derived, overlay } from "../../lazy.js";
import { outcomeOf, type Plan } from "../../match/plan/plan.js";
import { searchedUnits } from "../../match/search/search.js";
import { whyNowhere } from "../why/index.js";

export function adviceDidNotMatch(advice: Advice, plan: Plan): Finding[] {
  const { applied, omitted } = outcomeOf(plan, advice);
  if (applied.length > 0 || omitted.some(({ reason }) => reason === "ambiguousBinding")) return [];
  return [finding("adviceDidNotMatch", advice.location, [advice.name], whyNowhere(withoutSkippedFiles(plan), advice))];
}

/**
 * A rebuild skips no file that the last explanation has named, and weaves all again if it now comes to another. So the
 * nearest miss need not be sought in the files that it does skip.
 */
const withoutSkippedFiles = derived((plan: Plan): Plan => {
  const { project } = plan;
  return project.skipped.size === 0
    ? plan
    : overlay(plan, { project: overlay(project, { units: searchedUnits(project) }) });
});
