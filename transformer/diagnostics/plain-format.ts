// The form that `tsc` uses outside a terminal, which editors' problem matchers read.
import path from "node:path";
import { forwardSlashes } from "../paths.js";
import type { Diagnostic } from "./levels.js";
import type { Location } from "./location.js";
import { rules } from "./rules.js";

export function headline({ message, rule }: Diagnostic): string {
  return rules[rule].level === "fatal" ? message : `${message} [Xlint:${rule}]`;
}

/** The headline, then the reason and the fix on indented lines. */
export function messageText(diagnostic: Diagnostic): string {
  return [headline(diagnostic), ...diagnostic.notes].map(onOneLine).join("\n  ");
}

export function formatPlain(diagnostic: Diagnostic, folder: string = process.cwd()): string {
  const { location, severity, code } = diagnostic;
  return `${formatPosition(location, folder)}: ${severity} TS${code}: ${messageText(diagnostic)}`;
}

export function formatPosition({ fileName, line, column }: Location, folder: string = process.cwd()): string {
  return `${onOneLine(forwardSlashes(path.relative(folder, fileName)))}(${line},${column})`;
}

/** Blanks out line breaks and escape codes, with which a name or a path could look like a diagnostic of its own. */
export function onOneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, " ");
}
