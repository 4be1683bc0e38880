// The options of `@Cached` and `@Evicts`.
import {
  COUNT,
  either,
  FLAG,
  FUNCTION,
  MarkerOptions,
  milliseconds,
  oneOf,
  required,
  TEXT,
  withMethods,
} from "../shared/options.js";

/** Where {@link Cached} keeps results. A `Map`, Keyv and cache-manager will do. For an async method it may be async. */
export interface CacheStore {
  /** Gives the text that was set, and `undefined` or `null` for a key that it does not have. */
  get(key: string): unknown;
  /** The text carries its own expiry. `ttlMs` lets the store free the room. */
  set(key: string, text: string, ttlMs?: number): unknown;
  delete?(key: string): unknown;
  /** Is never called. */
  readonly clear?: unknown;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- The options know nothing of the method. `KeyedMarker` checks `key`. */

/** Turns a result that holds class instances into plain data for a store, and back. */
export interface CacheCodec {
  encode(result: any): unknown;
  decode(data: any): unknown;
}

/** The options of {@link Cached}. */
export interface CachedOptions {
  /** By which {@link Evicts} finds it. */
  readonly name?: string;
  /** How long a result is kept. By default, until it is pushed out. */
  readonly ttlMs?: number;
  /** How many results are kept in memory. By default 1,000. */
  readonly max?: number;
  /** Is given the arguments. What it returns is compared in their place. */
  readonly key?: (...args: any[]) => unknown;
  /**
   * Shares entries between objects and processes: between all objects of a class, or those for which the function gives
   * an equal value. By default each object has its own.
   */
  readonly scope?: "class" | ((self: any) => unknown);
  /** With `false`, all callers get the same result, and no copy of it. */
  readonly copy?: boolean;
  /** Keeps the results in place of this process's memory. */
  readonly store?: CacheStore;
  readonly codec?: CacheCodec;
}

/** The options of {@link Evicts}. */
export interface EvictsOptions {
  readonly name: string;
  /** Is given the arguments. Only the entries go whose `key`, or else whose first argument, equals what it returns. */
  readonly key?: (...args: any[]) => unknown;
  /** The cache's store, for a process that does not load the code which has {@link Cached}. */
  readonly store?: CacheStore;
}

/* eslint-enable @typescript-eslint/no-explicit-any */

export const cachedOptions = new MarkerOptions<CachedOptions>("Cached", {
  name: TEXT,
  ttlMs: milliseconds(1, Number.MAX_SAFE_INTEGER),
  max: COUNT,
  key: FUNCTION,
  scope: either({ ...oneOf("class"), expected: '"class"' }, FUNCTION),
  copy: FLAG,
  store: withMethods("get", "set"),
  codec: withMethods("encode", "decode"),
});

export const evictsOptions = new MarkerOptions<EvictsOptions>("Evicts", {
  name: required(TEXT),
  key: FUNCTION,
  store: withMethods("get", "set"),
});
