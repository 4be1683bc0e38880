import { counted, countOf } from "../../transformer/diagnostics/counts.js";
import { diagnose, type Diagnostic } from "../../transformer/diagnostics/levels.js";
import { suggestChoice } from "../../transformer/diagnostics/spelling.js";
import type { Plan } from "../../transformer/match/plan.js";
import { colorsFor } from "../../transformer/review/formats/colors.js";
import { formats, type Format } from "../../transformer/review/formats/formats.js";
import { formatFramed } from "../../transformer/review/formats/terminal.js";
import { shadowsWithAdvice } from "../../transformer/review/inspect/shadows.js";
import { parseArguments, PROJECT_HELP, wrongUsage, XLINT_FLAG, XLINT_HELP } from "../arguments.js";
import type { Command } from "../command.js";
import { printLines, withWeaving } from "../open-plan.js";
import { checkLock, updateLock } from "./lock.js";

const help = `Usage: aspect-weaver lint [-p PROJECT] [options]

Checks the aspects against the project, and builds nothing. Where there is a weaver.lock, any
advice that has gained or lost a join point is an error. Type errors are left to the compiler.

${PROJECT_HELP}
  --format FORMAT       ${[...formats.keys()].join(", ")}. By default code frames in a terminal, else plain.
  --max-warnings N      Fail if there are more than N warnings.
  --update-lock         Record each advice with its join points in weaver.lock.
${XLINT_HELP}

Exits with 0 if there are only warnings, 1 on errors or too many warnings, and 2 on wrong usage.

Example: aspect-weaver lint --format github --max-warnings 0`;

const flags = {
  ...XLINT_FLAG,
  format: { type: "string" },
  "max-warnings": { type: "string" },
  "update-lock": { type: "boolean" },
} as const;

export const command: Command = {
  summary: "Check the aspects, and compare their reach with weaver.lock",
  help,
  activity: "Reading the project",
  run(args) {
    const { values } = parseArguments(args, { command: "lint", flags });
    const format = formatNamed(values.format ?? (process.stdout.isTTY ? undefined : "plain"));
    const maxWarnings = limitFrom(values["max-warnings"]);
    return withWeaving(values, (weaving, session) => {
      const { plan } = weaving;
      const ofLock = values["update-lock"] ? updateLock(weaving, session) : checkLock(weaving);
      const diagnostics = [...weaving.diagnostics, ...diagnose(ofLock, {})];
      printLines(format ? format(diagnostics, plan.project) : forTerminal(diagnostics, plan));
      const warnings = countOf("warning", diagnostics);
      if (warnings > maxWarnings)
        console.error(`aspect-weaver: ${counted(warnings, "warning")}, but --max-warnings allows ${maxWarnings}.`);
      return warnings > maxWarnings || countOf("error", diagnostics) > 0 ? 1 : 0;
    });
  },
};

function formatNamed(name: string | undefined): Format | undefined {
  if (name === undefined || formats.has(name)) return formats.get(name ?? "");
  throw wrongUsage("lint", `"${name}" is not a format. ${suggestChoice(name, [...formats.keys()])}`);
}

function limitFrom(value: string | undefined): number {
  if (value === undefined) return Infinity;
  if (/^\d+$/.test(value)) return Number(value);
  throw wrongUsage("lint", `--max-warnings needs a whole number from 0 up, not "${value}".`);
}

function forTerminal(diagnostics: readonly Diagnostic[], plan: Plan): string[] {
  const colors = colorsFor(process.stdout);
  const [errors, warnings] = [countOf("error", diagnostics), countOf("warning", diagnostics)];
  const paint = errors > 0 ? colors.red : warnings > 0 ? colors.yellow : colors.green;
  const verdict =
    diagnostics.length > 0 ? `${counted(errors, "error")}, ${counted(warnings, "warning")}` : "No problems";
  const reach = `${counted(plan.aspects.length, "aspect")}, ${counted(shadowsWithAdvice(plan).length, "advised join point")}`;
  return [
    ...diagnostics.map((diagnostic) => formatFramed(diagnostic, plan.project, colors)),
    `${paint(verdict)} ${colors.dim(`(${reach})`)}`,
  ];
}
