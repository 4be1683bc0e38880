// `execution(export function delete*)` does not pick `export const deleteUser = audited(async () => {})`, which is a value
// and no function. Nor does it pick `export { remove as deleteUser }`. A built-in marker that is declared by such a pointcut
// would leave them out without a word.
import { finding, type Finding } from "../../../diagnostics/rules.js";
import { overlay } from "../../../lazy.js";
import { isPermit } from "../../../match/designators/given-guards.js";
import { namesByKindOf, reaches } from "../../../match/designators/kinds.js";
import { matchPointcut } from "../../../match/designators/match.js";
import { ALWAYS } from "../../../match/designators/residue.js";
import { returnsPromise } from "../../../match/patterns/timing.js";
import { aspectCodeTest } from "../../../match/plan/make-plan.js";
import type { Plan } from "../../../match/plan/plan.js";
import type { Placement } from "../../../match/search/configured-annotations.js";
import { searchedUnits } from "../../../match/search/search.js";
import { isOfBuiltInModule, isOfGuardModule } from "../../../model/built-in-aspects.js";
import { patternNameOf } from "../../../model/callback-names.js";
import type { Location, Member, Shadow } from "../../../model/model.js";
import { overriddenBy } from "../../../model/signatures.js";

export function passedOverValues(plan: Plan): Finding[] {
  return plan.placements.flatMap((placement) => checkPlacement(plan, placement));
}

function checkPlacement({ project, excluded, aspects }: Plan, { annotation, shadows }: Placement): Finding[] {
  const builtIn = annotation.uses.filter(({ decorator }) => decorator && isOfBuiltInModule(decorator));
  const marker = builtIn.find(isOfGuardModule) ?? builtIn[0];
  const names = namesByKindOf(annotation.pointcut).get("method-execution");
  if (!marker || isPermit(marker) || !names) return [];
  // The member of an interface has no code, and counts as marked where an implementation is.
  const marked = new Set(
    shadows.flatMap(({ member }) => [member, ...overriddenBy(member).filter(({ isTypeOnly }) => isTypeOnly)]),
  );
  const isAspectCode = aspectCodeTest(project, aspects);
  const isLeftOut = (shadow: Shadow): boolean =>
    shadow.noweaveLine !== undefined || isAspectCode(shadow) || shadow.member.annotations.some(isPermit);
  const units = searchedUnits(project).filter((unit) => !excluded.has(unit));
  const isWanted = (name: string): boolean => reaches(names, name);
  const passedOver = [
    ...units.flatMap((unit) => unit.publicValues?.(isWanted) ?? []),
    ...units.flatMap((unit) => unit.exportAliases?.(isWanted) ?? []),
  ].flatMap((shadow) => {
    const { member } = shadow;
    if (isLeftOut(shadow)) return [];
    const unmarked = member.heldFunctions?.find((held) => !marked.has(held) && !held.annotations.some(isPermit));
    if (!unmarked || matchPointcut(project, annotation.pointcut, asFunction(shadow)).residue !== ALWAYS) return [];
    return { shadow, unmarked };
  });
  // Each barrel file that passes a name on would repeat the finding.
  const firsts = passedOver.filter(
    ({ shadow, unmarked }, index) =>
      index ===
      passedOver.findIndex((other) => other.unmarked === unmarked && other.shadow.member.name === shadow.member.name),
  );
  return firsts.map(({ shadow, unmarked }) => {
    const { member, location } = shadow;
    const notes = notesFor(annotation.name, shadow, unmarked);
    return isOfGuardModule(marker)
      ? finding("markerNotWoven", location, [marker.name, member.name], notes)
      : finding("cannotWeave", location, [annotation.name], notes);
  });
}

/** A value that gives a promise counts as an async function. */
function asFunction(shadow: Shadow): Shadow {
  const { member } = shadow;
  const modifiers = [...member.modifiers, "async" as const];
  if (!returnsPromise(shadow)) return shadow;
  return Object.create(shadow, { member: { value: overlay(member, { modifiers }) } }) as Shadow;
}

function notesFor(declaration: string, { member, location }: Shadow, held: Member): (string | undefined)[] {
  const cause = member.isFunction
    ? `only exports the function ${held.name}, which goes by the name and the file that it is written with`
    : "is not written as a function, so it has no execution";
  const marking = pointcutFor(held, location);
  const orMark = marking ? ` Or mark the code that it runs, by adding this to the pointcut: || ${marking}` : "";
  const canBeSpelt = /^[\p{ID_Continue}$]+$/u.test(member.name);
  return [
    `The pointcut of ${declaration} fits ${member.name}, but that ${cause}.`,
    `Write it as a function.${orMark}`,
    canBeSpelt ? `To leave it out, add: && !${inFile(`execution(${member.name})`, location)}` : undefined,
  ];
}

/** Undefined for what a factory in another file returns. That is the code of all its values, so to mark it would mark them all. */
function pointcutFor(held: Member, usedAt: Location): string | undefined {
  if (held.isCallback && held.name.endsWith("()") && held.location.path !== usedAt.path) return undefined;
  const owner = held.declaringType.kind === "module" ? "" : `${held.declaringType.name}.`;
  const pointcut = `${held.isCallback ? "callback" : "execution"}(${owner}${patternNameOf(held)})`;
  return held.isTypeOnly ? pointcut : inFile(pointcut, held.location);
}

/** Other files may have functions of the same name. */
function inFile(pointcut: string, { path }: Location): string {
  // The hint is pasted into a string, which most often has double quotes.
  const quote = path.includes("'") ? '"' : "'";
  return `(${pointcut} && within(${quote}${path}${quote}))`;
}
