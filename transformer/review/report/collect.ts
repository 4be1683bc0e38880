// The plan as the page's data.
import path from "node:path";
import type { Advice } from "../../aspects/aspect.js";
import type { Diagnostic } from "../../diagnostics/levels.js";
import { describeShadow } from "../../match/describe.js";
import { introducedNames } from "../../match/introductions.js";
import type { AdvisedShadow, Plan } from "../../match/plan.js";
import type { Location, Project } from "../../model/model.js";
import { linesOf, sourceText } from "../formats/sources.js";
import { runningOrder } from "../inspect/running-order.js";
import { shadowsWithAdvice } from "../inspect/shadows.js";
import type { FileData, Place, ReportData, StepData } from "./data.js";

export function collectReport(plan: Plan, diagnostics: readonly Diagnostic[]): ReportData {
  const { project, aspects } = plan;
  const shadows = shadowsWithAdvice(plan);
  const advice = aspects.flatMap((aspect) => aspect.advice);
  const adviceIndexes = new Map(advice.map((one, index) => [one, index]));
  const placed = [
    ...aspects.map(({ declaration }) => declaration),
    ...advice,
    ...diagnostics,
    ...plan.introductions.flatMap(({ introduction, targets }) => [introduction, ...targets]),
  ];
  const locations = [...placed, ...shadows.map(({ shadow }) => shadow)].map(({ location }) => location);
  const files = filesOf(project, locations);
  const fileIndexes = new Map([...files.keys()].map((fileName, index) => [fileName, index]));
  const placeOf = ({ fileName, line }: Location): Place => ({ file: fileIndexes.get(fileName)!, line });
  return {
    title: path.basename(project.root),
    aspects: aspects.map(({ name, declaration }) => ({ name, ...placeOf(declaration.location) })),
    advice: advice.map(({ aspect, name, kind, text, location }) => ({
      aspect: aspects.indexOf(aspect),
      name,
      kind,
      pointcut: text.value,
      ...placeOf(location),
    })),
    introductions: plan.introductions.map(({ introduction, targets }) => ({
      name: introduction.name,
      mixin: introduction.mixin.declaration.name,
      members: introducedNames(introduction),
      targets: targets.map(({ name, location }) => ({ name, ...placeOf(location) })),
      ...placeOf(introduction.location),
    })),
    files: [...files.values()],
    joinPoints: shadows.map((advised) => ({
      signature: describeShadow(advised.shadow),
      steps: stepsOf(advised, adviceIndexes),
      ...placeOf(advised.shadow.location),
    })),
    problems: diagnostics.map(({ severity, rule, message, notes, location }) => ({
      severity,
      rule,
      message,
      notes,
      ...placeOf(location),
    })),
  };
}

/**
 * The files by name. A report gets passed around, so it includes the text of only those that `locations` point into.
 */
function filesOf(project: Project, locations: readonly Location[]): Map<string, FileData> {
  const compiled = new Set(project.units.map(({ fileName }) => fileName));
  const shown = new Set(locations.map(({ fileName }) => fileName));
  const paths = new Map([...project.units, ...locations].map(({ fileName, path }) => [fileName, path]));
  const entries = [...paths].map(([fileName, path]): [string, FileData] => {
    const lines = linesOf((sourceText(project, fileName) ?? "").replace(/\r?\n$/, ""));
    const isCompiled = compiled.has(fileName);
    return [fileName, { path, lineCount: lines.length, isCompiled, lines: shown.has(fileName) ? lines : undefined }];
  });
  return new Map(entries);
}

function stepsOf(advised: AdvisedShadow, indexes: ReadonlyMap<Advice, number>): StepData[] {
  return runningOrder(advised).map(({ applied }) => ({
    advice: applied && indexes.get(applied.advice),
    hasRuntimeTest: applied && applied.residue.kind !== "always" ? true : undefined,
  }));
}
