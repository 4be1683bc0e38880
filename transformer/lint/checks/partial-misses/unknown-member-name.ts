// Once `withdraw` is renamed, `execution(Accounts.{withdraw,deposit})` still matches, and no longer guards it.
import { locationIn, replacingPart } from "../../../aspects/excerpts.js";
import type { Config } from "../../../config/config.js";
import { finding, type Finding, type Note } from "../../../diagnostics/rules.js";
import type { Plan } from "../../../match/plan/plan.js";
import type { Text } from "../../../model/aspect-source.js";
import type { Project } from "../../../model/model.js";
import { isExact, type Range } from "../../../pointcut/syntax.js";
import { namesInPointcut } from "../../names/list.js";
import { canMissUnnoticed, unknownAmong, type PointcutName, type Unknown } from "../../names/name.js";
import type { SignatureSyntax } from "../../names/shadows.js";
import { isFromLibrary, type PointcutUse } from "./pointcut-uses.js";

export function unknownMemberName(use: PointcutUse, { project }: Plan, config: Config): Finding[] {
  if (use.matchesNothing) return [];
  const names = optionalMembersIn(project, use).filter(
    (name) => !isFromLibrary(project, name.part) && !isForWholeWorkspace(name, config),
  );
  return unknownAmong(names).flatMap((name) =>
    isNotExposed(project, use, name) ? [] : unknownMemberFinding(placeOfName(name), name),
  );
}

/** The exact members without which the pointcut can still match. `unknownNameInRule` checks those of build rules. */
export function optionalMembersIn(project: Project, { kind, pointcut, matched }: PointcutUse): PointcutName[] {
  if (kind === "rule") return [];
  return namesInPointcut(project, pointcut, matched).filter(
    (name) => name.kind === "exactMember" && canMissUnnoticed(name),
  );
}

/** Whether another project of the workspace may be the one that has the name. */
export function isForWholeWorkspace({ part: { text }, owner }: PointcutName, config: Config): boolean {
  if (!config.workspace) return false;
  if (config.workspace.isAspectPackage) return true;
  const isOfOneType = owner?.kind === "name" && isExact(owner) && !owner.subtypes;
  return sharedPointcutsOf(config).includes(text) && !isOfOneType;
}

export function sharedPointcutsOf({ pointcuts, annotate }: Config): Text[] {
  return [...pointcuts.values(), ...annotate.map(({ pointcut }) => pointcut)];
}

/** `typeNotExposedToWeaver` says more of `execution(fetch)`. */
function isNotExposed(project: Project, { pointcut, matched, advice }: PointcutUse, name: PointcutName): boolean {
  if (!advice || name.owner || name.enclosing.some((around) => around.kind === "not" || "pointcut" in around))
    return false;
  return namesInPointcut(project, pointcut, matched).some(
    ({ kind, part, verdict }) => kind === "body" && part === name.part && verdict().status === "notExposed",
  );
}

/** Where a member's name is written. It is plain data, and outlives the project's compiler. */
export interface NamePlace {
  readonly text: Text;
  /** Of the name, or else of its signature. */
  readonly range: Range;
  /** The name stands whole and for itself, unlike those of `find{,All}` and `{Users,Orders}.find`. */
  readonly isReplaceable: boolean;
  /** The words of the signature. */
  readonly words: readonly string[];
}

export function placeOfName({ part: { text, syntax }, range, owner }: PointcutName): NamePlace {
  const { name, declaringType } = (syntax as SignatureSyntax).signature;
  const found = [...text.value.slice(range.start, range.end).matchAll(/[\p{ID_Continue}$#*]+/gu)];
  const words = found.map(([word]) => word);
  const [match, another] = found.filter(([word]) => word === name);
  if (!match || another) return { text, range, isReplaceable: false, words };
  const start = range.start + match.index;
  const end = start + name.length;
  const hasAffix = /[\w$*}]\{|\}[\w$*]/.test(text.value.slice(range.start, range.end));
  return { text, range: { start, end }, isReplaceable: owner === declaringType && !hasAffix, words };
}

export function unknownMemberFinding(place: NamePlace, unknown: Unknown, heading?: string): Finding {
  const notes = [heading, ...adviceFor(place, unknown)];
  return finding("unknownMemberName", locationIn(place.text, place.range), [unknown.problem], notes);
}

function adviceFor({ text, range, isReplaceable, words }: NamePlace, { near, hint }: Unknown): Note[] {
  // In `{getA,getB}`, the name that is left is not what the lost one was meant to be.
  if (!hint || (near !== undefined && words.includes(near)))
    return ["If it was renamed, put its new name here. Otherwise take it out of the pointcut."];
  if (near === undefined || !isReplaceable) return [hint];
  const corrected = text.value.slice(0, range.start) + near + text.value.slice(range.end);
  return [hint, { text: `Write: ${corrected}`, fixes: replacingPart(text, range, near) }];
}
