import type { ParameterList, Span } from "../../model/shapes.js";
import { isHole, piecesOf, type Code, type Piece } from "./code.js";

/** One change to a file. Edits nest: those inside a hole apply to what fills it. */
export interface Edit {
  /** What the code is: `declarations` is `const a = 1` without a semicolon. An edit that adds `statements`, `members`, `parameters` or a `variable` has an empty span. */
  readonly form:
    | "body"
    | "statement"
    | "expression"
    | "declarations"
    | "member"
    | "removal"
    | "statements"
    | "members"
    | "parameters"
    | "variable";
  readonly span: Span;
  /** The class, for `members`. The method, for `parameters`. */
  readonly container?: Span | undefined;
  /** Nothing can call or index the original, as with `x.f++`. So a bracket after it starts a new statement. */
  readonly takesNoSuffix?: boolean;
  readonly pieces: readonly Piece[];
}

export function edit(form: Edit["form"], { start, end }: Span, code: Code): Edit {
  return { form, span: { start, end }, pieces: piecesOf(code) };
}

/** Adds statements to the top level of the file. */
export function insertStatements(position: number, code: Code): Edit {
  return edit("statements", { start: position, end: position }, code);
}

export function insertMembers(container: Span, position: number, code: Code): Edit {
  return { ...edit("members", { start: position, end: position }, code), container };
}

export function insertParameters({ method, end, hasTrailingComma }: ParameterList, code: Code): Edit {
  return { ...edit("parameters", { start: end, end }, [hasTrailingComma ? " " : ", ", code]), container: method };
}

export function isInsertion({ form }: Edit): boolean {
  return form === "statements" || form === "members" || form === "parameters" || form === "variable";
}

/** The statements at a file's end are the functions and variables that its woven code shares. */
export function addsDeclarations({ form, span }: Edit, text: string): boolean {
  return form === "statements" && span.start === text.length;
}

/** The offset that the edit's code maps to, until the code names another. */
export function originOf({ container, span }: Edit): number {
  return (container ?? span).start;
}

/**
 * Sorts each edit before those inside it. Of two edits with the same span, the outer is the one that replaces a body,
 * or else the one that has a hole for that whole span.
 */
export function inNestingOrder(edits: readonly Edit[]): Edit[] {
  const keepsWhole = ({ span, pieces }: Edit): boolean =>
    pieces.some((piece) => isHole(piece) && piece.span.start === span.start && piece.span.end === span.end);
  const rank = (candidate: Edit): number => (candidate.form === "body" ? 0 : keepsWhole(candidate) ? 1 : 2);
  return edits.toSorted(
    (a, b) =>
      a.span.start - b.span.start ||
      Number(isInsertion(b)) - Number(isInsertion(a)) ||
      b.span.end - a.span.end ||
      rank(a) - rank(b),
  );
}

/** The index of the first edit that starts at or after the position. */
export function firstEditFrom(edits: readonly Edit[], position: number): number {
  let [low, high] = [0, edits.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (edits[middle]!.span.start < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
