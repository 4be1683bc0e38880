// What `@Evicts` finds under a name.
import type { JoinPoint } from "aspect-weaver";
import { getOrCreate } from "../shared/maps.js";
import { oncePerProcess } from "../shared/process-state.js";
import type { Eventually } from "../shared/promises.js";

export interface Evictable {
  /** Drops the entries with those tags, or all. It never fails. */
  evict(tags: readonly string[] | undefined, jp: JoinPoint): Eventually<void>;
}

/** They are held weakly, so that `resetAspects()` frees them. */
const byName = oncePerProcess("named caches", () => new Map<string, Set<WeakRef<Evictable>>>());

export function addToName(name: string, cache: Evictable): void {
  getOrCreate(byName, name, () => new Set()).add(new WeakRef(cache));
}

export function cachesNamed(name: string): Evictable[] {
  const references = byName.get(name);
  const caches: Evictable[] = [];
  for (const reference of references ?? []) {
    const cache = reference.deref();
    if (cache) caches.push(cache);
    else references?.delete(reference);
  }
  return caches;
}
