// Components that do not parse, and those that a host does not weave.
import { listed } from "../diagnostics/places.js";
import { finding, type Finding } from "../diagnostics/rules.js";
import { positionIn } from "../lines.js";
import { advisedInFile, type Plan } from "../match/plan/plan.js";
import { searchedUnits } from "../match/search/search.js";
import type { Location, SourceUnit } from "../model/model.js";

/** `isWoven` says whether the host weaves components, or at least builds nothing without them. */
export function checkComponents(plan: Plan, isWoven: boolean): Finding[] {
  const components = searchedUnits(plan.project).filter((unit) => unit.component && !plan.excluded.has(unit));
  return components.flatMap((unit) => {
    const { problem } = unit.component!;
    if (!problem) return isWoven ? [] : componentNotWoven(plan, unit);
    const fix = 'Correct it, or add it to "exclude" in weaver.config.json.';
    return finding("invalidComponent", locationIn(unit, problem.offset), [problem.message], [fix]);
  });
}

export function componentNotWoven(plan: Plan, unit: SourceUnit): Finding[] {
  const applied = advisedInFile(plan, unit).flatMap(({ advice }) => advice.map((each) => each.advice));
  const names = [
    ...new Set(applied.filter(({ suppressed }) => !suppressed.includes("cannotWeave")).map(({ name }) => name)),
  ];
  if (names.length === 0) return [];
  const fix =
    'Build it with Vite, or move that code into a .ts file. To leave it unwoven, add it to "exclude" in weaver.config.json.';
  const notes = [...listed(names, (name) => `Advice ${name} matches here.`), fix];
  const message = "this file is not woven, because only the plugin for Vite weaves components";
  return [{ rule: "cannotWeave", location: locationIn(unit, 0), message, notes }];
}

function locationIn({ fileName, path, text }: SourceUnit, offset: number): Location {
  return { fileName, path, start: offset, end: offset, ...positionIn(text, offset) };
}
