// Turns the arguments of a call into a string that is the same only for equal ones.
import { isProxy } from "../shared/inspect.js";
import { getOrCreate } from "../shared/maps.js";
import { isSignal } from "../shared/signals.js";
import { isObject, kindOf } from "../shared/values.js";

/** Why some arguments cannot be compared. */
export class Incomparable extends Error {
  constructor(
    reason: string,
    readonly fix = 'Give @Cached a "key" that picks what matters.',
  ) {
    super(reason);
  }
}

const MOST_CHARACTERS = 100_000;
const MOST_DEPTH = 100;

/** Without it, two processes that share a store would give one number to different objects. */
const PROCESS = Math.random().toString(36).slice(2, 10);

const identities = new WeakMap<object, string>();
let count = 0;

/** No other part of a key has this character, since JSON escapes it. */
const IDENTITY = "\x01";

const newIdentity = (): string => IDENTITY + count++;

export function identityOf(object: object): string {
  return getOrCreate(identities, object, newIdentity);
}

/** The key, with identities that no other process has. */
export function forStore(key: string): string {
  return key.replaceAll(IDENTITY, `#${PROCESS}-`);
}

const classNames = new Set<string>();
const classKeys = new WeakMap<object, string>();

/** The weaver puts this on the prototype of a class that a function or a loop makes. */
const MADE_ANEW = Symbol.for("aspect-weaver made anew");

/** In another process, the class of that name which a factory has made may be another tenant's. */
export function classKeyOf(type: object): string {
  const { prototype } = type as { prototype?: unknown };
  return isObject(prototype) && Object.hasOwn(prototype, MADE_ANEW) ? identityOf(type) : nameKeyOf(type);
}

/** Other processes know a class by its name. A second class of that name is known only to this one. */
export function nameKeyOf(type: object): string {
  return getOrCreate(classKeys, type, () => {
    const { name } = type as { name?: unknown };
    if (typeof name !== "string" || name === "" || classNames.has(name)) return identityOf(type);
    classNames.add(name);
    return JSON.stringify(name);
  });
}

/** Signals say how long the caller waits, and not what it asks for. */
export function keyOfArguments(args: readonly unknown[]): string {
  let length = args.length;
  while (length > 0 && isSignal(args[length - 1])) length--;
  let key = "";
  for (let index = 0; index < length; index++) key += " " + keyOf(args[index]);
  if (key.length > MOST_CHARACTERS) throw tooLarge();
  return key;
}

export function keyOf(value: unknown): string {
  return isObject(value) ? new KeyWriter().write(value) : keyOfPrimitive(value);
}

function tooLarge(): Error {
  return new Incomparable("its arguments are too large to compare");
}

function keyOfPrimitive(value: unknown): string {
  switch (typeof value) {
    case "string":
      if (value.length > MOST_CHARACTERS) throw tooLarge();
      return JSON.stringify(value);
    case "number":
      return Object.is(value, -0) ? "-0" : `${value}`;
    case "bigint":
      return `${value}n`;
    case "symbol": {
      const registered = Symbol.keyFor(value);
      return registered === undefined ? identityOf(value as unknown as object) : `@${JSON.stringify(registered)}`;
    }
    default:
      return String(value);
  }
}

class KeyWriter {
  private characters = 0;
  /** The objects that contain the one that is being written. */
  private readonly outer: object[] = [];

  write(value: unknown): string {
    if (!isObject(value)) return this.counted(keyOfPrimitive(value));
    if (typeof value === "function") return this.counted(identityOf(value));
    if (isSignal(value)) return this.counted("undefined");
    if (this.outer.includes(value)) return this.counted(`^${this.outer.indexOf(value)}`);
    if (this.outer.push(value) > MOST_DEPTH) throw tooLarge();
    const key = this.contentOf(value);
    this.outer.pop();
    return key;
  }

  /** Stops early, so that a huge argument costs no more than a large one. */
  private counted(text: string): string {
    this.characters += text.length + 1;
    if (this.characters > MOST_CHARACTERS) throw tooLarge();
    return text;
  }

  private contentOf(object: object): string {
    const kind = kindOf(object);
    this.counted("");
    switch (kind) {
      case "Object":
        return (isProxy(object) ? keyOfProxy(object) : "") + this.fieldsOf(object);
      case "Array":
        return this.listOf(object as unknown[]) + this.namedPropertiesOf(object as unknown[]);
      case "Map":
      case "Set":
        return kind + this.listOf(object as Iterable<unknown>);
      case "Date":
        return `Date(${this.write((object as Date).getTime())})`;
      case "RegExp":
      case "URL":
      case "URLSearchParams":
        return `${kind}(${this.write((object as URL).toString())})`;
      case "ArrayBuffer":
        return kind + this.listOf(new Uint8Array(object as ArrayBuffer));
      case "bytes": {
        const { buffer, byteOffset, byteLength } = object as ArrayBufferView;
        return object.constructor.name + this.listOf(new Uint8Array(buffer, byteOffset, byteLength));
      }
      case "instance":
        return this.instanceOf(object);
    }
  }

  private listOf(items: Iterable<unknown>): string {
    const keys: string[] = [];
    for (const item of items) keys.push(this.write(item));
    return `[${keys.join()}]`;
  }

  /** An array's keys that are no index come last. */
  private namedPropertiesOf(array: unknown[]): string {
    const keys = Object.keys(array);
    const named = keys.slice(keys.findLastIndex((key) => /^\d+$/.test(key)) + 1);
    return named.length > 0 ? this.fieldsOf(array, named) : "";
  }

  private fieldsOf(object: object, keys: readonly PropertyKey[] = Reflect.ownKeys(object)): string {
    const fields = keys.flatMap((key) => {
      const value: unknown = Reflect.get(object, key);
      return isSignal(value) ? [] : `${this.write(key)}:${this.write(value)}`;
    });
    return `{${fields.join()}}`;
  }

  private instanceOf(object: object): string {
    const prototype = Object.getPrototypeOf(object) as object;
    if (hasHiddenState(prototype) || isProxy(object))
      throw new Incomparable(
        `an argument holds an instance of ${object.constructor?.name || "a class"}, whose state cannot be read`,
      );
    // Whatever tells apart two objects that have no fields is kept elsewhere, as in a WeakMap.
    if (Reflect.ownKeys(object).length === 0) return this.counted(identityOf(object));
    return (
      this.counted(classKeyOf(Object.hasOwn(prototype, "constructor") ? object.constructor : prototype)) +
      this.fieldsOf(object)
    );
  }
}

/** A proxy may answer for more properties than it lists, so two with equal fields can differ. */
function keyOfProxy(proxy: object): string {
  if (Reflect.ownKeys(proxy).length === 0) throw new Incomparable("an argument holds a proxy that lists no properties");
  return identityOf(proxy);
}

/** `this.#x`, what compilers turn that into, a WeakMap that `this` is the key of, and the platform's own classes. */
const HIDDEN_STATE =
  /\.#|\.[gs]et\(this[,)]|classPrivateField|class_private_field|__private(?:Add|Get)|\[native code\]/;

const verdicts = new WeakMap<object, boolean>();

/** Two objects with equal fields may differ in a private one. Only the text of their class tells whether there is one. */
function hasHiddenState(prototype: object): boolean {
  return getOrCreate(verdicts, prototype, () => {
    const parent = Object.getPrototypeOf(prototype) as object | null;
    if (parent === null && Object.hasOwn(prototype, "isPrototypeOf")) return false;
    const type: unknown = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
    const isHidden = typeof type === "function" && HIDDEN_STATE.test(Function.prototype.toString.call(type));
    return isHidden || (parent !== null && hasHiddenState(parent));
  });
}

/**
 * What `@Evicts` finds an entry by: its `key`, or else its first argument. An id counts the same as a number and as a
 * string, since to evict too much does no harm.
 */
export function tagOf(values: readonly unknown[]): string {
  const [first] = values;
  return keyOfArguments(typeof first === "number" || typeof first === "bigint" ? [String(first)] : values.slice(0, 1));
}

/** The tags that go when that key is evicted. A list may stand for several keys. What has none may hold anything. */
export function tagsToEvict(key: unknown): string[] {
  const keys: unknown[] = Array.isArray(key) ? [key, ...(key as unknown[])] : [key];
  return [...new Set([tagOf([]), ...keys.map((each) => tagOf([each]))])];
}
