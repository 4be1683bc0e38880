// After advice at an execution treats all callers alike. If one has handled the promise that it passes in, each gets its own
// promise back, and the advice's watch then counts as handling it for those that ignore it too.
import { isAfterKind, type Advice } from "../../aspects/aspect.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import { outcomeOf, type AdvisedShadow, type Plan } from "../../match/plan/plan.js";
import { placedShadow } from "../../match/search/describe.js";

export function hiddenRejections(advice: Advice, plan: Plan): Finding[] {
  const applied = isAfterKind(advice.kind) ? outcomeOf(plan, advice).applied : [];
  return applied.filter(mayLeavePromise).flatMap(({ shadow }) =>
    (shadow.callsIgnoringNewPromise ?? []).map((location) => {
      const { declaringType, name } = shadow.member;
      const signature = declaringType.kind === "module" ? name : `${declaringType.name}.${name}`;
      const notes = [
        `This call ignores its promise, and the advice at ${placedShadow(shadow)} would keep a rejection from being reported.`,
        "Another caller has handled or stored the promise that it gets from there, so the advice cannot hand out a new one.",
        `Await or catch this promise, or advise call(${signature}), which treats each caller by itself.`,
      ];
      return finding("cannotWeave", location, [advice.name], notes);
    }),
  );
}

function mayLeavePromise(advised: AdvisedShadow): boolean {
  const replacesPromise = advised.advice.some(({ advice }) => advice.isAsync || advice.hasThrow);
  return !replacesPromise && advised.timing !== "async" && advised.timing !== "value";
}
