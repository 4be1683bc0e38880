// Advice that sets itself off. It is not reported where a run-time test may end the recursion, as
// `!cflow(adviceexecution())` does. Conditions in the code around a call are not looked at.
import type { Advice } from "../../aspects/aspect.js";
import { place } from "../../diagnostics/places.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import { placedShadow } from "../../match/search/describe.js";
import { outcomeOf, type Plan } from "../../match/plan/plan.js";
import type { Location, Shadow } from "../../model/model.js";
import { printingLoopsOf } from "../reach/printing.js";
import { advisedIn, holdsInsideAdvice, reachedFrom, routineOf } from "../reach/reach.js";

interface Loop {
  /** The call in the advice's own body. */
  readonly call: Location;
  readonly shadow: Shadow;
  /** The advice whose code reaches `shadow`: the one being checked, or another that it triggers. */
  readonly last: Advice;
}

export function adviceRecursion(advice: Advice, plan: Plan): Finding[] {
  if (outcomeOf(plan, advice).applied.length === 0) return [];
  const loop = loopFrom(advice, plan);
  if (!loop) return throughPrinting(advice, plan);
  const { call, shadow, last } = loop;
  const route = last === advice ? "" : `, by way of the advice ${last.name},`;
  const notes = [
    `The call at ${place(call)} leads${route} to ${placedShadow(shadow)}, where the advice runs again.`,
    `Guard the whole pointcut with && !cflow(adviceexecution()), or with && !within(${shadow.enclosingTypes[0]!.name}).`,
  ];
  return [finding("adviceRecursion", advice.location, [advice.name], notes)];
}

function throughPrinting(advice: Advice, plan: Plan): Finding[] {
  const loops = printingLoopsOf(advice, plan);
  if (!loops[0]) return [];
  const { print, shadow } = loops[0];
  const names = [...new Set(loops.map((loop) => loop.shadow.member.name))];
  // A pointcut has no way to write `[Symbol.toPrimitive]`.
  const canLeaveOut = names.every((name) => !name.startsWith("["));
  const leftOut = canLeaveOut ? `${names.map((name) => `&& !execution(*.${name})`).join(" ")}, or with ` : "";
  const notes = [
    `Converting the value at ${place(print.location)} calls ${placedShadow(shadow)}, where the advice runs again.`,
    `Guard the whole pointcut with ${leftOut}&& !cflow(adviceexecution()).`,
  ];
  return [finding("adviceRecursion", advice.location, [advice.name], notes)];
}

/** Follows the calls from the advice's body, and from that of any other advice that they set off. */
function loopFrom(advice: Advice, plan: Plan): Loop | undefined {
  const running = new Map<Advice, Location | undefined>([[advice, undefined]]);
  for (const [last, firstCall] of running) {
    const body = routineOf(last.method);
    for (const { routine, through } of body ? reachedFrom(body, false) : []) {
      const call = firstCall ?? through?.location;
      if (!call) continue;
      for (const { shadow, advice: applied } of advisedIn(plan, routine)) {
        for (const { advice: next } of applied.filter(({ residue }) => holdsInsideAdvice(residue))) {
          if (next === advice) return { call, shadow, last };
          if (!running.has(next)) running.set(next, call);
        }
      }
    }
  }
  return undefined;
}
