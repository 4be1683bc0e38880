type Handler = (outcome: unknown) => void;

/**
 * Runs after advice on a result that may be a promise: at once for a plain value, otherwise when it settles.
 * Returns what the caller gets. Other thenables are plain values, because calling `then` may start their work.
 */
export function settle(result: unknown, returned?: Handler, threw?: Handler): unknown {
  const promise = typeof result === "object" && result !== null ? follow(result, returned, threw) : undefined;
  if (promise) return promise;
  returned?.(result);
  return result;
}

/** The promise that the caller gets, or undefined if the object is none. */
function follow(result: object, returned?: Handler, threw?: Handler): Promise<unknown> | undefined {
  try {
    if (!isPromise(result)) return undefined;
    const isPlain =
      Object.getPrototypeOf(result) === Promise.prototype &&
      Object.keys(result).length === 0 &&
      Object.isExtensible(result);
    return isPlain ? derive(result, returned, threw) : watch(result, returned, threw);
  } catch {
    // It only looks like a promise, or is a proxy that refuses to be looked at.
    return undefined;
  }
}

/** The tag finds promises of another realm, which is what Node's own functions return under Jest. */
function isPromise(value: object): value is Promise<unknown> {
  return value instanceof Promise || Object.prototype.toString.call(value) === "[object Promise]";
}

function derive(promise: Promise<unknown>, returned?: Handler, threw?: Handler): Promise<unknown> {
  return promise.then(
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

/** Watches a promise whose class, own members or frozen state a derived one would lose, and runs none of that class's code. */
function watch(promise: Promise<unknown>, returned?: Handler, threw?: Handler): Promise<unknown> {
  // `then` constructs its result through `promise.constructor`, so that is hidden for the moment.
  const own = Object.getOwnPropertyDescriptor(promise, "constructor");
  const hidden = !own && Reflect.defineProperty(promise, "constructor", { configurable: true, value: undefined });
  try {
    void Promise.prototype.then.call(promise, returned, (error: unknown) => threw?.(error));
    return promise;
  } finally {
    if (hidden) Reflect.deleteProperty(promise, "constructor");
  }
}
