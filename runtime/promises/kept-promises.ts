// A function may return a stored promise at one time and a new one at another. Woven code notes the stored ones.
import { state } from "../state.js";

/** Notes that other code holds a value, or may have handled it. */
export function kept<Value>(value: Value): Value {
  if (typeof value === "object" && value) (state().keptPromises ??= new WeakSet()).add(value);
  return value;
}

export function isKept(value: unknown): boolean {
  return state().keptPromises?.has(value as object) === true;
}
