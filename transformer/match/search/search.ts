// Finds the shadows that pointcuts can match, with the cheap tests first: kind, then name.
import type { Aspect, Pointcut } from "../../aspects/aspect.js";
import { inFile, matchingAt } from "../../diagnostics/fault.js";
import { derived, lazy, memoized } from "../../lazy.js";
import { patternNameOf } from "../../model/callback-names.js";
import type { Project, Shadow, ShadowKind, SourceUnit, Use, Wanted } from "../../model/model.js";
import { NO_NAME } from "../../model/uses.js";
import {
  ALL_KINDS,
  ONLY_IMPORTS,
  reaches,
  reachesByTag,
  namesByKindOf,
  restrictedAt,
  restrictedTo,
} from "../designators/kinds.js";
import { indexByOwner } from "./by-owner.js";
import { verdictIn } from "./by-path.js";

/** The shadows that may be advised. */
export interface SearchSpace {
  readonly project: Project;
  readonly units: readonly SourceUnit[];
  readonly aspects: readonly Aspect[];
  readonly isAspectCode: (shadow: Shadow) => boolean;
  /** Adds what is never woven, for build rules. */
  readonly withUnwoven?: boolean;
}

export function searchedUnits({ units, skipped }: Project): SourceUnit[] {
  return units.filter((unit) => !skipped.has(unit));
}

export interface Candidate<T> {
  readonly owner: T;
  /** The owner's, restricted to the shadow's kind. */
  readonly pointcut: Pointcut;
}

/** Calls `visit` once for each shadow that any of the pointcuts might match, with those in the order given. */
export function search<T extends { readonly pointcut: Pointcut }>(
  space: SearchSpace,
  owners: readonly T[],
  visit: (shadow: Shadow, candidates: readonly Candidate<T>[]) => void,
): void {
  const reached = owners.map((owner) => ({ owner, reach: namesByKindOf(owner.pointcut) }));
  const annotated = space.project.configuredAnnotations;
  for (const shadow of annotated?.keys() ?? []) {
    if (!("signature" in shadow) || !space.units.includes(shadow.unit)) continue;
    const candidates = owners.flatMap((owner) => {
      const pointcut = restrictedAt(space.project, shadow, owner.pointcut);
      return pointcut ? { owner, pointcut } : [];
    });
    if (candidates.length > 0) matchingAt(shadow, () => visit(shadow, candidates));
  }
  for (const kind of ALL_KINDS) {
    const candidates = reached.flatMap(({ owner, reach }) => {
      const names = reach.get(kind);
      return names ? { owner, names, pointcut: restrictedTo(kind, owner.pointcut)! } : [];
    });
    if (candidates.length === 0) continue;
    const named = memoized((among: typeof candidates, name: string) =>
      among.filter(({ names }) => reaches(names, name, space.project)),
    );
    const indexed = derived((among: typeof candidates) => indexByOwner(among));
    // It can take types to name a callback, so no name is asked for unless some pointcut goes by it.
    // The name at a use need not be that of its member.
    const takesAnyName = kind === "use" || candidates.every(({ names }) => names.includes("*"));
    const wantedIn = (unit: SourceUnit, among = candidates): Wanted | undefined => {
      const { origin } = unit;
      const possible = (isLocal: boolean): typeof candidates =>
        among.filter(({ pointcut }) => !origin || verdictIn(pointcut, origin, isLocal) !== false);
      const here = new Set(possible(false));
      const patterns = [...new Set([...here].flatMap(({ names }) => names))];
      if (here.size === 0 || !mayHave(unit, kind, patterns)) return undefined;
      if ([...here].every(({ names }) => names === ONLY_IMPORTS)) return NO_NAME;
      const forLocals = lazy(() => possible(true));
      return (name, scope) => {
        if (scope === "tagged") return reachesByTag(patterns, name, space.project);
        if (scope === "local") return forLocals().some(({ names }) => reaches(names, name, space.project, unit));
        return named(candidates, name).some((candidate) => here.has(candidate));
      };
    };
    const wantedByEach = derived((unit: SourceUnit) => candidates.map((candidate) => wantedIn(unit, [candidate])));
    // A pointcut is not tried at the uses that only others want, since that can take types.
    const wanting = (use: Use, unit: SourceUnit): typeof candidates =>
      candidates.filter((_, index) => {
        const wanted = wantedByEach(unit)[index];
        return wanted !== undefined && (use.isWantedBy?.(wanted) ?? true);
      });
    for (const shadow of shadowsOf(space, kind, wantedIn)) {
      const isLeftOut = !space.withUnwoven && shadow.noweaveLine !== undefined;
      if (isLeftOut || annotated?.has(shadow)) continue;
      const byName = takesAnyName ? candidates : named(candidates, patternNameOf(shadow.member));
      if (byName.length === 0) continue;
      matchingAt(shadow, () => visit(shadow, shadow.use ? wanting(shadow.use, shadow.unit) : indexed(byName)(shadow)));
    }
  }
}

/** With more patterns than this, a file's tree is read sooner than its text is searched for each. */
const MOST_PATTERNS_TO_SCAN = 50;

export function mayHave(unit: SourceUnit, kind: ShadowKind, patterns: readonly string[]): boolean {
  return patterns.length > MOST_PATTERNS_TO_SCAN || (unit.mayHave?.(kind, patterns) ?? true);
}

/** `wantedIn` gives undefined for a file that need not be read. */
export function shadowsOf(
  { units, aspects, isAspectCode, withUnwoven }: SearchSpace,
  kind: ShadowKind,
  wantedIn: (unit: SourceUnit) => Wanted | undefined,
): Shadow[] {
  if (kind !== "adviceexecution")
    return units.flatMap((unit) => {
      const wanted = wantedIn(unit);
      const shadows = wanted ? inFile(unit.path, () => unit.shadows(kind, wanted, withUnwoven)) : [];
      return shadows.filter((shadow) => !isAspectCode(shadow));
    });
  const executions = aspects.flatMap(({ advice }) => advice.flatMap(({ execution }) => execution ?? []));
  return [...new Set(executions)];
}
