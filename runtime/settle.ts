type Handler = (outcome: unknown) => void;

/**
 * Runs after advice on a result that may be a promise: at once for a plain value, otherwise when it settles.
 * Returns what the caller gets. Other thenables are plain values, because calling `then` may start their work.
 */
export function settle(result: unknown, returned?: Handler, threw?: Handler): unknown {
  if (!isPromise(result)) {
    returned?.(result);
    return result;
  }
  if (Object.getPrototypeOf(result) !== Promise.prototype || Object.keys(result).length > 0) {
    watch(result, returned, threw);
    return result;
  }
  return result.then(
    (value) => {
      returned?.(value);
      return value;
    },
    (error: unknown) => {
      threw?.(error);
      throw error;
    },
  );
}

/** The tag finds promises of another realm, which is what Node's own functions return under Jest. */
function isPromise(value: unknown): value is Promise<unknown> {
  if (typeof value !== "object" || value === null) return false;
  return value instanceof Promise || Object.prototype.toString.call(value) === "[object Promise]";
}

/** Watches a promise whose class or own members a derived promise would lose, and runs none of that class's code. */
function watch(promise: Promise<unknown>, returned?: Handler, threw?: Handler): void {
  // `then` constructs its result through `promise.constructor`, so that is hidden for the moment.
  const own = Object.getOwnPropertyDescriptor(promise, "constructor");
  const hidden = !own && Reflect.defineProperty(promise, "constructor", { configurable: true, value: undefined });
  let watching = true;
  try {
    void Promise.prototype.then.call(promise, returned, (error: unknown) => threw?.(error));
  } catch {
    // It only looks like a promise.
    watching = false;
  }
  if (hidden) Reflect.deleteProperty(promise, "constructor");
  if (!watching) returned?.(promise);
}
