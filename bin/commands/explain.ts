import { counted } from "../../transformer/diagnostics/counts.js";
import type { Plan } from "../../transformer/match/plan.js";
import { colorsFor } from "../../transformer/review/formats/colors.js";
import { linesOf, sourceText } from "../../transformer/review/formats/sources.js";
import { introductionsAt, subjectAt, type Subject } from "../../transformer/review/inspect/at-line.js";
import {
  explainAdvice,
  explainIntroduction,
  explainShadow,
  section,
  shadowLine,
} from "../../transformer/review/inspect/explanation.js";
import { shadowsWithAdvice } from "../../transformer/review/inspect/shadows.js";
import { parseArguments, PROJECT_HELP, wrongUsage, XLINT_FLAG, XLINT_HELP } from "../arguments.js";
import type { Command } from "../command.js";
import { fileNamed, printErrors, printLines, withWeaving } from "../open-plan.js";

const help = `Usage: aspect-weaver explain FILE:LINE [-p PROJECT] [options]

At a join point, shows its advice in running order, and why each other advice does not apply.
At an advice, shows its join points. Any other line of a function stands for that function.
At a @DeclareParents, or a class that it matches, shows the members that are added.

${PROJECT_HELP}
${XLINT_HELP}

Exits with 0, with 1 if the aspects have errors, and with 2 on wrong usage.

Example: aspect-weaver explain src/login.ts:12`;

export const command: Command = {
  summary: "Show what runs at a line, and why other advice does not",
  help,
  activity: "Reading the project",
  run(args) {
    const { values, operand } = parseArguments(args, { command: "explain", flags: XLINT_FLAG, operand: "FILE:LINE" });
    const { name, line } = parsePlace(operand);
    return withWeaving(values, (weaving) => {
      const { plan } = weaving;
      printErrors(weaving);
      const fileName = fileNamed(name, filesOf(plan), plan.project);
      const { length } = linesOf(sourceText(plan.project, fileName)?.replace(/\r?\n$/, "") ?? "");
      if (line > length) throw wrongUsage("explain", `${name} has only ${counted(length, "line")}.`);
      const introductions = introductionsAt(plan, fileName, line).map((each) =>
        explainIntroduction(each, colorsFor(process.stdout)),
      );
      const subject = subjectAt(plan, fileName, line);
      const isAll = introductions.length > 0 && !isAdvised(plan, subject);
      const blocks = [...introductions, ...(isAll ? [] : blocksFor(plan, subject, `${name}:${line}`))];
      printLines(blocks.flatMap((block, index) => (index > 0 ? ["", ...block] : block)));
      return weaving.hasErrors ? 1 : 0;
    });
  },
};

/** A column may follow, as editors and this command's own output add one. */
function parsePlace(place: string | undefined): { name: string; line: number } {
  const [, name, line] = /^(.+?):(\d+)(?::\d+)?$/s.exec(place ?? "") ?? [];
  if (name !== undefined && Number(line) > 0) return { name, line: Number(line) };
  throw wrongUsage("explain", "Name a file and a line from 1 up, such as src/login.ts:12.");
}

/** Advice can be declared outside the sources, as in the config. */
function filesOf({ project, aspects }: Plan): string[] {
  const declarations = aspects.flatMap((aspect) => aspect.advice.map(({ location }) => location));
  return [...project.units, ...declarations].map(({ fileName }) => fileName);
}

function isAdvised(plan: Plan, subject: Subject): boolean {
  return (
    subject.kind === "advice" ||
    (subject.kind === "shadows" && plan.shadows.some(({ shadow }) => subject.shadows.includes(shadow)))
  );
}

function blocksFor(plan: Plan, subject: Subject, place: string): string[][] {
  const colors = colorsFor(process.stdout);
  switch (subject.kind) {
    case "advice": {
      // Advice can itself be advised, through adviceexecution().
      const bodies = shadowsWithAdvice(plan).filter(({ shadow }) =>
        subject.advice.some(({ execution }) => execution === shadow),
      );
      return [
        ...subject.advice.map((advice) => explainAdvice(plan, advice, colors)),
        ...bodies.map(({ shadow }) => explainShadow(plan, shadow, colors)),
      ];
    }
    case "shadows": {
      const blocks = subject.shadows.map((shadow) => explainShadow(plan, shadow, colors));
      const others = subject.others.map((shadow) => `  ${shadowLine(shadow, colors)}`);
      return others.length > 0
        ? [...blocks, ["Also on this line, of kinds that no advice is about:", ...others]]
        : blocks;
    }
    case "nothing": {
      const nearest = subject.nearest.map((shadow) => shadowLine(shadow, colors));
      return [[`There is no join point and no advice at ${place}.`, ...section("The nearest:", nearest, colors)]];
    }
  }
}
