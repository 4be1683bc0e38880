// `@Retry`: which failures are worth another attempt, and the wait between attempts.
import type { ProceedingJoinPoint } from "aspect-weaver";
import { ExponentialBackoff, isBrokenCircuitError, type IBackoff } from "cockatiel";
import { isCommitUnknown } from "../database/errors.js";
import { errorTypeOf } from "../shared/inspect.js";
import { isCallersError } from "../shared/callers-errors.js";
import { currentContext, hasTransactions, proceedIn, type Attempt } from "../shared/context.js";
import { emit } from "../shared/events.js";
import { keepFlows } from "../shared/promises.js";
import { signalsOf, untilAborted } from "../shared/signals.js";
import { hasMethod, holds, isObject, isReadOnce, kindOf, ownValue } from "../shared/values.js";

/** The options of {@link Retry}. */
export interface RetryOptions {
  /** The most runs, the first included. By default 3. */
  readonly attempts?: number;
  /** About how long the first wait is. Later ones grow, and each has some jitter. By default 100. */
  readonly delayMs?: number;
  /** Whether an error is worth another attempt. By default each is, except the caller's own. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- The caller may state which errors it expects.
  readonly when?: (error: any) => boolean;
}

const MAX_DELAY_MS = 30_000;

export async function retry<T>(jp: ProceedingJoinPoint<Promise<T>>, options: RetryOptions): Promise<T> {
  const { attempts = 3, delayMs = 100, when } = options;
  const context = currentContext();
  const inFlows = keepFlows();
  let backoff: IBackoff<unknown> | undefined;
  for (let number = 1; ; number++) {
    const attempt: Attempt = {
      signature: jp.signature,
      hasEnded: false,
      hasUsedOuterTransaction: false,
      begun: [],
      isRepeated: false,
      outer: context.attempt,
    };
    try {
      // Only transactions look at the attempt, and on Node 20 to enter a context slows every promise of the process.
      return await (hasTransactions() ? proceedIn({ ...context, attempt }, jp) : jp.proceed());
    } catch (error) {
      const signals = signalsOf(jp.args, context);
      const canRepeat = (): boolean => !hasLastingEffects(attempt) && !signals.some(({ aborted }) => aborted);
      if (number >= attempts || !canRepeat() || hasSpentArgument(jp.args)) throw error;
      if (isBrokenCircuitError(error) || isCommitUnknown(error)) throw error;
      if (when ? !inFlows(() => when(error)) : isCallersError(error, jp.args)) throw error;
      backoff = (backoff ?? backoffFrom(delayMs)).next(undefined);
      await wait(backoff.duration, signals);
      // A branch of the failed attempt may have gone on meanwhile.
      if (!canRepeat()) throw error;
      attempt.isRepeated = true;
      inFlows(() => emit("retry", jp, { "aspect_weaver.attempt": number + 1, "error.type": errorTypeOf(error) }));
    } finally {
      attempt.hasEnded = true;
    }
  }
}

/** To repeat such an attempt would store its work twice. */
function hasLastingEffects({ hasUsedOuterTransaction, begun }: Attempt): boolean {
  return hasUsedOuterTransaction || begun.some((transaction) => transaction.mayBeStored());
}

function backoffFrom(delayMs: number): Pick<IBackoff<unknown>, "next"> {
  return new ExponentialBackoff({ initialDelay: delayMs, maxDelay: Math.max(delayMs, MAX_DELAY_MS) });
}

/** The next attempt would find a stream or an iterator used up, also one in an option or a field such as `body`. */
function hasSpentArgument(args: readonly unknown[]): boolean {
  const mayBeSpent = (object: object): boolean =>
    isReadOnce(object) || Symbol.asyncIterator in object || hasMethod(object, "next");
  // A client that is passed along has its socket in a field, and that is not a part of the request.
  const hasSpentField = (object: object): boolean =>
    kindOf(object) === "instance" &&
    Object.keys(object)
      .map((key) => ownValue(object, key))
      .some((field) => isObject(field) && isReadOnce(field) && !("remoteAddress" in field));
  return holds(args, (object) => mayBeSpent(object) || hasSpentField(object), 4);
}

/** cockatiel's own policy cannot be interrupted while it waits. */
async function wait(ms: number, signals: readonly AbortSignal[]): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await untilAborted(new Promise((resolve) => (timer = setTimeout(resolve, ms))), signals);
  clearTimeout(timer);
}
