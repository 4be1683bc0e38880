// `aspect-weaver/aspects/resilience`: retries, circuit breakers and time limits.
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type Marker,
  type ProceedingJoinPoint,
  type Signature,
} from "aspect-weaver";
import { Circuit, type CircuitBreakerOptions } from "./policies/circuit.js";
import { retry, type RetryOptions } from "./policies/retry.js";
import { limitTime } from "./policies/time-limit.js";
import { asNewRound, currentContext } from "./shared/context.js";
import { getOrCreate } from "./shared/maps.js";
import { marker } from "./shared/markers.js";
import { COUNT, FUNCTION, MarkerOptions, milliseconds, required, TEXT } from "./shared/options.js";
import { signalInForce, underSignals } from "./shared/signals.js";
import { isObject } from "./shared/values.js";

export type { CircuitBreakerOptions, RetryOptions };

const retryOptions = new MarkerOptions<RetryOptions>("Retry", {
  attempts: COUNT,
  delayMs: milliseconds(0),
  when: FUNCTION,
});
const breakerOptions = new MarkerOptions<CircuitBreakerOptions>("CircuitBreaker", {
  name: TEXT,
  failures: COUNT,
  coolDownMs: milliseconds(0),
  when: FUNCTION,
});
const timeoutOptions = new MarkerOptions<{ ms: number }>("Timeout", { ms: required(milliseconds(1)) });

/** Runs an async method again when it fails, unless that could store its work twice. The last error goes up as it is. */
export const Retry: Marker<[options?: RetryOptions], "inherited" | "required"> = marker(retryOptions.check);

/** After failures in a row, rejects an object's calls of an async method at once, with cockatiel's `BrokenCircuitError`. */
export const CircuitBreaker: Marker<[options?: CircuitBreakerOptions], "inherited" | "required"> = marker(
  breakerOptions.check,
);

/** Rejects a call that takes too long with cockatiel's `TaskCancelledError`, aborts its signal, and rolls back its work. */
export const Timeout: Marker<[options: { readonly ms: number }], "inherited" | "required"> = marker(
  timeoutOptions.check,
);

/**
 * The signal that is in force: it follows each {@link Timeout} around this code, and each signal that was given to a
 * marked method which is still running. Undefined if there is none.
 *
 * @example await fetch(url, { signal: currentSignal() });
 */
export function currentSignal(): AbortSignal | undefined {
  return signalInForce(currentContext())?.signal;
}

/** The aspect behind {@link Retry}, {@link CircuitBreaker} and {@link Timeout}. It holds the state of the circuits. */
@Aspect()
@Order(500)
export class Resilience {
  private readonly namedCircuits = new Map<string, Circuit>();
  private readonly circuitsByOwner = new WeakMap<object, Map<Signature, Circuit>>();

  @Around("@marked(use)")
  retry<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof Retry>): Promise<T> {
    return asNewRound(jp, () => underSignals(jp, () => retry(jp, retryOptions.of(jp, use))));
  }

  @Around("@marked(use) && owner(owner)")
  breakCircuit<T>(
    jp: ProceedingJoinPoint<Promise<T>>,
    use: Annotation<typeof CircuitBreaker>,
    owner: unknown,
  ): Promise<T> {
    const circuit = this.circuitOf(jp, breakerOptions.of(jp, use), owner);
    return asNewRound(jp, () => underSignals(jp, () => circuit.run(jp)));
  }

  @Around("@marked(use)")
  limitTime<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof Timeout>): Promise<T> {
    return asNewRound(jp, () => limitTime(jp, timeoutOptions.of(jp, use).ms));
  }

  private circuitOf(jp: ProceedingJoinPoint, options: CircuitBreakerOptions, owner: unknown): Circuit {
    const create = (): Circuit => new Circuit(options, jp);
    if (options.name !== undefined) return getOrCreate(this.namedCircuits, options.name, create);
    const circuits = getOrCreate(this.circuitsByOwner, isObject(owner) ? owner : this, () => new Map());
    return getOrCreate(circuits, jp.signature, create);
  }
}
