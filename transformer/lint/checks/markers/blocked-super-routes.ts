// The calls that lead from an override to its base class, and cannot both get advice and say which markers are applied.
// Both would rewrite the callee. Without the second, the base class would apply its markers again.
import { finding, type Finding } from "../../../diagnostics/rules.js";
import { groupBy } from "../../../group-by.js";
import { markersAround } from "../../../match/plan/inherited-markers.js";
import type { Plan } from "../../../match/plan/plan.js";
import { mayBeOnRoute, routeShadowsIn, superRoutesAt, type SuperRoute } from "../../../match/plan/super-routes.js";
import type { Shadow } from "../../../model/model.js";
import type { SuperUse } from "../../../model/shapes.js";

export function blockedSuperRoutes({ project, shadows }: Plan): Finding[] {
  const calls = shadows
    .map(({ shadow }) => shadow)
    .filter((shadow) => shadow.kind === "method-call" && mayBeOnRoute(project, shadow));
  return [...groupBy(calls, ({ unit }) => unit)].flatMap(([unit, advised]) =>
    routeShadowsIn(project, unit)
      .flatMap((shadow) => superRoutesAt(project, shadow))
      .flatMap((route) =>
        advised.filter((call) => route.uses.some((use) => isCalleeOf(use, call))).map((call) => blocked(route, call)),
      ),
  );

  function blocked({ member }: SuperRoute, { location, member: callee }: Shadow): Finding {
    const marker = markersAround(project, member)[0]?.name ?? "an inherited marker";
    const cause = `This call of ${callee.name} leads to the base class's ${member.name}, and has advice too. The marker would apply twice.`;
    const fix = "Move any await or yield out of its arguments into a variable, and end any optional chain at the call.";
    return finding("markerNotWoven", location, [marker, `${member.declaringType.name}.${member.name}`], [cause, fix]);
  }
}

function isCalleeOf({ kind, span, isSuper }: SuperUse, { shape }: Shadow): boolean {
  if (kind !== "function" || isSuper || shape.kind !== "call") return false;
  const { chain } = shape;
  return chain.span.start === span.start && chain.base !== "super" && chain.links.some(({ end }) => end === span.end);
}
