// Copies a value as short, plain data, without running any of the program's code: no getter, proxy trap or `toJSON`.
// So printing never sets off advice, and never throws.

export interface Limits {
  readonly depth: number;
  /** Of an array or an object. */
  readonly items: number;
  readonly characters: number;
  /** The keys whose values are left out, in lower case. */
  readonly redact?: ReadonlySet<string>;
}

export type Printable = string | number | boolean | null | undefined | Printable[] | { [key: string]: Printable };

export const REDACTED = "[redacted]";

// No import names `node:util`, so a bundle for the browser builds. There a proxy cannot be told, and its traps run.
const types = globalThis.process?.getBuiltinModule?.("node:util").types;

export function printable(value: unknown, limits: Limits, depth = 0): Printable {
  if (typeof value === "string")
    return value.length > limits.characters ? `${value.slice(0, limits.characters)}…` : value;
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "symbol") return printable(value.toString(), limits);
  if (value === null || (typeof value !== "object" && typeof value !== "function")) return value as Printable;
  try {
    return copyOf(value, limits, depth);
  } catch {
    return "[unreadable]";
  }
}

function copyOf(object: object, limits: Limits, depth: number): Printable {
  if (types?.isProxy(object)) return "[Proxy]";
  if (typeof object === "function") return `[function ${textAt(object, "name") || "anonymous"}]`;
  if (types?.isDate(object)) return Date.prototype.toISOString.call(object);
  const name = classNameOf(object);
  const isError = types ? types.isNativeError(object) : object instanceof Error;
  if (name === "DOMException" && object instanceof DOMException)
    return { type: name, message: printable(domMessageOf(object), limits) };
  const code = isError ? textAt(object, "code") : "";
  if (isError) return { type: name, message: printable(textAt(object, "message"), limits), ...(code && { code }) };
  // A request, a response or a stream has nothing to show but its workings, and the headers among them.
  const isEmitter = Object.hasOwn(object, "_events");
  if (depth >= limits.depth || isEmitter || ArrayBuffer.isView(object)) return `[${name}]`;
  const copyAt = (key: string): Printable => {
    if (limits.redact?.has(key.toLowerCase())) return REDACTED;
    const property = Object.getOwnPropertyDescriptor(object, key);
    return property && !("value" in property) ? "[getter]" : printable(property?.value, limits, depth + 1);
  };
  if (Array.isArray(object)) {
    const items = Array.from({ length: Math.min(object.length, limits.items) }, (_, index) => copyAt(String(index)));
    return object.length > limits.items ? [...items, `… ${object.length - limits.items} more`] : items;
  }
  const keys = Object.keys(object);
  if (keys.length === 0 && name !== "Object") return `[${name}]`;
  const entries = keys.slice(0, limits.items).map((key) => [key.slice(0, limits.characters), copyAt(key)] as const);
  return {
    ...Object.fromEntries(entries),
    ...(keys.length > limits.items && { "…": `${keys.length - limits.items} more` }),
  };
}

/** That of an abort or a timeout has only the platform's own getter. */
function domMessageOf(error: DOMException): string {
  return Reflect.get(DOMException.prototype, "message", error);
}

/** An own or inherited data property. */
function valueAt(object: object, key: string): unknown {
  for (let owner: unknown = object; owner && !types?.isProxy(owner); owner = Object.getPrototypeOf(owner)) {
    const property = Object.getOwnPropertyDescriptor(owner, key);
    if (property) return property.value;
  }
  return undefined;
}

function textAt(object: object, key: string): string {
  const value = valueAt(object, key);
  return typeof value === "string" ? value : "";
}

export function classNameOf(object: object): string {
  const type = valueAt(object, "constructor");
  return (typeof type === "function" && textAt(type, "name")) || "Object";
}
