// The calls that an override has handed to its base class, where another decorator stands before the method. That decorator
// may call the method later, as a queue or a debounce does, or again, as a retry does. The method then looks here.
//
// A decorator may also keep the method, and call it for others. So a call that is held answers for as little as it can.
import type { AppliedMarkers, Keys, Message } from "./applied-markers.js";
import { settle } from "./promises/settle.js";
import type { RunningOverride } from "./running-overrides.js";
import { state } from "./state.js";
import { asyncStorage } from "./storage.js";

export interface HeldCall extends Omit<AppliedMarkers, "args"> {
  readonly tokens: readonly unknown[];
  /** Its entry in the flow in which the decorator runs, if it has one. */
  readonly flow: RunningOverride | undefined;
  /** `answered`: it has given a result without the method, as from a cache. `deferred`: it has ended with none. */
  phase: "pending" | "answered" | "deferred";
  hasMethodRun: boolean;
}

/** What came of handing the call to the decorator. */
interface Handover {
  readonly result: unknown;
  readonly hasMethodRun: boolean;
  readonly flow: RunningOverride | undefined;
}

/** Gives the call's message for the method that asks, if it has one. */
type MessageOf = (call: HeldCall) => Message | undefined;

/** A decorator that drops calls would otherwise fill the memory. */
const MOST_CALLS_FOR_ONE_OBJECT = 10_000;

// eslint-disable-next-line no-var -- In an import cycle, this module's functions can run before it has.
var hasAsyncStorage: boolean | undefined;

/** A flow that woven code carries ends where a library's decorator waits. */
function isFollowed(flow: RunningOverride | undefined): boolean {
  return flow !== undefined && (hasAsyncStorage ??= asyncStorage() !== undefined);
}

/** Stands for an argument, without keeping an object alive. */
function tokenOf(value: unknown): unknown {
  if (Object(value) !== value) return value;
  const tokens = (state().tokens ??= new WeakMap<object, symbol>());
  return tokens.get(value as object) ?? tokens.set(value as object, Symbol()).get(value as object);
}

function callsOn(self: unknown): Set<HeldCall> {
  return state().heldCalls?.get(self as object) ?? new Set();
}

/** Gives what the override is to get in place of `result`. */
export function hold({ args, ...applied }: AppliedMarkers, { result, hasMethodRun, flow }: Handover): unknown {
  const { self, route } = applied;
  const isNeeded = Object(self) === self && (!hasMethodRun || (route.mayWait && !isFollowed(flow)));
  const call: HeldCall = {
    ...applied,
    tokens: isNeeded ? args.map(tokenOf) : [],
    flow,
    phase: "pending",
    hasMethodRun,
  };
  const calls = callsOn(self);
  if (isNeeded) (state().heldCalls ??= new WeakMap()).set(self as object, calls.add(call));
  if (calls.size > MOST_CALLS_FOR_ONE_OBJECT) calls.delete(calls.values().next().value!);
  const end = (value: unknown, isOver = call.hasMethodRun): void => {
    if (flow) flow.hasEnded = true;
    if (isOver) calls.delete(call);
    else if (value === undefined || value instanceof Promise) call.phase = "deferred";
    else keepAsAnswered(calls, call);
  };
  const manner = route.isWatched ? "same" : undefined;
  if (route.mayWait)
    return settle(
      result,
      (value) => end(value),
      (error) => end(error, true),
      manner,
    );
  end(result);
  return result;
}

/** A throttle gives an earlier result, and runs the method for its latest call. A cache never does, so one is enough. */
function keepAsAnswered(calls: Set<HeldCall>, call: HeldCall): void {
  const memberOf = ({ messages }: HeldCall): string | undefined => messages[0]?.[0];
  for (const other of calls) if (other.phase === "answered" && memberOf(other) === memberOf(call)) calls.delete(other);
  call.phase = "answered";
}

function hasArguments({ tokens }: HeldCall, args: ArrayLike<unknown>): boolean {
  return tokens.length === args.length && tokens.every((token, index) => Object.is(token, tokenOf(args[index])));
}

/** The message of a call with these arguments, for which the method has yet to run. It answers only once. */
export function takeWaitingCall(self: unknown, args: ArrayLike<unknown>, messageOf: MessageOf): Message | undefined {
  const calls = callsOn(self);
  let found: HeldCall | undefined;
  for (const call of calls) {
    if (call.hasMethodRun || !hasArguments(call, args) || !messageOf(call)) continue;
    found = call;
    // A queue passes on the earliest of its calls, and a debounce the latest.
    if (call.phase === "pending") break;
  }
  if (!found) return undefined;
  found.hasMethodRun = true;
  if (found.phase !== "pending") dropUpTo(calls, found, messageOf);
  return messageOf(found);
}

/** The earlier calls that have ended too were dropped, unless they only look the same. */
function dropUpTo(calls: Set<HeldCall>, last: HeldCall, messageOf: MessageOf): void {
  for (const call of calls) {
    if (call === last) break;
    if (call.phase !== "pending" && !hasArguments(call, last.tokens) && messageOf(call)) calls.delete(call);
  }
  calls.delete(last);
}

/** Notes that the method has run for the call of that flow. */
export function noteRunIn(flow: RunningOverride): void {
  for (const call of callsOn(flow.self)) if (call.flow === flow) return void (call.hasMethodRun = true);
}

/**
 * For a pending call that no flow follows through its decorator. That may repeat it, or go on with other arguments. In that
 * case nothing tells which call it is, but all calls on one object have been through the same overrides.
 */
export function takeUnfollowedCall(self: unknown, args: ArrayLike<unknown>, messageOf: MessageOf): Keys | undefined {
  const calls = [...callsOn(self)].filter(
    (call) => call.phase === "pending" && !isFollowed(call.flow) && messageOf(call),
  );
  const repeated = calls.find((call) => hasArguments(call, args));
  if (repeated) return messageOf(repeated)![1];
  const waiting = calls.filter(({ hasMethodRun }) => !hasMethodRun);
  const [first] = waiting;
  if (!first || !waiting.every((call) => call.route.isOnlyWay && messageOf(call)![1])) return undefined;
  first.hasMethodRun = true;
  // Claims belong to one call.
  return messageOf(first)![1]!.filter((key) => waiting.length === 1 || typeof key === "string");
}
