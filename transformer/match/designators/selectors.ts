// The annotations that a pointcut asks for by name, and where it looks for each.
import { annotationTypeOf } from "../../aspects/annotation-types.js";
import type { Advice, Aspect, Constraint, Pointcut } from "../../aspects/aspect.js";
import { childrenOf, operandsOf } from "../../aspects/bindings.js";
import { derived } from "../../lazy.js";
import type { Scope } from "../../model/aspect-source.js";
import type { AnnotationUse } from "../../model/model.js";
import {
  ELLIPSIS,
  isExact,
  type AnnotationPattern,
  type SignaturePattern,
  type TypePattern,
} from "../../pointcut/syntax.js";
import { satisfies } from "./annotations.js";
import { namesUse } from "../patterns/names.js";

/** The join point's member, a function around it, a class that holds it, the class of a value, or a parameter. */
export type Position = "member" | "code" | "class" | "value" | "parameter";

export interface Selector {
  readonly position: Position;
  readonly name: string;
  /** It is under `!`. */
  readonly isNegated: boolean;
  /** It is under `+`, as in `(@Logged *)+`. */
  readonly takesSubtypes?: boolean;
  readonly hasValues?: boolean;
  /** Whether it is about this annotation, whatever the arguments are. */
  readonly selects: (use: AnnotationUse) => boolean;
  /** The pointcut that picks the join points: the whole, or that of a `cflow`. */
  readonly pointcut: Pointcut;
}

interface Context extends Pick<Selector, "isNegated" | "takesSubtypes" | "pointcut"> {
  readonly scope: Scope;
}

const POSITIONS: Readonly<Partial<Record<Pointcut["kind"], readonly Position[]>>> = {
  "@annotation": ["member"],
  "@marked": ["member", "class"],
  "@withincode": ["code"],
  "@within": ["class"],
  "@this": ["value"],
  "@target": ["value"],
  "@args": ["value"],
};

/** With those of its aspect's per-clause. */
export const selectorsOf = derived(({ pointcut, aspect: { perClause } }: Advice): readonly Selector[] =>
  [pointcut, ...(perClause ? [perClause.pointcut] : [])].flatMap(selectorsOfPointcut),
);

export function selectorsOfPointcut(pointcut: Pointcut): Selector[] {
  return selectorsIn(pointcut, pointcut, false);
}

export function selectorsOfAll(aspects: readonly Aspect[]): Selector[] {
  return aspects.flatMap(({ advice }) => advice.flatMap(selectorsOf));
}

function selectorsIn(part: Pointcut, pointcut: Pointcut, isNegated: boolean): Selector[] {
  const context: Context = { pointcut, isNegated, scope: part.scope };
  const inside = childrenOf(part).flatMap((child) =>
    selectorsIn(child, "pointcut" in part ? child : pointcut, isNegated !== (part.kind === "not")),
  );
  const positions = POSITIONS[part.kind] ?? [undefined];
  const inOperands = operandsOf(part)
    .flatMap(({ constraints }) => constraints)
    .flatMap((constraint) =>
      positions.flatMap((position) => inConstraint(constraint, position, { ...context, scope: constraint.scope })),
    );
  const inSignature = "signature" in part && part.signature ? ofSignature(part.signature, part.kind, context) : [];
  const isError = part.kind === "kinded" && part.joinPoint === "exception-handler";
  const inType = "type" in part && part.type ? ofType(part.type, isError ? "value" : "class", context) : [];
  const inUsed = "used" in part && part.used ? ofType(part.used.type, "member", context) : [];
  return [...inside, ...inOperands, ...inSignature, ...inType, ...inUsed];
}

/** `position` is undefined where the operand is a value, as in `args()`. */
function inConstraint(constraint: Constraint, position: Position | undefined, context: Context): Selector[] {
  if (constraint.kind === "pattern")
    return position
      ? ofAnnotation(constraint.pattern, position, context)
      : ofType(constraint.pattern, "value", context);
  const name = annotationTypeOf(constraint.type)?.decorator.name;
  return position && name ? [{ ...context, position, name, selects: (use) => satisfies(use, constraint) }] : [];
}

function ofSignature(signature: SignaturePattern, kind: Pointcut["kind"], context: Context): Selector[] {
  const { annotations, type, declaringType, parameters = [] } = signature;
  const own = kind === "kinded" ? "member" : "code";
  return [
    ...ofAnnotations(annotations, own, context),
    ...(declaringType ? ofType(declaringType, "class", context) : []),
    ...(type ? ofType(type, "value", context) : []),
    ...parameters
      .filter((parameter) => parameter !== ELLIPSIS)
      .flatMap((each) => [
        ...ofAnnotations(each.annotations ?? [], "parameter", context),
        ...ofType(each.type, "value", context),
      ]),
  ];
}

function ofAnnotations(patterns: readonly AnnotationPattern[], position: Position, context: Context): Selector[] {
  return patterns.flatMap(({ negated, type }) =>
    ofAnnotation(type, position, { ...context, isNegated: context.isNegated !== negated }),
  );
}

function ofAnnotation(pattern: TypePattern, position: Position, context: Context): Selector[] {
  if (pattern.kind === "not")
    return ofAnnotation(pattern.operand, position, { ...context, isNegated: !context.isNegated });
  if ("operands" in pattern) return pattern.operands.flatMap((operand) => ofAnnotation(operand, position, context));
  if (pattern.kind !== "name" || !isExact(pattern)) return [];
  const selects = (use: AnnotationUse): boolean => namesUse(pattern, use, context.scope);
  return [{ ...context, position, name: pattern.segments.at(-1)!, hasValues: pattern.values !== undefined, selects }];
}

function ofType(pattern: TypePattern, position: Position, context: Context): Selector[] {
  switch (pattern.kind) {
    case "annotated":
      return [...ofAnnotations(pattern.annotations, position, context), ...ofType(pattern.type, position, context)];
    case "subtypes":
      return ofType(pattern.operand, position, { ...context, takesSubtypes: true });
    case "not":
      return ofType(pattern.operand, position, { ...context, isNegated: !context.isNegated });
    case "array":
      return ofType(pattern.element, position, context);
    case "name":
      return (pattern.arguments ?? []).flatMap((argument) => ofType(argument, position, context));
    case "path":
      return [];
    default:
      return pattern.operands.flatMap((operand) => ofType(operand, position, context));
  }
}
