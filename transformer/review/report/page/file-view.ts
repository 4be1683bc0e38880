// A source file, with what is woven in under each line.
import type { IntroductionData, JoinPointData, Place, StepData } from "../data.js";
import { folderAddress } from "./address.js";
import { element, type Child } from "./dom.js";
import { highlighter } from "./highlight.js";
import { adviceLink, counted, goneView, heading, hueOf, placeLink, problemBody, runtimeTestTag } from "./parts.js";
import { aspectsAt, folderOf, groupBy, joinPointsByAdvice, joinPointsIn, report } from "./report.js";

const PAGE_LINES = 1000;

/** Shows the page of the file that has the wanted line. */
export function fileView(parameters: URLSearchParams): Child {
  const path = parameters.get("path") ?? "";
  const file = report.files.findIndex((candidate) => candidate.path === path);
  if (file < 0) return goneView(path);
  const { lines, isCompiled } = report.files[file]!;
  if (!lines) return goneView(`The text of ${path}`, "No advice applies in it.");
  const wanted = Math.max(0, Number(parameters.get("line")) || 0);
  const first = Math.floor((Math.min(wanted || 1, lines.length) - 1) / PAGE_LINES) * PAGE_LINES + 1;
  const last = Math.min(lines.length, first + PAGE_LINES - 1);
  const turn = (line: number, label: string): Child => element("p", "turn", placeLink({ file, line }, label));
  return [
    heading(
      path,
      `${counted(joinPointsIn([file]).length, "join point")} in ${counted(lines.length, "line")}. `,
      isCompiled && element("a", { href: folderAddress(folderOf(file)) }, "All files in this folder"),
    ),
    element(
      "div",
      "panel source",
      first > 1 && turn(first - 1, `Lines before ${first}`),
      Array.from({ length: last - first + 1 }, (_, index) => first + index).map(lineBuilder(file, lines, wanted)),
      last < lines.length && turn(last + 1, `Lines after ${last}`),
    ),
  ];
}

function lineBuilder(file: number, lines: readonly string[], wanted: number | undefined): (line: number) => Child {
  const lineInFile = (place: Place): number[] => (place.file === file ? [place.line] : []);
  const joinPoints = groupBy(joinPointsIn([file]), lineInFile);
  const advice = groupBy([...report.advice.keys()], (index) => lineInFile(report.advice[index]!));
  const introductions = groupBy(report.introductions, ({ targets }) => targets.flatMap(lineInFile));
  const problems = groupBy(report.problems, lineInFile);
  const highlighted = highlighter(lines);
  return (line) => {
    const [aspect] = joinPoints.get(line)?.flatMap(aspectsAt) ?? [];
    const notes = [
      ...(joinPoints.get(line) ?? []).map(joinPointNote),
      ...(advice.get(line) ?? []).map(adviceNote),
      ...(introductions.get(line) ?? []).map(introductionNote),
      ...(problems.get(line) ?? []).map((problem) => problemBody(problem)),
    ];
    return element(
      "div",
      {
        class: aspect === undefined ? "line" : `line advised ${hueOf(aspect)}`,
        "data-line": line,
        ...(line === wanted && { id: "target", tabindex: -1 }),
      },
      element("code", "", highlighted(line)),
      notes.length > 0 && element("div", "notes", notes),
    );
  };
}

function joinPointNote({ signature, steps }: JoinPointData): HTMLElement {
  const stepOf = ({ advice, hasRuntimeTest }: StepData): HTMLElement =>
    advice === undefined
      ? element("li", "itself", signature)
      : element("li", "", adviceLink(advice), hasRuntimeTest && runtimeTestTag());
  return element("ol", { class: "steps", "aria-label": "Running order" }, steps.map(stepOf));
}

function introductionNote(introduction: IntroductionData): HTMLElement {
  const { name, mixin, members } = introduction;
  return element("p", "muted", placeLink(introduction, name), ` adds the members of ${mixin}: ${members.join(", ")}`);
}

function adviceNote(index: number): HTMLElement {
  const count = joinPointsByAdvice.get(index)?.length ?? 0;
  const where = count > 0 ? `at ${counted(count, "join point")}` : "nowhere";
  return element("p", "muted", adviceLink(index), ` applies ${where}`);
}
