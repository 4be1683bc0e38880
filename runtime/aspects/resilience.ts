// `aspect-weaver/aspects/resilience`: retries, circuit breakers and time limits, by cockatiel's policies.
import { Around, Aspect, Order, type Annotation, type Marker, type ProceedingJoinPoint } from "aspect-weaver";
import {
  circuitBreaker,
  ConsecutiveBreaker,
  ExponentialBackoff,
  handleAll,
  handleWhen,
  retry,
  timeout,
  TimeoutStrategy,
} from "cockatiel";
import { COUNT, FUNCTION, marker, milliseconds, optionsOf, PerJoinPoint, required } from "./markers.js";

/** The options of {@link Retry}. */
export interface RetryOptions {
  /** The most runs, the first included. By default 3. */
  readonly attempts?: number;
  /** About how long the first wait is. Later ones grow, and each has some jitter. By default 100. */
  readonly delayMs?: number;
  /** Whether an error is worth another attempt. By default each is. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- The caller may state which errors it expects.
  readonly when?: (error: any) => boolean;
}

/** The options of {@link CircuitBreaker}. */
export interface CircuitBreakerOptions {
  /** How many failures in a row open the circuit. By default 5. */
  readonly failures?: number;
  /** How long it then refuses calls, before it lets one try. By default 10,000. */
  readonly coolDownMs?: number;
}

const retryOptions = optionsOf<RetryOptions>("Retry", { attempts: COUNT, delayMs: milliseconds(0), when: FUNCTION });
const breakerOptions = optionsOf<CircuitBreakerOptions>("CircuitBreaker", {
  failures: COUNT,
  coolDownMs: milliseconds(0),
});
const timeoutOptions = optionsOf<{ ms: number }>("Timeout", { ms: required(milliseconds(1)) });

/** Runs an async method again when it fails. The last error goes up as it is. An `AbortSignal` argument ends the retries. */
export const Retry: Marker<[options?: RetryOptions], "inherited" | "required"> = marker(retryOptions);

/** After failures in a row, rejects the calls of an async method at once, with cockatiel's `BrokenCircuitError`. */
export const CircuitBreaker: Marker<[options?: CircuitBreakerOptions], "inherited" | "required"> =
  marker(breakerOptions);

/** Rejects a call that takes too long, with cockatiel's `TaskCancelledError`, and aborts its `AbortSignal` argument. */
export const Timeout: Marker<[options: { readonly ms: number }], "inherited" | "required"> = marker(timeoutOptions);

const MAX_DELAY_MS = 30_000;

const isSignal = (value: unknown): value is AbortSignal => typeof value === "object" && value instanceof AbortSignal;

/** The aspect behind {@link Retry}, {@link CircuitBreaker} and {@link Timeout}. It holds the state of the circuits. */
@Aspect()
@Order(500)
export class Resilience {
  private readonly retries = new PerJoinPoint(({ args }) => {
    const { attempts = 3, delayMs = 100, when } = retryOptions(args);
    const backoff = new ExponentialBackoff({ initialDelay: delayMs, maxDelay: Math.max(delayMs, MAX_DELAY_MS) });
    return retry(when ? handleWhen(when) : handleAll, { maxAttempts: attempts - 1, backoff });
  });

  private readonly breakers = new PerJoinPoint(({ args }) => {
    const { failures = 5, coolDownMs = 10_000 } = breakerOptions(args);
    return circuitBreaker(handleAll, { halfOpenAfter: coolDownMs, breaker: new ConsecutiveBreaker(failures) });
  });

  // A result may go on using the signal, as a response's body does.
  private readonly timeouts = new PerJoinPoint(({ args }) =>
    timeout(timeoutOptions(args).ms, { strategy: TimeoutStrategy.Aggressive, abortOnReturn: false }),
  );

  @Around("@annotation(use)")
  retry<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof Retry>): Promise<T> {
    const policy = this.retries.get(jp, use);
    const signal = jp.args.find(isSignal);
    return signal
      ? untilAborted((attempt) => policy.dangerouslyUnref().execute(attempt, signal), jp, signal)
      : policy.execute(() => jp.proceed());
  }

  @Around("execution(public !get !set * (@Retry *).*(..)) && @within(use) && !@annotation(Retry)")
  retryInClass<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof Retry>): Promise<T> {
    return this.retry(jp, use);
  }

  @Around("@annotation(use)")
  breakCircuit<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof CircuitBreaker>): Promise<T> {
    return this.breakers.get(jp, use).execute(() => jp.proceed());
  }

  @Around("execution(public !get !set * (@CircuitBreaker *).*(..)) && @within(use) && !@annotation(CircuitBreaker)")
  breakCircuitInClass<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof CircuitBreaker>): Promise<T> {
    return this.breakCircuit(jp, use);
  }

  @Around("@annotation(use)")
  limitTime<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof Timeout>): Promise<T> {
    return this.timeouts.get(jp, use).execute(({ signal }) => {
      if (!jp.args.some(isSignal)) return jp.proceed();
      return jp.proceed(...jp.args.map((value) => (isSignal(value) ? AbortSignal.any([value, signal]) : value)));
    });
  }

  @Around("execution(public !get !set * (@Timeout *).*(..)) && @within(use) && !@annotation(Timeout)")
  limitTimeInClass<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof Timeout>): Promise<T> {
    return this.limitTime(jp, use);
  }
}

/**
 * cockatiel does not look at the signal while it waits. An abort then gives the last error at once, and no further attempt.
 * Its timer cannot be cancelled, so another keeps the process alive in its place.
 */
function untilAborted<T>(
  execute: (attempt: () => Promise<T>) => Promise<T>,
  jp: ProceedingJoinPoint<Promise<T>>,
  signal: AbortSignal,
): Promise<T> {
  const keepAlive = setInterval(() => {}, MAX_DELAY_MS);
  const result = new Promise<T>((resolve, reject) => {
    let failed: Promise<T> | undefined;
    const giveUp = (): void => void failed?.catch(reject);
    const attempt = (): Promise<T> => {
      if (failed && signal.aborted) return failed;
      failed = undefined;
      const running = (async () => jp.proceed())();
      running.catch(() => void (failed = running));
      return running;
    };
    signal.addEventListener("abort", giveUp);
    void execute(attempt)
      .then(resolve, reject)
      .finally(() => signal.removeEventListener("abort", giveUp));
  });
  return result.finally(() => clearInterval(keepAlive));
}
