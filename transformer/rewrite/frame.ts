// How generated code spells the values of a running join point.

export interface Frame {
  readonly self: string;
  readonly target: string;
  readonly args: ArgumentList;
  /** The result or the error, inside after advice. */
  readonly outcome?: string;
}

/** Every member is free of side effects, and may be repeated. */
export interface ArgumentList {
  /** A negative index counts from the end. */
  at(index: number): string;
  readonly length: string;
  readonly array: string;
  /** What goes between the parentheses of a call. */
  readonly spread: string;
  /** The variable that holds them, if they are in an array already. */
  readonly variable: string | undefined;
}

export const NOTHING = "void 0";

/** Arguments that are each in a variable. No array is made unless advice asks for one. */
export function listedArguments(
  fixed: readonly string[],
  rest: string | undefined,
  wrap = (array: string) => array,
): ArgumentList {
  const spread = [...fixed, ...(rest ? [`...${rest}`] : [])].join(", ");
  const length = rest ? `(${fixed.length} + ${rest}.length)` : `${fixed.length}`;
  return {
    at: (index) =>
      index < 0 ? `[${spread}][${length} - ${-index}]` : (fixed[index] ?? `${rest}[${index - fixed.length}]`),
    length,
    spread,
    get array() {
      return wrap(`[${spread}]`);
    },
    variable: undefined,
  };
}

export function arrayArguments(variable: string): ArgumentList {
  return {
    at: (index) => (index < 0 ? `${variable}[${variable}.length - ${-index}]` : `${variable}[${index}]`),
    length: `${variable}.length`,
    array: variable,
    spread: `...${variable}`,
    variable,
  };
}
