import { place } from "../diagnostics/places.js";
import type { AdvisedShadow } from "../match/plan.js";

/** Has an internal fault name the join point at which it happened. */
export function atShadow<T>({ shadow }: AdvisedShadow, weave: () => T): T {
  try {
    return weave();
  } catch (cause) {
    throw new Error(`while weaving the ${shadow.kind} of ${shadow.member.name} at ${place(shadow.location)}`, {
      cause,
    });
  }
}
