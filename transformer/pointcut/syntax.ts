import type { DesignatorTaking } from "./designators.js";

/** Offsets into the text of a pointcut. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Stands for any number of segments in a name, or of parameters in a list. */
export const ELLIPSIS = "..";
export type Ellipsis = typeof ELLIPSIS;

export const MODIFIERS = [
  "public",
  "protected",
  "private",
  "static",
  "abstract",
  "readonly",
  "async",
  "get",
  "set",
] as const;
export type Modifier = (typeof MODIFIERS)[number];

/** `shop..*Service+`, `Promise<User>` */
export interface NamePattern extends Range {
  readonly kind: "name";
  /** Each is a word that may hold `*`, or {@link ELLIPSIS}. */
  readonly segments: readonly string[];
  readonly subtypes: boolean;
  readonly arguments: readonly TypePattern[] | undefined;
  /** For an annotation: the arguments that it must have, as in `@Roles("admin", ..)`. */
  readonly values?: readonly ValuePattern[];
}

/** One argument of an annotation, any one, or any number of them. */
export type ValuePattern = { readonly literal: string | number | boolean | null } | "*" | Ellipsis;

export type TypePattern =
  | NamePattern
  /** `"src/**"`, `"node:fs"` */
  | (Range & { readonly kind: "path"; readonly glob: string })
  | (Range & { readonly kind: "array"; readonly element: TypePattern })
  /** `string | undefined`: one type, where `||` offers a choice of patterns. */
  | (Range & { readonly kind: "union"; readonly operands: readonly TypePattern[] })
  | (Range & { readonly kind: "and" | "or"; readonly operands: readonly TypePattern[] })
  | (Range & { readonly kind: "not"; readonly operand: TypePattern })
  /** `(@Logged *)+` */
  | (Range & { readonly kind: "subtypes"; readonly operand: TypePattern })
  /** `@Service *` */
  | (Range & {
      readonly kind: "annotated";
      readonly annotations: readonly AnnotationPattern[];
      readonly type: TypePattern;
    });

export interface AnnotationPattern {
  readonly negated: boolean;
  readonly type: TypePattern;
}

export interface ModifierPattern {
  readonly negated: boolean;
  readonly modifier: Modifier;
}

export type ParameterPattern =
  | Ellipsis
  | {
      readonly type: TypePattern;
      readonly rest: boolean;
      /** Those of the parameter itself, as in `@Body (*)`. In `@Body *` the annotation is that of its type. */
      readonly annotations?: readonly AnnotationPattern[];
    };

/** `@Audited public !static number shop.Pricing+.quote(Item, ..)` */
export interface SignaturePattern extends Range {
  readonly member: "method" | "constructor" | "field";
  readonly annotations: readonly AnnotationPattern[];
  readonly modifiers: readonly ModifierPattern[];
  /** The result of a method, or the type of a field. A constructor has none. */
  readonly type: TypePattern | undefined;
  readonly declaringType: TypePattern | undefined;
  readonly name: string;
  /**
   * The `pattern` of an advisor in the config, tested against the member's qualified name. It has no pointcut syntax.
   */
  readonly qualifiedName?: RegExp;
  /** A field has none. */
  readonly parameters: readonly ParameterPattern[] | undefined;
}

/** What stands in `uses()`: `Repo`, `process.env`, `!type src/server`, `Repo+.save` */
export interface UsePattern {
  /** True after `type`, and false after `!type`. */
  readonly isErased: boolean | undefined;
  /** Its names may be those of any declaration, and so `Repo.save` is one name. */
  readonly type: TypePattern;
  /** A member of that, where the two are not one dotted name. */
  readonly member: string | undefined;
}

/** A plain name here is a parameter to bind, if there is one of that name, and otherwise a type. */
export type Operand = TypePattern;

export type PointcutSyntax = Range &
  (
    | { readonly kind: "and" | "or"; readonly operands: readonly PointcutSyntax[] }
    | { readonly kind: "not"; readonly operand: PointcutSyntax }
    | { readonly kind: DesignatorTaking<"signature" | "fieldSignature">; readonly signature: SignaturePattern }
    | { readonly kind: DesignatorTaking<"type">; readonly type: TypePattern }
    | { readonly kind: DesignatorTaking<"declarations">; readonly used: UsePattern }
    | { readonly kind: DesignatorTaking<"attribute">; readonly attribute: NamePattern }
    | { readonly kind: DesignatorTaking<"nothing"> }
    | { readonly kind: DesignatorTaking<"pointcut">; readonly pointcut: PointcutSyntax }
    | { readonly kind: DesignatorTaking<"value" | "annotation">; readonly operand: Operand }
    | { readonly kind: DesignatorTaking<"values" | "annotations">; readonly operands: readonly (Operand | Ellipsis)[] }
    | { readonly kind: "reference"; readonly path: readonly string[]; readonly operands: readonly Operand[] }
  );

/** The range of a pattern that the weaver makes up, and no text has. */
export const NOWHERE: Range = { start: 0, end: 0 };

export function namePattern(segments: readonly string[], typeArguments?: readonly TypePattern[]): NamePattern {
  return { kind: "name", segments, subtypes: false, arguments: typeArguments, ...NOWHERE };
}

export const ANYTHING = namePattern(["*"]);

/** True for a bare `*`. */
export function isAnything(pattern: TypePattern): boolean {
  if (pattern.kind !== "name" || pattern.arguments || pattern.values) return false;
  return pattern.segments.length === 1 && pattern.segments[0] === "*";
}

/** True if no segment has a wildcard. */
export function isExact(pattern: NamePattern): boolean {
  return pattern.segments.every((segment) => segment !== ELLIPSIS && !segment.includes("*"));
}

/** The word, if the pattern is nothing but one word. */
export function simpleName(pattern: TypePattern): string | undefined {
  const isWord = pattern.kind === "name" && pattern.segments.length === 1 && isExact(pattern);
  return isWord && !pattern.subtypes && !pattern.arguments && !pattern.values ? pattern.segments[0] : undefined;
}
