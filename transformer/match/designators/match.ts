// One pointcut against one shadow.
import type { FlowPointcut, Pointcut, Variable } from "../../aspects/aspect.js";
import { variablesIn } from "../../aspects/bindings.js";
import { derived } from "../../lazy.js";
import type { Project, Shadow } from "../../model/model.js";
import { matchArguments } from "./arguments.js";
import { isCycles, liesOnCycle } from "./cycles.js";
import { matchNarrowing } from "./designators.js";
import { kindOfShadow, kindPickedBy } from "./kinds.js";
import { allOf, anyOf, bound, matchIf, NO_MATCH, type Match } from "./matches.js";
import { matchesDeclaration } from "../patterns/names.js";
import { NEVER, not, type Value } from "./residue.js";
import { matchesSubject, subjectAt } from "./signatures.js";
import { matchesUsed } from "./uses.js";

export function matchPointcut(project: Project, pointcut: Pointcut, shadow: Shadow, whole = pointcut): Match {
  switch (pointcut.kind) {
    case "and":
      return matchConjunction(project, pointcut, shadow, whole);
    case "or":
      return anyOf(pointcut.operands.map((operand) => matchPointcut(project, operand, shadow, whole)));
    case "not": {
      // The only bindings here are those that an `if()` inside needs.
      const { residue, bindings } = matchPointcut(project, pointcut.operand, shadow, whole);
      return { residue: not(residue), bindings };
    }
    case "kinded":
      return kindPickedBy(pointcut) === kindOfShadow(shadow) ? matchKinded(project, pointcut, shadow) : NO_MATCH;
    case "cflow":
      return flowMatch(pointcut);
    case "if":
      return bound({
        kind: "condition",
        owner: pointcut.owner,
        method: pointcut.method,
        parameters: pointcut.parameters,
      });
    default:
      return matchNarrowing(project, pointcut, shadow, whole);
  }
}

function matchKinded(project: Project, pointcut: Pointcut & { kind: "kinded" }, shadow: Shadow): Match {
  const { signature, type, used, scope } = pointcut;
  if (used) return matchIf(matchesUsed(used, shadow, scope));
  if (isCycles(pointcut)) return matchIf(liesOnCycle(project, pointcut, shadow));
  if (signature) return matchIf(matchesSubject(signature, subjectAt(project, shadow), scope));
  if (!type) return matchIf(true);
  if (shadow.kind !== "exception-handler") return matchIf(matchesDeclaration(type, shadow.member.declaringType, scope));
  // A `catch` clause declares no type, so it is the error that is tested.
  return matchArguments(
    project,
    [{ variable: undefined, constraints: [{ kind: "pattern", pattern: type, scope }] }],
    shadow.arguments,
  );
}

const flowMatch = derived((flow: FlowPointcut): Match => {
  const values = variablesIn(flow).map((variable, index): [Variable, Value] => [
    variable,
    { kind: "flow", flow, index },
  ]);
  return { residue: { kind: "inFlow", flow }, bindings: new Map(values) };
});

/** Tries the operands that need no types first, but keeps their run-time tests in the order written. */
function matchConjunction(
  project: Project,
  pointcut: Pointcut & { kind: "and" | "or" },
  shadow: Shadow,
  whole: Pointcut,
): Match {
  const matches: Match[] = [];
  for (const index of cheapestFirst(pointcut)) {
    const match = matchPointcut(project, pointcut.operands[index]!, shadow, whole);
    if (match.residue === NEVER) return NO_MATCH;
    matches[index] = match;
  }
  return allOf(matches);
}

const COSTS: Partial<Record<Pointcut["kind"], number>> = {
  within: 0,
  this: 2,
  target: 2,
  args: 2,
  contains: 3,
  reaches: 4,
};

const cheapestFirst = derived(({ operands }: Pointcut & { kind: "and" | "or" }): readonly number[] => {
  const cost = (part: Pointcut): number => {
    const { kind } = part.kind === "not" && "pointcut" in part.operand ? part.operand : part;
    return COSTS[kind] ?? 1;
  };
  return [...operands.keys()].sort((a, b) => cost(operands[a]!) - cost(operands[b]!));
});
