// Finds the files that have a name in some role, such as that of an accessor or of a marker.
//
// The first search in a role reads every file. The index is then handed from one build to the next, which reads only the
// files that have been edited. So a rebuild should look for something in all files through this, and not in a loop.

/**
 * A question that is asked of each file. Its answer may depend on the file itself, and on as much of other files as is in
 * their declarations and outlines, since an edit to those starts a new index.
 */
export interface Role<Unit> {
  /** The key under which the answers are stored. */
  readonly name: string;
  namesIn(unit: Unit): Iterable<string>;
}

/** Files are given by their positions in the project. */
interface Listing {
  readonly filesByName: Record<string, number[]>;
  /** The files whose names have yet to be added. */
  readonly unread: readonly number[];
}

/** By the name of each role. It is JSON. */
export type StoredIndex = Readonly<Record<string, Listing>>;

export class NameIndex<Unit> {
  readonly #units: readonly Unit[];
  readonly #listings = new Map<string, Listing>();

  constructor(units: readonly Unit[]) {
    this.#units = units;
  }

  /** In the order of the project. A file stays listed when an edit removes the name, so the caller must check each. */
  filesWith(role: Role<Unit>, name: string): Unit[] {
    const positions = this.#listingOf(role).filesByName[keyOf(name)] ?? [];
    return positions.toSorted((a, b) => a - b).map((position) => this.#units[position]!);
  }

  /** The names that any file has in that role, or has had before an edit. */
  allIn(role: Role<Unit>): string[] {
    return Object.keys(this.#listingOf(role).filesByName).map((key) => key.slice(1));
  }

  /** Whether it has been built for that role, here or in an earlier build. */
  has(role: string): boolean {
    return this.#listings.has(role);
  }

  /** Takes over what an earlier build of the same files has found. */
  continueFrom(earlier: StoredIndex, edited: readonly Unit[]): void {
    const positions = edited.map((unit) => this.#units.indexOf(unit));
    for (const [role, { filesByName, unread }] of Object.entries(earlier))
      this.#listings.set(role, { filesByName, unread: [...new Set([...unread, ...positions])] });
  }

  stored(): StoredIndex {
    return Object.fromEntries(this.#listings);
  }

  #listingOf(role: Role<Unit>): Listing {
    const known = this.#listings.get(role.name);
    if (known?.unread.length === 0) return known;
    const filesByName = known?.filesByName ?? {};
    for (const position of known?.unread ?? this.#units.keys()) {
      for (const name of new Set(role.namesIn(this.#units[position]!))) {
        const files = (filesByName[keyOf(name)] ??= []);
        if (!known || !files.includes(position)) files.push(position);
      }
    }
    const listing = { filesByName, unread: [] };
    this.#listings.set(role.name, listing);
    return listing;
  }
}

/** A name such as `constructor` must not meet a property that every object has. */
function keyOf(name: string): string {
  return `.${name}`;
}
