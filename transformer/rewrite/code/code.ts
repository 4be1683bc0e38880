// Generated code: JavaScript text with holes for the user's own.
import type { Json } from "../../model/annotations.js";
import type { Expression, Span, Statements } from "../../model/shapes.js";

export interface Hole {
  readonly kind: "hole";
  readonly span: Span;
  /** The block, if the hole is for statements. Otherwise it is for one expression or pattern. */
  readonly block: Span | undefined;
  /** The original stays where it is. Holes that are not copies come once each, in the order of the source. */
  readonly isCopy: boolean;
}

/** The generated code that follows stands for the user's code at this offset, in stack traces and debuggers. */
export interface Origin {
  readonly kind: "origin";
  readonly start: number;
}

export type Piece = string | Hole | Origin | { readonly kind: "indent" | "dedent" };
export type Code = Piece | readonly Code[];

export function js(strings: TemplateStringsArray, ...values: readonly Code[]): Code {
  return strings.flatMap((text, index) => [text, values[index] ?? ""]);
}

export function hole(span: Span | Statements): Hole {
  return {
    kind: "hole",
    span: { start: span.start, end: span.end },
    block: "block" in span ? span.block : undefined,
    isCopy: false,
  };
}

/** A hole for the one statement that its edit replaces. */
export function wholeStatement(span: Span): Hole {
  return hole({ ...span, block: span });
}

export function copy(span: Span): Hole {
  return { ...hole(span), isCopy: true };
}

export function at(start: number): Origin {
  return { kind: "origin", start };
}

/** An expression that can stand as an argument or be assigned, without its meaning or its name changing. */
export function operand(expression: Expression): Code {
  if (expression.isSimple) return hole(expression);
  return expression.isAnonymous ? js`(0, ${hole(expression)})` : js`(${hole(expression)})`;
}

/** The only way in which the user's text gets into generated code. The result is also safe inside an HTML script element. */
export function literal(value: Json): string {
  return JSON.stringify(value).replace(
    /<(?=[/!]|script)|[\u2028\u2029]/gi,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** `.name`, or `["a name"]` */
export function member(name: string): string {
  return /^#?[\p{ID_Start}$_][\p{ID_Continue}\p{Join_Control}$]*$/u.test(name) ? `.${name}` : `[${literal(name)}]`;
}

export function joined(parts: readonly Code[], separator: string): Code {
  return parts.flatMap((part, index) => (index === 0 ? [part] : [separator, part]));
}

export function list(parts: readonly Code[]): Code {
  return joined(parts, ", ");
}

export function lines(statements: readonly Code[]): Code {
  // The user's statements bring their own line break.
  const startsLine = (statement: Code): boolean =>
    typeof statement === "object" && "block" in statement && statement.block !== undefined;
  return statements.map((statement) => (startsLine(statement) ? statement : ["\n", statement]));
}

export function indented(statements: readonly Code[]): Code {
  return [{ kind: "indent" }, lines(statements), { kind: "dedent" }];
}

export function block(statements: readonly Code[]): Code {
  return statements.length === 0 ? "{}" : ["{", indented(statements), "\n}"];
}

export function piecesOf(code: Code): Piece[] {
  const pieces: Piece[] = [];
  // Not recursive: a chain of a thousand calls nests as deep.
  const pending: Code[] = [code];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (isSequence(next)) for (let index = next.length - 1; index >= 0; index--) pending.push(next[index]!);
    else if (next !== "") pieces.push(next);
  }
  return pieces;
}

function isSequence(code: Code): code is readonly Code[] {
  return Array.isArray(code);
}

export function isHole(piece: Piece): piece is Hole {
  return typeof piece === "object" && piece.kind === "hole";
}
