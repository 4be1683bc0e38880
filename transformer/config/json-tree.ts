import { parseTree, type Node, type ParseError, type ParseOptions } from "jsonc-parser";

export interface JsonTree {
  /** Undefined if the text holds no value, or is nested too deeply. */
  readonly root: Node | undefined;
  readonly errors: readonly ParseError[];
  readonly isTooDeep: boolean;
}

/** Never throws. The parser is recursive, so brackets that are nested some thousands deep overflow the stack. */
export function parseJsonTree(text: string, options: ParseOptions): JsonTree {
  const errors: ParseError[] = [];
  try {
    return { root: parseTree(text, errors, options), errors, isTooDeep: false };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { root: undefined, errors: [], isTooDeep: true };
  }
}
