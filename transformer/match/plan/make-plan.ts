import type { Aspect, ConfiguredAnnotation } from "../../aspects/aspect.js";
import { conditionsIn } from "../../aspects/bindings.js";
import { directiveNamed, lineageOf } from "../../aspects/directives.js";
import { withLazy } from "../../lazy.js";
import type { Project, Shadow, SourceUnit, TypeDeclaration } from "../../model/model.js";
import { applyAdvice } from "./apply.js";
import { rankAspects } from "./aspect-ranking.js";
import { placeAnnotations } from "../search/configured-annotations.js";
import { Entries } from "./entries.js";
import { guardHeldFunctions } from "./held-functions.js";
import { omissionsForHiddenAnnotations } from "./hidden-annotations.js";
import { planIntroductions } from "./introductions.js";
import type { AdvisedShadow, AppliedAdvice, Entry, Omission, Plan, Violation } from "./plan.js";
import { orderAdvice } from "./precedence.js";
import { ALWAYS } from "../designators/residue.js";
import { search, type SearchSpace } from "../search/search.js";
import { singlesOut } from "../designators/specificity.js";
import { matchRules } from "./violations.js";
import { timingOf } from "../patterns/timing.js";

type Found = { readonly applied: AppliedAdvice[]; readonly entries: Entry[] };

export function makePlan(
  asWritten: Project,
  declared: readonly Aspect[],
  excluded: ReadonlySet<SourceUnit>,
  annotate: readonly ConfiguredAnnotation[],
  knownCycles: Plan["knownCycles"],
): Plan {
  const { aspects, contradicted } = rankAspects(declared);
  const units = asWritten.units.filter((unit) => !excluded.has(unit) && !asWritten.skipped.has(unit));
  // A dependency gets advice, but no introductions, and answers to no build rules.
  const own = units.filter(({ dependency }) => !dependency);
  const code = { units, aspects, isAspectCode: aspectCodeTest(asWritten, aspects) };
  const { project, placements } = placeAnnotations({ ...code, project: asWritten }, annotate);
  const space: SearchSpace = { ...code, project };
  const entries = new Entries(project, space);
  const omissions: Omission[] = [];
  const found = new Map<Shadow, Found>();
  const at = (shadow: Shadow): Found =>
    found.get(shadow) ?? found.set(shadow, { applied: [], entries: [] }).get(shadow)!;
  search(
    space,
    aspects.flatMap(({ advice }) => advice),
    (shadow, candidates) => {
      for (const { owner: advice, pointcut } of candidates) {
        const result = applyAdvice(project, advice, pointcut, shadow, entries);
        if (result && shadow.obstacle && !singlesOut(project, pointcut, shadow)) continue;
        if (result && "reason" in result) omissions.push(result);
        else if (result) {
          at(shadow).applied.push(result);
          entries.use(advice, result.residue);
        }
      }
    },
  );
  for (const [shadow, result] of guardHeldFunctions({ ...space, units: own }, entries)) {
    if ("reason" in result) omissions.push(result);
    else {
      at(shadow).applied.push(result);
      entries.use(result.advice, result.residue);
      entries.include(shadow);
    }
  }
  for (const [shadow, entry] of entries.all) at(shadow).entries.push(entry);
  return Object.freeze({
    project,
    excluded,
    aspects,
    shadows: [...found].map(([shadow, layers]) => advisedShadow(shadow, layers)).sort(byPlace),
    omissions: [...omissions, ...entries.omissions, ...omissionsForHiddenAnnotations(space)].sort(byPlace),
    flowKeys: entries.flowKeys,
    introductions: planIntroductions(project, aspects, own),
    violations: findViolations({ ...space, units: own }),
    placements,
    knownCycles,
    contradicted,
  });
}

function byPlace(
  { shadow: { location: a } }: { shadow: Shadow },
  { shadow: { location: b } }: { shadow: Shadow },
): number {
  return a.fileName === b.fileName ? a.start - b.start : a.fileName < b.fileName ? -1 : 1;
}

/** Code inside an aspect is never a join point. Nor is that of a class with an `if()`, which would test itself. */
export function aspectCodeTest(project: Project, aspects: readonly Aspect[]): (shadow: Shadow) => boolean {
  const marked = project.aspectSources.filter((source) => directiveNamed(source, "Aspect"));
  const inherited = aspects.flatMap(({ source }) =>
    lineageOf(source).filter((owner, depth) => depth === 0 || project.aspectSources.includes(owner)),
  );
  const conditionOwners = aspects.flatMap(({ advice }) =>
    advice.flatMap(({ pointcut }) => conditionsIn(pointcut).map(({ owner }) => owner)),
  );
  const sources = [...marked, ...inherited, ...conditionOwners];
  const units = new Set(sources.map(({ unit }) => unit));
  const classes = new Set<TypeDeclaration>(sources.map(({ declaration }) => declaration));
  return (shadow) => units.has(shadow.unit) && shadow.enclosingTypes.some((type) => classes.has(type));
}

function advisedShadow(shadow: Shadow, { applied, entries }: Found): AdvisedShadow {
  const { ordered, circles } = orderAdvice(applied);
  return withLazy({ shadow, advice: ordered, entries, circles }, { timing: () => timingOf(shadow) });
}

function findViolations(space: SearchSpace): Violation[] {
  const rules = space.aspects.flatMap((aspect) => aspect.rules);
  return matchRules(space, rules)
    .map(({ rule, shadow, residue }) => ({ rule, shadow, needsTest: residue !== ALWAYS }))
    .sort(byPlace);
}
