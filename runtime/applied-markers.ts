// Lets an inherited marker apply once to a call. An override tells the code that it calls which markers have been
// applied. Each function on the way to the base class takes that message, leaves out their advice, and passes it on.
// Where the message is lost on the way, the base class asks `held-calls.ts` and `running-overrides.ts`.
import { hold, noteRunIn, takeUnfollowedCall, takeWaitingCall, type HeldCall } from "./held-calls.js";
import { runAs, runningOverride, runUntilSettled, type RunningOverride } from "./running-overrides.js";
import { state } from "./state.js";

type Code = (this: unknown, ...args: unknown[]) => unknown;

/** One for each pair of an advice and a use of a marker, and one for each override that the call has been through. A guard's starts with `!`. */
export type Keys = readonly (string | Claims)[];

/** For advice with a run-time test: the key of the function at which it has run in this call. All of them share it. */
type Claims = Map<string, string>;

/** The name of a member, and what has been applied to the call of it. There are no keys where no such call is on. */
export type Message = readonly [member: string, keys: Keys | undefined];

interface Route {
  /** It leads from a mixin to its base, which may be another class that the same mixin has made. */
  readonly mayRepeat?: boolean;
  /** It leads through another decorator, which may wait before it calls the method. */
  readonly mayWait?: boolean;
  /** It leads through another decorator, which may call the method again. */
  readonly isWrapped?: boolean;
  /** That decorator handles the promise that it returns. */
  readonly isWatched?: boolean;
  /** It leads to the base class itself, and not to a helper. What the base class's code calls is a new call. */
  readonly isDirect?: boolean;
  /** Each way that the project has to that member of the base class has a message. */
  readonly isOnlyWay?: boolean;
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
    const [member, keys] = messages[0]!;
    const flow: RunningOverride | undefined =
      route.isDirect && route.isWrapped ? { self, keys, depth: Infinity, isPassedOn: true } : undefined;
    try {
      const call = (): unknown => Reflect.apply(run, receiver, args);
      const result = route.isDirect ? passOn(self, member, flow, route, call) : call();
      const isTaken = applied.messages !== messages;
      // A generator's body, and so its advice, starts only with the first `next`.
      const startsLater = run === code && !isTaken && isGenerator(result);
      if (startsLater) {
        const resume = result.next;
        const next = (...values: unknown[]): unknown => {
          result.next = resume;
          return tell(resume, result, values);
        };
        Object.defineProperty(result, "next", { value: next, configurable: true, writable: true });
      }
      const hasMethodRun = isTaken || startsLater || run !== code;
      if (!route.isWrapped || (hasMethodRun && !flow && !applied.repeatable)) return result;
      return hold(applied, { result, hasMethodRun, flow });
    } catch (error) {
      if (flow) flow.hasEnded = true;
      throw error;
    } finally {
      shared.applied = outer;
    }
  };
  return function (this: unknown, ...args: unknown[]) {
    return tell(code as Code, this ?? self, args);
  };
}

/** What the base class's code calls is a new call. Only a decorator before it may still find this one, as `flow`. */
function passOn(
  self: unknown,
  member: string,
  flow: RunningOverride | undefined,
  route: Route,
  call: () => unknown,
): unknown {
  if (flow) return runAs(member, flow, route.mayWait ?? false, call);
  return runningOverride(self, member)
    ? runAs(member, undefined, state().overridesAcrossAwait !== undefined, call)
    : call();
}

/** Runs the code of an override. However that gets to the base class, `message` holds there. */
export function asOverride(
  self: unknown,
  [member, keys]: Message,
  depth: number,
  mayWait: boolean | "same",
  body: () => unknown,
): unknown {
  const run = (part: () => unknown): unknown => runUntilSettled(member, { self, keys, depth }, mayWait, part);
  const result = run(body);
  if (!isGenerator(result)) return result;
  // A generator's code runs a part at a time, and its consumer's code in between.
  for (const name of ["next", "throw", "return"] as const) {
    const resume = result[name];
    const value = (...values: unknown[]): unknown => run(() => resume.apply(result, values));
    Object.defineProperty(result, name, { value, configurable: true, writable: true });
  }
  return result;
}

function isGenerator(value: unknown): value is Record<"next" | "throw" | "return", Code> {
  return typeof value === "object" && Object.prototype.toString.call(value).endsWith("Generator]");
}

/**
 * What the caller has applied already. A recursive call is not told, and so gets all of its advice.
 *
 * `override` is the key of the function that asks, unless that is only a helper of the member. A method that another
 * decorator wraps may run after its caller has returned a promise. It gives its `args`, by which that call is found.
 * `depth` is how many classes above it have the member.
 */
export function takeApplied(
  self: unknown,
  member: string,
  override?: string,
  args?: ArrayLike<unknown>,
  depth = 0,
): Keys | undefined {
  const { applied } = state();
  const message = applied !== undefined && applied.self === self ? messageFor(applied, member, override) : undefined;
  if (applied && message) {
    const isRepeated = !applied.messages.includes(message);
    applied.messages = applied.messages.filter((other) => other !== message);
    // Among mixins, the method that takes it may also be where a new call begins.
    if (args && !applied.route.mayRepeat) (applied.repeatable ??= new Map()).set(override, message);
    return isRepeated ? withoutGuards(message[1]) : message[1];
  }
  return withoutGuards(keysWithoutMessage(self, member, override, args, depth));
}

function keysWithoutMessage(
  self: unknown,
  member: string,
  override: string | undefined,
  args: ArrayLike<unknown> | undefined,
  depth: number,
): Keys | undefined {
  const messageOf = (held: HeldCall): Message | undefined => messageFor(held, member, override);
  const mayBeLate = args !== undefined && state().heldCalls?.has(self as object) === true;
  const late = mayBeLate && takeWaitingCall(self, args, messageOf);
  if (late) return late[1];
  const running = runningOverride(self, member);
  if (!running) return mayBeLate ? takeUnfollowedCall(self, args, messageOf) : undefined;
  // A call only goes up, and through each override once.
  const isNewCall = depth > running.depth || (override !== undefined && running.keys?.includes(override));
  if (isNewCall || (running.isPassedOn && !args)) return undefined;
  if (running.isPassedOn) noteRunIn(running);
  return running.keys;
}

/** Only a message proves whose call it is, since a queue can run one caller's work in another's flow. So a guard is asked again. */
function withoutGuards(keys: Keys | undefined): Keys | undefined {
  const isOfGuard = (key: string): boolean => key.startsWith("!");
  return keys?.filter((key) => (typeof key === "string" ? !isOfGuard(key) : ![...key.keys()].some(isOfGuard)));
}

/** For an override whose advice has a run-time test, and so may run at the base class instead. */
export function withClaims(keys: Keys = []): Keys {
  return claimsIn(keys) ? keys : [...keys, new Map<string, string>()];
}

/** Whether advice whose test has passed at the function `by` is to run. It is not if it has run at another. */
export function claim(applied: Keys | undefined, keys: readonly string[], by: string): boolean {
  const claims = applied && claimsIn(applied);
  if (!claims) return true;
  const open = keys.filter((key) => (claims.get(key) ?? by) === by);
  for (const key of open) claims.set(key, by);
  return open.length > 0;
}

function claimsIn(keys: Keys): Claims | undefined {
  return keys.find((key) => typeof key !== "string");
}

function messageFor(
  { messages, repeatable, route }: Omit<AppliedMarkers, "args">,
  member: string,
  override?: string,
): Message | undefined {
  const message = messages.find(([name]) => name === member) ?? repeatable?.get(override);
  // A call goes through each override once. To come to one again is to start a new call.
  const isNewCall = override !== undefined && !route.mayRepeat && message?.[1]?.includes(override);
  return isNewCall ? undefined : message;
}
