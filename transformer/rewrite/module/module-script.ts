// What a component's woven code shares goes into the script that runs once, and not into the one that runs for each instance.
import type { Component } from "../../model/components.js";
import { lines, type Code } from "../code/code.js";
import { insertStatements, type Edit } from "../code/edits.js";

/** A component that has no such script gets one at its end, where it moves no line. */
export function inModuleScript(
  { text, moduleScript }: Component,
  first: readonly Code[],
  last: readonly Code[],
): Edit[] {
  if (first.length + last.length === 0) return [];
  const closing = [lines(last), "\n"];
  if ("tag" in moduleScript)
    return [insertStatements(text.length, [moduleScript.tag, "\n", first, closing, "</script>\n"])];
  return [insertStatements(moduleScript.start, first), insertStatements(moduleScript.end, closing)];
}
