import { counted, countOf } from "../../transformer/diagnostics/counts.js";
import { diagnose, type Diagnostic } from "../../transformer/diagnostics/levels.js";
import { formatPlain } from "../../transformer/diagnostics/plain-format.js";
import { suggestChoice } from "../../transformer/diagnostics/spelling.js";
import { realName } from "../../transformer/project/finding/solution.js";
import { colorsFor } from "../../transformer/review/formats/colors.js";
import { formats, type Format } from "../../transformer/review/formats/formats.js";
import type { Sources } from "../../transformer/review/formats/sources.js";
import { formatFramed } from "../../transformer/review/formats/terminal.js";
import { shadowsWithAdvice } from "../../transformer/review/inspect/shadows.js";
import { Locks } from "../../transformer/review/lock/locks.js";
import { adviceUseOf, unusedAdviceIn, type AdviceUse } from "../../transformer/hosts/shared/unused-advice.js";
import { parseArguments, PROJECT_HELP, wrongUsage, XLINT_FLAG, XLINT_HELP } from "../arguments.js";
import type { Command } from "../command.js";
import { mapWeavings, printLines, projectsFor } from "../open-plan.js";
import { inputsOf } from "../write-output.js";
import { Baselines } from "./baseline.js";
import { checkLock, updateLock } from "./lock.js";

const help = `Usage: aspect-weaver lint [-p PROJECT] [options]

Checks the aspects against the project, and builds nothing. Where there is a weaver.lock, any
advice that has gained or lost a join point is an error. Type errors are left to the compiler.

${PROJECT_HELP}
  --format FORMAT       ${[...formats.keys()].join(", ")}. By default code frames in a terminal, else plain.
  --max-warnings N      Fail if there are more than N warnings.
  --update-lock         Record each advice with its join points in weaver.lock.
  --update-baseline     Record today's matches of build rules in weaver.baseline. Only further
                        ones are then reported.
${XLINT_HELP}

Exits with 0 if there are only warnings, 1 on errors or too many warnings, and 2 on wrong usage.

Example: aspect-weaver lint --format github --max-warnings 0`;

const flags = {
  ...XLINT_FLAG,
  format: { type: "string" },
  "max-warnings": { type: "string" },
  "update-lock": { type: "boolean" },
  "update-baseline": { type: "boolean" },
} as const;

export const command: Command = {
  summary: "Check the aspects, and compare their reach with weaver.lock",
  help,
  activity: "Reading the project",
  run(args) {
    const { values } = parseArguments(args, { command: "lint", flags });
    const format = formatNamed(values.format ?? (process.stdout.isTTY ? undefined : "plain"));
    const maxWarnings = limitFrom(values["max-warnings"]);
    const projects = projectsFor(values);
    const locks = new Locks(projects.tsconfigs);
    const baselines = new Baselines();
    const uses = new Map<string, AdviceUse>();
    const results = mapWeavings(projects, (weaving, tsconfig, opened) => {
      const { plan } = weaving;
      const lock = locks.fileFor(tsconfig, plan);
      const ofLock =
        lock === undefined ? [] : values["update-lock"] ? updateLock(lock, weaving, opened) : checkLock(lock, weaving);
      uses.set(tsconfig, adviceUseOf(weaving));
      baselines.add(weaving, values["update-baseline"] ? inputsOf(opened) : []);
      const diagnostics = [...weaving.diagnostics, ...diagnose(ofLock, {})];
      return {
        config: weaving.config,
        diagnostics,
        units: textsFor(diagnostics, plan.project),
        aspects: plan.aspects.map(({ name }) => name),
        joinPoints: shadowsWithAdvice(plan).length,
      };
    });
    const isPartial = results.some(
      ({ config: { workspace } }) =>
        workspace && (values.project !== undefined || realName(workspace.folder) !== realName(projects.root)),
    );
    const stillHolds = values["update-baseline"] ? baselines.update(isPartial) : () => true;
    const all = [
      ...results.flatMap(({ diagnostics, config }) => diagnostics.filter((each) => stillHolds(each, config.baseline))),
      ...unusedAdviceIn(projects.tsconfigs, projects.options, uses),
    ];
    // Each project reports a mistake in the config that they share.
    const diagnostics = [...new Map(all.map((diagnostic) => [formatPlain(diagnostic), diagnostic])).values()];
    const sources = { units: results.flatMap(({ units }) => units) };
    printLines(format ? format(diagnostics, sources) : forTerminal(diagnostics, sources, reachOf(results)));
    if (!values["update-baseline"]) baselines.tellOfSlack();
    const warnings = countOf("warning", diagnostics);
    if (warnings > maxWarnings)
      console.error(`aspect-weaver: ${counted(warnings, "warning")}, but --max-warnings allows ${maxWarnings}.`);
    return warnings > maxWarnings || countOf("error", diagnostics) > 0 ? 1 : 0;
  },
};

/** Only those that the diagnostics point into, since TypeScript 7 sends a whole syntax tree with each text. */
function textsFor(diagnostics: readonly Diagnostic[], { units }: Sources): Sources["units"] {
  const fileNames = new Set(diagnostics.map(({ location }) => location.fileName));
  return units.filter(({ fileName }) => fileNames.has(fileName)).map(({ fileName, text }) => ({ fileName, text }));
}

function reachOf(results: readonly { aspects: readonly string[]; joinPoints: number }[]): string {
  const aspects =
    results.length > 1 ? new Set(results.flatMap((each) => each.aspects)).size : results[0]!.aspects.length;
  const joinPoints = results.reduce((sum, each) => sum + each.joinPoints, 0);
  return `${counted(aspects, "aspect")}, ${counted(joinPoints, "advised join point")}`;
}

function formatNamed(name: string | undefined): Format | undefined {
  if (name === undefined || formats.has(name)) return formats.get(name ?? "");
  throw wrongUsage("lint", `"${name}" is not a format. ${suggestChoice(name, [...formats.keys()])}`);
}

function limitFrom(value: string | undefined): number {
  if (value === undefined) return Infinity;
  if (/^\d+$/.test(value)) return Number(value);
  throw wrongUsage("lint", `--max-warnings needs a whole number from 0 up, not "${value}".`);
}

function forTerminal(diagnostics: readonly Diagnostic[], sources: Sources, reach: string): string[] {
  const colors = colorsFor(process.stdout);
  const errors = countOf("error", diagnostics);
  const warnings = countOf("warning", diagnostics);
  const paint = errors > 0 ? colors.red : warnings > 0 ? colors.yellow : colors.green;
  const verdict =
    diagnostics.length > 0 ? `${counted(errors, "error")}, ${counted(warnings, "warning")}` : "No problems";
  return [
    ...diagnostics.map((diagnostic) => formatFramed(diagnostic, sources, colors)),
    `${paint(verdict)} ${colors.dim(`(${reach})`)}`,
  ];
}
