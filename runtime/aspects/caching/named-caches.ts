// What `@Evicts` finds under a name.
import type { JoinPoint } from "aspect-weaver";
import { report } from "../printing/logger.js";
import { getOrCreate } from "../shared/maps.js";
import { nameOf } from "../shared/markers.js";
import { oncePerProcess } from "../shared/process-state.js";
import type { Eventually } from "../shared/promises.js";

export interface Evictable {
  /** Drops the entries with those tags, or all. It never fails. */
  evict(tags: readonly string[] | undefined, jp: JoinPoint): Eventually<void>;
}

/** They are held weakly, so that `resetAspects()` frees them. */
const byName = oncePerProcess("named caches", () => new Map<string, Set<WeakRef<Evictable>>>());

export function declareName(name: string): Set<WeakRef<Evictable>> {
  return getOrCreate(byName, name, () => new Set());
}

export function addToName(name: string, cache: Evictable): void {
  declareName(name).add(new WeakRef(cache));
}

/** A worker may load the code that writes, and not the code that caches. Then it cannot know that cache's store. */
export function reportIfUnknown(name: string, jp: JoinPoint): void {
  if (byName.has(name)) return;
  declareName(name);
  report(
    jp,
    `${nameOf(jp)} evicts "${name}", but this process has loaded no @Cached of that name. ` +
      'If other processes keep it in a store, give @Evicts that "store" too.',
  );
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
