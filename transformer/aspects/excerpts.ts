// Pointing into the text of a pointcut.
import type { Fix } from "../diagnostics/rules.js";
import type { Text } from "../model/aspect-source.js";
import type { Location } from "../model/model.js";
import type { Range } from "../pointcut/syntax.js";

const CONTEXT = 60;

/** The place of that very part where the text is one plain literal, and otherwise of the whole expression. */
export function locationIn(text: Text, { start, end }: Range): Location {
  if (!text.isVerbatim) return text.location;
  const { location } = text;
  const lines = text.value.slice(0, start).split("\n");
  const column = lines.length > 1 ? lines.at(-1)!.length + 1 : location.column + 1 + start;
  return {
    ...location,
    start: location.start + 1 + start,
    end: location.start + 1 + end,
    line: location.line + lines.length - 1,
    column,
  };
}

/** Puts another pointcut in place of the text. Empty where that is computed, as the literal may be far away. */
export function replacing({ isVerbatim, location }: Text, pointcut: string): Fix[] {
  return isVerbatim ? [{ location, text: JSON.stringify(pointcut) }] : [];
}

/** The text, and under it a line that marks the part. */
export function excerpt({ value }: Text, { start, end }: Range): string[] {
  const from = Math.max(0, start - CONTEXT);
  const to = Math.min(value.length, Math.min(end, start + CONTEXT) + CONTEXT);
  const [before, after] = [from > 0 ? "..." : "", to < value.length ? "..." : ""];
  const marker = " ".repeat(before.length + start - from) + "^".repeat(Math.max(1, Math.min(end, to) - start));
  return [before + value.slice(from, to).replace(/\s/g, " ") + after, marker];
}
