// The places that build rules match.
import type { Pointcut } from "../../aspects/aspect.js";
import type { Shadow } from "../../model/model.js";
import { matchPointcut } from "../designators/match.js";
import { NEVER, type Residue } from "../designators/residue.js";
import { search, type SearchSpace } from "../search/search.js";

export interface RuleMatch<Rule> {
  readonly rule: Rule;
  readonly shadow: Shadow;
  readonly residue: Residue;
}

/**
 * A rule adds no code, so it also sees what is never woven. That includes what the code of an aspect does, but not the
 * executions of its members.
 */
export function matchRules<Rule extends { readonly pointcut: Pointcut }>(
  space: SearchSpace,
  rules: readonly Rule[],
): RuleMatch<Rule>[] {
  const isAspectCode = (shadow: Shadow): boolean =>
    /execution|initialization/.test(shadow.kind) && space.isAspectCode(shadow);
  const matches: RuleMatch<Rule>[] = [];
  search({ ...space, isAspectCode, withUnwoven: true }, rules, (shadow, candidates) => {
    for (const { owner: rule, pointcut } of candidates) {
      const residueAt = (place: Shadow): Residue => matchPointcut(space.project, pointcut, place).residue;
      const residue = residueAt(shadow);
      if (residue === NEVER) continue;
      // `db.query`, or an import with its names, counts once.
      const qualifier = shadow.use?.qualifier;
      if (!qualifier || residueAt(qualifier) === NEVER) matches.push({ rule, shadow, residue });
    }
  });
  return matches;
}
