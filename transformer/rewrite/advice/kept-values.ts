// Whether the caller must get the very promise that a join point returns. Where that differs from call to call, woven code
// notes each value that other code holds, and the join point asks whether its result is among those.
//
//   return cache.get(id) ?? load(id);    =>    return kept(cache.get(id)) ?? load(id);
//   job.catch(report); track(job);       =>    job.catch(report); track(kept(job));
import { mayRelayPromise } from "../../match/patterns/timing.js";
import type { AdvisedShadow, Plan } from "../../match/plan/plan.js";
import { isFollowedByFlow, isOverrideAt } from "../../match/plan/super-routes.js";
import type { KeptValue, Shadow } from "../../model/model.js";
import { hole, js } from "../code/code.js";
import { edit, type Edit } from "../code/edits.js";
import { layersOf, runsAfter, wrapsRest } from "../code/layers.js";
import type { WovenModule } from "../module/woven-module.js";

/** `always` also stands where a value cannot be noted: a rejection that goes unreported does less harm than a false one. */
export function keepingAt(excluded: Plan["excluded"], shadow: Shadow): "never" | "sometimes" | "always" {
  if (!shadow.keepsPromise) return "never";
  const canBeNoted = ({ unit, isNoweave }: KeptValue): boolean => {
    if (!unit || isNoweave) return false;
    if (unit === shadow.unit) return true;
    return !unit.dependency && !shadow.unit.dependency && !excluded.has(unit) && unit.module.format !== "script";
  };
  return shadow.keptValues?.every(canBeNoted) ? "sometimes" : "always";
}

/** The values that the after advice and the flows at a shadow need to have noted. */
export function valuesToNote({ project, excluded }: Plan, advised: AdvisedShadow): readonly KeptValue[] {
  const layers = layersOf(advised);
  const entersFlow = layers.some((layer) => !("advice" in layer) && wrapsRest(layer));
  const { shadow, timing } = advised;
  const isFollowedOverride = isOverrideAt(project, shadow) && isFollowedByFlow(project, shadow);
  if (!entersFlow && !isFollowedOverride && !layers.some(runsAfter)) return [];
  if (timing === "async" || timing === "generator") return [];
  if (timing === "value" && !(entersFlow && mayRelayPromise(shadow))) return [];
  return keepingAt(excluded, shadow) === "sometimes" ? shadow.keptValues! : [];
}

export function noteKept(module: WovenModule, { span, mark }: KeptValue): Edit {
  return edit("expression", span, js`${module.runtime(mark)}(${hole(span)})`);
}
