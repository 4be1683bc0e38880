import type { Advice } from "../../aspects/aspect.js";
import { outcomeOf, type Plan } from "../../match/plan.js";
import type { Residue } from "../../match/residue.js";
import type { Location, Shadow } from "../../project/model.js";
import { place, placedShadow } from "../places.js";
import { advisedIn, reachedFrom } from "../reach/reach.js";
import { finding, type Finding } from "../rules.js";

interface Loop {
  /** The call in the advice's own body. */
  readonly call: Location;
  readonly shadow: Shadow;
  /** The advice whose code closes the loop. */
  readonly last: Advice;
}

export function adviceRecursion(advice: Advice, plan: Plan): Finding[] {
  const loop = outcomeOf(plan, advice).applied.length > 0 ? loopFrom(advice, plan) : undefined;
  if (!loop) return [];
  const { call, shadow, last } = loop;
  const route = last === advice ? "" : `, by way of the advice ${last.name},`;
  const notes = [
    `The call at ${place(call)} leads${route} to ${placedShadow(shadow)}, where the advice runs again.`,
    `Guard the whole pointcut with && !cflow(adviceexecution()), or with && !within(${shadow.enclosingTypes[0]!.name}).`,
  ];
  return [finding("adviceRecursion", advice.location, [advice.name], notes)];
}

/** Follows the calls from the advice's body, and from that of any other advice that they set off. */
function loopFrom(advice: Advice, plan: Plan): Loop | undefined {
  const running = new Map<Advice, Location | undefined>([[advice, undefined]]);
  for (const [last, firstCall] of running) {
    const body = last.method.origin.unit?.routines?.of(last.method);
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

/** A flow that was running goes on inside the advice. Any other test at run time may be the guard that ends it. */
function holdsInsideAdvice(residue: Residue): boolean {
  if (residue.kind === "and") return residue.operands.every(holdsInsideAdvice);
  if (residue.kind === "or") return residue.operands.some(holdsInsideAdvice);
  return residue.kind === "always" || residue.kind === "inFlow";
}
