// The places at which the language calls a method by itself: `${money}` calls `money.toString()`.
import type { Location, Type } from "./model.js";

export interface Conversion {
  readonly location: Location;
  /** To a string, to a number (as `+` tries first), or to JSON. Or a call of that method on a value of unknown type. */
  readonly to: "string" | "number" | "json" | "toString" | "valueOf" | "toJSON";
  readonly operand: Operand;
}

/** Where a value comes from. Its type may say no more than `unknown`, as that of `jp.this` does. */
export type Operand = { readonly type: () => Type } & (
  | { readonly kind: "opaque" }
  | { readonly kind: "parameter"; readonly parameter: ParameterKey }
  /** `jp.this`, `args[0]`. The result of `jp.proceed()` counts as the property `proceed()`. */
  | { readonly kind: "property"; readonly of: Operand; readonly name: string }
  /** Any one of an array's. */
  | { readonly kind: "element"; readonly of: Operand }
  /** A new array or object that holds the parts, or a choice of one of them. */
  | { readonly kind: "array" | "object" | "either"; readonly parts: readonly Operand[] }
);

/** Stands for one parameter of one function. Compared by identity. */
export type ParameterKey = object;
