// `aspect-weaver/aspects/cache`: keeps a method's results.
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type JoinPoint,
  type Marker,
  type ProceedingJoinPoint,
} from "aspect-weaver";
import { settlePromise } from "aspect-weaver/woven";
import { LRUCache } from "lru-cache";
import { forStore, Keys } from "./cache-keys.js";
import {
  COUNT,
  FUNCTION,
  isThenable,
  marker,
  milliseconds,
  nameOf,
  optionsOf,
  PerJoinPoint,
  required,
  returnsPromise,
  TEXT,
} from "./markers.js";
import { isGenerator } from "./observe.js";
import { classNameOf } from "./printable.js";

/** Where {@link Cached} keeps results. A `Map` will do. For a method that returns a promise, the store may be async. */
export interface CacheStore {
  /** Gives `undefined` for a key that it does not have. */
  get(key: string): unknown;
  set(key: string, value: unknown, ttlMs?: number): unknown;
  clear(): unknown;
}

/** The options of {@link Cached}. */
export interface CachedOptions {
  /** By which {@link Evicts} clears it. */
  readonly name?: string;
  /** How long a result is kept. By default, until it is pushed out. */
  readonly ttlMs?: number;
  /** How many results are kept. By default 1,000. */
  readonly max?: number;
  /** Is given the arguments. What it returns is compared in their place. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- A decorator's options cannot know the method's parameters.
  readonly key?: (...args: any[]) => unknown;
  /** Keeps the results in place of this process's memory. With `key`, all objects of a class share its entries, in every process. */
  readonly store?: CacheStore;
}

const cachedOptions = optionsOf<CachedOptions>("Cached", {
  name: TEXT,
  ttlMs: milliseconds(1, Number.MAX_SAFE_INTEGER),
  max: COUNT,
  key: FUNCTION,
  store: [
    "an object with get, set and clear",
    (store) => ["get", "set", "clear"].every((name) => FUNCTION[1](Reflect.get(Object(store) as object, name))),
  ],
});
const evictsOptions = optionsOf<{ name: string }>("Evicts", { name: required(TEXT) });

/** The stores of each name, which are known from the time that their classes are defined. */
const storesByName = new Map<string, Set<CacheStore>>();

function noteStore({ name, store }: CachedOptions): void {
  if (name !== undefined && store) storesByName.set(name, (storesByName.get(name) ?? new Set()).add(store));
}

/** Keeps the method's result for each object and arguments. Calls that overlap share one run, and a failure is not kept. */
export const Cached: Marker<[options?: CachedOptions], "inherited" | "required"> = marker((args) =>
  noteStore(cachedOptions(args)),
);

/** Clears each cache of that name once the method has succeeded. */
export const Evicts: Marker<[options: { readonly name: string }], "inherited" | "required"> = marker(evictsOptions);

/** The results of one method. */
class Results {
  private readonly kept: LRUCache<string, { readonly result: unknown }> | undefined;
  private running = new Map<string, Promise<unknown>>();
  private readonly keys: Keys;
  private readonly prefix: string;

  constructor(
    private readonly options: CachedOptions,
    jp: JoinPoint,
  ) {
    const { max = 1000, ttlMs, store } = options;
    this.kept = store ? undefined : new LRUCache({ max, ttl: ttlMs && Math.ceil(ttlMs) });
    this.keys = new Keys(2 * max);
    this.prefix = [jp.location.package, jp.location.file, nameOf(jp)].filter(Boolean).join(":");
  }

  resultOf(jp: ProceedingJoinPoint): unknown {
    const key = this.keyFor(jp);
    const known = this.kept?.get(key);
    return known ? known.result : this.compute(jp, key);
  }

  private compute(jp: ProceedingJoinPoint, key: string): unknown {
    const { running } = this;
    if (running.has(key)) return running.get(key);
    // A run that began before an eviction may have read what was then changed, so its result is not kept.
    const isCurrent = (): boolean => running === this.running;
    const result = this.kept ? this.run(jp) : this.throughStore(jp, this.keyInStore(jp, key), isCurrent);
    if (!isThenable(result)) {
      if (isCurrent()) this.kept?.set(key, { result });
      return result;
    }
    const promise: Promise<unknown> = Promise.resolve(result).then(
      (value) => {
        running.delete(key);
        if (isCurrent()) this.kept?.set(key, { result: promise });
        return value;
      },
      (error: unknown) => {
        running.delete(key);
        throw error;
      },
    );
    running.set(key, promise);
    return promise;
  }

  clear(): void {
    this.kept?.clear();
    this.running = new Map();
  }

  private keyFor({ target, args }: JoinPoint): string {
    const { key, store } = this.options;
    return key ? this.keys.of(store ? undefined : target, [key(...args)]) : this.keys.of(target, args);
  }

  /** Subclasses share the method, but not their results. */
  private keyInStore({ target }: JoinPoint, key: string): string {
    const owner = typeof target === "object" && target !== null ? ` ${classNameOf(target)}` : "";
    return this.prefix + owner + forStore(key);
  }

  private run(jp: ProceedingJoinPoint): unknown {
    const result = jp.proceed();
    if (isGenerator(result))
      throw new TypeError(`@Cached cannot keep the generator of ${nameOf(jp)}, which runs only once. Return an array.`);
    return result;
  }

  private throughStore(jp: ProceedingJoinPoint, key: string, isCurrent: () => boolean): unknown {
    const { store, ttlMs } = this.options;
    const isAsync = returnsPromise(jp);
    const keep = (value: unknown): unknown => (isCurrent() ? store!.set(key, value, ttlMs) : undefined);
    const orRun = (found: unknown): unknown => {
      if (found !== undefined) return isAsync ? Promise.resolve(found) : found;
      const result = this.run(jp);
      // A later hit could not know that the caller expects a promise.
      if (isThenable(result) && !isAsync)
        throw new TypeError(`@Cached with a store needs ${nameOf(jp)} to be declared async.`);
      if (isThenable(result)) return Promise.resolve(result).then(async (value) => (await keep(value), value));
      keep(result);
      return result;
    };
    const found = store!.get(key);
    if (!isThenable(found)) return orRun(found);
    if (isAsync) return Promise.resolve(found).then(orRun);
    throw new TypeError(`The store of @Cached is async, and ${nameOf(jp)} is not.`);
  }
}

/** The aspect behind {@link Cached} and {@link Evicts}. It holds the results. */
@Aspect()
@Order(400)
export class Caching {
  private readonly named = new Map<string, Results[]>();

  private readonly results = new PerJoinPoint(({ args }, jp) => {
    if (jp.signature.modifiers.includes("set"))
      throw new TypeError(`@Cached would skip writes to ${nameOf(jp)}. Remove it from the setter.`);
    const options = cachedOptions(args);
    const results = new Results(options, jp);
    if (options.name !== undefined) this.named.set(options.name, [...(this.named.get(options.name) ?? []), results]);
    return results;
  });

  private readonly evictions = new PerJoinPoint((uses: readonly Annotation[]) =>
    uses.map(({ args }) => evictsOptions(args).name),
  );

  @Around("@annotation(uses)")
  evict(jp: ProceedingJoinPoint, uses: Annotation<typeof Evicts>[]): unknown {
    const names = this.evictions.get(jp, uses);
    const clear = (): unknown[] => {
      const clearing: unknown[] = [];
      for (const name of names) {
        for (const results of this.named.get(name) ?? []) results.clear();
        for (const store of storesByName.get(name) ?? []) clearing.push(store.clear());
      }
      return clearing;
    };
    const result = jp.proceed();
    // The caller must not read from a store before it is clear.
    if (result instanceof Promise && names.some((name) => storesByName.has(name)))
      return result.then(async (value: unknown) => (await Promise.all(clear()), value));
    return settlePromise(result, clear);
  }

  @Around("execution(public !get !set * (@Evicts *).*(..)) && @within(uses)")
  evictInClass(jp: ProceedingJoinPoint, uses: Annotation<typeof Evicts>[]): unknown {
    return this.evict(jp, uses);
  }

  @Around("@annotation(use)")
  cache(jp: ProceedingJoinPoint, use: Annotation<typeof Cached>): unknown {
    return this.results.get(jp, use).resultOf(jp);
  }

  @Around("execution(public !get !set * (@Cached *).*(..)) && @within(use) && !@annotation(Cached)")
  cacheInClass(jp: ProceedingJoinPoint, use: Annotation<typeof Cached>): unknown {
    return this.cache(jp, use);
  }
}
