import type { ProblemData } from "../data.js";
import { append, element, type Child } from "./dom.js";
import { adviceRow, counted, heading, introductionRow, listSection, pagedList, problemRow, section } from "./parts.js";
import { reachPicture } from "./reach.js";
import { compiledFiles, groupBy, joinPointsByFile, report } from "./report.js";

/** A rule with more problems than this has them folded into one row. */
const MAX_UNFOLDED = 2;

export function overview(): Child {
  const { title, aspects, advice, joinPoints, problems } = report;
  const reach = `${joinPointsByFile.size.toLocaleString("en")} of ${counted(compiledFiles.length, "file")}`;
  const summary = `${counted(aspects.length, "aspect")} with ${advice.length} advice, woven in at ${counted(joinPoints.length, "join point")} in ${reach}.`;
  const hasErrors = problems.some(({ severity }) => severity === "error");
  const adviceList = element("div", "");
  const listAdvice = (aspect?: number): void => {
    const listed = [...advice.keys()].filter((index) => aspect === undefined || advice[index]!.aspect === aspect);
    const name = aspect === undefined ? "Advice" : `Advice of ${aspects[aspect]!.name}`;
    adviceList.replaceChildren();
    append(adviceList, listSection(name, listed, adviceRow));
  };
  listAdvice();
  return [
    heading(title, summary, problems.length === 0 && " No warnings."),
    hasErrors &&
      element("p", "problem error", "The build fails, and advice with a mistake in it is missing from this report."),
    listSection(hasErrors ? "Errors and warnings" : "Warnings", foldedByRule(problems), groupRow),
    aspects.length > 0 && section("Reach", reachPicture(listAdvice)),
    adviceList,
    listSection("Introductions", report.introductions, introductionRow),
  ];
}

function foldedByRule(problems: readonly ProblemData[]): ProblemData[][] {
  const groups = [...groupBy(problems, ({ severity, rule }) => [`${severity} ${rule}`]).values()];
  return groups.flatMap((group) => (group.length > MAX_UNFOLDED ? [group] : group.map((problem) => [problem])));
}

function groupRow(group: readonly ProblemData[]): HTMLElement {
  const first = group[0]!;
  if (group.length === 1) return problemRow(first);
  const summary = element(
    "summary",
    `problem ${first.severity}`,
    element("span", "severity", counted(group.length, first.severity)),
    element("strong", "", first.rule),
    element("span", "muted", ` such as: ${first.message}`),
  );
  return element("li", "", element("details", "", summary, pagedList(group, problemRow)));
}
