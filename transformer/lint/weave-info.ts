import { describeShadow } from "../match/describe.js";
import type { Plan } from "../match/plan.js";
import { place } from "./places.js";
import { formatPosition, onOneLine } from "./plain-format.js";

/** One line for each advice at each shadow, for `--showWeaveInfo`. */
export function weaveInfo(plan: Plan): string[] {
  return plan.shadows.flatMap(({ shadow, advice: applied }) =>
    applied.map(({ advice, residue }) => {
      const test = residue.kind === "always" ? "" : " [with runtime test]";
      const text = `${describeShadow(shadow)} advised by ${advice.kind} advice from ${advice.name} (${place(advice.location)})`;
      return `${formatPosition(shadow.location)}: weaveinfo: ${onOneLine(text)}${test}`;
    }),
  );
}
