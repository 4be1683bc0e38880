// What a match of `contains()`, `reaches()` or `cycles()` rests on, since that is not at the place itself.
import type { CodePointcut, Pointcut } from "../../aspects/aspect.js";
import { place } from "../../diagnostics/places.js";
import { chainFrom } from "../../match/designators/code.js";
import { isCycles, liesOnCycle, shortestCycleAt } from "../../match/designators/cycles.js";
import { matchPointcut } from "../../match/designators/match.js";
import { NEVER } from "../../match/designators/residue.js";
import { placedShadow } from "../../match/search/describe.js";
import type { Code, Project, Shadow } from "../../model/model.js";

const MOST_STEPS = 12;

/** A sentence for each such part of a pointcut that matches the shadow. */
export function evidenceAt(project: Project, pointcut: Pointcut, shadow: Shadow): string[] {
  if (pointcut.kind === "contains" || pointcut.kind === "reaches") return chainAt(project, pointcut, shadow);
  if (isCycles(pointcut) && liesOnCycle(project, pointcut, shadow))
    return [`The cycle: ${joined(shortestCycleAt(project, pointcut, shadow), String)}`];
  if (pointcut.kind !== "and" && pointcut.kind !== "or") return [];
  const isMatching = (part: Pointcut): boolean =>
    pointcut.kind === "and" || matchPointcut(project, part, shadow).residue !== NEVER;
  return pointcut.operands.filter(isMatching).flatMap((part) => evidenceAt(project, part, shadow));
}

export function chainAt(project: Project, pointcut: CodePointcut, shadow: Shadow): string[] {
  const chain = chainFrom(project, pointcut, shadow);
  if (!chain) return [];
  const { through, end } = chain;
  return [
    through.length > 0 ? `It reaches: ${joined([...through, end], nameOf)}` : `It contains ${placedShadow(end)}.`,
  ];
}

function nameOf(step: Code | Shadow): string {
  if (!("spans" in step)) return placedShadow(step);
  const { owner } = step;
  const name = "declaringType" in owner! ? `${owner.declaringType.name}.${owner.name}` : `new ${owner!.name}`;
  return `${name} (${place(owner!.location)})`;
}

/** It names only the steps that it shows, since each of thousands of matches may have a chain of thousands. */
function joined<Step>(steps: readonly Step[], name: (step: Step) => string): string {
  if (steps.length <= MOST_STEPS + 1) return steps.map(name).join(" -> ");
  const half = MOST_STEPS / 2;
  const skipped = `${steps.length - MOST_STEPS} more`;
  return [...steps.slice(0, half).map(name), skipped, ...steps.slice(-half).map(name)].join(" -> ");
}
