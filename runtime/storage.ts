// A variable that follows a call across `await`, where the platform can do that.

/** The part of `AsyncLocalStorage` that is used. */
export interface Storage<Value> {
  getStore(): Value | undefined;
  run<Args extends unknown[], Result>(value: Value, body: (...args: Args) => Result, ...args: Args): Result;
}

interface AsyncHooks {
  AsyncLocalStorage?: new <Value>() => Storage<Value>;
}

/** Undefined in a browser. No import names `node:async_hooks`, so a bundle for one builds. */
export function asyncStorage<Value>(): Storage<Value> | undefined {
  const host = globalThis as AsyncHooks & { process?: { getBuiltinModule?(name: string): AsyncHooks | undefined } };
  const { AsyncLocalStorage } = host.process?.getBuiltinModule?.("node:async_hooks") ?? host;
  return AsyncLocalStorage && new AsyncLocalStorage();
}

/** Its value ends at the first `await`. */
export function syncStorage<Value>(): Storage<Value> {
  let store: Value | undefined;
  return {
    getStore: () => store,
    run(value, body, ...args) {
      const outer = store;
      store = value;
      try {
        return body(...args);
      } finally {
        store = outer;
      }
    },
  };
}
