// Has an inherited marker apply once to a call. The runtime's `applied-markers.ts` carries the message.
//
//   in the override:  super.charge(amount)  =>  withApplied(this, "Payments.charge", [KEY], super.charge)(amount)
//   in the base:      const _applied = takeApplied(this, "Payments.charge");
//                     return !_applied?.includes(KEY) ? ADVICE : charge(amount);
import { hashOf } from "../hash.js";
import { overlay } from "../lazy.js";
import { inheritedMarkersServed, markersAround } from "../match/inherited-markers.js";
import type { AdvisedShadow, AppliedAdvice } from "../match/plan.js";
import { all, ALWAYS } from "../match/residue.js";
import type { AnnotationUse, Member } from "../model/model.js";
import type { SuperUse } from "../model/shapes.js";
import { overriddenBy } from "../model/signatures.js";
import { hole, js, literal, type Code } from "./code.js";
import { edit, type Edit } from "./edits.js";
import type { WovenModule } from "./woven-module.js";

function keyOf({ advice }: AppliedAdvice, use: AnnotationUse): string {
  return hashOf(`${advice.name} ${use.key}`).slice(0, 8);
}

/** A library and its users must agree on it, so it has no path. */
function addressOf({ declaringType, name, modifiers }: Member): string {
  return `${modifiers.includes("set") ? "set " : ""}${declaringType.name}.${name}`;
}

/** The same advice, under the condition that no caller has applied it. `statements` must come ahead of it. */
export function unlessApplied(
  module: WovenModule,
  advised: AdvisedShadow,
  self: string,
): { readonly advised: AdvisedShadow; readonly statements: readonly Code[] } {
  const { shadow } = advised;
  const advice = advised.advice.map((applied): AppliedAdvice => {
    const keys = inheritedMarkersServed(applied, shadow).map((use) => keyOf(applied, use));
    return keys.length > 0 ? { ...applied, residue: all([{ kind: "notApplied", keys }, applied.residue]) } : applied;
  });
  if (advice.every((applied, index) => applied === advised.advice[index])) return { advised, statements: [] };
  const take = `const ${module.name("applied")} = ${module.runtime("takeApplied")}(${self}, ${literal(addressOf(shadow.member))});`;
  return { advised: overlay(advised, { advice }), statements: [take] };
}

/** What the advice at a shadow has certainly applied, of the markers that `target` carries. */
function keysFor(advised: AdvisedShadow, target: Member): string[] {
  const carried = markersAround(target).map(({ key }) => key);
  return advised.advice
    .filter(({ residue }) => residue === ALWAYS)
    .flatMap((applied) =>
      inheritedMarkersServed(applied, advised.shadow)
        .filter(({ key }) => carried.includes(key))
        .map((use) => keyOf(applied, use)),
    );
}

/** An expression for `code` that tells `target` what has been applied at the shadow. */
export function tellingOf(module: WovenModule, advised: AdvisedShadow, target: Member, self: string, code: Code): Code {
  const keys = keysFor(advised, target);
  if (keys.length === 0) return code;
  return js`${module.runtime("withApplied")}(${self}, ${literal(addressOf(target))}, ${literal(keys)}, ${code})`;
}

/** The places where an override reaches the member that it overrides, if that has markers which are applied by then. */
export function superUsesToTell(advised: AdvisedShadow): readonly SuperUse[] {
  const { shadow } = advised;
  if (!advised.advice.some((applied) => inheritedMarkersServed(applied, shadow).length > 0)) return [];
  const [target] = overriddenBy(shadow.member);
  if (!target || shadow.shape.kind !== "function" || keysFor(advised, target).length === 0) return [];
  return shadow.shape.superUses?.(shadow.member.name) ?? [];
}

export function tellSuper(module: WovenModule, advised: AdvisedShadow): Edit[] {
  const { member } = advised.shadow;
  const telling = (code: Code): Code => tellingOf(module, advised, overriddenBy(member)[0]!, "this", code);
  return superUsesToTell(advised).map(({ span, access, value }) => {
    const stored = module.name("stored");
    if (value)
      return edit("expression", span, js`${telling(js`(${stored}) => ${hole(access)} = ${stored}`)}(${hole(value)})`);
    return edit(
      "expression",
      span,
      member.modifiers.includes("get") ? js`${telling(js`() => ${hole(access)}`)}()` : telling(hole(access)),
    );
  });
}
