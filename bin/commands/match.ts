import { counted } from "../../transformer/diagnostics/counts.js";
import { UsageError } from "../../transformer/diagnostics/levels.js";
import { onOneLine } from "../../transformer/diagnostics/plain-format.js";
import { groupBy } from "../../transformer/group-by.js";
import { testNote } from "../../transformer/lint/weave-info.js";
import type { Weaving } from "../../transformer/pipeline.js";
import { colorsFor } from "../../transformer/review/formats/colors.js";
import { shadowLine } from "../../transformer/review/inspect/explanation.js";
import {
  picksUses,
  pointcutOrMistake,
  remarksOn,
  shadowsMatching,
  whyNoMatch,
} from "../../transformer/review/inspect/try-pointcut.js";
import { parseArguments, PROJECT_HELP, wrongUsage } from "../arguments.js";
import type { Command } from "../command.js";
import { mapWeavings, printErrors, printLines, projectsFor } from "../open-plan.js";

const help = `Usage: aspect-weaver match "POINTCUT" [-p PROJECT] [options]

Lists the join points that a pointcut would match, with no aspect written, and the places that
uses() and cycles() pick. In args(), this() and target(), a name in lower case that no type has
counts as a parameter that takes any value.

${PROJECT_HELP}

Exits with 0 whether or not anything matches, 1 if the config has errors, and 2 on wrong usage
or a mistake in the pointcut.

Example: aspect-weaver match "execution(public *Service.*)"`;

export const command: Command = {
  summary: "List what a pointcut would match",
  help,
  activity: "Reading the project",
  run(args) {
    const { values, operand } = parseArguments(args, { command: "match", flags: {}, operand: "pointcut" });
    if (!operand?.trim()) throw wrongUsage("match", 'Give a pointcut, such as "execution(Login.*)".');
    const projects = projectsFor(values);
    const found = new Map<string, readonly string[]>();
    const outcomes = mapWeavings({ ...projects, options: { ...projects.options, skipsLint: true } }, (weaving) =>
      tryIn(weaving, operand, found),
    );
    if (outcomes.some(({ kind }) => kind === "badConfig")) return 1;
    const tried = outcomes.filter((outcome) => outcome.kind === "tried");
    // A name need be known in only one project.
    if (tried.length === 0) throw new UsageError(outcomes.find((outcome) => outcome.kind === "unresolved")!.message);
    const lines = [...found.values()].flat();
    printLines(lines);
    const noun = tried.some(({ picksUses }) => picksUses) ? "place" : "join point";
    const summary =
      lines.length > 0
        ? [`${counted(lines.length, noun)} in ${counted(found.size, "file")}.`]
        : [`No ${noun} matches.`, ...new Set(tried.flatMap(({ reasons }) => reasons))];
    console.error([...summary, ...new Set(tried.flatMap(({ remarks }) => remarks))].map(onOneLine).join("\n  "));
    return 0;
  },
};

type Outcome =
  | { readonly kind: "badConfig" }
  | { readonly kind: "unresolved"; readonly message: string }
  | {
      readonly kind: "tried";
      readonly picksUses: boolean;
      readonly reasons: readonly string[];
      readonly remarks: readonly string[];
    };

/** Adds the lines to print to `found`, by the name of their file. */
function tryIn(weaving: Weaving, text: string, found: Map<string, readonly string[]>): Outcome {
  // Mistakes in aspects do not bear on another pointcut, but the config says which files count.
  if (weaving.config.findings.length > 0) {
    printErrors(weaving);
    return { kind: "badConfig" };
  }
  const pointcut = pointcutOrMistake(weaving, text);
  if (typeof pointcut === "string") return { kind: "unresolved", message: pointcut };
  const colors = colorsFor(process.stdout);
  const matched = shadowsMatching(weaving.plan, pointcut);
  const byFile = groupBy(matched, ({ shadow }) => shadow.unit.fileName);
  for (const [fileName, matches] of byFile)
    found.set(
      fileName,
      matches.map(({ shadow, residue }) => shadowLine(shadow, colors) + testNote(residue)),
    );
  const reasons = found.size > 0 ? [] : whyNoMatch(weaving.plan, pointcut);
  return { kind: "tried", picksUses: picksUses(pointcut), reasons, remarks: remarksOn(weaving, pointcut, matched) };
}
