import type { Advice, Aspect, Pointcut } from "../aspects/aspect.js";
import { directiveNamed, lineageOf } from "../aspects/directives.js";
import { lazy, memoized } from "../project/lazy.js";
import type { JoinPointKind, Project, Shadow, SourceUnit, TypeDeclaration } from "../project/model.js";
import { applyAdvice } from "./apply.js";
import { JOIN_POINT_KINDS, reaches, reachOf, restrictedTo } from "./kinds.js";
import type { AdvisedShadow, AppliedAdvice, Omission, Plan } from "./plan.js";
import { orderAdvice, rankAspects } from "./precedence.js";
import { timingOf } from "./timing.js";

interface Candidate {
  readonly advice: Advice;
  readonly pointcut: Pointcut;
}

export function makePlan(
  project: Project,
  declared: readonly Aspect[],
  excluded: ReadonlySet<SourceUnit> = new Set(),
): Plan {
  const aspects = rankAspects(declared);
  const advice = aspects.flatMap((aspect) => aspect.advice);
  const isAspectCode = aspectCodeTest(project, aspects);
  const indexes = JOIN_POINT_KINDS.flatMap((kind) => indexAdvice(kind, advice) ?? []);
  const omissions: Omission[] = [];
  const adviseUnit = (unit: SourceUnit): AdvisedShadow[] =>
    indexes.flatMap(({ kind, named }) =>
      unit
        .shadows(kind, (name) => named(name).length > 0)
        .flatMap((shadow) =>
          isAspectCode(shadow) ? [] : advise(project, shadow, named(shadow.member.name), omissions),
        ),
    );
  const shadows = project.units
    .filter((unit) => !excluded.has(unit))
    .flatMap((unit) => adviseUnit(unit).sort((a, b) => a.shadow.location.start - b.shadow.location.start));
  return { project, excluded, aspects, shadows, omissions };
}

/** Code inside an aspect is never a join point. */
export function aspectCodeTest(project: Project, aspects: readonly Aspect[]): (shadow: Shadow) => boolean {
  const marked = project.aspectSources.filter((source) => directiveNamed(source, "Aspect"));
  const inherited = aspects.flatMap(({ source }) =>
    lineageOf(source).filter((owner, depth) => depth === 0 || project.aspectSources.includes(owner)),
  );
  const sources = [...marked, ...inherited];
  const units = new Set(sources.map(({ unit }) => unit));
  const classes = new Set<TypeDeclaration>(sources.map(({ declaration }) => declaration));
  return (shadow) => units.has(shadow.unit) && shadow.enclosingTypes.some((type) => classes.has(type));
}

/** The advice that can apply to a member of a given name. Undefined if none is about this kind of join point. */
function indexAdvice(
  kind: JoinPointKind,
  all: readonly Advice[],
): { kind: JoinPointKind; named: (name: string) => Candidate[] } | undefined {
  const candidates = all.flatMap((advice) => {
    const names = reachOf(advice.pointcut).get(kind);
    return names ? { advice, names, pointcut: restrictedTo(kind, advice.pointcut)! } : [];
  });
  const named = memoized((among: typeof candidates, name: string) => among.filter(({ names }) => reaches(names, name)));
  return candidates.length > 0 ? { kind, named: (name) => named(candidates, name) } : undefined;
}

function advise(
  project: Project,
  shadow: Shadow,
  candidates: readonly Candidate[],
  omissions: Omission[],
): AdvisedShadow[] {
  const applied: AppliedAdvice[] = [];
  for (const { advice, pointcut } of candidates) {
    const result = applyAdvice(project, advice, pointcut, shadow);
    if (result && "reason" in result) omissions.push(result);
    else if (result) applied.push(result);
  }
  if (applied.length === 0) return [];
  const { ordered, circles } = orderAdvice(applied);
  const timing = lazy(() => timingOf(shadow));
  return [
    {
      shadow,
      advice: ordered,
      circles,
      get timing() {
        return timing();
      },
    },
  ];
}
