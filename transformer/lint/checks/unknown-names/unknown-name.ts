import type { Range } from "../../../pointcut/syntax.js";

export interface UnknownName {
  /** Where it stands in the text of the pointcut. */
  readonly range: Range;
  /** Goes on from "the rule Rules.layers names". */
  readonly problem: string;
  readonly fix: string;
}

export const CORRECT_OR_SUPPRESS =
  'Correct it or remove it. If the rule is there to keep that name out of the project, put @SuppressWeaveWarnings("unknownNameInRule") on the aspect.';

export function hasWildcard(word: string): boolean {
  return /[*{]/.test(word);
}

/** `{find,save}*` => `find*`, `save*`. With several pairs of braces, each is taken apart while the others stay. */
export function alternativesIn(word: string): string[] {
  const alternatives = [...word.matchAll(/\{([^{}]*)\}/g)].flatMap(({ 0: braces, 1: list, index }) =>
    list!.split(",").map((choice) => word.slice(0, index) + choice.trim() + word.slice(index + braces.length)),
  );
  return alternatives.length > 0 ? alternatives : [word];
}
