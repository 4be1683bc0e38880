// Explains a name that stands for something without such join points, like a variable or an interface. No shadow comes
// close then, so this is tried before the search for the nearest miss.
import type { Pointcut } from "../../aspects/aspect.js";
import { didYouMean } from "../../diagnostics/spelling.js";
import { attributesNamedBy, callsNamedBy, passedFunctions, type PassedTo } from "../../match/designators/passed-to.js";
import type { Plan } from "../../match/plan/plan.js";
import { printPointcut } from "../../pointcut/print.js";
import { missOf, sentencesOf } from "./miss.js";
import { callbacksOfCall, codeOfCallback, onlyCallbacksMatch } from "./mistaken/callbacks.js";
import { mistakenMember } from "./mistaken/members.js";
import { mistake } from "./mistaken/mistake.js";
import { mistakenAnnotation, mistakenType } from "./mistaken/types.js";
import { nearestMiss } from "./nearest-miss.js";
import { Distance, replacementsOf, type Reason } from "./reason.js";
import { rewritten } from "./repair.js";
import { placedSubject, withHint } from "./wording.js";

export function mistakeIn(plan: Plan, root: Pointcut): Reason | undefined {
  const { project } = plan;
  const isWithin = (distance: number): boolean => (nearestMiss(plan, root)?.distance ?? Infinity) <= distance;
  /**
   * `mustFail` says that the part is known to match nowhere. If it is not, an `||` counts only when every branch has a
   * mistake.
   */
  const find = (part: Pointcut, mustFail: boolean): Reason | undefined => {
    if (part.kind === "and" || part.kind === "or") {
      const isPassedOn = mustFail && (part.kind === "or" || part.operands.length === 1);
      const each = part.operands.map((operand) => find(operand, isPassedOn));
      return part.kind === "or" && !mustFail && each.includes(undefined) ? undefined : each.find(Boolean);
    }
    return (
      callbacksOfCall(project, part) ??
      (part.kind === "kinded" ? mistakenMember(project, part, () => isWithin(Distance.slip)) : undefined) ??
      (part.kind === "passedto" ? nothingPassed(plan, part) : undefined) ??
      (part.kind === "attribute" ? nothingGiven(plan, part) : undefined) ??
      codeOfCallback(project, part) ??
      mistakenType(project, part) ??
      mistakenAnnotation(project, part, root)
    );
  };
  const inPart = find(root, true);
  if (inPart) return inPart;
  const inWhole = onlyCallbacksMatch(plan, root);
  return inWhole && !isWithin(Distance.detail) ? inWhole : undefined;
}

/** Why `attribute()` picks no function at all. */
function nothingGiven({ project }: Plan, part: PassedTo & { kind: "attribute" }): Reason | undefined {
  if (passedFunctions(project, part).functions.size > 0) return undefined;
  const written = printPointcut(part.syntax);
  const [named] = attributesNamedBy(project, part);
  if (named)
    return mistake(
      part,
      `${written} matches an attribute in ${named.unit.path}, but none is given a function of the project.`,
    );
  const names = project.units.flatMap((unit) => unit.attributes?.() ?? []).flatMap((each) => each.names);
  return mistake(
    part,
    withHint(
      `${written} matches no attribute whose value is code.`,
      didYouMean(part.attribute.segments.at(-1)!, names),
    ),
  );
}

/** Why `passedto()` picks no function at all. */
function nothingPassed(plan: Plan, part: PassedTo & { kind: "passedto" }): Reason | undefined {
  const { project } = plan;
  if (passedFunctions(project, part).functions.size > 0) return undefined;
  const written = printPointcut(part.syntax);
  const [call] = callsNamedBy(project, part);
  if (call) {
    return mistake(
      part,
      `${written} matches ${placedSubject(call)}, but no function of the project is among its arguments. A function that arrives in a parameter is not followed.`,
    );
  }
  // The signature matches no call, which is explained as it would be for `call()`.
  const { start, end } = part.syntax;
  const miss = missOf(plan, rewritten(part, { kind: "call", signature: part.signature, start, end })!);
  const variants = replacementsOf(miss.reasons[0]!).flatMap((each) =>
    each !== "removed" && each.syntax.kind === "call" ? { ...each.syntax, kind: "passedto" as const } : [],
  );
  return mistake(part, `${written} matches no call. ${sentencesOf(miss)[0]}`, variants);
}
