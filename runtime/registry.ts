// A woven dependency imports nothing of the project's. It could not `require` an ES module that is still loading, it
// would make a cycle with an aspect that imports it, and in a strict layout it cannot see the project's packages.
// So the project's files lend it what it needs.

type Loans = Map<string, () => unknown>;

function loans(): Loans {
  const home = globalThis as Record<symbol, Loans | undefined>;
  return (home[Symbol.for("aspect-weaver loans")] ??= new Map<string, () => unknown>());
}

/** `read` is called late, because a value may be lent before it exists. */
export function lend(key: string, read: () => unknown): void {
  loans().set(key, read);
}

/** Undefined until it has been lent, and exists. */
export function borrow(key: string): unknown {
  return loans().get(key)?.();
}
