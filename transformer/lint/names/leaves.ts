// The names and paths in type patterns, and what each stands for.
import type { Pointcut } from "../../aspects/aspect.js";
import { childrenOf, operandsOf } from "../../aspects/bindings.js";
import { ELLIPSIS, type SignaturePattern, type TypePattern } from "../../pointcut/syntax.js";

/**
 * What a name stands for. An "owner" declares members: a class, a module or an object. A "type" may also be a keyword
 * or a type parameter, and an "annotation" a JSDoc tag.
 */
export type Role = "owner" | "type" | "annotation";

/** A name or a path in a type pattern. */
export interface Leaf {
  readonly pattern: TypePattern & { readonly kind: "name" | "path" };
  /** In `uses()`, a name may be that of any declaration. */
  readonly role: Role | "used";
  readonly isNegated?: boolean;
  readonly isTypeArgument?: boolean;
}

/** Those that are written in the part itself, and not in the parts under it. */
export function leavesWrittenIn(part: Pointcut): Leaf[] {
  const { syntax } = part;
  if ("signature" in syntax) return leavesOfSignature(syntax.signature);
  if ("used" in syntax) return leavesOf(syntax.used.type, "used");
  if ("type" in syntax) return leavesOf(syntax.type, syntax.kind === "handler" ? "type" : "owner");
  if (syntax.kind === "and" || syntax.kind === "or" || syntax.kind === "not") return [];
  return partsUnder(part).flatMap((designator) => leavesOfOperands(part, designator));
}

/** A reference passes its operands on, so the designators that use them are somewhere under it. */
function partsUnder(part: Pointcut): Pointcut[] {
  return [part, ...childrenOf(part).flatMap(partsUnder)];
}

/** The operands written in a part that the designator takes as patterns. The others bind parameters. */
function leavesOfOperands({ syntax }: Pointcut, designator: Pointcut): Leaf[] {
  const written: readonly unknown[] =
    "operands" in syntax ? syntax.operands : "operand" in syntax ? [syntax.operand] : [];
  const role = designator.kind.startsWith("@") ? "annotation" : "type";
  return operandsOf(designator)
    .flatMap(({ constraints }) => constraints)
    .flatMap((one) => (one.kind === "pattern" && written.includes(one.pattern) ? leavesOf(one.pattern, role) : []));
}

function leavesOfSignature({ annotations, type, declaringType, parameters = [] }: SignaturePattern): Leaf[] {
  return [
    ...annotations.flatMap((annotation) => leavesOf(annotation.type, "annotation")),
    ...(type ? leavesOf(type, "type") : []),
    ...(declaringType ? leavesOf(declaringType, "owner") : []),
    ...parameters
      .filter((parameter) => parameter !== ELLIPSIS)
      .flatMap((parameter) => [
        ...(parameter.annotations ?? []).flatMap((annotation) => leavesOf(annotation.type, "annotation")),
        ...leavesOf(parameter.type, "type"),
      ]),
  ];
}

export function leavesOf(pattern: TypePattern, role: Leaf["role"]): Leaf[] {
  switch (pattern.kind) {
    case "name": {
      const inArguments = (pattern.arguments ?? []).flatMap((argument) => leavesOf(argument, "type"));
      return [{ pattern, role }, ...inArguments.map((leaf) => ({ ...leaf, isTypeArgument: true }))];
    }
    case "path":
      return [{ pattern, role }];
    case "array":
      return leavesOf(pattern.element, role);
    case "subtypes":
      return leavesOf(pattern.operand, role);
    case "not":
      return leavesOf(pattern.operand, role).map((leaf) => ({ ...leaf, isNegated: !leaf.isNegated }));
    case "annotated":
      return [
        ...pattern.annotations.flatMap(({ type }) => leavesOf(type, "annotation")),
        ...leavesOf(pattern.type, role),
      ];
    default:
      return pattern.operands.flatMap((operand) => leavesOf(operand, role));
  }
}
