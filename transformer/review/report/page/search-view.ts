import type { Place } from "../data.js";
import { element, type Child } from "./dom.js";
import { fileRow } from "./folder-view.js";
import { adviceRow, counted, heading, joinPointRow, listSection, placeLink, problemRow, row } from "./parts.js";
import { compiledFiles, placeText, report } from "./report.js";

/** Finds what has all of the words, in any order and either case. */
export function searchView(query: string): Child {
  const words = query.toLowerCase().split(/\s+/);
  const has = (...texts: readonly string[]): boolean => {
    const text = texts.join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const advice = indexesOf(report.advice, ({ kind, name, pointcut, markers }) => has(kind, name, pointcut, ...markers));
  const problems = report.problems.filter(({ rule, message, notes }) =>
    has(rule, message, ...notes.map(({ text }) => text)),
  );
  const joinPoints = report.joinPoints.filter((joinPoint) => has(joinPoint.signature, placeText(joinPoint)));
  const files = compiledFiles.filter((file) => has(report.files[file]!.path));
  const searched = compiledFiles.filter((file) => report.files[file]!.lines);
  const scope = `The search covers the text of ${searched.length.toLocaleString("en")} of ${counted(compiledFiles.length, "file")}: those with an aspect, advised code or a warning.`;
  const lines = searched.flatMap((file) =>
    indexesOf(report.files[file]!.lines!, (text) => has(text)).map((index) => ({ file, line: index + 1 })),
  );
  const total = advice.length + problems.length + joinPoints.length + files.length + lines.length;
  return [
    heading(
      `${total > 0 ? counted(total, "result") : "No results"} for “${query}”`,
      searched.length < compiledFiles.length && scope,
    ),
    listSection("Advice", advice, adviceRow),
    listSection("Warnings", problems, problemRow),
    listSection("Join points", joinPoints, (joinPoint) => joinPointRow(joinPoint)),
    listSection("Files", files, fileRow),
    listSection("Source lines", lines, lineRow),
  ];
}

function indexesOf<T>(items: readonly T[], isWanted: (item: T) => boolean): number[] {
  return [...items.keys()].filter((index) => isWanted(items[index]!));
}

const MAX_EXCERPT = 200;

function lineRow(place: Place): HTMLElement {
  const text = report.files[place.file]!.lines![place.line - 1]!.trim().slice(0, MAX_EXCERPT);
  return row(placeLink(place, element("code", "", text)), placeText(place));
}
