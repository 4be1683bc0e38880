// The pipeline. Every host calls this, and differs only in where the project comes from and where the edits go.
import { gatherAspects } from "./aspects/gather.js";
import type { Config } from "./config/config.js";
import { withDependencies } from "./config/dependencies.js";
import { excludedUnits } from "./config/exclusion.js";
import { inFile } from "./diagnostics/fault.js";
import { diagnose, type Diagnostic, type Levels } from "./diagnostics/levels.js";
import { lazy, memoized } from "./lazy.js";
import { filesWithWaivers, withWaivers } from "./lint/build-rules/waivers.js";
import { unknownBareNames } from "./lint/checks/unknown-bare-name.js";
import { checkComponents } from "./lint/components.js";
import { withoutDependencies } from "./lint/dependencies.js";
import { lintPlan } from "./lint/lint.js";
import type { EarlierLint, UnmatchedFindings } from "./lint/unmatched-advice.js";
import { makePlan } from "./match/plan/make-plan.js";
import type { Plan } from "./match/plan/plan.js";
import type { Project, SourceUnit } from "./model/model.js";
import { announce } from "./progress.js";
import { declarationRecord } from "./rewrite/library/declaration-record.js";
import type { Edit } from "./rewrite/code/edits.js";
import { rewriteUnit } from "./rewrite/rewrite.js";
import type { Linking } from "./rewrite/module/woven-module.js";
import { filesLinkedByWork } from "./rewrite/work.js";
import { filesReadByChecks } from "./lint/reach/files-read.js";

export interface WeaveSettings {
  readonly config: Config;
  readonly levels: Levels;
  readonly linking: Linking;
  /** The host will print every join point, so no file may be skipped. */
  readonly listsJoinPoints?: boolean | undefined;
  /** A weaving that skips files then leaves out the rewriting, and with it the proof that their edits still hold. */
  readonly emitsNothing?: boolean | undefined;
  readonly skipsLint?: boolean | undefined;
}

export interface Weaving {
  readonly config: Config;
  readonly plan: Plan;
  readonly diagnostics: readonly Diagnostic[];
  readonly unmatched: UnmatchedFindings;
  /** If so, nothing may be emitted. */
  readonly hasErrors: boolean;
  /** Empty for a file that stays as it is. */
  readonly editsFor: (unit: SourceUnit) => readonly Edit[];
  /** The lines that make a file's declarations an aspect library. Empty for a file without aspects. */
  recordFor(unit: SourceUnit): readonly string[];
  /** The files that have a part in how another is woven, or in a lint rule about another. A rebuild skips none of them. */
  linkedFiles(): ReadonlySet<SourceUnit>;
  /** The files outside the sources that the weaver has read for aspects: the config, and libraries' declarations. */
  readonly inputs: readonly string[];
}

/** What a weaving that skips files takes over from the one before. */
export interface Earlier extends EarlierLint {
  readonly knownCycles: Plan["knownCycles"];
}

export function weave(project: Project, settings: WeaveSettings, earlier?: Earlier): Weaving {
  return inFile(`the project in ${project.root}`, () => runPasses(project, settings, earlier));
}

function runPasses(own: Project, { config, levels, linking, skipsLint }: WeaveSettings, earlier?: Earlier): Weaving {
  const { project, findings: installed } = withDependencies(own, config);
  announce(`Matching pointcuts in ${project.units.length} files`);
  const declared = gatherAspects(project, config, unknownBareNames);
  const excluded = excludedUnits(config, project.units);
  const whole = makePlan(declared.project, declared.aspects, excluded, declared.annotate, earlier?.knownCycles ?? {});
  const { plan, missed } =
    project === own || linking.reachesDependencies ? { plan: whole, missed: [] } : withoutDependencies(whole);
  // Without its config a project has other aspects and other levels, so any further finding might be false.
  const linted = config.findings.length > 0 || skipsLint ? undefined : lintPlan(whole, levels, config, earlier);
  const findings = linted
    ? withWaivers(
        whole,
        [
          ...installed,
          ...declared.findings,
          ...linted.findings,
          ...missed,
          ...checkComponents(whole, !linking.leavesOutComponents),
        ],
        levels,
      )
    : config.findings;
  const diagnostics = diagnose(findings, levels);
  const libraries = declared.project.aspectSources.filter(({ library }) => library).map(({ unit }) => unit.fileName);
  const edits = memoized((_: Plan, unit: SourceUnit) => {
    announce(`Weaving ${unit.path}`);
    return inFile(unit.path, () => rewriteUnit(plan, unit, linking));
  });
  return {
    config,
    plan,
    diagnostics,
    unmatched: linted?.unmatched ?? {},
    hasErrors: diagnostics.some(({ severity }) => severity === "error"),
    editsFor: (unit) => edits(plan, unit),
    recordFor: (unit) => inFile(unit.path, () => declarationRecord(plan, project, unit, config.pointcuts)),
    linkedFiles: lazy(
      () => new Set([...filesLinkedByWork(plan), ...filesReadByChecks(whole, levels), ...filesWithWaivers(whole)]),
    ),
    inputs: [
      ...new Set([
        config.fileName,
        ...config.searched,
        config.baseline.fileName,
        ...config.components.map(({ fileName }) => fileName),
        ...libraries,
      ]),
    ],
  };
}
