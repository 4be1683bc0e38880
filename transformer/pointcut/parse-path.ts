// Paths: `"src/**"`, `"node:fs"`, and without quotes whatever has a slash in it.
import { MAX_PATH_WILDCARDS, type Scanner } from "./scanner.js";
import type { TypePattern } from "./syntax.js";

/** Up to the first slash: `src/`, `./`, `@acme/`, `{src,lib}/`, `{src/`. */
const PATH_START = /@?(?:[^\s"'(){}<>|&,!@/\\]|\{[^\s"'(){}/\\]*\})*(?:\{[^\s"'(){}/\\]*)?[/\\]/y;

export function seesUnquotedPath(scanner: Scanner): boolean {
  return scanner.peek(PATH_START) !== undefined;
}

export function seesPath(scanner: Scanner): boolean {
  return scanner.sees('"') || scanner.sees("'") || seesUnquotedPath(scanner);
}

export function parsePath(scanner: Scanner): TypePattern {
  const start = scanner.next;
  const glob = seesUnquotedPath(scanner) ? parseUnquoted(scanner) : parseQuoted(scanner);
  if ((glob.match(/\*+|[{(]/g)?.length ?? 0) > MAX_PATH_WILDCARDS) {
    const message = `this path has more than ${MAX_PATH_WILDCARDS} wildcards and groups`;
    scanner.fail(message, scanner.rangeFrom(start), 'Split it into several paths, joined by "||".');
  }
  return { kind: "path", glob, ...scanner.rangeFrom(start) };
}

function parseQuoted(scanner: Scanner): string {
  const start = scanner.next;
  const quote = scanner.text.charAt(start);
  const close = scanner.text.indexOf(quote, start + 1);
  if (close < 0) {
    const end = start + scanner.peek(/[^)]*/y)![0].length;
    const closed = scanner.replacing({ start: end, end }, quote);
    scanner.fail("this path is never closed", { start, end: start + 1 }, `End it with ${quote}.`, [closed]);
  }
  scanner.position = close + 1;
  if (close === start + 1) scanner.fail("this path is empty", scanner.rangeFrom(start), 'Give a glob, as "src/**".');
  return scanner.text.slice(start + 1, close);
}

/** It ends at a space, an operator, or a bracket that is not its own: `src/routes/[id]` and `src/{a,b}` are whole. */
function parseUnquoted(scanner: Scanner): string {
  const { text, next: start } = scanner;
  const open: number[] = [];
  let end = start;
  for (; end < text.length && !/[\s"'<>&]/.test(text[end]!); end++) {
    const character = text[end]!;
    if (open.length === 0 && ")]},|".includes(character)) break;
    if ("([{".includes(character)) open.push(end);
    else if (")]}".includes(character)) open.pop();
  }
  scanner.position = open[0] ?? end;
  const glob = scanner.textOf(scanner.rangeFrom(start));
  if (/[/\\]/.test(glob) && !scanner.peek(/[[{]/y, scanner.position)) return glob;
  const bracket = { start: scanner.position, end: scanner.position + 1 };
  return scanner.fail("this bracket is not closed within the path", bracket, "A path with a space in it needs quotes.");
}
