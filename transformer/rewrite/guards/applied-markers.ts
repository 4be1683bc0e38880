// Has an inherited marker apply once to a call. The runtime's `applied-markers.ts` carries the message.
//
//   in the override:  super.charge(amount)  =>  withApplied(this, [["charge", [KEY, OVERRIDE]]], super.charge)(amount)
//   in the base:      const _applied = takeApplied(this, "charge", BASE);
//                     return !_applied?.includes(KEY) ? ADVICE : charge(amount);
//
// The message names no class, because only the running program knows which one `super` is. A function between the two,
// such as a mixin's override or a helper method, does both: it takes the message, and passes it on.
//
// Where an override may have a way there that is not seen, its code runs as `asOverride(this, MESSAGE, ..., () => CODE)`.
import { groupBy } from "../../group-by.js";
import { hashOf } from "../../hash.js";
import { overlay } from "../../lazy.js";
import { hasComputedBase } from "../../match/designators/guards.js";
import { inheritedMarkersServed } from "../../match/plan/inherited-markers.js";
import type { AdvisedShadow, AppliedAdvice } from "../../match/plan/plan.js";
import { all, ALWAYS, type Residue } from "../../match/designators/residue.js";
import {
  isFollowedByFlow,
  isOverrideAt,
  mayBeWrapped,
  mayOverrideWatched,
  mayOverrideWrapped,
  mayWait,
  needsFlowToBase,
  superRoutesAt,
} from "../../match/plan/super-routes.js";
import { isBuiltIn } from "../../model/built-in-aspects.js";
import type { Member, Shadow } from "../../model/model.js";
import type { SuperUse } from "../../model/shapes.js";
import { overriddenBy } from "../../model/signatures.js";
import { keepingAt } from "../advice/kept-values.js";
import { hole, js, list, literal, type Code } from "../code/code.js";
import { edit, type Edit } from "../code/edits.js";
import type { WovenModule } from "../module/woven-module.js";

function shortHash(text: string): string {
  return hashOf(text).slice(0, 8);
}

/** A guard's key starts with `!`. The runtime trusts it only in a message. */
function keysOf({ project }: WovenModule, applied: AppliedAdvice, shadow: Shadow): string[] {
  return inheritedMarkersServed(project, applied, shadow).map(
    (use) => `${isBuiltIn(use, "Authorized") ? "!" : ""}${shortHash(`${applied.advice.name} ${use.key}`)}`,
  );
}

/** Tells this function from the other overrides of its member. */
function keyOfOverride({ location, member, shape }: Shadow, kind = shape.kind): string {
  return shortHash(`${location.path} ${location.start} ${member.declaringType.key} ${kind}`);
}

/** The guards around several decorators of one member share their code, and a call goes through them all. */
function isAroundDecorator({ shape }: Shadow): boolean {
  return shape.kind === "heldFunction" && !("value" in shape);
}

function isOverride({ project }: WovenModule, { shadow }: AdvisedShadow): boolean {
  return !isAroundDecorator(shadow) && isOverrideAt(project, shadow);
}

export function runsAsOverride(module: WovenModule, advised: AdvisedShadow): boolean {
  return isOverride(module, advised) && isFollowedByFlow(module.project, advised.shadow);
}

/** `call` is an expression that runs the shadow's own code. */
export function asOverride(module: WovenModule, advised: AdvisedShadow, self: string, call: Code): Code {
  if (!runsAsOverride(module, advised)) return call;
  const { member, enclosingTypes } = advised.shadow;
  // A function that is assigned to an inherited member stands below that member.
  const isBelowAll = hasComputedBase(member.declaringType) || !enclosingTypes.includes(member.declaringType);
  const depth = isBelowAll ? "1 / 0" : `${overriddenBy(member).length}`;
  const isKept =
    mayWait(advised) && advised.timing !== "async" && keepingAt(module.excluded, advised.shadow) === "always";
  const args = [
    self,
    messageOf(module, advised, member),
    depth,
    isKept ? '"same"' : `${mayWait(advised)}`,
    js`() => ${call}`,
  ];
  return js`${module.runtime("asOverride")}(${list(args)})`;
}

function addressOf({ name, modifiers }: Member): string {
  return literal(`${modifiers.includes("set") ? "set " : ""}${name}`);
}

/** Holds what has been applied to the call of `member`, which the function at the shadow is, or is a helper of. */
function variableOf(module: WovenModule, shadow: Shadow, member: Member): string {
  return module.name(member === shadow.member ? "applied" : `applied_${shortHash(member.name)}`);
}

/** The same advice, under the condition that no caller has applied it. `statements` must come ahead of it. */
export function unlessApplied(
  module: WovenModule,
  advised: AdvisedShadow,
  self: string,
): { readonly advised: AdvisedShadow; readonly statements: readonly Code[] } {
  const { shadow } = advised;
  const advice = advised.advice.map((applied): AppliedAdvice => {
    const keys = keysOf(module, applied, shadow);
    if (keys.length === 0) return applied;
    const claim: Residue = applied.residue === ALWAYS ? ALWAYS : { kind: "claimed", keys, by: keyOfOverride(shadow) };
    return { ...applied, residue: all([{ kind: "notApplied", keys }, applied.residue, claim]) };
  });
  const isServed = advice.some((applied, index) => applied !== advised.advice[index]);
  const routed = superRoutesAt(module.project, shadow).map(({ member }) => member);
  const takesOwn = isServed || isOverride(module, advised);
  const hasTests = advised.advice.some((each) => each.residue !== ALWAYS && keysOf(module, each, shadow).length > 0);
  const statements = [...new Set(takesOwn ? [shadow.member, ...routed] : routed)].map((member) => {
    const taken = taking(module, shadow, member, self);
    const sharesClaims = hasTests && member === shadow.member && isOverride(module, advised);
    return `const ${variableOf(module, shadow, member)} = ${sharesClaims ? `${module.runtime("withClaims")}(${taken})` : taken};`;
  });
  return { advised: isServed ? overlay(advised, { advice }) : advised, statements };
}

function taking(module: WovenModule, shadow: Shadow, member: Member, self: string): string {
  const take = module.runtime("takeApplied");
  if (member !== shadow.member) return `${take}(${self}, ${addressOf(member)})`;
  const args = `${self}, ${addressOf(member)}, ${literal(keyOfOverride(shadow))}`;
  const mayRunLate = shadow.shape.kind === "function" && !shadow.shape.arrow && mayBeWrapped(member);
  const depth = overriddenBy(member).length;
  if (depth > 0) return `${take}(${args}, ${mayRunLate ? "arguments" : "void 0"}, ${depth})`;
  return `${take}(${args}${mayRunLate ? ", arguments" : ""})`;
}

/** What the function has been told. For its own member, also what its advice has certainly applied. */
function messageOf(module: WovenModule, { shadow, advice }: AdvisedShadow, member: Member): Code {
  const received = variableOf(module, shadow, member);
  if (member !== shadow.member) return `[${addressOf(member)}, ${received}]`;
  const keys = advice.filter(({ residue }) => residue === ALWAYS).flatMap((each) => keysOf(module, each, shadow));
  // By the time that a member's own code runs, the call has been through the guards around its decorators too.
  const passed = [keyOfOverride(shadow), ...(mayBeWrapped(member) ? [keyOfOverride(shadow, "heldFunction")] : [])];
  const own = isAroundDecorator(shadow) ? keys : [...keys, ...new Set(passed)];
  return js`[${addressOf(member)}, [${list([`...(${received} ?? [])`, ...own.map((key) => literal(key))])}]]`;
}

function telling(
  module: WovenModule,
  advised: AdvisedShadow,
  members: readonly Member[],
  { self, isSuper }: { readonly self: string; readonly isSuper: boolean },
  code: Code,
): Code {
  const { declaringType } = advised.shadow.member;
  const isWrapped = members.some((member) => mayOverrideWrapped(module.project, member, declaringType));
  const route = [
    ...(isSuper ? ["isDirect: true"] : []),
    ...(isSuper && hasComputedBase(declaringType) ? ["mayRepeat: true"] : []),
    ...(isWrapped ? ["isWrapped: true"] : []),
    ...(isWrapped && mayWait(advised) ? ["mayWait: true"] : []),
    ...(mayWait(advised) && members.some((member) => mayOverrideWatched(module.project, member, declaringType))
      ? ["isWatched: true"]
      : []),
    ...(isWrapped && mayWait(advised) && isOnlyWay(module, members) ? ["isOnlyWay: true"] : []),
  ];
  const messages = list(members.map((member) => messageOf(module, advised, member)));
  const rest = route.length > 0 ? `, { ${route.join(", ")} }` : "";
  return js`${module.runtime("withApplied")}(${self}, [${messages}], ${code}${rest})`;
}

/** It is only of use in a browser, where no flow follows a call through a library's decorator. */
function isOnlyWay({ project }: WovenModule, members: readonly Member[]): boolean {
  return project.isForBrowser && members.every(({ name }) => project.waysToBase(name) !== "any");
}

/** An expression for `code`, a function that stands for `target`, that tells it what has been applied at the shadow. */
export function tellingOf(module: WovenModule, advised: AdvisedShadow, target: Member, self: string, code: Code): Code {
  const isServed = advised.advice.some((applied) => keysOf(module, applied, advised.shadow).length > 0);
  return isServed ? telling(module, advised, [target], { self, isSuper: false }, code) : code;
}

export function tellSuper(module: WovenModule, advised: AdvisedShadow): Edit[] {
  const routes = superRoutesAt(module.project, advised.shadow);
  const places = routes.flatMap(({ member, uses }) => uses.map((use) => ({ member, use })));
  // One helper may lead to several members.
  return [...groupBy(places, ({ use }) => `${use.span.start} ${use.span.end}`).values()].map((same) => {
    const { use } = same[0]!;
    const members = same.map(({ member }) => member);
    const tell = (code: Code): Code => telling(module, advised, members, { self: "this", isSuper: use.isSuper }, code);
    return edit("expression", use.span, rewritten(module, use, tell));
  });
}

/** Keeps an override's closures in its call, where they may reach the base class by a way that has no message. */
export function tieClosures(module: WovenModule, advised: AdvisedShadow): Edit[] {
  const { shape } = advised.shadow;
  const closures =
    shape.kind === "function" &&
    isFollowedByFlow(module.project, advised.shadow) &&
    needsFlowToBase(module.project, advised)
      ? shape.closures?.()
      : [];
  return (closures ?? []).map((span) =>
    edit("expression", span, js`${module.runtime("inTheseOverrides")}(${hole(span)})`),
  );
}

function rewritten(module: WovenModule, use: SuperUse, tell: (code: Code) => Code): Code {
  switch (use.kind) {
    case "function":
      return tell(hole(use.span));
    case "evaluation":
      return js`${tell(js`() => ${hole(use.span)}`)}()`;
    case "write": {
      const stored = module.name("stored");
      return js`${tell(js`(${stored}) => ${hole(use.access)} = ${stored}`)}(${hole(use.value)})`;
    }
  }
}
