// `// weaver-ignore NAME: why`, for build rules and lint rules.
import { levelOf, type Levels } from "../../diagnostics/levels.js";
import { finding, LINT_RULES, rules, type Finding, type RuleName } from "../../diagnostics/rules.js";
import { didYouMean } from "../../diagnostics/spelling.js";
import { groupBy } from "../../group-by.js";
import { derived } from "../../lazy.js";
import type { Plan } from "../../match/plan/plan.js";
import { searchedUnits } from "../../match/search/search.js";
import type { Location, SourceUnit, Waiver } from "../../model/model.js";

const FORM = "// weaver-ignore Rules.name: the reason";

/** A rebuild skips none of them, since an edit elsewhere can leave a waiver with nothing to cover. */
export const filesWithWaivers = derived(({ project }: Plan): readonly SourceUnit[] =>
  searchedUnits(project).filter(({ waivers }) => waivers?.length),
);

const waiversByFile = derived(
  (plan: Plan) => new Map(filesWithWaivers(plan).map((unit) => [unit.fileName, unit.waivers!])),
);

function covers(waiver: Waiver, { fileName, start }: Location): boolean {
  const span = waiver.location.fileName === fileName ? waiver.covers : undefined;
  return span !== undefined && span.start <= start && start < span.end;
}

export function waiverAt(plan: Plan, name: string, location: Location): Waiver | undefined {
  return waiversByFile(plan)
    .get(location.fileName)
    ?.find((waiver) => waiver.names.includes(name) && covers(waiver, location));
}

/** What would make the program fail cannot be waived. */
function canBeWaived({ rule, isError }: Finding): boolean {
  return rules[rule].level !== "fatal" && !isError;
}

/** Takes out the findings of lint rules that are waived, and adds one for each waiver that is at fault. */
export function withWaivers(plan: Plan, findings: readonly Finding[], levels: Levels): readonly Finding[] {
  const waivers = [...waiversByFile(plan).values()].flat();
  if (waivers.length === 0) return findings;
  const waivable = groupBy(
    [
      ...plan.violations.map(({ rule, shadow }) => ({ name: rule.name, location: shadow.location })),
      ...findings.filter(canBeWaived).map(({ rule, location }) => ({ name: rule, location })),
    ],
    ({ location }) => location.fileName,
  );
  const buildRules = plan.aspects.flatMap((aspect) => aspect.rules.map(({ name }) => name));
  // A rule with a mistake in it is missing from the plan.
  const isIncomplete = findings.some(({ rule }) => rule === "pointcutSyntax" || rule === "invalidPointcut");
  const problemWith = (waiver: Waiver, name: string): [string, string] | undefined => {
    if (Object.hasOwn(rules, name) && !LINT_RULES.includes(name as RuleName))
      return [
        `names ${name}, which cannot be waived`,
        "Mend its cause. A build rule is waived by its own name, as in Rules.clock.",
      ];
    const isLintRule = Object.hasOwn(rules, name);
    if (isIncomplete || (isLintRule && levelOf(name as RuleName, levels) === "ignore")) return undefined;
    if (!isLintRule && !buildRules.includes(name))
      return [
        `names ${name}, but there is no such rule`,
        didYouMean(name, [...buildRules, ...LINT_RULES]) ?? `Write: ${FORM}`,
      ];
    const here = waivable.get(waiver.location.fileName) ?? [];
    if (here.some((each) => each.name === name && covers(waiver, each.location))) return undefined;
    const fix = waiver.covers
      ? "Remove it, or move it to the code that needs it."
      : "Put it on a line of its own, above the code.";
    return [`covers no match of ${name}`, fix];
  };
  const faults = waivers.flatMap((waiver) => {
    const { names, reason, location } = waiver;
    if (names.length === 0) return finding("invalidWaiver", location, ["names no rule"], [`Write: ${FORM}`]);
    const problems = names.map((name) => problemWith(waiver, name)).filter((problem) => problem !== undefined);
    if (!reason) problems.unshift(["gives no reason", `Write: // weaver-ignore ${names[0]}: the reason`]);
    // Without a colon, the words of the reason have been read as names.
    return problems
      .slice(0, reason ? undefined : 1)
      .map(([problem, fix]) => finding("invalidWaiver", location, [problem], [fix]));
  });
  return [...findings.filter((found) => !canBeWaived(found) || !waiverAt(plan, found.rule, found.location)), ...faults];
}
