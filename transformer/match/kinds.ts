// Which kinds of join point a pointcut is about, and the cheap test by name that comes before any other.
import type { Pointcut } from "../aspects/aspect.js";
import { matchesWord } from "../pointcut/wildcards.js";
import type { JoinPointKind } from "../project/model.js";
import { localFunction } from "./signatures.js";

/** For each kind, the patterns of which a member's name must match one. */
export type Reach = ReadonlyMap<JoinPointKind, readonly string[]>;

const ANY_NAME = ["*"];

export const JOIN_POINT_KINDS: readonly JoinPointKind[] = [
  "method-execution",
  "method-call",
  "constructor-execution",
  "constructor-call",
  "field-get",
  "field-set",
  "exception-handler",
  "staticinitialization",
  "adviceexecution",
];

export function reachOf(pointcut: Pointcut): Reach {
  const entries = JOIN_POINT_KINDS.map((kind): [JoinPointKind, readonly string[]] => {
    const restricted = restrictedTo(kind, pointcut);
    return [kind, restricted ? namesFor(kind, restricted) : []];
  });
  return new Map(entries.filter(([, names]) => names.length > 0));
}

export function reaches(names: readonly string[], name: string): boolean {
  return names.some((pattern) => matchesWord(pattern, name));
}

function namesFor(kind: JoinPointKind, pointcut: Pointcut): readonly string[] {
  switch (pointcut.kind) {
    case "kinded":
      if (pointcut.joinPoint !== kind) return [];
      if (!pointcut.signature) return ANY_NAME;
      return [localFunction(pointcut.signature, pointcut.scope)?.name ?? pointcut.signature.name];
    case "or":
      return pointcut.operands.flatMap((operand) => namesFor(kind, operand));
    case "and": {
      // Every operand must match, so the names of any one will do.
      const each = pointcut.operands.map((operand) => namesFor(kind, operand));
      return each.find((names) => names.length === 0) ?? each.find((names) => !names.includes("*")) ?? ANY_NAME;
    }
    default:
      return ANY_NAME;
  }
}

/**
 * The part of a pointcut that can match a kind of join point. A way of matching that passes through no designator
 * such as `call` means method execution, so for any other kind those ways are cut out.
 */
export function restrictedTo(kind: JoinPointKind, pointcut: Pointcut): Pointcut | undefined {
  return kind === "method-execution" ? pointcut : throughKinded(pointcut);
}

/** Returns the very same object where nothing has to be cut. */
function throughKinded(pointcut: Pointcut): Pointcut | undefined {
  switch (pointcut.kind) {
    case "kinded":
      return pointcut;
    case "not": {
      const inverse = negated(pointcut.operand);
      return inverse && throughKinded(inverse);
    }
    case "or": {
      const operands = pointcut.operands.map(throughKinded);
      if (operands.every((operand, index) => operand === pointcut.operands[index])) return pointcut;
      const kept = operands.filter((operand) => operand !== undefined);
      return kept.length > 0 ? { ...pointcut, operands: kept } : undefined;
    }
    case "and": {
      const operands = pointcut.operands.map(throughKinded);
      if (operands.some((operand, index) => operand === pointcut.operands[index])) return pointcut;
      const ways = operands.flatMap((operand, index) =>
        operand ? { ...pointcut, operands: pointcut.operands.with(index, operand) } : [],
      );
      return ways.length > 1 ? { ...pointcut, kind: "or", operands: ways } : ways[0];
    }
    default:
      return undefined;
  }
}

/** Moves a negation one level inwards, where there is one to move into. */
function negated(pointcut: Pointcut): Pointcut | undefined {
  if (pointcut.kind === "not") return pointcut.operand;
  if (pointcut.kind !== "and" && pointcut.kind !== "or") return undefined;
  const operands = pointcut.operands.map((operand): Pointcut => ({ ...operand, kind: "not", operand }));
  return { ...pointcut, kind: pointcut.kind === "and" ? "or" : "and", operands };
}
