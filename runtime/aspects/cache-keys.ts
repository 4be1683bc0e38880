// Turns values into a string that is the same for equal plain data, and for anything else only if it is the same object.

const identities = new WeakMap<object, string>();
let count = 0;
const NONE: readonly object[] = [];

/** Without it, two processes that share a store would give one number to different objects. */
const PROCESS = Math.random().toString(36).slice(2, 10);

/** No other part of a key has this character, since JSON escapes it. */
const IDENTITY = "\x01";

export function forStore(key: string): string {
  return key.replaceAll(IDENTITY, `#${PROCESS}`);
}

/** Longer keys would fill the memory of a process whose results are in a store. */
const LONGEST_REMEMBERED = 200;

interface Branch {
  key?: string;
  next?: Map<unknown, Branch>;
}

/**
 * Makes the keys of one cache. To build and hash a string takes longer than all the rest of a hit. So where the values are
 * primitive, the key is remembered, in a tree that has a level for the owner and one for each value.
 */
export class Keys {
  private roots = new WeakMap<object, Branch>();
  private size = 0;

  /** Once it has that many keys, it forgets them all. */
  constructor(private readonly most: number) {}

  /** The owner is compared by identity, even if it is plain data. */
  of(owner: unknown, values: readonly unknown[]): string {
    let branch = this.roots.get(owner === undefined ? this : (owner as object));
    for (let index = 0; branch && index < values.length; index++)
      // A map would take -0 for 0.
      branch = Object.is(values[index], -0) ? undefined : branch.next?.get(values[index]);
    return branch?.key ?? this.make(owner, values);
  }

  private make(owner: unknown, values: readonly unknown[]): string {
    let key = owner === undefined ? "" : isObject(owner) ? identityOf(owner) : keyOf(owner);
    for (const value of values) key += ` ${keyOf(value)}`;
    const root = owner === undefined ? this : owner;
    const isPrimitive = values.every((value) => !isObject(value) && !Object.is(value, -0));
    if (isObject(root) && isPrimitive && key.length <= LONGEST_REMEMBERED) this.remember(root, values, key);
    return key;
  }

  private remember(root: object, values: readonly unknown[], key: string): void {
    if (++this.size > this.most) [this.roots, this.size] = [new WeakMap(), 1];
    let branch = this.roots.get(root) ?? this.roots.set(root, {}).get(root)!;
    for (const value of values) {
      const next = (branch.next ??= new Map<unknown, Branch>());
      branch = next.get(value) ?? next.set(value, {}).get(value)!;
    }
    branch.key = key;
  }
}

function isObject(value: unknown): value is object {
  return Object(value) === value;
}

function identityOf(object: object): string {
  return identities.get(object) ?? identities.set(object, `${IDENTITY}${count++}`).get(object)!;
}

/** `outer` holds the objects that contain this one. */
function keyOf(value: unknown, outer: readonly object[] = NONE): string {
  if (typeof value === "number") return value === 0 && 1 / value < 0 ? "-0" : `${value}`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "symbol") {
    const registered = Symbol.keyFor(value);
    return registered === undefined ? identityOf(value as unknown as object) : `@${JSON.stringify(registered)}`;
  }
  if (value === undefined || value === null || typeof value === "boolean") return `${value}`;
  const object = value;
  if (outer.includes(object)) return `^${outer.indexOf(object)}`;
  const properties = dataOf(object);
  if (!properties) return identityOf(object);
  const inner = [...outer, object];
  const parts = properties.map(([key, each]) => `${JSON.stringify(key)}:${keyOf(each, inner)}`);
  return Array.isArray(object) ? `[${parts.join()}]` : `{${parts.join()}}`;
}

/** The properties of an array or a plain object, in a fixed order. Undefined for any other, or if one is a getter. */
function dataOf(object: object): [string, unknown][] | undefined {
  const prototype = Object.getPrototypeOf(object) as object | null;
  // The test allows for the objects of another realm, as under Jest.
  const isPlain =
    Array.isArray(object) ||
    (typeof object === "object" &&
      (!prototype || (!Object.getPrototypeOf(prototype) && Object.hasOwn(prototype, "isPrototypeOf"))));
  if (!isPlain || Object.getOwnPropertySymbols(object).length > 0) return undefined;
  const properties = Object.entries(Object.getOwnPropertyDescriptors(object)).sort(([a], [b]) => (a < b ? -1 : 1));
  return properties.every(([, property]) => "value" in property)
    ? properties.map(([key, { value }]) => [key, value])
    : undefined;
}
