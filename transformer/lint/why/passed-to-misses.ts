// Why `passedto()` picks no function at all.
import { place } from "../../diagnostics/places.js";
import { callsNamedBy, passedFunctions, type PassedTo } from "../../match/passed-to.js";
import type { Plan } from "../../match/plan.js";
import { printPointcut } from "../../pointcut/print.js";
import type { PointcutSyntax } from "../../pointcut/syntax.js";
import { mistakeIn, type Mistake } from "./mistakes.js";
import { nearestMiss } from "./nearest-miss.js";
import { nothingOfTheKind, reasonsAt, subjectAt } from "./reasons.js";
import { rewritten } from "./repair.js";

export function nothingPassed(plan: Plan, part: PassedTo): Omit<Mistake, "part"> | undefined {
  const { project } = plan;
  if (passedFunctions(project, part).functions.size > 0) return undefined;
  const written = printPointcut(part.syntax);
  const [call] = callsNamedBy(project, part);
  if (call) {
    const subject = `${subjectAt(call)} (${place(call.location)})`;
    return {
      reason: `${written} matches ${subject}, but no function of the project is among its arguments. A function that arrives in a parameter is not followed.`,
      variants: [],
    };
  }
  // The signature matches no call, which is explained as it would be for `call()`.
  const { start, end } = part.syntax;
  const asCall = rewritten(part, { kind: "call", signature: part.signature, start, end })!;
  const mistake = mistakeIn(plan, asCall);
  const nearest = mistake ? undefined : nearestMiss(plan, asCall);
  const cause = mistake?.reason ?? (nearest ? reasonsAt(plan, nearest)[0] : nothingOfTheKind(asCall));
  const mended = nearest?.misses[0]?.mended();
  const calls = mistake?.variants ?? (typeof mended === "object" ? [mended.syntax] : []);
  return {
    reason: `${written} matches no call. ${cause}`,
    variants: calls.flatMap((syntax): PointcutSyntax[] =>
      syntax.kind === "call" ? [{ ...syntax, kind: "passedto" }] : [],
    ),
  };
}
