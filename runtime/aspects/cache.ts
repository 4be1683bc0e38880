// `aspect-weaver/aspects/cache`: keeps a method's results.
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type JoinPoint,
  type Marker,
  type ProceedingJoinPoint,
  type Signature,
} from "aspect-weaver";
import { evictAfter } from "./caching/evict.js";
import { generationsOf } from "./caching/generations.js";
import { MethodCache } from "./caching/method-cache.js";
import { cachedOptions, evictsOptions, type CachedOptions, type EvictsOptions } from "./caching/options.js";
import type { Call } from "./caching/request.js";
import { currentContext, linksOf, transactionsOf } from "./shared/context.js";
import { marker, nameOf } from "./shared/markers.js";

export type { CacheCodec, CachedOptions, CacheStore, EvictsOptions } from "./caching/options.js";

/** Keeps the method's result for each object and arguments. Calls that overlap share one run, and a failure is not kept. */
export const Cached: Marker<[options?: CachedOptions], "inherited" | "required"> = marker((args) => {
  const { name, store } = cachedOptions.check(args);
  // Another process may have filled the store, so an eviction must reach it even if this one never reads it.
  if (name !== undefined && store) generationsOf(store, name);
});

/** Drops the entries of the caches of that name when the method ends, and again when its transaction has ended. */
export const Evicts: Marker<[options: EvictsOptions], "inherited" | "required"> = marker(evictsOptions.check);

/** The aspect behind {@link Cached} and {@link Evicts}. It holds the results. */
@Aspect()
@Order(400)
export class Caching {
  private readonly caches = new Map<Signature, MethodCache>();

  @Around("@annotation(uses)")
  evict(jp: ProceedingJoinPoint, uses: Annotation<typeof Evicts>[]): unknown {
    return evictAfter(
      jp,
      uses.map((use) => evictsOptions.of(jp, use)),
    );
  }

  @Around("execution(public !get !set * (@Evicts *).*(..)) && @within(uses)")
  evictInClass(jp: ProceedingJoinPoint, uses: Annotation<typeof Evicts>[]): unknown {
    return this.evict(jp, uses);
  }

  @Around("@annotation(use)")
  cache(jp: ProceedingJoinPoint, use: Annotation<typeof Cached>): unknown {
    const owner = jp.target;
    return this.resultOf({ jp, options: cachedOptions.of(jp, use), owner, isOfClass: false });
  }

  @Around("execution(public !get !set * (@Cached *).*(..)) && @within(use) && !@annotation(Cached)")
  cacheInClass(jp: ProceedingJoinPoint, use: Annotation<typeof Cached>): unknown {
    const owner = jp.target;
    if (returnsNothing(jp)) return jp.proceed();
    return this.resultOf({ jp, options: cachedOptions.of(jp, use), owner, isOfClass: true });
  }

  private resultOf(call: Call): unknown {
    const cache = this.caches.get(call.jp.signature) ?? this.createCache(call);
    return isChangingData(call.options.name) ? call.jp.proceed() : cache.resultOf(call);
  }

  private createCache({ jp, options: { max = 1000 } }: Call): MethodCache {
    if (jp.signature.modifiers.includes("set"))
      throw new TypeError(`@Cached would skip writes to ${nameOf(jp)}. Remove it from the setter.`);
    const cache = new MethodCache(max);
    this.caches.set(jp.signature, cache);
    return cache;
  }
}

function returnsNothing({ signature: { returnType } }: JoinPoint): boolean {
  return /^(?:void|undefined|Promise(?:Like)?<(?:void|undefined)>)$/.test(returnType);
}

/** A transaction, or a method that will evict this cache, must see its own writes, and nobody else may see them yet. */
function isChangingData(name: string | undefined): boolean {
  const context = currentContext();
  if (transactionsOf(context).some(({ state }) => state === "running" || state === "rolledBack")) return true;
  return (
    name !== undefined && linksOf(context.eviction).some(({ hasEnded, names }) => !hasEnded && names.includes(name))
  );
}
