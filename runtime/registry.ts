// The registry through which a woven dependency gets its aspects. The project's own files fill it.
//
// A dependency cannot import them. It could not `require` an ES module that is still loading, it would make a cycle with
// an aspect that imports it, and in a strict layout it cannot see the project's packages.

type Registry = Map<string, () => unknown>;

function registry(): Registry {
  const home = globalThis as Record<symbol, Registry | undefined>;
  // Other copies of this package in the same program, also earlier versions, share the registry by this key.
  return (home[Symbol.for("aspect-weaver loans")] ??= new Map<string, () => unknown>());
}

/** `read` is called late, because a value may be registered before it exists. */
export function register(key: string, read: () => unknown): void {
  registry().set(key, read);
}

/** Undefined until the value has been registered, and exists. */
export function registered(key: string): unknown {
  return registry().get(key)?.();
}
