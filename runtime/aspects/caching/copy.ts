// Copies a result, so that one caller's change to it does not reach the next.
import { isObject, kindOf } from "../shared/values.js";

/**
 * Plain data is copied. Class instances and frozen values are shared, and `onShared` is shown each of those.
 * `structuredClone` would make plain objects of instances, and throw for a function.
 */
export function copyOf(value: unknown, onShared?: (object: object) => void): unknown {
  if (!isObject(value)) return value;
  const copies = new Map<object, object>();
  const unfilled: object[] = [];
  const copy = (item: unknown): unknown => {
    if (!isObject(item)) return item;
    const known = copies.get(item);
    if (known) return known;
    const empty = Object.isFrozen(item) && !ArrayBuffer.isView(item) ? undefined : shellOf(item);
    if (!empty) onShared?.(item);
    else unfilled.push(item);
    copies.set(item, empty ?? item);
    return empty ?? item;
  };
  const result = copy(value);
  // A list in place of recursion, since a result may be as deep as it likes.
  for (const original of unfilled) fill(copies.get(original)!, original, copy);
  return result;
}

/** The copy without what it contains. Undefined for an instance of a class. */
function shellOf(object: object): object | undefined {
  switch (kindOf(object)) {
    case "Object":
      return Object.create(Object.getPrototypeOf(object) as object | null) as object;
    case "Array":
      return new Array<unknown>((object as unknown[]).length);
    case "Map":
      return new Map();
    case "Set":
      return new Set();
    case "Date":
      return new Date(object as Date);
    case "RegExp":
      return new RegExp(object as RegExp);
    case "URL":
      return new URL((object as URL).href);
    case "URLSearchParams":
      return new URLSearchParams(object as URLSearchParams);
    case "ArrayBuffer":
      return (object as ArrayBuffer).slice(0);
    case "bytes":
      return copyOfBytes(object as ArrayBufferView);
    case "instance":
      return undefined;
  }
}

function copyOfBytes(view: ArrayBufferView): object {
  // A Buffer's own `slice` shares the memory.
  if ("length" in view) return Uint8Array.prototype.slice.call(view);
  const { buffer, byteOffset, byteLength } = view;
  return new DataView(buffer.slice(byteOffset, byteOffset + byteLength));
}

function fill(target: object, original: object, copy: (item: unknown) => unknown): void {
  if (target instanceof Map) {
    for (const [key, item] of original as Map<unknown, unknown>) target.set(copy(key), copy(item));
  } else if (target instanceof Set) {
    for (const item of original as Set<unknown>) target.add(copy(item));
  } else if (Array.isArray(target) || kindOf(target) === "Object") {
    for (const key of Reflect.ownKeys(original)) {
      const property = Object.getOwnPropertyDescriptor(original, key)!;
      if ("value" in property) property.value = copy(property.value);
      // To assign is many times as fast, but it would take `__proto__` for the setter.
      const isOrdinary = property.writable && property.enumerable && key !== "__proto__";
      if (isOrdinary) (target as Record<PropertyKey, unknown>)[key] = property.value;
      else Object.defineProperty(target, key, property);
    }
  }
}
