// Lets an inherited marker apply once to a call. An override tells the method that it calls through `super` which
// markers it has applied, and that method leaves their advice out.
import { state } from "./state.js";

type Code = (this: unknown, ...args: unknown[]) => unknown;

/** Lives from the start of one call until the method that it is meant for reads it. */
export interface AppliedMarkers {
  readonly self: unknown;
  /** `Payments.charge` */
  readonly method: string;
  /** One for each pair of an advice and a use of a marker. */
  readonly keys: readonly string[];
}

/** A function that runs `code`, and tells `method` what has been applied to `self`. */
export function withApplied(self: unknown, method: string, keys: readonly string[], code: Code): Code {
  const tell = (run: Code, receiver: unknown, args: unknown[]): unknown => {
    const shared = state();
    const outer = shared.applied;
    const applied = (shared.applied = { self, method, keys });
    try {
      const result = Reflect.apply(run, receiver, args);
      // A generator's body, and so its advice, starts only with the first `next`.
      if (run === code && shared.applied === applied && isGenerator(result)) {
        const next = (...values: unknown[]): unknown => {
          Reflect.deleteProperty(result, "next");
          return tell(result.next, result, values);
        };
        Object.defineProperty(result, "next", { value: next, configurable: true });
      }
      return result;
    } finally {
      shared.applied = outer;
    }
  };
  return function (...args) {
    return tell(code, this ?? self, args);
  };
}

function isGenerator(value: unknown): value is { next: Code } {
  return typeof value === "object" && Object.prototype.toString.call(value).endsWith("Generator]");
}

/** What the caller has applied already. It is given once, so a recursive call gets all of its advice. */
export function takeApplied(self: unknown, method: string): readonly string[] | undefined {
  const shared = state();
  const { applied } = shared;
  if (applied === undefined || applied.self !== self || applied.method !== method) return undefined;
  shared.applied = undefined;
  return applied.keys;
}
