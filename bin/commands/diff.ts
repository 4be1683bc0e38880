import { onOneLine } from "../../transformer/diagnostics/plain-format.js";
import type { SourceUnit } from "../../transformer/model/model.js";
import { relativePath } from "../../transformer/paths.js";
import { colorsFor, type Colors } from "../../transformer/review/formats/colors.js";
import { wovenHunks } from "../../transformer/review/inspect/woven-diff.js";
import { parseArguments, PROJECT_HELP, XLINT_FLAG, XLINT_HELP } from "../arguments.js";
import type { Command } from "../command.js";
import { fileNamed, mapWeavings, noSuchFile, printErrors, printLines, projectsFor } from "../open-plan.js";

const help = `Usage: aspect-weaver diff [FILE] [-p PROJECT] [options]

Shows source against woven source as a unified diff: one file, or all that weaving changes.
No file is written.

${PROJECT_HELP}
${XLINT_HELP}

Exits with 0 whether or not anything differs, 1 on errors, and 2 on wrong usage.

Example: aspect-weaver diff src/login.ts`;

export const command: Command = {
  summary: "Show source against woven source",
  help,
  activity: "Reading the project",
  run(args) {
    const { values, operand } = parseArguments(args, { command: "diff", flags: XLINT_FLAG, operand: "file" });
    const projects = projectsFor(values);
    const known = new Set<string>();
    const results = mapWeavings(projects, (weaving) => {
      printErrors(weaving);
      // A file that is in several projects is woven by the first.
      const units = weaving.plan.project.units.filter(({ fileName }) => !known.has(fileName));
      for (const { fileName } of units) known.add(fileName);
      const named =
        operand &&
        fileNamed(
          operand,
          units.map(({ fileName }) => fileName),
          projects.root,
        );
      const wanted = units.filter(({ fileName }) => operand === undefined || fileName === named);
      return weaving.hasErrors ? undefined : wanted.flatMap((unit) => fileDiff(unit, wovenHunks(weaving, unit)));
    });
    if (results.includes(undefined)) return 1;
    if (operand !== undefined && !fileNamed(operand, [...known], projects.root)) throw noSuchFile(operand, [...known]);
    const lines = results.flatMap((each) => each!);
    if (lines.length === 0) console.error(`Weaving changes nothing in ${operand ?? "this project"}.`);
    printLines(lines);
    return 0;
  },
};

function fileDiff({ fileName }: SourceUnit, hunks: readonly string[]): string[] {
  if (hunks.length === 0) return [];
  const colors = colorsFor(process.stdout);
  const name = onOneLine(relativePath(process.cwd(), fileName));
  return [
    colors.bold(`--- ${name}\t(source)`),
    colors.bold(`+++ ${name}\t(woven)`),
    ...(process.stdout.isTTY ? hunks.map((line) => forTerminal(line, colors)) : hunks),
  ];
}

/** A terminal would obey an escape code in the source. A pipe gets the text exactly. */
function forTerminal(line: string, colors: Colors): string {
  const paints: Record<string, Colors["red"]> = { "-": colors.red, "+": colors.green, "@": colors.cyan };
  const text = line.split("\t").map(onOneLine).join("\t");
  return paints[line.charAt(0)]?.(text) ?? text;
}
