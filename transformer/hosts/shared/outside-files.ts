// Warns of scripts that a host compiles and that lie in the project's folder, but that no tsconfig includes.
import path from "node:path";
import type { Advice } from "../../aspects/aspect.js";
import { levelsFrom } from "../../project/finding/options.js";
import type { WeaverOptions } from "../../project/finding/weaver-options.js";
import { excludedUnits } from "../../config/exclusion.js";
import { diagnose } from "../../diagnostics/levels.js";
import { listed } from "../../diagnostics/places.js";
import type { Finding } from "../../diagnostics/rules.js";
import type { Plan } from "../../match/plan/plan.js";
import type { SourceUnit } from "../../model/model.js";
import { PACKAGE } from "../../model/plain-types.js";
import { relativePath } from "../../paths.js";
import type { Weaving } from "../../pipeline.js";
import { componentNotWoven } from "../../lint/components.js";
import { realName } from "../../project/finding/solution.js";
import type { Reweaving } from "../../reweave.js";
import { looksMeantFor, namesIn } from "./names-in-script.js";
import { messageOf, type Message } from "./messages.js";
import { COMPONENT } from "./served-file.js";

const TYPESCRIPT = /(?<!\.d)\.[cm]?tsx?$/;
const JAVASCRIPT = /\.[cm]?jsx?$/;

/** A longer script is a bundle that someone else has made. */
const MOST_CHARACTERS = 200_000;

/** For a file that is in none of the weavings, or a component that the host does not weave. Undefined if it is not worth a word. */
export function checkOutsideFile(
  tsconfig: string,
  options: WeaverOptions,
  weavings: readonly Reweaving[],
  fileName: string,
  text: string,
): Message | undefined {
  const file = { fileName, path: relativePath(path.dirname(tsconfig), fileName) };
  const diagnosed = (findings: readonly Finding[]): Message | undefined =>
    diagnose(findings, levelsFrom(options, weavings[0]?.config.lint)).map(messageOf)[0];
  for (const weaving of COMPONENT.test(fileName) ? weavings : []) {
    const unit = weaving.plan.project.units.find((each) => each.component && realName(each.fileName) === fileName);
    if (unit) return diagnosed(componentNotWoven(weaving.planFor(unit), unit));
  }
  const reasons = reasonsToList(fileName, text, weavings);
  if (!reasons || weavings.some(({ config }) => excludedUnits(config, [file]).size > 0)) return undefined;
  const isComponent = COMPONENT.test(fileName);
  const cause = isComponent ? "TypeScript does not read it" : `${path.basename(tsconfig)} does not include it`;
  const setting = JAVASCRIPT.test(fileName) ? '"include", and set "allowJs"' : '"include"';
  const fix = isComponent ? "Move that code into a .ts file." : `Add it to the tsconfig's ${setting}.`;
  const finding: Finding = {
    rule: "cannotWeave",
    location: { ...file, start: 0, end: 0, line: 1, column: 1 },
    message: `this file is not woven, because ${cause}`,
    notes: [...reasons, `${fix} To leave it unwoven, add it to "exclude" in weaver.config.json.`],
  };
  return diagnosed([finding]);
}

/** Undefined for a file that is not worth a word. TypeScript outside the tsconfig is mostly a mistake; the rest is not. */
function reasonsToList(fileName: string, text: string, weavings: readonly Weaving[]): string[] | undefined {
  if (TYPESCRIPT.test(fileName))
    return text.includes(PACKAGE) || weavings.some(({ plan }) => plan.aspects.length > 0) ? [] : undefined;
  if (!(JAVASCRIPT.test(fileName) || COMPONENT.test(fileName)) || text.length > MOST_CHARACTERS) return undefined;
  if (text.includes(PACKAGE) && /@Aspect\(/.test(text)) return ["It declares an aspect, which is not applied."];
  const meant = weavings.flatMap(({ plan }) => adviceMeantFor(fileName, text, plan));
  return meant.length > 0
    ? listed(meant, ({ name }) => `Going by its names, advice ${name} may match here.`)
    : undefined;
}

function adviceMeantFor(fileName: string, text: string, { project, aspects }: Plan): Advice[] {
  const advice = aspects.flatMap((aspect) => aspect.advice).filter((each) => !each.suppressed.includes("cannotWeave"));
  const own = relativePath(project.root, fileName);
  // Frameworks keep what they generate in hidden folders, and built files lie apart from the sources.
  const isAmongSources = (unit: SourceUnit): boolean =>
    !unit.dependency && own.startsWith(unit.path.replace(/[^/]*$/, ""));
  if (advice.length === 0 || /(?:^|\/)\./.test(own) || !project.units.some(isAmongSources)) return [];
  const names = namesIn(own, text);
  return advice.filter(({ pointcut }) => looksMeantFor(pointcut, names));
}
