import { element, type Child } from "./dom.js";
import { adviceRow, counted, heading, introductionRow, listSection, problemRow, section } from "./parts.js";
import { reachPicture } from "./reach.js";
import { compiledFiles, joinPointsByFile, report } from "./report.js";

export function overview(): Child {
  const { title, aspects, advice, joinPoints, problems } = report;
  const reach = `${joinPointsByFile.size.toLocaleString("en")} of ${counted(compiledFiles.length, "file")}`;
  const summary = `${counted(aspects.length, "aspect")} with ${advice.length} advice, woven in at ${counted(joinPoints.length, "join point")} in ${reach}.`;
  const hasErrors = problems.some(({ severity }) => severity === "error");
  return [
    heading(title, summary, problems.length === 0 && " No warnings."),
    hasErrors &&
      element("p", "problem error", "The build fails, and advice with a mistake in it is missing from this report."),
    listSection(hasErrors ? "Errors and warnings" : "Warnings", problems, problemRow),
    aspects.length > 0 && section("Reach", reachPicture()),
    listSection("Advice", [...advice.keys()], adviceRow),
    listSection("Introductions", report.introductions, introductionRow),
  ];
}
