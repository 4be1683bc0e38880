import { onOneLine } from "../../transformer/diagnostics/plain-format.js";
import type { Project, SourceUnit } from "../../transformer/model/model.js";
import { relativePath } from "../../transformer/paths.js";
import { colorsFor, type Colors } from "../../transformer/review/formats/colors.js";
import { wovenHunks } from "../../transformer/review/inspect/woven-diff.js";
import { parseArguments, PROJECT_HELP, XLINT_FLAG, XLINT_HELP } from "../arguments.js";
import type { Command } from "../command.js";
import { fileNamed, printErrors, printLines, withWeaving } from "../open-plan.js";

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
    return withWeaving(values, (weaving) => {
      printErrors(weaving);
      if (weaving.hasErrors) return 1;
      const lines = unitsNamed(operand, weaving.plan.project).flatMap((unit) =>
        fileDiff(unit, wovenHunks(weaving, unit)),
      );
      if (lines.length === 0) console.error(`Weaving changes nothing in ${operand ?? "this project"}.`);
      printLines(lines);
      return 0;
    });
  },
};

function unitsNamed(name: string | undefined, project: Project): readonly SourceUnit[] {
  if (name === undefined) return project.units;
  const fileNames = project.units.map((unit) => unit.fileName);
  const fileName = fileNamed(name, fileNames, project);
  return project.units.filter((unit) => unit.fileName === fileName);
}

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
