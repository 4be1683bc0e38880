// `adviceDidNotMatch` for the aspect packages of a workspace, whose advice need apply in only one of its projects.
// The same look at all the projects gives `unknownMemberName`.
import path from "node:path";
import type { Advice } from "../../aspects/aspect.js";
import { levelsFrom, settingsFrom } from "../../project/finding/options.js";
import type { WeaverOptions } from "../../project/finding/weaver-options.js";
import { withProject } from "../../compilers/open-for-host.js";
import { projectsOf } from "../../project/finding/shared-config.js";
import { realName } from "../../project/finding/solution.js";
import { counted } from "../../diagnostics/counts.js";
import { checksMembers, diagnose, levelOf, type Diagnostic } from "../../diagnostics/levels.js";
import { finding, textOfNote } from "../../diagnostics/rules.js";
import { invalidAbsoluteTypeName } from "../../lint/checks/invalid-absolute-type-name.js";
import { whyNowhere } from "../../lint/why/index.js";
import { outcomeOf } from "../../match/plan/plan.js";
import { relativePath } from "../../paths.js";
import type { Weaving } from "../../pipeline.js";
import { keyOfAdvice } from "../../review/inspect/shadows.js";
import { mayShareNames, sharedMembersOf, unknownMembersIn, type SharedMembers } from "./unknown-members.js";

/** What one project says about advice, by {@link keyOfAdvice}. It outlives the project's compiler. */
export interface AdviceUse {
  readonly matched: ReadonlySet<string>;
  /** The advice that the project has for the others. */
  readonly offered: ReadonlyMap<string, Pick<Advice, "name" | "location">>;
  readonly members: SharedMembers;
}

export function adviceUseOf(weaving: Weaving): AdviceUse {
  const { plan, config } = weaving;
  const advice = plan.aspects.flatMap((aspect) => aspect.advice);
  const hasMatched = (each: Advice): boolean => Object.values(outcomeOf(plan, each)).flat().length > 0;
  const offered = config.workspace?.isAspectPackage
    ? advice.filter(({ suppressed }) => !suppressed.includes("adviceDidNotMatch"))
    : [];
  return {
    matched: new Set(advice.filter(hasMatched).map((each) => keyOfAdvice(plan, each))),
    offered: new Map(offered.map((each) => [keyOfAdvice(plan, each), { name: each.name, location: each.location }])),
    members: sharedMembersOf(weaving),
  };
}

/** Gives `use` the weaving of one project. */
export type WithWeaving = <T>(tsconfig: string, use: (weaving: Weaving) => T) => T;

/**
 * Empty unless the tsconfigs are all that share a config. `known` spares opening a project again. The others are opened
 * only until each advice has been seen to match.
 */
export function unusedAdviceIn(
  tsconfigs: readonly string[],
  options: WeaverOptions,
  known: ReadonlyMap<string, AdviceUse> = new Map(),
  withWeaving: WithWeaving = (tsconfig, use) => withProject(tsconfig, options, (opened) => use(opened.weaving())),
): Diagnostic[] {
  const configs = new Map(
    tsconfigs.map((tsconfig) => [tsconfig, settingsFrom(options, path.dirname(tsconfig)).config]),
  );
  const offering = tsconfigs.filter((tsconfig) => configs.get(tsconfig)!.workspace?.isAspectPackage);
  const config = configs.get(offering[0] ?? tsconfigs.find((tsconfig) => configs.get(tsconfig)!.workspace) ?? "");
  if (!config || !projectsOf(config).every((tsconfig) => tsconfigs.some((given) => realName(given) === tsconfig)))
    return [];
  const levels = levelsFrom(options, config.lint);
  const seen = new Map(known);
  const useIn = (tsconfig: string): AdviceUse => {
    if (!seen.has(tsconfig)) seen.set(tsconfig, withWeaving(tsconfig, adviceUseOf));
    return seen.get(tsconfig)!;
  };
  const unused =
    levelOf("adviceDidNotMatch", levels) === "ignore" ? new Map<string, never>() : unusedOf(offering, tsconfigs, useIn);
  const takers = tsconfigs.filter((tsconfig) => !offering.includes(tsconfig));
  const reasons = reasonsFor(new Set(unused.keys()), takers, withWeaving);
  const nowhere = `It applies in none of the workspace's ${counted(tsconfigs.length, "project")}.`;
  const findings = [...unused].map(([key, { name, location }]) =>
    finding("adviceDidNotMatch", location, [name], [nowhere, ...(reasons.get(key) ?? [])]),
  );
  // Every project has the config's pointcuts, so any one of them can list the names.
  const writers = offering.length > 0 ? offering : mayShareNames(config) ? tsconfigs.slice(0, 1) : [];
  const members = checksMembers("unknownMemberName", levels)
    ? unknownMembersIn(
        writers.map((tsconfig) => useIn(tsconfig).members),
        tsconfigs.map((tsconfig) => () => useIn(tsconfig).members),
        new Set(unused.keys()),
      )
    : [];
  return diagnose([...findings, ...members], levels);
}

function unusedOf(
  offering: readonly string[],
  tsconfigs: readonly string[],
  useIn: (tsconfig: string) => AdviceUse,
): AdviceUse["offered"] {
  const unused = new Map(offering.flatMap((tsconfig) => [...useIn(tsconfig).offered]));
  for (const tsconfig of new Set([...offering, ...tsconfigs]))
    for (const key of unused.size > 0 ? useIn(tsconfig).matched : []) unused.delete(key);
  return unused;
}

/** From the first project that has every type that the pointcut names, or else from the first of all. */
function reasonsFor(keys: Set<string>, tsconfigs: readonly string[], withWeaving: WithWeaving): Map<string, string[]> {
  const reasons = new Map<string, string[]>();
  for (const tsconfig of tsconfigs) {
    if (keys.size === 0) break;
    withWeaving(tsconfig, ({ plan }) => {
      for (const advice of plan.aspects.flatMap((aspect) => aspect.advice)) {
        const key = keyOfAdvice(plan, advice);
        if (!keys.has(key)) continue;
        const hasTypes = invalidAbsoluteTypeName(advice, plan).length === 0;
        const heading = `In ${relativePath(process.cwd(), plan.project.root) || "."}:`;
        if (hasTypes || !reasons.has(key)) reasons.set(key, [heading, ...whyNowhere(plan, advice).map(textOfNote)]);
        if (hasTypes) keys.delete(key);
      }
    });
  }
  return reasons;
}
