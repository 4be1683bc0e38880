// Where there is no `AsyncLocalStorage`, woven code carries the running flows across each pause by itself:
//
//   const carrier = new Carrier();
//   try { carrier.resume(await carrier.pause(work())); } finally { carrier.pause(); }
//
// It adds no promise and no tick. Once an async function pauses or ends, its flows are gone for whatever runs next.
import { state } from "./state.js";
import type { Storage } from "./storage.js";

/** The value of one storage, and those of the others further out. */
export interface Context {
  readonly storage: object;
  readonly value: unknown;
  readonly outer: Context | undefined;
}

type Body<Args extends unknown[], Result> = (...args: Args) => Result;

function within<Args extends unknown[], Result>(
  context: Context | undefined,
  body: Body<Args, Result>,
  self: unknown,
  args: Args,
): Result {
  const shared = state();
  const before = shared.context;
  shared.context = context;
  try {
    return body.apply(self, args);
  } finally {
    shared.context = before;
  }
}

export function carriedStorage<Value>(): Storage<Value> {
  // Without its earlier entry, a timer that sets itself again does not make the list longer each time.
  const without = (context: Context | undefined): Context | undefined =>
    context?.storage === storage ? context.outer : context && { ...context, outer: without(context.outer) };
  const storage: Storage<Value> = {
    getStore() {
      let { context } = state();
      while (context && context.storage !== storage) context = context.outer;
      return context?.value as Value | undefined;
    },
    run: (value, body, ...args) => within({ storage, value, outer: without(state().context) }, body, undefined, args),
  };
  return storage;
}

/** For the callback of a promise or a timer, which is to run in the flows that are running now. */
export function inThisFlow<Callback>(callback: Callback): Callback {
  const { context } = state();
  if (!context || typeof callback !== "function") return callback;
  return function (this: unknown, ...args: unknown[]) {
    return within(context, callback as Body<unknown[], unknown>, this, args);
  } as Callback;
}

/** `await` calls the `then` of a lazy promise a tick later, and its work belongs to the flows of whoever awaits it. */
function withThenInThisFlow(value: object | null): unknown {
  const then = state().context && (value as Partial<PromiseLike<unknown>> | null)?.then;
  return typeof then === "function" ? { then: inThisFlow(then.bind(value)) } : value;
}

/** One for each run of an async function. Each method gives back what stands for its argument, and does nothing if it is called again. */
export class Carrier {
  private readonly shared = state();
  private own: Context | undefined;
  /** What was running when the function resumed. */
  private interrupted: Context | undefined;
  /** It is `called` while it runs on top of its caller, whose context is then its own. */
  private phase: "called" | "paused" | "resumed" = "called";

  pause<Value>(value?: Value): Value {
    const awaited = typeof value === "object" && !(value instanceof Promise) ? withThenInThisFlow(value) : value;
    if (this.phase !== "paused") this.own = this.shared.context;
    if (this.phase === "resumed") this.shared.context = this.interrupted;
    this.phase = "paused";
    return awaited as Value;
  }

  resume<Value>(value?: Value): Value {
    if (this.phase === "paused") {
      this.phase = "resumed";
      this.interrupted = this.shared.context;
      this.shared.context = this.own;
    }
    return value as Value;
  }

  /** After `yield`, a generator runs in the flows of whoever has asked for its next value. */
  called<Value>(value: Value): Value {
    this.phase = "called";
    return value;
  }

  /** `for await` and `yield*` pause after each call of the iterator. */
  each<Source>(iterable: Source): Source {
    const source = iterable as Partial<Record<symbol, () => Iterator<unknown>>>;
    const key = source[Symbol.asyncIterator] ? Symbol.asyncIterator : Symbol.iterator;
    const iterator = source[key]!();
    const step = (name: keyof Iterator<unknown>): unknown => {
      // The language waits for a plain iterator to close, even if that has nothing to do.
      if (!iterator[name]) return key === Symbol.iterator ? this.pause() : undefined;
      return (...args: []) => {
        if (name !== "next") this.resume();
        return this.pause(iterator[name]!(...args));
      };
    };
    const pausing = {
      next: step("next"),
      get return() {
        return step("return");
      },
      get throw() {
        return step("throw");
      },
    };
    return { [key]: () => pausing } as Source;
  }
}
