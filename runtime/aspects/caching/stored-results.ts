// The results of one method in a store.
import { nameOf } from "../shared/markers.js";
import { andThen, isThenable, type Eventually } from "../shared/promises.js";
import { decode, encode } from "./encoding.js";
import { Entries } from "./entries.js";
import { generationsOf } from "./generations.js";
import { forStore, tagOf } from "./keys.js";
import type { Request } from "./request.js";
import { clientOf } from "./store-client.js";

export interface Lookup {
  /** The tokens that an entry must carry now. */
  readonly stamp: string;
  readonly hit: { readonly value: unknown; readonly isPromise: boolean } | undefined;
}

interface ToKeep {
  readonly tag: string;
  readonly value: unknown;
  readonly isPromise: boolean;
  readonly expiresAt: number;
  readonly stamp: string;
}

export class StoredResults {
  /** What this process has written lately, so that an eviction can free its room. */
  private readonly written: Entries<{ readonly tag: string; readonly free: () => void }>;

  constructor(max: number) {
    this.written = new Entries(max);
  }

  /** Undefined if the store cannot be used just now. A method that returns a promise always gets one. */
  find(request: Request): Eventually<Lookup | undefined> {
    const { jp, options } = request;
    const tag = tagOf(request.values);
    const generations = options.name === undefined ? undefined : generationsOf(options.store!, options.name);
    const lookup = andThen(generations?.isTrusted(tag) ?? true, (isTrusted) => {
      const client = clientOf(options.store!);
      const tokenKeys = generations?.keysFor(tag) ?? [];
      const read = (): Eventually<Lookup> =>
        andThen(client.get([keyInStore(request), ...tokenKeys]), ([text, ...tokens]) =>
          andThen(generations?.stampOf(tokenKeys, tokens) ?? "", (stamp) => ({
            stamp,
            hit: text === undefined ? undefined : hitIn(text, stamp, request),
          })),
        );
      return isTrusted ? client.tolerate("read", jp, read) : undefined;
    });
    if (isThenable(lookup) && !jp.signature.returnsPromise)
      throw new TypeError(`The store of @Cached is async, and ${nameOf(jp)} is not.`);
    return lookup;
  }

  keep(request: Request, result: ToKeep, notKept: (reason: string, error?: unknown) => void): Eventually<void> {
    const { jp, options } = request;
    // A later hit could not know that the caller expects a promise.
    if (result.isPromise && !jp.signature.returnsPromise)
      return notKept("it is a promise, and its type does not say so");
    let text: string;
    try {
      text = encode(result.value, result.stamp, result.expiresAt, options.codec);
    } catch (error) {
      return notKept('a store can keep only plain data. Give @Cached a "codec" for it', error);
    }
    const client = clientOf(options.store!);
    const key = keyInStore(request);
    if (client.canDelete && options.name !== undefined)
      this.written.set(key, { tag: result.tag, free: client.delete.bind(client, key) });
    return client.tolerate("write", jp, () => client.set([key], text, options.ttlMs && Math.ceil(options.ttlMs)));
  }

  free(tags: readonly string[] | undefined): void {
    for (const { free } of this.written.evict(tags)) free();
  }
}

function keyInStore({ jp, key }: Request): string {
  const { location, signature } = jp;
  const isStatic = signature.modifiers.includes("static");
  // Two functions of one file may have the same name, or none. The methods of a class have not, and may move.
  const isMethod = isStatic || jp.target !== undefined;
  const place = [location.package, location.file, isMethod ? undefined : `${location.line}:${location.column}`];
  return `aspect-weaver ${place.filter(Boolean).join(":")} ${isStatic ? "static " : ""}${nameOf(jp)} ${forStore(key)}`;
}

/** A damaged entry is a miss, so that the next result takes its place. */
function hitIn(text: string, stamp: string, { jp, options }: Request): Lookup["hit"] {
  const decoded = clientOf(options.store!).tolerate("decoding", jp, () => decode(text, stamp, options.codec));
  return decoded && !isThenable(decoded) ? { value: decoded.value, isPromise: jp.signature.returnsPromise } : undefined;
}
