// Colours source text with regular expressions. At worst, a word gets the wrong colour.
import { element, type Child } from "./dom.js";

const KEYWORDS = `abstract as async await break case catch class const continue declare default delete do else enum
  export extends false finally for from function if implements import in instanceof interface let new null of override
  private protected public readonly return static super switch this throw true try type typeof undefined var void while
  yield`.split(/\s+/);

const TOKENS = {
  comment: /\/\/.*|\/\*[^]*?(?:\*\/|$)/,
  string: /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`/,
  decorator: /@[\w$]+/,
  keyword: new RegExp(`(?<![\\w$.])(?:${KEYWORDS.join("|")})(?![\\w$])`),
};

const ANY_TOKEN = new RegExp(
  Object.entries(TOKENS)
    .map(([name, { source }]) => `(?<${name}>${source})`)
    .join("|"),
  "g",
);

interface Piece {
  readonly text: string;
  readonly token: string | undefined;
}

/** Reads all the lines, since a comment can span several, and gives a function that builds any one of them. */
export function highlighter(lines: readonly string[]): (line: number) => Child {
  const source = lines.join("\n");
  const pieces: Piece[][] = [[]];
  const add = (span: string, token?: string): void => {
    for (const [index, text] of span.split("\n").entries()) {
      if (index > 0) pieces.push([]);
      pieces.at(-1)!.push({ text, token });
    }
  };
  let position = 0;
  for (const { 0: text, index, groups } of source.matchAll(ANY_TOKEN)) {
    const token = Object.keys(TOKENS).find((name) => groups![name] !== undefined);
    add(source.slice(position, index));
    add(text, token);
    position = index + text.length;
  }
  add(source.slice(position));
  return (line) => pieces[line - 1]!.map(({ text, token }) => (token ? element("span", token, text) : text));
}
