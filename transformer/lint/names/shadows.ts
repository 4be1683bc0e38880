// Finds shadows by the names in a designator alone, which costs no types.
import type { Pointcut } from "../../aspects/aspect.js";
import { childrenOf } from "../../aspects/bindings.js";
import { kindPickedBy, reaches } from "../../match/designators/kinds.js";
import { localFunction, matchesSubject } from "../../match/designators/signatures.js";
import { mayHave } from "../../match/search/search.js";
import { patternNameOf } from "../../model/callback-names.js";
import type { Project, Shadow, ShadowKind } from "../../model/model.js";
import { ANYTHING, ELLIPSIS, isAnything, type PointcutSyntax, type SignaturePattern } from "../../pointcut/syntax.js";

/** A designator that picks a kind of join point, such as `call()`. */
export type Kinded = Pointcut & { readonly kind: "kinded" };

export type SignatureSyntax = PointcutSyntax & { readonly signature: SignaturePattern };

/** The other kind that the same signature can describe, and its designator. */
export const TWINS: Readonly<Partial<Record<ShadowKind, readonly [ShadowKind, SignatureSyntax["kind"]]>>> = {
  "method-execution": ["method-call", "call"],
  callback: ["method-execution", "execution"],
  "method-call": ["method-execution", "execution"],
  "constructor-execution": ["constructor-call", "call"],
  "constructor-call": ["constructor-execution", "execution"],
  "field-get": ["field-set", "set"],
  "field-set": ["field-get", "get"],
};

export function shadowsNamed(
  project: Project,
  kind: ShadowKind,
  patterns: readonly string[],
  units = project.units,
): Shadow[] {
  const wanted = (name: string): boolean => reaches(patterns, name);
  return units
    .filter((unit) => mayHave(unit, kind, patterns))
    .flatMap((unit) => unit.shadows(kind, wanted))
    .filter(({ member }) => wanted(patternNameOf(member)));
}

/** Those of named functions, and then those of callbacks. */
export function executionsIn(project: Project): Shadow[] {
  return [...shadowsNamed(project, "method-execution", ["*"]), ...shadowsNamed(project, "callback", ["*"])];
}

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
  return shadowsNamed(project, kindPickedBy(part), namesAskedFor(part)).filter((shadow) => isNamedBy(part, shadow));
}

/** The pattern with a wildcard for every part, so that single parts can be put back and tested. */
export function opened(pattern: SignaturePattern): SignaturePattern {
  return {
    ...pattern,
    annotations: [],
    modifiers: [],
    type: pattern.type && ANYTHING,
    declaringType: pattern.declaringType && ANYTHING,
    name: pattern.member === "constructor" ? pattern.name : "*",
    parameters: pattern.parameters && [ELLIPSIS],
  };
}

/** False for `* *(..)`, which has no particular member in mind. */
export function namesMember({ name, declaringType, member }: SignaturePattern): boolean {
  return (declaringType !== undefined && !isAnything(declaringType)) || (member !== "constructor" && name !== "*");
}

/** Whether the designator names a type or an exact member. False for `execution(* get*(..))`. */
export function namesSomething({ signature }: Kinded): boolean {
  return signature !== undefined && namesMember({ ...signature, name: signature.name.replace(/.*\*.*/, "*") });
}
