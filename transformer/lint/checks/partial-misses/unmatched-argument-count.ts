// Once `add(item)` has become `add(item, count)`, `args(item)` passes over it, and still matches `remove(item)`.
import { locationIn } from "../../../aspects/excerpts.js";
import { listed } from "../../../diagnostics/places.js";
import { finding, type Finding } from "../../../diagnostics/rules.js";
import type { Plan } from "../../../match/plan/plan.js";
import { placedShadow } from "../../../match/search/describe.js";
import type { Shadow } from "../../../model/model.js";
import { printPointcut } from "../../../pointcut/print.js";
import { ELLIPSIS } from "../../../pointcut/syntax.js";
import { argsSitesOf, namesOf, positionsOf, rewriteNotes, slotsOf, withSlots } from "./args-sites.js";
import { isFromLibrary, type PointcutUse } from "./pointcut-uses.js";

export function unmatchedArgumentCount({ advice, matchesNothing }: PointcutUse, plan: Plan): Finding[] {
  if (!advice) return [];
  return argsSitesOf(plan, advice).flatMap((site) => {
    const { part } = site;
    const slots = slotsOf(part);
    // Advice from a package of the workspace gets no `adviceDidNotMatch` for one project.
    const isExplained = matchesNothing && !isFromLibrary(plan.project, part);
    if (isExplained || slots.includes(ELLIPSIS)) return [];
    const wider = withSlots(part, [...slots, ELLIPSIS]);
    const passedOver = site.shadows.filter(
      (shadow) =>
        slots.every((slot, index) => namesOf(slot).length === 0 || positionsOf(slot, shadow).includes(index)) &&
        (site.misses(shadow) || hasRestAfter(slots.length, shadow)) &&
        site.matchesWith(wider, shadow),
    );
    if (passedOver.length === 0) return [];
    return finding(
      "unmatchedArgumentCount",
      locationIn(part.text, part.syntax),
      [printPointcut(part.syntax)],
      [
        ...listed(passedOver, (shadow) =>
          site.misses(shadow)
            ? `It does not match ${placedShadow(shadow)}.`
            : `It does not match ${placedShadow(shadow)} when that is given further arguments.`,
        ),
        ...rewriteNotes(advice, part, wider, passedOver),
      ],
    );
  });
}

/** After `add(item, ...more)`, the running program counts the arguments, and leaves out the calls that have more. */
function hasRestAfter(count: number, { kind, signature }: Shadow): boolean {
  return kind.endsWith("-execution") && signature.forms[0]!.parameters[count]?.rest === true;
}
