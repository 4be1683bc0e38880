// What kind of value something is. Each test allows for the objects of another realm, as under Jest.

export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

const DATA_CLASSES = ["Array", "Date", "Map", "Set", "RegExp", "URL", "URLSearchParams", "ArrayBuffer"] as const;

/** `Object` is a plain object, and `bytes` a typed array, a `Buffer` or a `DataView`. */
export type Kind = (typeof DATA_CLASSES)[number] | "Object" | "bytes" | "instance";

/** A function, or an object of any other class, is an `instance`. So is one of a subclass of `Map` and the like. */
export function kindOf(object: object): Kind {
  if (typeof object === "function") return "instance";
  const prototype = Object.getPrototypeOf(object) as object | null;
  if (prototype === Object.prototype || prototype === null) return "Object";
  if (prototype === Array.prototype) return "Array";
  if (prototype === Date.prototype) return "Date";
  if (ArrayBuffer.isView(object)) return "bytes";
  const parent = Object.getPrototypeOf(prototype) as object | null;
  // A dictionary may inherit from an empty object, as Fastify's query does.
  if (parent === null)
    return Object.hasOwn(prototype, "isPrototypeOf") || Reflect.ownKeys(prototype).length === 0 ? "Object" : "instance";
  if (Object.getPrototypeOf(parent) !== null) return "instance";
  const tag = Object.prototype.toString.call(object).slice("[object ".length, -1);
  return DATA_CLASSES.find((name) => name === tag) ?? "instance";
}

/** An own data property. No getter runs. */
export function ownValue(object: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(object, key)?.value;
}

export function hasMethod(object: object, name: PropertyKey): boolean {
  return name in object && typeof Reflect.get(object, name) === "function";
}

/** Whether it is a stream, an iterator, or a request or a response that has a body. */
export function isReadOnce(object: object): boolean {
  const isIterator = hasMethod(object, "next") && (Symbol.iterator in object || Symbol.asyncIterator in object);
  const isStream = hasMethod(object, "getReader") || (hasMethod(object, "pipe") && hasMethod(object, "on"));
  return isIterator || isStream || ("bodyUsed" in object && Reflect.get(object, "body") !== null);
}

/** Whether the test holds for the object, or for one in its plain objects and arrays, to that depth. */
export function holds(value: unknown, test: (object: object) => boolean, depth: number): boolean {
  if (!isObject(value)) return false;
  if (test(value)) return true;
  const kind = kindOf(value);
  if (depth === 0 || (kind !== "Object" && kind !== "Array")) return false;
  return Object.keys(value).some((key) => holds(ownValue(value, key), test, depth - 1));
}
