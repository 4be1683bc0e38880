// A woven module imports its aspects. If an aspect's imports lead back to that module, the two form a cycle.
//
//   From some entry module                                                        Verdict
//   a module's own statements use something before it exists, unlike unwoven      error
//   a function that those statements call does so                                 warning
//   a join point is reached before its aspect has loaded, or from its constructor warning
//   there is a cycle, and none of that happens                                    nothing
import type { Advice, Aspect } from "../../aspects/aspect.js";
import { place } from "../../diagnostics/places.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import { placedShadow } from "../../match/search/describe.js";
import type { Plan } from "../../match/plan/plan.js";
import type { SourceUnit } from "../../model/model.js";
import { usesToLoad } from "../../rewrite/module/annotation-notes.js";
import { earlyReadThrough, loadingHazards, type EarlyJoinPoint, type EarlyRead } from "../reach/loading.js";
import { advisedIn, reachedFrom } from "../reach/reach.js";
import { lateSetUp, type LateSetUp } from "../reach/set-up.js";

export function aspectImportCycle(advice: Advice, plan: Plan): Finding[] {
  const { read, joinPoints } = loadingHazards(plan, advice.aspect);
  // If loading breaks, that is all that matters. Each advice of the aspect gives this same finding, and `diagnose`
  // drops the duplicates.
  if (read) return [brokenLoading(advice.aspect, read)];
  const early = joinPoints.get(advice);
  const notes = early ? whileLoading(advice.aspect, early) : whileConstructed(advice, plan);
  const problem = `advice ${advice.name} does not run at a join point that is reached before its aspect is ready`;
  const late = lateSetUp(plan, advice.aspect);
  return [
    ...(notes ? [finding("aspectImportCycle", advice.location, [problem], notes)] : []),
    ...(late ? [aheadOfSetUp(advice.aspect, late)] : []),
  ];
}

function aheadOfSetUp({ name }: Aspect, { setUp, write, reader, read }: LateSetUp): Finding {
  const problem = `the import of the aspect ${name} that weaving adds loads ${reader.path} ahead of ${setUp.path}`;
  return finding(
    "aspectImportCycle",
    write.location,
    [problem],
    [
      `So ${place(read.location)} reads ${read.path.join(".")} before this has set it.`,
      `Keep ${setUp.path} and its imports out of the pointcut, as with /** @noweave */ at their top, or read the value at first use.`,
    ],
  );
}

/** For `@DeclareAnnotation`, and for a constant that `annotate` names. Woven code imports their files too. */
export function markerImportCycles(plan: Plan): Finding[] {
  if (plan.placements.length === 0) return [];
  const uses = plan.shadows.flatMap((advised) => usesToLoad(plan.project, advised));
  return [...new Map(uses.map((use) => [use.home, use]))].flatMap(([home, { name, location }]) => {
    const early = typeof home === "object" ? earlyReadThrough(plan, home) : undefined;
    if (typeof home !== "object" || !early) return [];
    const { read, at, chain, isIndirect } = early;
    const problem = `the import of ${home.path} that weaving adds for @${name} ${isIndirect ? "can" : "would"} break loading`;
    const notes = [
      `Once woven, ${describe(chain)}, and ${place(at)} needs ${read.name} before it exists.`,
      `Move what ${home.path} needs to a file that the marker does not reach.`,
    ];
    return { ...finding("aspectImportCycle", location, [problem], notes), isError: !isIndirect };
  });
}

function brokenLoading({ name, source, declaration }: Aspect, { read, at, chain, isIndirect }: EarlyRead): Finding {
  const verb = read.isBaseClass && !isIndirect ? "extends" : isIndirect ? "calls code that uses" : "uses";
  const next = chain[chain.indexOf(source.unit) + 1] ?? read.importedFrom ?? read.unit;
  const location = source.unit.imports.find(({ unit }) => unit === next)?.location ?? declaration.location;
  const notes = [
    `Once woven, ${describe(chain)}, and ${place(at)} ${verb} ${read.name} before it exists.`,
    next === source.unit || chain.at(-1) === source.unit
      ? `Use ${read.name} only inside the advice, or keep the pointcut out of ${read.unit.path}.`
      : importFix(source.unit, next),
  ];
  const problem = `the import of the aspect ${name} that weaving adds ${isIndirect ? "can" : "would"} break loading`;
  return { ...finding("aspectImportCycle", location, [problem], notes), isError: !isIndirect };
}

function whileLoading({ name, source }: Aspect, { shadow, at, chain }: EarlyJoinPoint): string[] {
  const reached = `${place(at)} reaches ${placedShadow(shadow)}`;
  if (chain.at(-1) === source.unit) {
    return [
      `As the aspect's own file loads, ${reached} before ${name} is defined.`,
      "Move that statement below the aspect and all that the aspect uses, or into another file.",
    ];
  }
  const next = chain.includes(source.unit) ? chain[chain.indexOf(source.unit) + 1] : undefined;
  return [
    `Once woven, ${describe(chain)}, and ${reached} before ${name} has loaded.`,
    next ? importFix(source.unit, next) : `Move that call into a function that runs after the imports have loaded.`,
  ];
}

function whileConstructed(advice: Advice, plan: Plan): string[] | undefined {
  const { name, source, declaration } = advice.aspect;
  const construction = source.needsArguments ? undefined : source.unit.routines?.of(declaration);
  for (const { routine, through } of construction ? reachedFrom(construction, true) : []) {
    const found = advisedIn(plan, routine).find(
      ({ shadow, advice: applied }) =>
        shadow.location.start < routine.suspendsAt && applied.some((item) => item.advice === advice),
    );
    if (!found || !through) continue;
    return [
      `While ${name} is being constructed, ${place(through.location)} reaches ${placedShadow(found.shadow)}.`,
      "Do that work in the advice, on first use, or leave that join point out of the pointcut.",
    ];
  }
  return undefined;
}

function describe(chain: readonly SourceUnit[]): string {
  const paths = chain.map(({ path }) => path);
  const shown = paths.length > 6 ? [paths[0]!, "...", ...paths.slice(-4)] : paths;
  return `loading goes ${shown.join(" -> ")}`;
}

function importFix(home: SourceUnit, imported: SourceUnit): string {
  return `In ${home.path}, take ${imported.path} with "import type", or move what the aspect needs from it to a file that leads to no advised code.`;
}
