// Applies edits to source text, for hosts that have no transformer API.
import MagicString from "magic-string";
import { editingAt } from "../fault.js";
import type { Span } from "../project/shapes.js";
import { isHole } from "./code.js";
import { firstEditFrom, isInsertion, type Edit } from "./edits.js";

const INDENT = "  ";

/** The result gives the woven text, and a source map back to the original. */
export function applyToText(text: string, edits: readonly Edit[]): MagicString {
  return edited(
    text,
    edits,
    { start: 0, end: text.length },
    withSemicolons(
      text,
      edits.map((edit) => withSpaces(text, edit)),
    ),
  );
}

/** In `return(a).f` or `a["f"]in b`, a keyword would run into the name that takes the bracket's place. */
function withSpaces(text: string, edit: Edit): Edit {
  if (edit.form !== "expression") return edit;
  const gapAt = (position: number): string[] => (/[a-z]/.test(text.charAt(position)) ? [" "] : []);
  return { ...edit, pieces: [...gapAt(edit.span.start - 1), ...edit.pieces, ...gapAt(edit.span.end)] };
}

/** `x.f++ \n [a] = b` is two statements, but would be one after a call took the place of the first. */
function withSemicolons(text: string, edits: readonly Edit[]): Edit[] {
  const outermost = new Map(edits.toReversed().map((edit) => [edit.span.end, edit]));
  return edits.map((edit) => {
    const { end } = edit.span;
    const isAtRisk = edit.takesNoSuffix && outermost.get(end) === edit && wouldContinue(text, edit.span);
    return isAtRisk ? { ...edit, pieces: [...edit.pieces, ";"] } : edit;
  });
}

/** A star starts a generator method, except after `x.f++` or `++x.f`, where it multiplies. */
function wouldContinue(text: string, { start, end }: Span): boolean {
  const next = characterAfter(text, end);
  const isUpdate = [start, end - 2].some((at) => text.startsWith("++", at) || text.startsWith("--", at));
  return /[([`]/.test(next) || (next === "*" && !isUpdate);
}

function characterAfter(text: string, position: number): string {
  const trivia = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;
  trivia.lastIndex = position;
  trivia.test(text);
  return text.charAt(trivia.lastIndex);
}

function edited(text: string, all: readonly Edit[], region: Span, edits: readonly Edit[]): MagicString {
  const output = new MagicString(text.slice(region.start, region.end), { offset: -region.start });
  const copyOf = (span: Span): string => {
    const inside = all.slice(firstEditFrom(all, span.start), firstEditFrom(all, span.end));
    return edited(
      text,
      all,
      span,
      inside.filter((edit) => edit.span.end <= span.end && edit.form !== "statements" && !copies(edit, span)),
    ).toString();
  };
  for (const edit of edits) editingAt(text, edit.span.start, () => applyEdit(output, text, edit, copyOf));
  return output;
}

function copies({ pieces }: Edit, span: Span): boolean {
  return pieces.some((piece) => isHole(piece) && piece.span === span);
}

/** Holes come in the order of the source, so nothing moves: the text between them is replaced. */
function applyEdit(output: MagicString, text: string, edit: Edit, copyOf: (span: Span) => string): void {
  const { start, end } = edit.span;
  const newLine = text[text.indexOf("\n") - 1] === "\r" ? "\r\n" : "\n";
  let indentation = edit.form === "statements" ? "" : indentationAt(text, start);
  let [position, pending] = [start, ""];
  for (const piece of edit.pieces) {
    if (typeof piece === "string") pending += piece.replaceAll("\n", newLine + indentation);
    else if (piece.kind !== "hole")
      indentation = piece.kind === "indent" ? indentation + INDENT : indentation.slice(0, -INDENT.length);
    else if (piece.isCopy) pending += copyOf(piece.span);
    else {
      if (piece.span.start > position) output.update(position, piece.span.start, pending);
      else output.appendRight(position, pending);
      [position, pending] = [piece.span.end, ""];
    }
  }
  if (edit.form === "parameters") output.appendLeft(start, pending);
  else if (isInsertion(edit)) output.appendLeft(start, startsLine(text, start, pending) ? pending : newLine + pending);
  else if (end > position) output.update(position, end, pending);
  else output.prependLeft(end, pending);
}

/** What comes before may be a line comment, or a statement without a semicolon. */
function startsLine(text: string, position: number, inserted: string): boolean {
  return position === 0 || text[position - 1] === "\n" || /^\r?\n/.test(inserted);
}

function indentationAt(text: string, position: number): string {
  const blanks = /[ \t]*/y;
  blanks.lastIndex = text.lastIndexOf("\n", position - 1) + 1;
  return blanks.exec(text)![0];
}
