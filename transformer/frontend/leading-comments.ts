// Tells a file's header from the comments that speak of its first statement.

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;

/** Bundlers, coverage tools and the compiler apply these to whatever comes next. */
const ABOUT_NEXT =
  /[#@]__(?:PURE|NO_SIDE_EFFECTS)__|\b(?:istanbul|[cv]8|node:coverage) ignore (?:next|if|else)\b|@ts-(?:ignore|expect-error)\b/;

/** Where code can go ahead of a statement, given that only comments and blanks lie from `from` to its `start`. */
export function afterHeader(text: string, from: number, start: number): number {
  const comments = [...text.slice(from, start).matchAll(COMMENT)];
  const own = comments.find(([comment]) => ABOUT_NEXT.test(comment) && !/@(?:jsx|\w+-environment)/.test(comment));
  return own ? from + own.index : start;
}
