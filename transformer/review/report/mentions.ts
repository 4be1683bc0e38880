// Finds the places that a diagnostic's notes name, such as `src/cart.ts:12`.

export interface Mention {
  readonly start: number;
  readonly end: number;
  readonly fileName: string;
  readonly line: number;
}

const MAX_PATH_LENGTH = 300;

/** A path may have spaces and parentheses in it, so it is the longest text before the line number that `fileAt` knows. */
export function mentionsIn(text: string, fileAt: (path: string) => string | undefined): Mention[] {
  return [...text.matchAll(/:(\d+)(?::\d+)?/g)].flatMap(({ 0: position, 1: line, index }): Mention[] => {
    for (let start = Math.max(0, index - MAX_PATH_LENGTH); start < index; start++) {
      const startsWord = start === 0 || /[\s("]/.test(text[start - 1]!);
      const fileName = startsWord ? fileAt(text.slice(start, index)) : undefined;
      if (fileName) return [{ start, end: index + position.length, fileName, line: Number(line) }];
    }
    return [];
  });
}
