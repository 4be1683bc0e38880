// The names without wildcards in a pointcut, and where each stands.
import type { Pointcut } from "../../aspects/aspect.js";
import { childrenOf, operandsOf } from "../../aspects/bindings.js";
import { ELLIPSIS, isExact, type NamePattern, type SignaturePattern, type TypePattern } from "../../pointcut/syntax.js";

/** An owner may also be a module or an object, a type a keyword or a type parameter, an annotation a JSDoc tag. */
export type Role = "owner" | "type" | "annotation";

export interface ExactName {
  readonly pattern: NamePattern;
  readonly role: Role;
  /** The designator or the reference in which it is written. */
  readonly part: Pointcut;
}

type Found = Omit<ExactName, "part">;

export function exactNamesIn(part: Pointcut): ExactName[] {
  const own = writtenIn(part).map((found) => ({ ...found, part }));
  return [...own, ...childrenOf(part).flatMap(exactNamesIn)];
}

function writtenIn(part: Pointcut): Found[] {
  const { syntax } = part;
  if ("signature" in syntax) return inSignature(syntax.signature);
  if ("type" in syntax) return inPattern(syntax.type, syntax.kind === "handler" ? "type" : "owner");
  if (syntax.kind === "and" || syntax.kind === "or" || syntax.kind === "not") return [];
  const written: readonly unknown[] =
    "operands" in syntax ? syntax.operands : "operand" in syntax ? [syntax.operand] : [];
  return constrainingPatterns(part)
    .filter(([pattern]) => written.includes(pattern))
    .flatMap(([pattern, role]) => inPattern(pattern, role));
}

/** Leaves out the operands that bind. What a reference passes on is used somewhere under it. */
function constrainingPatterns(part: Pointcut): [TypePattern, Role][] {
  const role = part.kind.startsWith("@") ? "annotation" : "type";
  const own = operandsOf(part)
    .flatMap(({ constraints }) => constraints)
    .flatMap((constraint): [TypePattern, Role][] =>
      constraint.kind === "pattern" ? [[constraint.pattern, role]] : [],
    );
  return [...own, ...childrenOf(part).flatMap(constrainingPatterns)];
}

function inSignature({ annotations, type, declaringType, parameters = [] }: SignaturePattern): Found[] {
  return [
    ...annotations.flatMap((annotation) => inPattern(annotation.type, "annotation")),
    ...(type ? inPattern(type, "type") : []),
    ...(declaringType ? inPattern(declaringType, "owner") : []),
    ...parameters.flatMap((parameter) => (parameter === ELLIPSIS ? [] : inPattern(parameter.type, "type"))),
  ];
}

function inPattern(pattern: TypePattern, role: Role): Found[] {
  switch (pattern.kind) {
    case "name": {
      const inArguments = (pattern.arguments ?? []).flatMap((argument) => inPattern(argument, "type"));
      return isExact(pattern) ? [{ pattern, role }, ...inArguments] : inArguments;
    }
    case "path":
      return [];
    case "array":
      return inPattern(pattern.element, role);
    case "not":
      return inPattern(pattern.operand, role);
    case "annotated":
      return [
        ...pattern.annotations.flatMap(({ type }) => inPattern(type, "annotation")),
        ...inPattern(pattern.type, role),
      ];
    default:
      return pattern.operands.flatMap((operand) => inPattern(operand, role));
  }
}
