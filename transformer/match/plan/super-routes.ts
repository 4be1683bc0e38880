// The functions through which a call goes from an override to the member that it overrides. Each must pass on which
// inherited markers have been applied, also where it has no advice of its own.
import { derived, memoized, withLazy } from "../../lazy.js";
import { factsOf } from "../../model/annotations.js";
import type { Member, Project, Shadow, SourceUnit, TypeDeclaration } from "../../model/model.js";
import type { SuperUse } from "../../model/shapes.js";
import { filesUsingInheritedMarkers } from "../../model/marked-files.js";
import { baseClassesOf, overriddenBy } from "../../model/signatures.js";
import { givenMarkersAt } from "../designators/given-markers.js";
import { hasComputedBase } from "../designators/guards.js";
import { markedMembersByName, markersAround } from "./inherited-markers.js";
import type { AdvisedShadow, Plan } from "./plan.js";
import { classesUnder } from "../patterns/subclasses.js";
import { timingOf } from "../patterns/timing.js";

/** The places where one function goes on to the base class's version of `member`. */
export interface SuperRoute {
  /** The function's own member, or the one that it is a helper of. */
  readonly member: Member;
  readonly uses: readonly SuperUse[];
}

/** Whether the code at the shadow may stand in the place of a member with an inherited marker. */
export function isOverrideAt(project: Project, shadow: Shadow): boolean {
  if (!mayHaveMarkersAt(project, shadow)) return false;
  const { member, shape, enclosingTypes } = shadow;
  if (givenMarkersAt(project, shadow).length > 0) return true;
  // A subclass's constructor can assign a function to a member that it does not declare.
  const isAssigned =
    (member.declaredAs !== undefined || shape.kind === "heldFunction") &&
    ((member.declaredAs ?? member).isFunction || enclosingTypes.some(({ baseClass }) => baseClass));
  return (isAssigned && markersAround(project, member).length > 0) || mayOverrideMarked(project, member);
}

export function mayWait({ shadow: { shape }, timing }: AdvisedShadow): boolean {
  return timing === "generator" ? shape.kind !== "function" || shape.isAsync : timing !== "value";
}

/** For an override: whether it may get to the base class by a way that has no message, so that a flow must follow it. */
export const isFollowedByFlow = memoized((project: Project, { shape, member }: Shadow): boolean => {
  const helpers = shape.kind === "function" ? shape.onlyHelpers?.(member.name) : undefined;
  if (!helpers) return true;
  const { declaringType } = member;
  const isOverridden = (name: string): boolean =>
    classesUnder(project, declaringType).some((type) => {
      const below = isStatic(member) ? type.staticMembers?.find((each) => each.name === name) : type.member(name);
      return below !== undefined && below.declaringType !== declaringType;
    });
  return helpers.some(isOverridden);
});

/** Its call may wait where only a flow can follow it: in code that it hands `this` to, or in another decorator. */
function waitsInFlow(project: Project, advised: AdvisedShadow): boolean {
  const { shadow } = advised;
  if (!isOverrideAt(project, shadow) || !mayWait(advised)) return false;
  return isFollowedByFlow(project, shadow) || (project.isForBrowser && mayOverrideWrapped(project, shadow.member));
}

/** Whether such a flow matters, because the project has other code that leads to the same member. */
export function needsFlowToBase(project: Project, advised: AdvisedShadow): boolean {
  return waitsInFlow(project, advised) && project.waysToBase(advised.shadow.member.name) !== "none";
}

/** The overrides for which it matters what ways to a base class other files have. */
export function overridesAskingForWays({ project, shadows }: Plan): Shadow[] {
  return shadows.filter((each) => waitsInFlow(project, each)).map(({ shadow }) => shadow);
}

export function superRoutesAt(project: Project, shadow: Shadow): SuperRoute[] {
  if (!mayHaveMarkersAt(project, shadow)) return [];
  const { member, shape } = shadow;
  if (shape.kind !== "function" || !shape.superUses) return [];
  const helped = markedMembersOf(project)(member.declaringType).filter(
    (other) => other.name !== member.name && !isAccessor(other) && isStatic(other) === isStatic(member),
  );
  return [...(isOverrideAt(project, shadow) ? [member] : []), ...helped]
    .map((each) => ({ member: each, uses: shape.superUses!(each.name) }))
    .filter(({ uses }) => uses.length > 0);
}

/** Whether the code at the shadow is in a class that has any such places. */
export function mayBeOnRoute(project: Project, { enclosingTypes }: Shadow): boolean {
  return enclosingTypes.some((type) => type.kind === "class" && markedMembersOf(project)(type).length > 0);
}

/** The functions of a file's classes that have such places, and the overrides, which may have ways that are not seen. */
export function routeShadowsIn(project: Project, unit: SourceUnit): Shadow[] {
  if (unit.dependency || unit.module.format === "script") return [];
  const classes = project.typesIn(unit).filter((type) => type.shape && markedMembersOf(project)(type).length > 0);
  if (classes.length === 0) return [];
  return unit
    .shadows("method-execution", () => true)
    .filter((shadow) => classes.includes(shadow.member.declaringType))
    .filter((shadow) => !shadow.obstacle && shadow.noweaveLine === undefined)
    .filter((shadow) => isOverrideAt(project, shadow) || superRoutesAt(project, shadow).length > 0);
}

/** Those that have no advice, in the form in which they are woven. */
export function unadvisedRoutesIn(
  project: Project,
  unit: SourceUnit,
  advised: readonly AdvisedShadow[],
): AdvisedShadow[] {
  return routeShadowsIn(project, unit)
    .filter((shadow) => !advised.some((other) => other.shadow === shadow))
    .map((shadow) => withLazy({ shadow, advice: [], entries: [], circles: [] }, { timing: () => timingOf(shadow) }));
}

/** The members of a class that may override one with an inherited marker, and the marked methods that its helpers may call. */
const markedMembersOf = derived((project: Project) =>
  derived((type: TypeDeclaration): readonly Member[] => {
    if ((!type.baseClass && !type.computedBase) || !mayHaveMarkers(project, type)) return [];
    const isHeldBack = (member: Member): boolean =>
      member.isFunction && mayBeWrapped(member) && markersAround(undefined, member).length > 0;
    return [...(type.instanceMembers ?? []), ...(type.staticMembers ?? [])].filter((member) =>
      member.declaringType === type
        ? mayOverrideMarked(project, member)
        : mayCallOnSuper(type, member) && isHeldBack(member),
    );
  }),
);

/** By the text of its file. */
function mayCallOnSuper({ origin }: TypeDeclaration, { name }: Member): boolean {
  return origin.unit?.text.includes(`super.${name}`) === true;
}

function mayHaveMarkersAt(project: Project, { kind, member: { declaringType } }: Shadow): boolean {
  return kind === "method-execution" && declaringType.kind === "class" && mayHaveMarkers(project, declaringType);
}

/** It spares a project without inherited markers the look at each member of each class. */
function mayHaveMarkers(project: Project, type: TypeDeclaration): boolean {
  if (project.configuredAnnotations || filesUsingInheritedMarkers(project).length > 0) return true;
  return [type, ...baseClassesOf(type)].some(({ origin }) => !origin.unit);
}

function mayOverrideMarked(project: Project, member: Member): boolean {
  const { declaringType, name } = member;
  const isMarked = markersAround(project, member).length > 0;
  if (hasComputedBase(declaringType) && (isMarked || markedMembersByName(project).has(name))) return true;
  // A warm build does not know what is declared on a base class in a file that it skips.
  const isDeclaredOn = isMarked && project.configuredAnnotations?.has(member) === true;
  return overriddenBy(member).some((base) => isDeclaredOn || markersAround(undefined, base).length > 0);
}

/** Whether such a decorator may stand between the code of the class `from` and its base class's version of the member. */
export function mayOverrideWrapped(project: Project, member: Member, from = member.declaringType): boolean {
  return possibleBasesOf(project, member, from).some(mayBeWrapped);
}

/** Whether one of those handles the promise that it returns. A promise derived from that would reject unhandled. */
export function mayOverrideWatched(project: Project, member: Member, from: TypeDeclaration): boolean {
  return possibleBasesOf(project, member, from)
    .flatMap(({ annotations, declaringType }) => [...annotations, ...declaringType.annotations])
    .some(({ decorator }) => factsOf(decorator)?.watchesPromise?.());
}

function possibleBasesOf(project: Project, member: Member, from: TypeDeclaration): Member[] {
  const unseen = hasComputedBase(member.declaringType) ? markedMembersByName(project).get(member.name) : undefined;
  return [...(member.declaringType === from ? [] : [member]), ...overriddenBy(member), ...(unseen ?? [])];
}

/** Whether a decorator that is no marker stands on the member or on its class, and so may wrap it. */
export function mayBeWrapped({ annotations, declaringType }: Member): boolean {
  return [...annotations, ...declaringType.annotations].some(
    ({ decorator }) => decorator && !factsOf(decorator)?.markerOptions,
  );
}

function isAccessor({ modifiers }: Member): boolean {
  return modifiers.includes("get") || modifiers.includes("set");
}

function isStatic({ modifiers }: Member): boolean {
  return modifiers.includes("static");
}
