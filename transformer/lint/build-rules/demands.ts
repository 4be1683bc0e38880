// A rule of the form `P && !contains(Q)` or `P && !reaches(Q)` demands `Q` of each place that `P` matches.
import type { CodePointcut, Pointcut } from "../../aspects/aspect.js";
import { childrenOf } from "../../aspects/bindings.js";

export interface Demands {
  readonly subjects: Pointcut;
  readonly demanded: readonly CodePointcut[];
}

/** Undefined for a rule of any other form. */
export function demandsOf(pointcut: Pointcut): Demands | undefined {
  const parts = conjunctsOf(pointcut);
  const demanded = parts.flatMap((part) => demandIn(part) ?? []);
  const operands = parts.filter((part) => !demandIn(part));
  if (demanded.length === 0) return undefined;
  return { subjects: operands.length === 1 ? operands[0]! : { ...pointcut, kind: "and", operands }, demanded };
}

function conjunctsOf(pointcut: Pointcut): readonly Pointcut[] {
  return pointcut.kind === "and" ? childrenOf(pointcut).flatMap(conjunctsOf) : [pointcut];
}

function demandIn(part: Pointcut): CodePointcut | undefined {
  const [negated, another] = part.kind === "not" ? conjunctsOf(part.operand) : [];
  return !another && (negated?.kind === "contains" || negated?.kind === "reaches") ? negated : undefined;
}
