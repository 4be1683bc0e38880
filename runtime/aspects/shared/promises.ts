// Small helpers for promises.
import { inThisFlow } from "aspect-weaver/woven/flow";

export function ignore(): void {}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === "function";
}

/** Whether it has a `then` of a library's own, which may be what starts the work, as a query builder's is. */
export function isLazy(value: unknown): value is PromiseLike<unknown> {
  if (!isThenable(value) || value.constructor === Promise) return false;
  // The promises of another realm, as under Jest, have a `then` with the same text.
  // eslint-disable-next-line @typescript-eslint/unbound-method -- Only its text is read.
  return String(value.then) !== String(Promise.prototype.then);
}

/** Turns a throw into a rejection. An async function would make more promises, and each costs under `AsyncLocalStorage`. */
export function started<T>(start: () => T | PromiseLike<T>): Promise<T> {
  try {
    return Promise.resolve(start());
  } catch (error) {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- It goes up as it was thrown.
    return Promise.reject(error);
  }
}

/** Settles as the promise does, or after that long as `late` does. */
export function within<T>(ms: number, promise: PromiseLike<T>, late: () => T): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    const timer = setTimeout(() => resolve(started(late)), ms);
    void Promise.resolve(promise)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** A value, or the promise of one. Code that serves synchronous methods too must not make a promise of its own accord. */
export type Eventually<T> = T | Promise<T>;

export function andThen<T, Next>(value: Eventually<T>, next: (value: T) => Eventually<Next>): Eventually<Next> {
  return isThenable(value) ? Promise.resolve(value).then(inThisFlow(next)) : next(value);
}

/** Gives the function that runs a step in the flows that are running now. In a browser, those end at an `await` of ours. */
export function keepFlows(): <T>(step: () => T) => T {
  return inThisFlow(<T>(step: () => T): T => step());
}

export function allOf<T>(values: readonly Eventually<T>[]): Eventually<readonly T[]> {
  return values.some(isThenable) ? Promise.all(values) : (values as readonly T[]);
}

export function orElse<T>(run: () => Eventually<T>, recover: (error: unknown) => T): Eventually<T> {
  try {
    const value = run();
    return isThenable(value) ? Promise.resolve(value).catch(inThisFlow(recover)) : value;
  } catch (error) {
    return recover(error);
  }
}
