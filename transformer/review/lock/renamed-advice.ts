// Locks that were written when each built-in marker had two advice: `Caching.cache` and `Caching.cacheInClass`.
import { PACKAGE } from "../../model/plain-types.js";
import type { Lock } from "./entries.js";

const TWIN = "InClass";

/** The recorded lock, with each twin that no longer exists folded into the advice that does its work now. */
export function withoutTwins(recorded: Lock, current: Lock): Lock {
  const lock = new Map(recorded);
  for (const [key, entries] of recorded) {
    if (!isBuiltIn(key) || !key.endsWith(TWIN) || current.has(key)) continue;
    const heir = key.slice(0, -TWIN.length);
    const own = recorded.get(heir) ?? [];
    lock.delete(key);
    // A method that carries the marker in a class that does too was listed under both.
    lock.set(heir, [...own, ...entries.filter((entry) => !own.includes(entry))]);
  }
  return lock;
}

export function isBuiltIn(key: string): boolean {
  return key.startsWith(`${PACKAGE}: `);
}
