// What the caller of a function gets when after advice waits for its promise.
//
//   The promise                                     The caller gets          The advice runs
//   is plain                                        a derived one            when it settles
//   is plain, and other code holds it too           the same one             when it settles
//   is frozen, has members, or is of a subclass     the same one             when it settles
//   has its own `then`, as a lazy query has         the same, not started    at the caller's first `then`
//
// Advice that is async or has a `throw` can change the outcome, so in the second row it still gets a derived one.
import { state } from "../state.js";
import { derive } from "./derived-promise.js";
import { adviseWhenAwaited } from "./lazy-promise.js";
import type { Handler } from "./outcome.js";

/**
 * What to do with a plain promise, other than derive one from it. `same`: the caller gets it as it is, since other code
 * holds it too. `stacked`: it has just been derived, for other advice at this join point.
 */
export type Manner = "same" | "stacked";

/** Notes that other code holds a value, for a function that returns a stored promise at one time and a new one at another. */
export function kept<Value>(value: Value): Value {
  return noted(value, true);
}

/** For an argument. Unless it has been noted as kept, no other code holds it. */
export function passed<Value>(value: Value): Value {
  return noted(value, isKept(value));
}

/** For a parameter. What a caller that the weaver does not see has given it may be held. */
export function keptUnlessPassed<Value>(value: Value): Value {
  return noted(value, state().keptPromises?.get(value as object) ?? true);
}

function noted<Value>(value: Value, isHeld: boolean): Value {
  if (typeof value === "object" && value) (state().keptPromises ??= new WeakMap()).set(value, isHeld);
  return value;
}

export function isKept(value: unknown): boolean {
  return state().keptPromises?.get(value as object) === true;
}

/**
 * Runs after advice on a result that may be a promise: at once for a plain value, otherwise when it settles.
 * Returns what the caller gets. Unless `adviseThenable` is given, a result that has no `catch` is a plain value.
 */
export function settle(
  result: unknown,
  returned?: Handler,
  threw?: Handler,
  manner?: Manner,
  adviseThenable?: typeof adviseWhenAwaited,
): unknown {
  const promise = result as Promise<unknown> | undefined;
  try {
    const mayBePromise = promise && (adviseThenable || (typeof promise === "object" && "catch" in promise));
    if (mayBePromise && typeof promise.then === "function") {
      // `await` ignores any other `then` on a direct instance of `Promise`. Comparing the text finds the promises of
      // another realm, which is what Node's own functions return under Jest.
      // eslint-disable-next-line @typescript-eslint/unbound-method -- Only its text is read.
      const hasBuiltInThen = promise.constructor === Promise || String(promise.then) === String(Promise.prototype.then);
      if (!hasBuiltInThen) return (adviseThenable ?? adviseWhenAwaited)(promise, returned, threw);
      const isPlain =
        Object.getPrototypeOf(promise) === Promise.prototype &&
        !Object.keys(promise).length &&
        Object.isExtensible(promise);
      if (isPlain && manner !== "same") return derive(promise, returned, threw, manner === "stacked");
      return watch(promise, returned, threw);
    }
  } catch {
    // It only looks like a promise, or refuses to be looked at or changed.
  }
  returned?.(result);
  return result;
}

/** Watches a promise whose identity, class, members or frozen state a derived one would lose. It runs no code of the class. */
function watch(promise: Promise<unknown>, returned?: Handler, threw?: Handler): Promise<unknown> {
  // `then` constructs its result through `promise.constructor`, so that is hidden for the moment.
  const staysVisible = promise.constructor === Promise || Object.getOwnPropertyDescriptor(promise, "constructor");
  const hidden = !staysVisible && Reflect.defineProperty(promise, "constructor", { configurable: true });
  try {
    void Promise.prototype.then.call(promise, returned, (error: unknown) => threw?.(error));
    return promise;
  } finally {
    if (hidden) delete (promise as { constructor?: unknown }).constructor;
  }
}
