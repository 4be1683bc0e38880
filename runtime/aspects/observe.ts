// Follows a join point to its end: a value, an error, a promise that settles, or a generator that finishes.
import type { ProceedingJoinPoint } from "aspect-weaver";
import { settlePromise } from "aspect-weaver/woven";

export interface Observer {
  readonly returned: (value: unknown) => void;
  readonly threw: (error: unknown) => void;
  /** Runs the join point, and then each step of its generator, in some context. */
  readonly within?: (<T>(step: () => T) => T) | undefined;
}

type Step = IteratorResult<unknown>;

/** Proceeds, and returns what the caller is to get. */
export function observe(jp: ProceedingJoinPoint, observer: Observer): unknown {
  const { returned, threw, within } = observer;
  let result: unknown;
  try {
    result = within ? within(() => jp.proceed()) : jp.proceed();
  } catch (error) {
    threw(error);
    throw error;
  }
  if (typeof result !== "object" && typeof result !== "function") return (returned(result), result);
  return isGenerator(result) ? following(result, observer) : settlePromise(result, returned, threw);
}

const GENERATORS = [function* () {}, async function* () {}].map(
  (make) => Object.getPrototypeOf(make.prototype) as object,
);

export function isGenerator(value: unknown): value is Generator | AsyncGenerator {
  return (
    typeof value === "object" &&
    value !== null &&
    GENERATORS.some((prototype) => Object.prototype.isPrototypeOf.call(prototype, value))
  );
}

function following(
  generator: Generator | AsyncGenerator,
  { returned, threw, within = (step) => step() }: Observer,
): object {
  let isOver = false;
  const end = (report: (outcome: unknown) => void, outcome: unknown): void => {
    if (!isOver) report(outcome);
    isOver = true;
  };
  const resume = (name: "next" | "throw" | "return") => (value?: unknown) => {
    try {
      const step = within(() => generator[name](value));
      const stepped = (result: unknown): void => void ((result as Step).done && end(returned, (result as Step).value));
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
