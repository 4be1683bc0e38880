// The overrides that are running. One can reach its base class by a way that the weaver does not see, such as a function
// in another file. The base class then finds here which markers have been applied to the call.
import type { Keys } from "./applied-markers.js";
import { flowStorage } from "./carrier.js";
import { isKept, settle } from "./promises/settle.js";
import { state } from "./state.js";

export interface RunningOverride {
  readonly self: unknown;
  readonly keys: Keys | undefined;
  /** How many classes above it have the member. */
  readonly depth: number;
  /** It has gone on to its base class already, where another decorator may still hold the call back. */
  readonly isPassedOn?: boolean;
  /** A timer or a socket keeps what it was made under, long after the call. */
  hasEnded?: boolean;
}

/** The innermost one for each name of a member. */
export type RunningOverrides = ReadonlyMap<string, RunningOverride | undefined>;

export function runningOverride(self: unknown, member: string): RunningOverride | undefined {
  const override = current()?.get(member);
  return override && override.self === self && !override.hasEnded ? override : undefined;
}

function current(): RunningOverrides | undefined {
  const { overrides, overridesAcrossAwait } = state();
  return overrides ?? overridesAcrossAwait?.getStore();
}

/** Following an `await` has a cost, so it is done only if `mayWait`. */
function within(overrides: RunningOverrides, mayWait: boolean, body: () => unknown): unknown {
  const shared = state();
  const outer = shared.overrides;
  shared.overrides = overrides;
  try {
    return mayWait ? (shared.overridesAcrossAwait ??= flowStorage()).run(overrides, body) : body();
  } finally {
    shared.overrides = outer;
  }
}

/** Runs `body` as that override of `member`, or as none. */
export function runAs(
  member: string,
  override: RunningOverride | undefined,
  mayWait: boolean,
  body: () => unknown,
): unknown {
  return within(new Map(current()).set(member, override), mayWait, body);
}

/** The same, and the override ends with `body` or its promise. With `same`, other code holds that promise too. */
export function runUntilSettled(
  member: string,
  override: RunningOverride,
  mayWait: boolean | "same",
  body: () => unknown,
): unknown {
  const end = (): void => void (override.hasEnded = true);
  try {
    const result = runAs(member, override, mayWait !== false, body);
    if (mayWait) return settle(result, end, end, mayWait === "same" || isKept(result) ? "same" : undefined);
    end();
    return result;
  } catch (error) {
    end();
    throw error;
  }
}

/** For a callback that an override makes. A queue may run it in the flow of another call, or in none. */
export function inTheseOverrides(callback: (...args: unknown[]) => unknown): unknown {
  const overrides = current();
  if (!overrides) return callback;
  return new Proxy(callback, {
    apply: (code, self, args) => within(overrides, true, () => Reflect.apply(code, self, args)),
  });
}
