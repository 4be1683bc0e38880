import type { Pointcut } from "../../transformer/aspects/aspect.js";
import { Unresolved } from "../../transformer/aspects/resolve.js";
import { counted } from "../../transformer/diagnostics/counts.js";
import { UsageError } from "../../transformer/diagnostics/levels.js";
import { onOneLine } from "../../transformer/diagnostics/plain-format.js";
import { testNote } from "../../transformer/lint/weave-info.js";
import type { Weaving } from "../../transformer/pipeline.js";
import { colorsFor } from "../../transformer/review/formats/colors.js";
import { shadowLine } from "../../transformer/review/inspect/explanation.js";
import type { MatchedShadow } from "../../transformer/review/inspect/shadows.js";
import { readPointcut, shadowsMatching, whyNoMatch } from "../../transformer/review/inspect/try-pointcut.js";
import { parseArguments, PROJECT_HELP, wrongUsage } from "../arguments.js";
import type { Command } from "../command.js";
import { printErrors, printLines, withWeaving } from "../open-plan.js";

const help = `Usage: aspect-weaver match "POINTCUT" [-p PROJECT] [options]

Lists the join points that a pointcut would match, with no aspect written. There is no advice
to bind to, so write types in place of parameters: args(User), not args(user).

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
    return withWeaving(values, (weaving) => {
      // Mistakes in aspects do not bear on another pointcut, but the config says which files count.
      if (weaving.config.findings.length > 0) {
        printErrors(weaving);
        return 1;
      }
      const pointcut = pointcutFrom(operand, weaving);
      const matches = shadowsMatching(weaving.plan, pointcut);
      const colors = colorsFor(process.stdout);
      printLines(matches.map(({ shadow, residue }) => shadowLine(shadow, colors) + testNote(residue)));
      const summary =
        matches.length > 0 ? [countOf(matches)] : ["No join point matches.", ...whyNoMatch(weaving.plan, pointcut)];
      console.error(summary.map(onOneLine).join("\n  "));
      return 0;
    });
  },
};

function pointcutFrom(text: string, weaving: Weaving): Pointcut {
  try {
    return readPointcut(weaving, text);
  } catch (error) {
    if (!(error instanceof Unresolved)) throw error;
    const [first] = error.findings;
    const lines = first
      ? [first.message, ...first.notes]
      : ["a named pointcut in it has errors", "Run: aspect-weaver lint"];
    throw new UsageError(lines.map(onOneLine).join("\n  "));
  }
}

function countOf(matches: readonly MatchedShadow[]): string {
  const files = new Set(matches.map(({ shadow }) => shadow.unit));
  return `${counted(matches.length, "join point")} in ${counted(files.size, "file")}.`;
}
