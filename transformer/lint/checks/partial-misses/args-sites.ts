// The shadows at which an `args()` has the last word, because all the rest of its pointcut matches.
import type { Advice, Operand, Pointcut } from "../../../aspects/aspect.js";
import { childrenOf } from "../../../aspects/bindings.js";
import { replacingPart } from "../../../aspects/excerpts.js";
import type { Note } from "../../../diagnostics/rules.js";
import { memoized } from "../../../lazy.js";
import { restrictedAt } from "../../../match/designators/kinds.js";
import { matchPointcut } from "../../../match/designators/match.js";
import { NEVER } from "../../../match/designators/residue.js";
import { applyAdvice } from "../../../match/plan/apply.js";
import { aspectCodeTest } from "../../../match/plan/make-plan.js";
import type { Plan } from "../../../match/plan/plan.js";
import { search, searchedUnits } from "../../../match/search/search.js";
import type { Shadow } from "../../../model/model.js";
import { printPointcut } from "../../../pointcut/print.js";
import { ELLIPSIS, simpleName, type Ellipsis, type PointcutSyntax } from "../../../pointcut/syntax.js";
import { canBeEdited } from "./pointcut-uses.js";

export type ArgsPart = Pointcut & { readonly kind: "args" };

/** One operand of `args()`, as it is matched and as it is written. */
export type Slot = Ellipsis | { readonly operand: Operand; readonly syntax: WrittenOperand };
type WrittenOperand = Exclude<(PointcutSyntax & { kind: "args" })["operands"][number], Ellipsis>;

export interface ArgsSite {
  readonly part: ArgsPart;
  /** The advice's pointcut or that of a `cflow` in it, without the branches of `||` that lack the part. */
  readonly branch: Pointcut;
  readonly shadows: readonly Shadow[];
  /** Whether the branch would match with that in place of the part. */
  matchesWith(args: ArgsPart, shadow: Shadow): boolean;
  /** Whether the advice misses the shadow as it is written: in all its branches, and by all its decorators. */
  misses(shadow: Shadow): boolean;
}

export const argsSitesOf = memoized((plan: Plan, advice: Advice): readonly ArgsSite[] =>
  argsPartsIn(advice.pointcut, advice.pointcut)
    .filter(({ part }) => canBeEdited(plan.project, part) && slotsOf(part).some((slot) => namesOf(slot).length > 0))
    .map(({ part, root }) => siteOf(plan, advice, root, part)),
);

function argsPartsIn(part: Pointcut, root: Pointcut): { part: ArgsPart; root: Pointcut }[] {
  if (part.kind === "args") return [{ part, root }];
  if (part.kind === "not") return [];
  if (part.kind === "contains" || part.kind === "reaches") return [];
  return childrenOf(part).flatMap((child) => argsPartsIn(child, part.kind === "cflow" ? child : root));
}

function siteOf(plan: Plan, advice: Advice, root: Pointcut, part: ArgsPart): ArgsSite {
  const { project, aspects, excluded } = plan;
  const isFlow = root !== advice.pointcut;
  const matches = (owner: Advice, pointcut: Pointcut, shadow: Shadow): boolean => {
    const restricted = restrictedAt(project, shadow, pointcut);
    if (!restricted) return false;
    if (isFlow) return matchPointcut(project, restricted, shadow).residue !== NEVER;
    return applyAdvice(project, owner, restricted, shadow) !== undefined;
  };
  const open = branchWith(root, part, withSlots(part, [ELLIPSIS]))!;
  const units = searchedUnits(project).filter((unit) => !excluded.has(unit));
  const shadows: Shadow[] = [];
  search(
    { project, units, aspects, isAspectCode: aspectCodeTest(project, aspects) },
    [{ pointcut: open }],
    (shadow) => {
      if (!shadow.obstacle && matches(advice, open, shadow)) shadows.push(shadow);
    },
  );
  const twins = advice.aspect.advice.filter(({ method, kind }) => method === advice.method && kind === advice.kind);
  return {
    part,
    branch: open,
    shadows,
    matchesWith: (args, shadow) => matches(advice, branchWith(root, part, args)!, shadow),
    misses: (shadow) =>
      isFlow ? !matches(advice, root, shadow) : !twins.some((twin) => matches(twin, twin.pointcut, shadow)),
  };
}

/** Undefined if the pointcut does not hold the part. */
function branchWith(pointcut: Pointcut, part: Pointcut, replacement: Pointcut): Pointcut | undefined {
  if (pointcut === part) return replacement;
  if (pointcut.kind !== "and" && pointcut.kind !== "or") return undefined;
  for (const [index, operand] of pointcut.operands.entries()) {
    const changed = branchWith(operand, part, replacement);
    if (!changed) continue;
    return pointcut.kind === "or" ? changed : { ...pointcut, operands: pointcut.operands.with(index, changed) };
  }
  return undefined;
}

export function slotsOf({ operands, syntax }: ArgsPart): Slot[] {
  const written = (syntax as PointcutSyntax & { kind: "args" }).operands;
  return operands.map((operand, index) =>
    operand === ELLIPSIS ? operand : { operand, syntax: written[index] as WrittenOperand },
  );
}

export function withSlots(part: ArgsPart, slots: readonly Slot[]): ArgsPart {
  const operands = slots.map((slot) => (slot === ELLIPSIS ? slot : slot.syntax));
  return {
    ...part,
    operands: slots.map((slot) => (slot === ELLIPSIS ? slot : slot.operand)),
    syntax: { ...part.syntax, kind: "args", operands },
  };
}

/** The name that a slot binds: as it is written, and as the advice has it. Those can differ in a named pointcut. */
export function namesOf(slot: Slot): string[] {
  if (slot === ELLIPSIS || slot.operand.constraints[0]?.kind !== "type") return [];
  return [simpleName(slot.syntax)!, ...(slot.operand.variable ? [slot.operand.variable.name] : [])];
}

/** The positions at which the shadow's member, in any of its overloads, has a parameter with the slot's name. */
export function positionsOf(slot: Slot, { signature }: Shadow): number[] {
  const names = namesOf(slot);
  return signature.forms
    .map(({ parameters }) => parameters.findIndex(({ name }) => names.includes(name)))
    .filter((position) => position >= 0);
}

/** The pointcut with other operands. Where those would break a `proceed` of the advice, an editor must not apply it. */
export function rewriteNotes(advice: Advice, part: ArgsPart, better: ArgsPart, shadows: readonly Shadow[]): Note[] {
  const { text, syntax } = part;
  const args = printPointcut(better.syntax);
  const write = `Write: ${text.value.slice(0, syntax.start)}${args}${text.value.slice(syntax.end)}`;
  const counts = advice.kind === "around" ? (advice.joinPointUse?.proceedCalls ?? []).map(({ count }) => count) : [];
  const short = counts.find((count) => count > 0 && shadows.some((shadow) => shadow.arguments.fixed.length > count));
  if (short === undefined) return [{ text: write, fixes: replacingPart(text, syntax, args) }];
  return [write, `Then pass the other arguments on too, by ending those of proceed() with ...jp.args.slice(${short}).`];
}
