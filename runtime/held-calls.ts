// The calls that an override has handed to its base class, where another decorator holds them back. When that decorator
// calls the method at last, as after an `await` or a debounce, the method finds here what has been applied.
import type { AppliedMarkers, Keys, Message } from "./applied-markers.js";
import { state } from "./state.js";

export interface HeldCall {
  readonly applied: AppliedMarkers;
  /** It has returned, and its promise has settled, before the method ran. Perhaps that will never run. */
  hasEnded: boolean;
  isPassedOn?: boolean;
}

/** Gives the call's message for the method that asks, if it has one. */
type MessageOf = (applied: AppliedMarkers) => Message | undefined;

/** Gives what the override is to get in place of `result`. */
export function hold(applied: AppliedMarkers, result: unknown, hasMethodRun: boolean): unknown {
  const { self, route } = applied;
  const isPending = route.mayWait && isPlainPromise(result);
  // A decorator that gives a result without the method has mostly answered the call, as a cache does.
  const mayComeLater = !hasMethodRun && (route.isOnlyWay || result === undefined);
  if (Object(self) !== self || !(isPending || mayComeLater)) return result;
  const byObject = (state().heldCalls ??= new WeakMap<object, Set<HeldCall>>());
  const calls = byObject.get(self as object) ?? new Set();
  const call: HeldCall = { applied, hasEnded: false };
  byObject.set(self as object, calls.add(call));
  const end = (): void => {
    if (!mayComeLater || call.isPassedOn) return void calls.delete(call);
    // Only the latest of each kind is kept, or a decorator that drops calls would fill the memory.
    for (const other of calls) if (other.hasEnded && kindOf(other) === kindOf(call)) calls.delete(other);
    call.hasEnded = true;
  };
  if (isPending) return result.finally(end);
  end();
  return result;
}

/** Another promise can take its place. */
function isPlainPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise && value.constructor === Promise && Object.keys(value).length === 0;
}

function kindOf({ applied }: HeldCall): string {
  return JSON.stringify(applied.messages);
}

/** The latest first, since that is the one which a debounce passes on. */
function heldFor(self: unknown, messageOf: MessageOf): HeldCall[] {
  const calls = state().heldCalls?.get(self as object) ?? [];
  return [...calls].filter(({ applied }) => messageOf(applied)).reverse();
}

/** The message of the call that has these arguments. */
export function heldWithArguments(self: unknown, args: ArrayLike<unknown>, messageOf: MessageOf): Message | undefined {
  const isSame = (given: readonly unknown[]): boolean =>
    given.length === args.length && given.every((arg, index) => Object.is(arg, args[index]));
  const call = heldFor(self, messageOf).find(({ applied }) => isSame(applied.args));
  if (!call) return undefined;
  call.isPassedOn = true;
  if (call.hasEnded && !call.applied.route.isOnlyWay)
    state()
      .heldCalls!.get(self as object)!
      .delete(call);
  return messageOf(call.applied);
}

/**
 * What has been applied to every call that is held. It serves where neither the arguments nor a flow tell which of them
 * goes on. `override` is the key of the method that asks.
 */
export function appliedToAll(self: unknown, override: string, messageOf: MessageOf): Keys | undefined {
  const calls = heldFor(self, messageOf).filter(({ applied }) => !messageOf(applied)![1]?.includes(override));
  const lists = calls.map(({ applied }) => (applied.route.isOnlyWay ? messageOf(applied)![1] : undefined));
  if (lists.includes(undefined)) return undefined;
  if (calls.length === 1 && !calls[0]!.hasEnded) return lists[0];
  // The longest is from the nearest override. Claims belong to one call.
  const [longest] = (lists as Keys[]).sort((a, b) => b.length - a.length);
  return longest?.filter((key) => typeof key === "string");
}
