// `aspect-weaver/aspects/cache`: keeps a method's results.
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type JoinPoint,
  type KeyedMarker,
  type ProceedingJoinPoint,
  type Signature,
} from "aspect-weaver";
import { evictAfter } from "./caching/evict.js";
import { generationsOf } from "./caching/generations.js";
import { MethodCache } from "./caching/method-cache.js";
import { declareName, declareStore } from "./caching/named-caches.js";
import { cachedOptions, evictsOptions, type CachedOptions, type EvictsOptions } from "./caching/options.js";
import { asNewRound, currentContext, linksOf, transactionsOf } from "./shared/context.js";
import { marker, nameOf } from "./shared/markers.js";

export type { CacheCodec, CachedOptions, CacheStore, EvictsOptions } from "./caching/options.js";

/** Keeps the method's result for each object and arguments. Calls that overlap share one run, and a failure is not kept. */
export const Cached: KeyedMarker<[options?: CachedOptions], "inherited" | "required"> = marker((args) => {
  const options = cachedOptions.check(args);
  const { name, store } = options;
  if (name === undefined) return;
  declareName(name);
  if ("store" in options) declareStore(name);
  // Another process may have filled the store, so an eviction must reach it even if this one never reads it.
  if (store) generationsOf(store, name);
});

/** Drops the entries of the caches of that name when the method ends, and again when its transaction has ended. */
export const Evicts: KeyedMarker<[options: EvictsOptions], "inherited" | "required"> = marker(evictsOptions.check);

/** The aspect behind {@link Cached} and {@link Evicts}. It holds the results. */
@Aspect()
@Order(400)
export class Caching {
  private readonly caches = new Map<Signature, MethodCache>();

  @Around("@marked(uses)")
  evict(jp: ProceedingJoinPoint, uses: Annotation<typeof Evicts>[]): unknown {
    const options = uses.map((use) => evictsOptions.of(jp, use));
    return asNewRound(jp, () => evictAfter(jp, options));
  }

  // A class's marker passes over the methods that say of themselves that they change data.
  @Around(
    `@marked(use) && owner(owner) && defaults(defaults)
      && (@annotation(Cached) || !(@annotation(Evicts) || @annotation(Transactional)))`,
  )
  cache(jp: ProceedingJoinPoint, use: Annotation<typeof Cached>, owner: unknown, defaults: unknown[]): unknown {
    const options = cachedOptions.of(jp, use);
    const cache = this.caches.get(jp.signature) ?? this.createCache(jp, options);
    return isChangingData(options.name) ? jp.proceed() : cache.resultOf({ jp, options, owner, defaults });
  }

  private createCache(jp: JoinPoint, { max = 1000 }: CachedOptions): MethodCache {
    if (jp.signature.modifiers.includes("set"))
      throw new TypeError(`@Cached would skip writes to ${nameOf(jp)}. Remove it from the setter.`);
    const isOfClass = jp.annotations(Cached).length === 0;
    const cache = new MethodCache(max, isOfClass);
    this.caches.set(jp.signature, cache);
    return cache;
  }
}

/** A transaction, or a method that will evict this cache, must see its own writes, and nobody else may see them yet. */
function isChangingData(name: string | undefined): boolean {
  const context = currentContext();
  if (!context.transactions && !context.eviction) return false;
  if (transactionsOf(context).some(({ state }) => state !== "committed")) return true;
  return (
    name !== undefined && linksOf(context.eviction).some(({ hasEnded, names }) => !hasEnded && names.includes(name))
  );
}
