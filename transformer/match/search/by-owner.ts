// Thousands of advice may share a method's name, each for one class. To try each at every method of that name would take
// the square of that, so they are looked up by the name of the class.
import type { Pointcut } from "../../aspects/aspect.js";
import { addToGroup } from "../../group-by.js";
import type { Scope } from "../../model/aspect-source.js";
import type { Declaration, Shadow } from "../../model/model.js";
import { isExact, type TypePattern } from "../../pointcut/syntax.js";
import { localMeaning } from "../patterns/names.js";

/** A shadow's owners may cost types, which is not worth it for fewer candidates. */
const FEWEST_TO_INDEX = 20;

/** Makes the function that gives the candidates which may match a shadow, in their order. */
export function indexByOwner<Candidate extends { readonly pointcut: Pointcut }>(
  candidates: readonly Candidate[],
): (shadow: Shadow) => readonly Candidate[] {
  const byOwner = new Map<string, number[]>();
  const unrestricted: number[] = [];
  for (const [index, { pointcut }] of candidates.entries()) {
    const names = candidates.length < FEWEST_TO_INDEX ? undefined : ownersAskedFor(pointcut);
    if (names) for (const name of names) addToGroup(byOwner, name, index);
    else unrestricted.push(index);
  }
  if (candidates.length - unrestricted.length < FEWEST_TO_INDEX) return () => candidates;
  return ({ signature, inheritedSignatures, enclosingTypes }) => {
    const owners = [signature, ...inheritedSignatures].map(({ declaringType }) => declaringType);
    const named = [...owners, ...enclosingTypes].flatMap(namesOf).flatMap((name) => byOwner.get(name) ?? []);
    return [...new Set([...unrestricted, ...named])].sort((a, b) => a - b).map((index) => candidates[index]!);
  };
}

function namesOf({ name, segments }: Declaration): string[] {
  return [name, ...segments.slice(-1)];
}

/** A shadow can match only if it is declared by, or lies in, a type of one of these names. Undefined where any will do. */
function ownersAskedFor(pointcut: Pointcut): readonly string[] | undefined {
  switch (pointcut.kind) {
    case "kinded":
      return pointcut.signature?.qualifiedName
        ? undefined
        : namesFor(pointcut.signature?.declaringType, pointcut.scope);
    case "within":
      return namesFor(pointcut.type, pointcut.scope);
    case "and":
      return pointcut.operands.map(ownersAskedFor).find(Boolean);
    case "or": {
      const each = pointcut.operands.map(ownersAskedFor);
      return each.every((names) => names !== undefined) ? each.flat() : undefined;
    }
    default:
      return undefined;
  }
}

function namesFor(pattern: TypePattern | undefined, scope: Scope): readonly string[] | undefined {
  if (pattern?.kind !== "name" || pattern.subtypes || !isExact(pattern)) return undefined;
  const local = localMeaning(pattern, scope);
  // A module also stands for those that it re-exports.
  if (local?.kind === "module") return undefined;
  return [...pattern.segments.slice(-1), ...(local ? namesOf(local) : [])];
}
