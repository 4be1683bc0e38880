// What one call of a cached method asks for.
import type { ProceedingJoinPoint } from "aspect-weaver";
import { isObject } from "../shared/values.js";
import { classKeyOf, identityOf, Incomparable, keyOf, keyOfArguments, nameKeyOf } from "./keys.js";
import type { CachedOptions } from "./options.js";

export interface Call {
  readonly jp: ProceedingJoinPoint;
  readonly options: CachedOptions;
  /** The object, the class of a static method, or a function that is made anew. */
  readonly owner: unknown;
  /** The value of `tenant` in `{ tenant = currentTenant() }`, which the arguments may not show. */
  readonly defaults: readonly unknown[];
}

export interface Request extends Call {
  readonly key: string;
  /** What stands for the arguments: they themselves, or the result of the option `key`. */
  readonly values: readonly unknown[];
}

/** Throws an {@link Incomparable} if the call cannot be told from others. */
export function requestOf(call: Call): Request {
  const { jp, options, owner, defaults } = call;
  const values = options.key ? [options.key(...jp.args)] : jp.args;
  const defaultsKey = defaults.length === 0 ? "" : ` =${keyOf(defaults)}`;
  return { jp, options, owner, defaults, values, key: ownerKeyOf(call) + keyOfArguments(values) + defaultsKey };
}

function ownerKeyOf({ jp, options: { scope }, owner }: Call): string {
  if (!scope && owner === undefined) return "";
  if (!scope) return isObject(owner) ? identityOf(owner) : keyOf(owner);
  const isStatic = jp.signature.modifiers.includes("static");
  const self = isStatic ? owner : jp.target;
  // Subclasses share the method, but not their results.
  const type: unknown = isStatic || !isObject(self) ? self : self.constructor;
  if (scope === "class") return isObject(type) ? classKeyOf(type) : "";
  const value = scope(self);
  // All tenants whose id is missing would otherwise share their entries.
  if (value === undefined || value === null)
    throw new Incomparable(`its "scope" has given ${value}`, "It must tell whose entry this is.");
  return `${isObject(type) ? nameKeyOf(type) : ""}(${keyOf(value)})`;
}
