import { parseLevels, type Levels } from "../lint/levels.js";

/** What every host accepts: the plugin's entry in a tsconfig, the transformer's second argument, the flags. */
export interface WeaverOptions {
  /** Prints each join point with its advice. */
  readonly showWeaveInfo?: boolean | undefined;
  /** Lint levels, each `LEVEL` or `RULE=LEVEL`. */
  readonly Xlint?: string | readonly string[] | undefined;
}

export function levelsFrom({ Xlint = [] }: WeaverOptions): Levels {
  return parseLevels([Xlint].flat().map(String));
}
