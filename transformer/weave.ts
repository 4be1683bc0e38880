// The pipeline. Every host calls this, and differs only in where the project comes from and where the edits go.
import { readAspects } from "./aspects/read.js";
import type { Config } from "./config/config.js";
import { excludedUnits } from "./config/exclusion.js";
import { reviewDeclarations } from "./lint/checks/declarations.js";
import { diagnose, type Diagnostic, type Levels } from "./lint/levels.js";
import { review } from "./lint/review.js";
import { makePlan } from "./match/make-plan.js";
import type { Plan } from "./match/plan.js";
import { announce } from "./progress.js";
import { memoized } from "./project/lazy.js";
import type { Project, SourceUnit } from "./project/model.js";
import type { Edit } from "./rewrite/edits.js";
import { rewriteUnit } from "./rewrite/rewrite.js";
import type { Linking } from "./rewrite/woven-module.js";

export interface WeaveSettings {
  readonly config: Config;
  readonly levels: Levels;
  readonly linking: Linking;
}

export interface Weaving {
  readonly config: Config;
  readonly plan: Plan;
  readonly diagnostics: readonly Diagnostic[];
  /** If so, nothing may be emitted. */
  readonly hasErrors: boolean;
  /** Empty for a file that stays as it is. */
  editsFor(unit: SourceUnit): readonly Edit[];
}

export function weave(project: Project, { config, levels, linking }: WeaveSettings): Weaving {
  announce(`Matching pointcuts in ${project.units.length} files`);
  const declared = readAspects(project);
  const plan = makePlan(project, declared.aspects, excludedUnits(config, project.units));
  const diagnostics = diagnose(
    [...config.findings, ...declared.findings, ...review(plan, levels), ...reviewDeclarations(plan)],
    levels,
  );
  const edits = memoized((_: Plan, unit: SourceUnit) => {
    announce(`Weaving ${unit.path}`);
    return rewriteUnit(plan, unit, linking);
  });
  return {
    config,
    plan,
    diagnostics,
    hasErrors: diagnostics.some(({ severity }) => severity === "error"),
    editsFor: (unit) => edits(plan, unit),
  };
}
