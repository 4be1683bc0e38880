// What is left of a pointcut for the running program to decide.
import type { ExternalImport } from "../project/aspect-source.js";
import type { AnnotationUse, Literal, Type, TypeDeclaration } from "../project/model.js";

/** Something that a join point has. */
export type Value =
  | { readonly kind: "this" | "target" | "outcome" }
  /** A negative index counts from the end. */
  | { readonly kind: "argument"; readonly index: number }
  | { readonly kind: "annotations"; readonly uses: readonly AnnotationUse[]; readonly bindsAll: boolean };

export type Test =
  | { readonly kind: "typeof"; readonly name: string }
  | { readonly kind: "equals"; readonly literal: Literal }
  | { readonly kind: "array" }
  /** The value's class carries the hidden mark of that class or interface. */
  | { readonly kind: "marked"; readonly declaration: TypeDeclaration }
  | { readonly kind: "instanceof"; readonly name: string; readonly from: ExternalImport | "global" };

export type Residue =
  | { readonly kind: "always" | "never" }
  | { readonly kind: "and" | "or"; readonly operands: readonly Residue[] }
  | { readonly kind: "not"; readonly operand: Residue }
  | { readonly kind: "test"; readonly value: Value; readonly test: Test }
  | { readonly kind: "argumentCount"; readonly count: number; readonly orMore: boolean }
  /** Kept in the tree, because the rest of the pointcut may yet make it irrelevant. */
  | { readonly kind: "untestable"; readonly type: Type };

export const ALWAYS: Residue = { kind: "always" };
export const NEVER: Residue = { kind: "never" };

export function decided(matches: boolean): Residue {
  return matches ? ALWAYS : NEVER;
}

export function all(residues: readonly Residue[]): Residue {
  return join("and", residues, ALWAYS, NEVER);
}

export function any(residues: readonly Residue[]): Residue {
  return join("or", residues, NEVER, ALWAYS);
}

function join(kind: "and" | "or", residues: readonly Residue[], neutral: Residue, absorbing: Residue): Residue {
  if (residues.includes(absorbing)) return absorbing;
  const operands = residues.filter((residue) => residue !== neutral);
  return operands.length > 1 ? { kind, operands } : (operands[0] ?? neutral);
}

export function not(residue: Residue): Residue {
  if (residue === ALWAYS || residue === NEVER) return decided(residue === NEVER);
  return residue.kind === "not" ? residue.operand : { kind: "not", operand: residue };
}

export function leavesOf(residue: Residue): Residue[] {
  if (residue.kind === "and" || residue.kind === "or") return residue.operands.flatMap(leavesOf);
  return residue.kind === "not" ? leavesOf(residue.operand) : [residue];
}

export function untestableTypeIn(residue: Residue): Type | undefined {
  return leavesOf(residue).find((leaf) => leaf.kind === "untestable")?.type;
}

export function isSameValue(left: Value, right: Value): boolean {
  if (left.kind === "argument" && right.kind === "argument") return left.index === right.index;
  if (left.kind === "annotations" && right.kind === "annotations") return left.uses[0] === right.uses[0];
  return left.kind === right.kind;
}
