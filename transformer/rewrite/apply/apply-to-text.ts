// Applies edits to source text, for hosts that have no transformer API.
import { editingAt } from "../../diagnostics/fault.js";
import type { Span } from "../../model/shapes.js";
import { isHole } from "../code/code.js";
import { EditedText, type Run } from "./edited-text.js";
import { firstEditFrom, isInsertion, originOf, type Edit } from "../code/edits.js";

const INDENT = "  ";

/** The result gives the woven text, and a source map back to the original. */
export function applyToText(text: string, edits: readonly Edit[]): EditedText {
  const spaced = edits.map((edit) => withSpaces(text, edit));
  const runs = new TextEditor(text, edits).runsOf({ start: 0, end: text.length }, withSemicolons(text, spaced));
  return new EditedText(text, runs);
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

/**
 * Whether the text after the span would continue an expression that ended there. A star counts, as it may start a
 * generator method on the next line, except after `x.f++` or `++x.f`, where it really multiplies.
 */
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

class TextEditor {
  private readonly newLine: string;

  constructor(
    private readonly text: string,
    private readonly all: readonly Edit[],
  ) {
    this.newLine = text[text.indexOf("\n") - 1] === "\r" ? "\r\n" : "\n";
  }

  /** Holes come in the order of the source, and so do the edits in them. It does not recurse, as edits nest deeply. */
  runsOf(region: Span, edits: readonly Edit[]): Run[] {
    const runs: Run[] = [];
    const pending: (Run | Span)[] = [region];
    let next = 0;
    for (let item = pending.pop(); item; item = pending.pop()) {
      if ("text" in item) {
        runs.push(item);
        continue;
      }
      const edit = edits[next];
      const isInside = edit && (edit.span.start < item.end || (edit.span.start === item.end && pending.length === 0));
      runs.push({
        kind: "kept",
        text: this.text.slice(item.start, isInside ? edit.span.start : item.end),
        origin: item.start,
      });
      if (!isInside) continue;
      next++;
      const { start, end } = item;
      const parts = editingAt(this.text, edit.span.start, () => {
        if (edit.span.start < start || edit.span.end > end) throw new Error("two edits overlap");
        return this.partsOf(edit);
      });
      pending.push({ start: edit.span.end, end });
      for (const part of parts.reverse()) pending.push(part);
    }
    return runs;
  }

  /** The edit's own text, and the spans of the original that fill its holes. */
  private partsOf(edit: Edit): (Run | Span)[] {
    const { text, newLine } = this;
    const kind = "generated";
    const parts: (Run | Span)[] = [];
    let indentation = edit.form === "statements" ? "" : indentationAt(text, edit.span.start);
    let origin = originOf(edit);
    const write = (code: string): void => {
      const last = parts.at(-1);
      if (last && "text" in last && last.kind === kind && last.origin === origin)
        parts[parts.length - 1] = { ...last, text: last.text + code };
      else parts.push({ kind, text: code, origin });
    };
    const first = edit.pieces.find((piece) => typeof piece === "string") ?? "";
    if ((edit.form === "statements" || edit.form === "members") && !startsLine(text, edit.span.start, first))
      write(newLine);
    for (const piece of edit.pieces) {
      if (typeof piece === "string") write(piece.replaceAll("\n", newLine + indentation));
      else if (piece.kind === "origin") origin = piece.start;
      else if (piece.kind !== "hole")
        indentation = piece.kind === "indent" ? indentation + INDENT : indentation.slice(0, -INDENT.length);
      else if (piece.isCopy) for (const run of this.copyOf(piece.span)) parts.push({ ...run, kind });
      else {
        // On one line with the user's statements, the head of a generated function would count as the user's too.
        if (piece.block && !/^[ \t]*\r?\n/.test(text.slice(piece.span.start, piece.span.end)))
          write(newLine + indentation);
        parts.push(piece.span);
      }
    }
    return isInsertion(edit) ? parts : withBoundaries(parts, edit);
  }

  private copyOf(span: Span): Run[] {
    const { all } = this;
    const inside = all.slice(firstEditFrom(all, span.start), firstEditFrom(all, span.end));
    return this.runsOf(
      span,
      inside.filter((edit) => edit.span.end <= span.end && edit.form !== "statements" && !copies(edit, span)),
    );
  }
}

/**
 * The first line stands for the start of the replaced code. Its end is stood for by the brace that closes around the last
 * hole, and by the last line.
 */
function withBoundaries(parts: readonly (Run | Span)[], { form, span }: Edit): (Run | Span)[] {
  const lines = parts.flatMap((part): (Run | Span)[] =>
    "text" in part ? part.text.split(/(?=\n)/).map((text) => ({ ...part, text })) : [part],
  );
  const isBrace = (index: number): boolean => /^\s*\}/.test((lines[index] as Partial<Run>).text ?? "");
  const firstHole = lines.findIndex((part) => !("text" in part));
  const lastHole = lines.findLastIndex((part) => !("text" in part));
  const closing = lines.findIndex((_, index) => lastHole >= 0 && index > lastHole && isBrace(index));
  const holdsStatements = form === "body" || form === "statement";
  const end = span.end - 1;
  return lines.flatMap((part, index): (Run | Span)[] => {
    if (!("text" in part)) return [part];
    const isLast = index === lines.length - 1;
    // A handler's advice rewrites the whole `try`, whose clauses are then the user's own.
    if (form === "statement" && index > firstHole && index < lastHole && /^\s*(?:\}|catch\b)/.test(part.text)) {
      const before = lines.slice(0, index).findLast((each): each is Span => !("text" in each))!;
      return [{ ...part, kind: "boundary", origin: isBrace(index) ? before.end : part.origin }];
    }
    if (index > 0 && isBrace(index) && (isLast || (index === closing && !holdsStatements)))
      return [{ ...part, kind: "boundary", origin: end }];
    if (lastHole >= 0 && index > lastHole && part.text.startsWith("\n") && holdsStatements)
      return [isLast ? { ...part, kind: "boundary", origin: end, follows: end } : { ...part, follows: end }];
    const kind = index === 0 || isLast ? "boundary" : part.kind;
    const [, head, brackets] = index > lastHole ? /^(.*?)([)\]};]*)$/s.exec(part.text)! : ["", part.text, ""];
    return [
      { ...part, kind, text: head },
      { kind, text: brackets, origin: end },
    ];
  });
}

function copies({ pieces }: Edit, span: Span): boolean {
  return pieces.some((piece) => isHole(piece) && piece.span === span);
}

/** Inserted statements need a line of their own: the text before may be a line comment, or lack a semicolon. */
function startsLine(text: string, position: number, inserted: string): boolean {
  return position === 0 || text[position - 1] === "\n" || /^\r?\n/.test(inserted);
}

function indentationAt(text: string, position: number): string {
  const blanks = /[ \t]*/y;
  blanks.lastIndex = text.lastIndexOf("\n", position - 1) + 1;
  return blanks.exec(text)![0];
}
