import { counted } from "../../transformer/diagnostics/counts.js";
import { onOneLine } from "../../transformer/diagnostics/plain-format.js";
import { linesOf } from "../../transformer/lines.js";
import { outcomeOf, type Plan } from "../../transformer/match/plan/plan.js";
import type { Weaving } from "../../transformer/pipeline.js";
import { relativePath } from "../../transformer/paths.js";
import { colorsFor } from "../../transformer/review/formats/colors.js";
import { sourceText } from "../../transformer/review/formats/sources.js";
import { introductionsAt, subjectAt, type Subject } from "../../transformer/review/inspect/at-line.js";
import {
  explainAdvice,
  explainIntroduction,
  explainShadow,
  section,
  shadowLine,
} from "../../transformer/review/inspect/explanation.js";
import { explainRulesAt } from "../../transformer/review/inspect/rules-at-line.js";
import { keyOfAdvice, shadowsWithAdvice } from "../../transformer/review/inspect/shadows.js";
import { parseArguments, PROJECT_HELP, wrongUsage, XLINT_FLAG, XLINT_HELP } from "../arguments.js";
import type { Command } from "../command.js";
import {
  fileNamed,
  mapWeavings,
  noSuchFile,
  printErrors,
  printLines,
  projectsFor,
  type Projects,
} from "../open-plan.js";

const help = `Usage: aspect-weaver explain FILE:LINE [-p PROJECT] [options]

At a join point, shows its advice in running order, and why each other advice does not apply.
At an advice, shows its join points. Any other line of a function stands for that function.
At a @DeclareParents, or a class that it matches, shows the members that are added.
At a build rule, shows what it matches. At such a place, shows the rule, and any chain of calls.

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
    const projects = projectsFor(values);
    const known: string[] = [];
    /** The advice on the line, if other projects may apply it too. */
    const offered = new Set<string>();
    const results = mapWeavings(projects, (weaving) => {
      const { plan, config, hasErrors } = weaving;
      printErrors(weaving);
      const isKnown = fileNamed(name, known, projects.root) !== undefined;
      const fileName = isKnown ? undefined : fileNamed(name, filesOf(plan), projects.root);
      for (const each of filesOf(plan)) known.push(each);
      if (fileName === undefined) return { hasErrors, blocks: [] };
      const subject = subjectAt(plan, fileName, line);
      if (subject.kind !== "advice" || !config.workspace?.isAspectPackage || projects.tsconfigs.length === 1)
        return { hasErrors, blocks: blocksAt(weaving, fileName, name, line) };
      for (const advice of subject.advice) offered.add(keyOfAdvice(plan, advice));
      return { hasErrors, blocks: [] };
    });
    if (!fileNamed(name, known, projects.root)) throw noSuchFile(name, known);
    const blocks = offered.size > 0 ? blocksInWorkspace(projects, offered) : results.flatMap((result) => result.blocks);
    printLines(blocks.flatMap((block, index) => (index > 0 ? ["", ...block] : block)));
    return results.some(({ hasErrors }) => hasErrors) ? 1 : 0;
  },
};

function blocksAt(weaving: Weaving, fileName: string, typed: string, line: number): string[][] {
  const { plan } = weaving;
  const { length } = linesOf(sourceText(plan.project, fileName)?.replace(/\r?\n$/, "") ?? "");
  if (line > length) throw wrongUsage("explain", `${typed} has only ${counted(length, "line")}.`);
  const colors = colorsFor(process.stdout);
  const declared = [
    ...introductionsAt(plan, fileName, line).map((each) => explainIntroduction(each, colors)),
    ...explainRulesAt(weaving, fileName, line, colors),
  ];
  const subject = subjectAt(plan, fileName, line);
  const isAll = declared.length > 0 && !isAdvised(plan, subject);
  return [...declared, ...(isAll ? [] : blocksFor(plan, subject, `${typed}:${line}`))];
}

/** For the advice of an aspect package: each project in which it applies, or else why it does not in any. */
function blocksInWorkspace(projects: Projects, keys: ReadonlySet<string>): string[][] {
  const all = mapWeavings(projects, ({ plan }, tsconfig) =>
    plan.aspects
      .flatMap((aspect) => aspect.advice)
      .filter((advice) => keys.has(keyOfAdvice(plan, advice)))
      .map((advice) => ({
        applies: outcomeOf(plan, advice).applied.length > 0,
        lines: [
          `In ${onOneLine(relativePath(process.cwd(), tsconfig))}:`,
          ...explainAdvice(plan, advice, colorsFor(process.stdout)),
        ],
      })),
  ).flat();
  const applying = all.filter(({ applies }) => applies);
  return (applying.length > 0 ? applying : all).map(({ lines }) => lines);
}

/** A column may follow, as editors and this command's own output add one. */
function parsePlace(place: string | undefined): { name: string; line: number } {
  const [, name, line] = /^(.+?):(\d+)(?::\d+)?$/s.exec(place ?? "") ?? [];
  if (name !== undefined && Number(line) > 0) return { name, line: Number(line) };
  throw wrongUsage("explain", "Name a file and a line from 1 up, such as src/login.ts:12.");
}

/** Advice can be declared outside the sources, as in the config. */
function filesOf({ project, aspects }: Plan): string[] {
  const declarations = aspects.flatMap((aspect) => [...aspect.advice, ...aspect.rules].map(({ location }) => location));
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
