// The shadow that advice which applies nowhere was most likely meant for.
import type { Advice } from "../../aspects/aspect.js";
import type { Plan } from "../../match/plan.js";
import type { Shadow } from "../../project/model.js";
import { candidateRounds } from "./candidates.js";
import { Distance, distanceOf, type Flaw, type Miss } from "./miss.js";
import { missesAt } from "./misses.js";
import { outcomeFlaws, placeFlaws } from "./obstacles.js";

/** How many shadows that already fail by name may have their types worked out. The matcher has seen to the others. */
const MAX_TYPED = 100;

export interface NearestMiss {
  readonly shadow: Shadow;
  readonly misses: readonly Miss[];
  /** Those of the misses, and whatever else stands in the way. */
  readonly flaws: readonly Flaw[];
  readonly distance: number;
}

/** Undefined if the project has no shadow of the kind at all. Of equals, the first in the source wins. */
export function nearestMiss(plan: Plan, advice: Advice): NearestMiss | undefined {
  const seen = new Set<Shadow>();
  let best: NearestMiss | undefined;
  for (const round of candidateRounds(plan.project, advice.pointcut)) {
    const fresh = round.filter((shadow) => !seen.has(shadow) && seen.add(shadow));
    best = improved(plan, advice, fresh, best);
    if (best && best.distance <= Distance.detail + 1) break;
  }
  return best;
}

/** The distance by names alone is a lower bound, so most shadows are ruled out before any type is asked for. */
function improved(plan: Plan, advice: Advice, shadows: Shadow[], known: NearestMiss | undefined): typeof known {
  const sketches = shadows.map((shadow) => measure(plan, advice, shadow, true));
  let [best, budget] = [known, MAX_TYPED];
  for (const { shadow, distance } of sketches.sort((a, b) => a.distance - b.distance)) {
    if (best && (distance >= best.distance || best.distance <= Distance.slip)) break;
    if (distance > 0 && budget-- === 0) break;
    const measured = measure(plan, advice, shadow, false);
    if (measured.flaws.length > 0 && (!best || measured.distance < best.distance)) best = measured;
  }
  return best;
}

function measure(plan: Plan, advice: Advice, shadow: Shadow, skipsTypes: boolean): NearestMiss {
  const misses = missesAt({ project: plan.project, shadow, skipsTypes }, advice.pointcut);
  const obstacles = [...placeFlaws(plan, shadow), ...(skipsTypes ? [] : outcomeFlaws(plan, advice, shadow))];
  const distance = distanceOf(misses) + obstacles.reduce((sum, flaw) => sum + flaw.distance, 0);
  return { shadow, misses, flaws: [...misses.flatMap(({ flaws }) => flaws), ...obstacles], distance };
}
