// What `namesInPointcut` says of each name.
import type { Pointcut } from "../../aspects/aspect.js";
import type { Declaration } from "../../model/model.js";
import type { Range, TypePattern } from "../../pointcut/syntax.js";

export interface PointcutName {
  readonly kind:
    /** A type, a module or an annotation, without wildcards: `shop.Cart` */
    | "type"
    /** Types by wildcards: `*Controller`, `shop..*` */
    | "typePattern"
    | "path"
    /** Any name in `uses()` but that of an annotation */
    | "used"
    /** The method, function or field of a signature. Each alternative of `{a,b}` is one. */
    | "member"
    /** The same without wildcards, by its name alone. In `{Users,Orders}.find`, each type gives one more. */
    | "exactMember"
    /** A member without a designator around it, which may have been meant as a named pointcut: `save` */
    | "bareName"
    /** The code that `execution()` names. Its names can exist while its body lies in a library. */
    | "body";
  readonly written: string;
  /** The designator, or the reference to a named pointcut, in which it is written. */
  readonly part: Pointcut;
  /** For an exact member: the type before its dot. */
  readonly owner?: TypePattern | undefined;
  /** Where it stands in `part.text`. A member has the range of its signature. */
  readonly range: Range;
  /** The operators, flows and references around `part`, the outermost first. */
  readonly enclosing: readonly Pointcut[];
  /** A lookup may search the libraries, so it is made only when a rule asks. */
  readonly verdict: () => Verdict;
}

/** A name counts as found wherever it is not known to be wrong. */
export type Verdict =
  | { readonly status: "found" }
  | Unknown
  | { readonly status: "notExposed"; readonly declaration: Declaration }
  /** A member of a type that this project does not have. */
  | { readonly status: "unknownOwner" };

export interface Unknown {
  readonly status: "unknown";
  /** Completes the sentence "the pointcut names ...". */
  readonly problem: string;
  /** The name that it is likely a misspelling of, as it would be written in its place. */
  readonly near?: string | undefined;
  /** What was probably meant, as a sentence. */
  readonly hint?: string | undefined;
}

export const FOUND: Verdict = { status: "found" };

export function unknownAmong(names: readonly PointcutName[]): (PointcutName & Unknown)[] {
  return names.flatMap((name) => {
    const verdict = name.verdict();
    return verdict.status === "unknown" ? { ...name, ...verdict } : [];
  });
}

/** In a branch of `||` or of braces, or under `!`, a wrong name does not keep the pointcut from matching. */
export function canMissUnnoticed({ enclosing, owner, part: { syntax } }: PointcutName): boolean {
  const isOneOfSeveralTypes = owner && "signature" in syntax && owner !== syntax.signature.declaringType;
  return isOneOfSeveralTypes || enclosing.some(({ kind }) => kind === "or" || kind === "not");
}
