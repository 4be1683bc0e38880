// The shadows among which the nearest miss is sought. They are chosen by name, which costs no types.
import type { Pointcut } from "../../aspects/aspect.js";
import { childrenOf } from "../../aspects/bindings.js";
import { reaches, reachOf } from "../../match/kinds.js";
import { matchesDeclaration } from "../../match/names.js";
import type { Plan } from "../../match/plan.js";
import { localFunction, matchesSubject } from "../../match/signatures.js";
import { isAnything } from "../../pointcut/syntax.js";
import { memoized } from "../../project/lazy.js";
import type { JoinPointKind, Project, Shadow } from "../../project/model.js";
import { editsBetween, respell } from "../spelling.js";
import { TWINS, type Kinded } from "./kind-misses.js";
import { aspectCodeIn } from "./obstacles.js";
import { opened } from "./signature-misses.js";
import { namesMember } from "./signature-parts.js";

const MAX_NAMES = 8;

export function shadowsNamed(project: Project, kind: JoinPointKind, patterns: readonly string[]): Shadow[] {
  const wanted = (name: string): boolean => reaches(patterns, name);
  return project.units.flatMap((unit) => unit.shadows(kind, wanted)).filter(({ member }) => wanted(member.name));
}

/** The names that shadows of a kind have. Turning each one down keeps the shadows from being made. */
export const namesOf = memoized((project: Project, kind: JoinPointKind): readonly string[] => {
  const names = new Set<string>();
  const note = (name: string): boolean => (names.add(name), false);
  for (const unit of project.units) {
    for (const { member } of unit.shadows(kind, note)) names.add(member.name);
  }
  return [...names].sort();
});

/** The designators that name a kind of join point, except for those under `!`. */
export function kindedIn(pointcut: Pointcut): Kinded[] {
  if (pointcut.kind === "kinded") return [pointcut];
  return pointcut.kind === "and" || pointcut.kind === "or" ? childrenOf(pointcut).flatMap(kindedIn) : [];
}

export function namesAskedFor({ syntax, scope }: Kinded): string[] {
  if (!("signature" in syntax)) return ["*"];
  return [syntax.signature.name, ...[localFunction(syntax.signature, scope)?.name ?? []].flat()];
}

/** Whether a designator names the shadow's member, whatever else it says of it. */
export function isNamedBy({ syntax, scope }: Kinded, shadow: Shadow): boolean {
  if (!("signature" in syntax)) return false;
  const { name, declaringType } = syntax.signature;
  return matchesSubject({ ...opened(syntax.signature), name, declaringType }, shadow, scope);
}

/** The shadows of its own kind that a designator names. */
export function shadowsNamedBy(project: Project, part: Kinded): Shadow[] {
  return shadowsNamed(project, part.joinPoint, namesAskedFor(part)).filter((shadow) => isNamedBy(part, shadow));
}

/** The likeliest first. Later rounds cost more, and are needed only if the earlier found nothing close. */
export function* candidateRounds(plan: Plan, pointcut: Pointcut): Generator<Shadow[]> {
  const { project, aspects } = plan;
  const designators = kindedIn(pointcut);
  const implied = reachOf(pointcut).get("method-execution") ?? [];
  const named = designators.flatMap((part) =>
    part.joinPoint === "adviceexecution"
      ? aspects.flatMap(({ advice }) => advice.flatMap(({ execution }) => execution ?? []))
      : shadowsNamed(project, part.joinPoint, namesAskedFor(part)),
  );
  yield [...named, ...(implied.includes("*") ? shadowsNamed(project, "method-execution", ["*"]) : [])];
  yield designators.flatMap((part) => [...asTwin(project, part), ...similarlyNamed(plan, part)]);
  yield designators.flatMap((part) => inNamedType(project, part));
}

/** What is called but has no body here, or has a body and is never called. */
function asTwin(project: Project, part: Kinded): Shadow[] {
  const [twin] = TWINS[part.joinPoint] ?? [];
  if (!twin || !namesSomething(part) || shadowsNamedBy(project, part).length > 0) return [];
  return shadowsNamed(project, twin, namesAskedFor(part));
}

/** False for `execution(* get*(..))`, which does not have any one library in mind. */
export function namesSomething({ signature }: Kinded): boolean {
  return signature !== undefined && namesMember({ ...signature, name: signature.name.replace(/.*\*.*/, "*") });
}

function similarlyNamed(plan: Plan, part: Kinded): Shadow[] {
  const { project } = plan;
  const [written = "*"] = namesAskedFor(part);
  if (written === "*" || part.joinPoint.startsWith("constructor")) return [];
  const ranked = namesOf(project, part.joinPoint)
    .map((name) => ({ name, edits: respell(written, name)?.edits ?? MAX_NAMES + editsBetween(written, name) }))
    .sort((a, b) => a.edits - b.edits);
  // Not every name has a shadow, and an aspect's own are of no use.
  for (let start = 0; start < ranked.length; start += MAX_NAMES) {
    const names = ranked.slice(start, start + MAX_NAMES).map(({ name }) => name);
    const shadows = shadowsNamed(project, part.joinPoint, names).filter((shadow) => !aspectCodeIn(plan)(shadow));
    if (shadows.length > 0) return shadows;
  }
  return [];
}

/** Only executions, whose type is known from the syntax alone. */
function inNamedType(project: Project, { joinPoint, syntax, scope }: Kinded): Shadow[] {
  const type = syntax.kind === "execution" ? syntax.signature.declaringType : undefined;
  if (!type || isAnything(type)) return [];
  const all = shadowsNamed(project, joinPoint, ["*"]);
  return all.filter(({ member }) => matchesDeclaration(type, member.declaringType, scope));
}
