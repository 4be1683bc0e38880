// What is left of a pointcut for the running program to decide.
import type { Condition, FlowPointcut } from "../../aspects/aspect.js";
import type { ExternalImport } from "../../model/aspect-source.js";
import type { AnnotationUse, Literal, Type, TypeDeclaration } from "../../model/model.js";

/** Something that a join point has. */
export type Value =
  | { readonly kind: "this" | "target" | "owner" | "defaults" | "outcome" }
  /** A negative index counts from the end. */
  | { readonly kind: "argument"; readonly index: number }
  | { readonly kind: "annotations"; readonly uses: readonly AnnotationUse[]; readonly bindsAll: boolean }
  /** Those guards, and any others that the running object has for the member. */
  | {
      readonly kind: "guards";
      readonly uses: readonly AnnotationUse[];
      readonly member: string;
      readonly bindsAll: boolean;
    }
  /** The annotations on the class of another value. */
  | {
      readonly kind: "classAnnotations";
      readonly of: Value;
      readonly classes: AnnotatedClasses;
      readonly bindsAll: boolean;
    }
  /** What the join point that started a flow bound. */
  | { readonly kind: "flow"; readonly flow: FlowPointcut; readonly index: number };

/** The classes that carry one annotation, and the key under which each says so. */
export interface AnnotatedClasses {
  readonly key: string;
  readonly usesByClass: ReadonlyMap<TypeDeclaration, readonly AnnotationUse[]>;
}

export type Test =
  | { readonly kind: "typeof"; readonly name: string }
  | { readonly kind: "equals"; readonly literal: Literal }
  | { readonly kind: "array" }
  /** The value's class carries the hidden mark of that class or interface. */
  | { readonly kind: "marked"; readonly declaration: TypeDeclaration }
  | { readonly kind: "annotated"; readonly classes: AnnotatedClasses }
  | { readonly kind: "instanceof"; readonly name: string; readonly from: ExternalImport | "global" };

export type Residue =
  | { readonly kind: "always" | "never" }
  | { readonly kind: "and" | "or"; readonly operands: readonly Residue[] }
  | { readonly kind: "not"; readonly operand: Residue }
  | { readonly kind: "test"; readonly value: Value; readonly test: Test }
  | { readonly kind: "argumentCount"; readonly count: number; readonly orMore: boolean }
  /** A caller has not applied all of these already. Only the code generator adds it. */
  | { readonly kind: "notApplied"; readonly keys: readonly string[] }
  /** Not all of these have been applied at another function than `by`, which now does so. It too comes from the generator. */
  | { readonly kind: "claimed"; readonly keys: readonly string[]; readonly by: string }
  /** The running object has a guard for the member. */
  | { readonly kind: "guarded"; readonly member: string }
  | { readonly kind: "inFlow"; readonly flow: FlowPointcut }
  | ({ readonly kind: "condition" } & Condition)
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
  const flat = residues.flatMap((residue) =>
    residue.kind === kind ? residue.operands : residue === neutral ? [] : residue,
  );
  // The method of an `if()` comes last, so that it only gets values that have passed their tests.
  const callsUser = (residue: Residue): number => Number(leavesOf(residue).some((leaf) => leaf.kind === "condition"));
  const operands = flat.sort((a, b) => callsUser(a) - callsUser(b));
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

export function mapLeaves(residue: Residue, replace: (leaf: Residue) => Residue): Residue {
  if (residue.kind === "not") return not(mapLeaves(residue.operand, replace));
  if (residue.kind !== "and" && residue.kind !== "or") return replace(residue);
  return (residue.kind === "and" ? all : any)(residue.operands.map((operand) => mapLeaves(operand, replace)));
}

/** The annotations whose arguments a value may hold. */
export function annotationUsesIn(value: Value): readonly AnnotationUse[] {
  if (value.kind === "classAnnotations") return [...value.classes.usesByClass.values()].flat();
  return value.kind === "annotations" || value.kind === "guards" ? value.uses : [];
}

export function untestableTypeIn(residue: Residue): Type | undefined {
  return leavesOf(residue).find((leaf) => leaf.kind === "untestable")?.type;
}

export function isSameValue(left: Value, right: Value): boolean {
  if (left.kind === "argument" && right.kind === "argument") return left.index === right.index;
  if (left.kind === "annotations" && right.kind === "annotations") return left.uses[0] === right.uses[0];
  if (left.kind === "classAnnotations" && right.kind === "classAnnotations") return isSameValue(left.of, right.of);
  if (left.kind === "flow" && right.kind === "flow") return left.flow === right.flow && left.index === right.index;
  return left.kind === right.kind;
}
