// Lets an inherited marker apply once to a call. An override tells the code that it calls which markers have been
// applied. Each function on the way to the base class takes that message, leaves out their advice, and passes it on.
import { state } from "./state.js";

type Code = (this: unknown, ...args: unknown[]) => unknown;

/** One for each pair of an advice and a use of a marker, and one for each override that the call has been through. */
type Keys = readonly string[];

/** The name of a member, and what has been applied to the call of it. There are no keys where no such call is on. */
type Message = readonly [member: string, keys: Keys | undefined];

interface Route {
  /** It leads from a mixin to its base, which may be another class that the same mixin has made. */
  readonly mayRepeat?: boolean;
  /** It leads through another decorator, which may wait before it calls the method. */
  readonly mayWait?: boolean;
}

/** Lives from the start of one call until the function that it is meant for reads it. */
export interface AppliedMarkers {
  readonly self: unknown;
  readonly args: readonly unknown[];
  readonly route: Route;
  /** Those that nothing has taken yet. */
  messages: readonly Message[];
  /** Those that a method under another decorator has taken, by its key. The decorator may call it again, as a retry does. */
  repeatable?: Map<string | undefined, Message>;
}

/** A function that runs `code`, and tells it what has been applied to `self`. Any other value is returned as it is. */
export function withApplied(self: unknown, messages: readonly Message[], code: unknown, route: Route = {}): unknown {
  if (typeof code !== "function") return code;
  const tell = (run: Code, receiver: unknown, args: unknown[]): unknown => {
    const shared = state();
    const outer = shared.applied;
    const applied: AppliedMarkers = (shared.applied = { self, args, route, messages });
    try {
      const result = Reflect.apply(run, receiver, args);
      const isTaken = applied.messages !== messages;
      if (run !== code || (isTaken && !applied.repeatable)) return result;
      // A generator's body, and so its advice, starts only with the first `next`.
      if (!isTaken && isGenerator(result)) {
        const next = (...values: unknown[]): unknown => {
          Reflect.deleteProperty(result, "next");
          return tell(result.next, result, values);
        };
        Object.defineProperty(result, "next", { value: next, configurable: true });
      }
      return route.mayWait && isPlainPromise(result) ? keepUntilSettled(applied, result) : result;
    } finally {
      shared.applied = outer;
    }
  };
  return function (this: unknown, ...args: unknown[]) {
    return tell(code as Code, this ?? self, args);
  };
}

function isGenerator(value: unknown): value is { next: Code } {
  return typeof value === "object" && Object.prototype.toString.call(value).endsWith("Generator]");
}

/** Another promise can take its place. */
function isPlainPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise && value.constructor === Promise && Object.keys(value).length === 0;
}

function keepUntilSettled(applied: AppliedMarkers, result: Promise<unknown>): Promise<unknown> {
  const byObject = (state().delayed ??= new Map<unknown, Set<AppliedMarkers>>());
  const calls = byObject.get(applied.self) ?? new Set();
  byObject.set(applied.self, calls.add(applied));
  return result.finally(() => {
    calls.delete(applied);
    if (calls.size === 0) byObject.delete(applied.self);
  });
}

/**
 * What the caller has applied already. A recursive call is not told, and so gets all of its advice.
 *
 * `override` is the key of the function that asks, unless that is only a helper of the member. A method that another
 * decorator wraps may run after its caller has returned a promise. It gives its `args`, by which that call is found.
 */
export function takeApplied(
  self: unknown,
  member: string,
  override?: string,
  args?: ArrayLike<unknown>,
): Keys | undefined {
  const { applied, delayed } = state();
  const message = applied !== undefined && applied.self === self ? messageFor(applied, member, override) : undefined;
  if (applied && message) {
    applied.messages = applied.messages.filter((other) => other !== message);
    // Among mixins, the method that takes it may also be where a new call begins.
    if (args && !applied.route.mayRepeat) (applied.repeatable ??= new Map()).set(override, message);
    return message[1];
  }
  const calls = args && delayed?.get(self);
  return calls && delayedKeys(calls, member, override, args);
}

function delayedKeys(
  calls: ReadonlySet<AppliedMarkers>,
  member: string,
  override: string | undefined,
  args: ArrayLike<unknown>,
): Keys | undefined {
  for (const call of calls) {
    const isSame = call.args.length === args.length && call.args.every((arg, index) => Object.is(arg, args[index]));
    const message = isSame ? messageFor(call, member, override) : undefined;
    if (message) return message[1];
  }
  return undefined;
}

function messageFor(
  { messages, repeatable, route }: AppliedMarkers,
  member: string,
  override?: string,
): Message | undefined {
  const message = messages.find(([name]) => name === member) ?? repeatable?.get(override);
  // A call goes through each override once. To come to one again is to start a new call.
  const isNewCall = override !== undefined && !route.mayRepeat && message?.[1]?.includes(override);
  return isNewCall ? undefined : message;
}
