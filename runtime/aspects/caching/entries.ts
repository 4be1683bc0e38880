// The entries of one cache in memory, which can also be found by their tags.
import { LRUCache } from "lru-cache";
import { getOrCreate } from "../shared/maps.js";

export class Entries<Entry extends { readonly tag: string }> {
  private readonly byKey: LRUCache<string, Entry>;
  private readonly keysByTag = new Map<string, Set<string>>();

  constructor(max: number) {
    // Under `max`, lru-cache would allocate all the slots at once.
    this.byKey = new LRUCache({
      maxSize: max,
      sizeCalculation: () => 1,
      dispose: ({ tag }, key) => {
        const keys = this.keysByTag.get(tag);
        if (keys?.delete(key) && keys.size === 0) this.keysByTag.delete(tag);
      },
    });
  }

  get(key: string): Entry | undefined {
    return this.byKey.get(key);
  }

  set(key: string, entry: Entry): void {
    this.byKey.set(key, entry);
    getOrCreate(this.keysByTag, entry.tag, () => new Set()).add(key);
  }

  /** Removes the entries with those tags, or all, and returns them. */
  evict(tags: readonly string[] | undefined): Entry[] {
    const keys = (tags ?? [...this.keysByTag.keys()]).flatMap((tag) => [...(this.keysByTag.get(tag) ?? [])]);
    return keys.map((key) => {
      const entry = this.byKey.peek(key)!;
      this.byKey.delete(key);
      return entry;
    });
  }
}
