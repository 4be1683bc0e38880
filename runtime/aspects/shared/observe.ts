// Follows a join point to its end: a value, an error, a promise that settles, or a generator that finishes.
import type { ProceedingJoinPoint } from "aspect-weaver";
import { settlePromise } from "aspect-weaver/woven";
import { isLazy } from "./promises.js";

export interface Observer {
  readonly returned: (value: unknown) => void;
  readonly threw: (error: unknown) => void;
  /** A step of its generator has ended, and was not the last. */
  readonly yielded?: () => void;
  /** Runs the join point, and then each step of its generator or the `then` of its lazy promise, in some context. */
  readonly within?: Within | undefined;
}

type Within = <T>(step: () => T) => T;

type Step = IteratorResult<unknown>;

/** Proceeds, and returns what the caller is to get. */
export function observe(jp: Pick<ProceedingJoinPoint, "proceed">, observer: Observer): unknown {
  const { returned, threw, within } = observer;
  let result: unknown;
  try {
    result = within ? within(() => jp.proceed()) : jp.proceed();
  } catch (error) {
    threw(error);
    throw error;
  }
  if (typeof result !== "object" && typeof result !== "function") {
    returned(result);
    return result;
  }
  if (isGenerator(result)) return following(result, observer);
  const observed = settlePromise(result, returned, threw);
  if (within && isLazy(observed)) startWithin(observed as Promise<unknown>, within);
  return observed;
}

/** A query builder does its work in the `then` that its caller runs. The caller's handlers stay in their own context. */
function startWithin(lazy: Promise<unknown>, within: Within): void {
  const names = ["then", "catch", "finally"] as const;
  const define = (name: string, value: unknown): boolean =>
    Reflect.defineProperty(lazy, name, { configurable: true, writable: true, value });
  const originals = names.map((name) => Reflect.get(lazy, name) as unknown);
  const then = originals[0] as () => Promise<unknown>;
  for (const name of names) {
    define(name, function (this: unknown, ...handlers: []): unknown {
      // A function may return the same object again, for another call.
      names.forEach((each, index) => define(each, originals[index]));
      return (within(() => then.call(this))[name] as () => unknown)(...handlers);
    });
  }
}

const GENERATORS = [function* () {}, async function* () {}].map(
  (make) => Object.getPrototypeOf(make.prototype) as object,
);

function isGenerator(value: unknown): value is Generator | AsyncGenerator {
  return (
    typeof value === "object" &&
    value !== null &&
    GENERATORS.some((prototype) => Object.prototype.isPrototypeOf.call(prototype, value))
  );
}

function following(
  generator: Generator | AsyncGenerator,
  { returned, threw, yielded, within = (step) => step() }: Observer,
): object {
  let isOver = false;
  const end = (report: (outcome: unknown) => void, outcome: unknown): void => {
    if (!isOver) report(outcome);
    isOver = true;
  };
  const resume = (name: "next" | "throw" | "return") => (value?: unknown) => {
    try {
      const step = within(() => generator[name](value));
      const stepped = (result: unknown): void =>
        (result as Step).done ? end(returned, (result as Step).value) : yielded?.();
      return settlePromise(step, stepped, (error) => end(threw, error));
    } catch (error) {
      end(threw, error);
      throw error;
    }
  };
  return Object.assign(Object.create(generator) as object, {
    next: resume("next"),
    throw: resume("throw"),
    return: resume("return"),
  });
}
