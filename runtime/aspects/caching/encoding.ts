// An entry as the text that a store keeps.
import { parse, stringify } from "devalue";
import { isObject, kindOf } from "../shared/values.js";
import type { CacheCodec } from "./options.js";

/** A line that says while it counts, and then the value. */
export function encode(value: unknown, stamp: string, expiresAt: number, codec: CacheCodec | undefined): string {
  return `${expiresAt} ${stamp}\n${stringify(codec ? codec.encode(value) : value, REDUCERS)}`;
}

/** Undefined if the entry is out of date. It throws if the text is damaged. */
export function decode(text: string, stamp: string, codec: CacheCodec | undefined): { value: unknown } | undefined {
  const [head = "", expiresAt, ownStamp] = /^(\S+) (.*)\n/.exec(text) ?? [];
  if (ownStamp !== stamp || !(Date.now() < Number(expiresAt))) return undefined;
  const data: unknown = parse(text.slice(head.length), REVIVERS);
  return { value: codec ? codec.decode(data) : data };
}

/** Left to itself, devalue gives back a `Buffer` as a `Uint8Array`, and a subclass of `Map` or `Array` as its base. */
const REDUCERS = {
  Buffer: (value: unknown): unknown => globalThis.Buffer?.isBuffer(value) && [value.toString("base64")],
  Instance(value: unknown): void {
    if (isObject(value) && kindOf(value) === "instance")
      throw new TypeError(`It holds a ${value.constructor.name}, which would not come back as one.`);
  },
};

const REVIVERS = { Buffer: ([text]: [string]): unknown => Buffer.from(text, "base64") };
