/** Computes a value when it is first asked for. */
export function lazy<T>(compute: () => T): () => T {
  let result: { readonly value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}

/** Remembers one result for each key, for as long as the owner lives. */
export function memoized<Owner extends object, Key, Result>(
  compute: (owner: Owner, key: Key) => Result,
): (owner: Owner, key: Key) => Result {
  const caches = new WeakMap<Owner, Map<Key, Result>>();
  return (owner, key) => {
    let cache = caches.get(owner);
    if (!cache) caches.set(owner, (cache = new Map<Key, Result>()));
    const known = cache.get(key);
    if (known !== undefined || cache.has(key)) return known as Result;
    const result = compute(owner, key);
    cache.set(key, result);
    return result;
  };
}

/** Like {@link memoized}, where the owner is the only key. */
export function derived<Owner extends object, Result>(compute: (owner: Owner) => Result): (owner: Owner) => Result {
  const cache = new WeakMap<Owner, Result>();
  return (owner) => {
    const known = cache.get(owner);
    if (known !== undefined || cache.has(owner)) return known as Result;
    const result = compute(owner);
    cache.set(owner, result);
    return result;
  };
}

/** Like {@link memoized}, where the result follows from the key alone. It then serves every later owner too. */
export function shared<Owner, Key extends object, Result extends object>(
  compute: (owner: Owner, key: Key) => Result,
): (owner: Owner, key: Key) => Result {
  const cache = new WeakMap<Key, Result>();
  return (owner, key) => cache.get(key) ?? cache.set(key, compute(owner, key)).get(key)!;
}

/** Like `{ ...base, ...changes }`, but what the base works out on demand is not worked out now. */
export function overlay<T extends object>(base: T, changes: Partial<T>): T {
  const properties = { ...Object.getOwnPropertyDescriptors(base), ...Object.getOwnPropertyDescriptors(changes) };
  return Object.defineProperties({}, properties) as T;
}

/** Adds properties to an object. Each is computed when it is first read, and then kept. */
export function withLazy<T extends object, Key extends string>(
  known: NoInfer<Omit<T, Key>>,
  later: Record<Key, unknown> & NoInfer<{ [Name in Key]: () => T[Name & keyof T] }>,
): T {
  for (const [key, compute] of Object.entries<() => unknown>(later))
    Object.defineProperty(known, key, { get: lazy(compute), enumerable: true, configurable: true });
  return known as T;
}
