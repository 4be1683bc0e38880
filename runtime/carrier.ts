// Where there is no `AsyncLocalStorage`, woven code carries the running flows across each pause by itself:
//
//   const carrier = new Carrier();
//   try { carrier.resume(await carrier.pause(work())); } finally { carrier.pause(); }
//
// It adds no promise and no tick. Once an async function pauses or ends, its flows are gone for whatever runs next.
import { state } from "./state.js";
import { asyncStorage, type Storage } from "./storage.js";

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

/** With one entry for each storage, a timer that sets itself again does not make the list longer each time. */
function withValue(context: Context | undefined, storage: object, value: unknown): Context {
  const without = (rest: Context | undefined): Context | undefined =>
    rest?.storage === storage ? rest.outer : rest && { ...rest, outer: without(rest.outer) };
  return { storage, value, outer: without(context) };
}

/** A variable that follows a call across `await`: by the platform's means, or else through woven code. */
export function flowStorage<Value>(): Storage<Value> {
  return asyncStorage<Value>() ?? carriedStorage<Value>();
}

function carriedStorage<Value>(): Storage<Value> {
  const storage: Storage<Value> = {
    getStore() {
      let { context } = state();
      while (context && context.storage !== storage) context = context.outer;
      return context?.value as Value | undefined;
    },
    run: (value, body, ...args) => within(withValue(state().context, storage, value), body, undefined, args),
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

/** For arguments that are spread, of which the first `count` may be callbacks. */
export function firstInThisFlow(count: number, args: Iterable<unknown>): unknown[] {
  return [...args].map((each, index) => (index < count ? inThisFlow(each) : each));
}

function withCallbacksInFlows(count: number, code: object): object {
  return new Proxy(code as Body<unknown[], unknown>, {
    apply: (target, self, args): unknown => Reflect.apply(target, self, firstInThisFlow(count, args)),
  });
}

/** For the `then`, `catch` or `finally` of a promise, where it is called through `call`, `apply` or `bind`. */
export function thenInFlows(method: unknown): unknown {
  return typeof method === "function" ? withCallbacksInFlows(2, method) : method;
}

/** For a timer that is handed on. Each has one proxy, which keeps its name and properties. */
export function timerInFlows(timer: unknown): unknown {
  if (typeof timer !== "function") return timer;
  const timers = (state().timers ??= new WeakMap<object, unknown>());
  if (!timers.has(timer)) timers.set(timer, ownTimer(withCallbacksInFlows(1, timer)));
  return timers.get(timer);
}

/** For a timer that carries flows by itself, and so needs no proxy. */
export function ownTimer(timer: unknown): unknown {
  const timers = (state().timers ??= new WeakMap<object, unknown>());
  if (typeof timer === "function" && !timers.has(timer)) timers.set(timer, timer);
  return timer;
}

/**
 * For the `proceed` of advice that is built already, and so loses the flows if it waits. What the advice enters by
 * itself, such as a span, comes on top of the flows that are running now.
 */
export function proceedingInThisFlow(proceed: Body<unknown[], unknown>): Body<unknown[], unknown> {
  const shared = state();
  const atJoinPoint = shared.context;
  if (!atJoinPoint) return proceed;
  return (...args) => {
    let context = atJoinPoint;
    for (let entered = shared.context; entered && entered !== atJoinPoint; entered = entered.outer)
      context = withValue(context, entered.storage, entered.value);
    return within(context, proceed, undefined, args);
  };
}

/** `await` calls the `then` of a lazy promise a tick later, and its work belongs to the flows of whoever awaits it. */
export function withThenInThisFlow(value: unknown): unknown {
  if (typeof value !== "object" || value instanceof Promise) return value;
  const then = state().context && (value as Partial<PromiseLike<unknown>> | null)?.then;
  return typeof then === "function" ? { then: inThisFlow(then.bind(value)) } : value;
}

/** A call of an iterator's `next`, `return` or `throw`, while that is on the stack. */
export interface Request {
  /** That of the async generator which has started to run for it. */
  taker?: Carrier;
}

/**
 * For such a method, as woven code calls it. A generator that is still busy queues the request, and later goes on with
 * nothing on the stack. From the inside, that looks just like a call from outside every flow, so it has to be told.
 */
export function requesting<Method>(method: Method, name?: keyof Iterator<unknown>): Method {
  if (typeof method !== "function") return method;
  return new Proxy(method as Body<unknown[], unknown>, {
    apply: (code, self: unknown, args: unknown[]) =>
      Object(self) === self ? request(self as object, code, args, name) : code.apply(self, args),
  }) as Method;
}

function request(self: object, method: Body<unknown[], unknown>, args: unknown[], name?: string): unknown {
  const shared = state();
  const generators = (shared.generators ??= new WeakMap<object, Carrier>());
  const outer = shared.request;
  const own: Request = (shared.request = {});
  const isNext = name ? name === "next" : method === (self as Partial<Iterator<unknown>>).next;
  if (!isNext) generators.get(self)?.interrupt();
  try {
    return method.apply(self, args);
  } finally {
    shared.request = outer;
    if (own.taker) generators.set(self, own.taker);
    else if (isNext) generators.get(self)?.enqueue();
  }
}

/** One for each run of an async function. A method gives back what stands for its argument. To pause or resume twice does nothing. */
export class Carrier {
  private readonly shared = state();
  private own: Context | undefined;
  /** What was running when the function resumed. */
  private interrupted: Context | undefined;
  /** It is `called` while it runs on top of its caller, whose context is then its own. */
  private phase: "called" | "paused" | "resumed" = "called";
  /** For a generator: the calls of `next` that wait for it. */
  private queued = 0;
  /** For a generator that has paused to yield: true, or the iterator of its `yield*`. */
  private yielding: object | boolean = false;

  pause<Value>(value?: Value): Value {
    const awaited = withThenInThisFlow(value);
    if (this.phase !== "paused") this.own = this.shared.context;
    if (this.phase === "resumed") this.shared.context = this.interrupted;
    this.phase = "paused";
    return awaited as Value;
  }

  resume<Value>(value?: Value): Value {
    if (this.phase === "paused") {
      this.phase = "resumed";
      this.yielding = false;
      this.interrupted = this.shared.context;
      this.shared.context = this.own;
    }
    return value as Value;
  }

  /** Pauses for a `yield`. */
  offer<Value>(value?: Value): Value {
    this.yielding = true;
    return this.pause(value);
  }

  /** At its start and after `yield`, a generator runs in the flows of whoever has called it. One that was busy keeps its own. */
  called<Value>(value?: Value): Value {
    if (this.queued > 0) {
      this.queued--;
      return this.resume(value);
    }
    if (this.shared.request) this.shared.request.taker ??= this;
    this.phase = "called";
    this.yielding = false;
    return value as Value;
  }

  enqueue(): void {
    this.queued++;
  }

  /** For `return` and `throw`. A generator that is idle runs its `catch` and `finally` in the caller's flows. */
  interrupt(): void {
    if (this.isIdle()) this.own = this.shared.context;
  }

  private isIdle(): boolean {
    const { queued, yielding } = this;
    if (queued > 0 || !yielding) return false;
    return yielding === true || (this.shared.generators?.get(yielding)?.isIdle() ?? true);
  }

  /** `for await` pauses after each call of the iterator. So does `yield*`, for which `isDelegating` is set. */
  each<Source>(iterable: Source, isDelegating = false): Source {
    const source = iterable as Partial<Record<symbol, () => Iterator<unknown>>>;
    const key = source[Symbol.asyncIterator] ? Symbol.asyncIterator : Symbol.iterator;
    const iterator = source[key]!();
    const step = (name: keyof Iterator<unknown>): unknown => {
      // The language waits for a plain iterator to close, even if that has nothing to do.
      if (!iterator[name]) return key === Symbol.iterator ? this.pause() : undefined;
      const method = (...args: unknown[]): unknown => iterator[name]!(...(args as []));
      return (...args: []) => {
        if (name !== "next") this.resume();
        else if (this.yielding) this.called();
        const result = this.pause(request(iterator, method, args, name));
        this.yielding = isDelegating && iterator;
        return result;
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
