// `@CircuitBreaker`: cockatiel's policy, with a trial call that cannot hold up other calls for good.
import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
import { circuitBreaker, CircuitState, ConsecutiveBreaker, handleWhen, type CircuitBreakerPolicy } from "cockatiel";
import { isCallersError } from "../shared/callers-errors.js";
import { currentContext, followsAwait, linksOf, proceedIn, type Trial } from "../shared/context.js";
import { emit, type Place } from "../shared/events.js";
import { ignore, within } from "../shared/promises.js";
import { signalsOf, untilAborted } from "../shared/signals.js";

/** The options of {@link CircuitBreaker}. */
export interface CircuitBreakerOptions {
  /** Methods and objects with the same name share one circuit, with the options of the first that is called. */
  readonly name?: string;
  /** How many failures in a row open the circuit. By default 5. */
  readonly failures?: number;
  /** How long it then refuses calls, before it lets one try. By default 10,000. */
  readonly coolDownMs?: number;
  /** Whether an error counts as a failure. By default each does, except the caller's own. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- The caller may state which errors it expects.
  readonly when?: (error: any) => boolean;
}

const DEFAULT_COOL_DOWN_MS = 10_000;
const SHORTEST_TRIAL_MS = 1000;

export class Circuit {
  private policy: CircuitBreakerPolicy;
  private trial: Trial | undefined;
  /** The method that names the circuit in its events. */
  private readonly place: Place;

  constructor(
    private readonly options: CircuitBreakerOptions,
    { signature }: JoinPoint,
  ) {
    this.place = { signature };
    this.policy = this.closedPolicy();
  }

  run<T>(jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
    if (this.trial) return this.duringTrial(this.trial, jp);
    if (this.policy.state === CircuitState.Closed) return this.policy.execute(() => jp.proceed());
    return this.policy.execute(() => this.runTrial(jp));
  }

  private closedPolicy(): CircuitBreakerPolicy {
    const { failures = 5, coolDownMs = DEFAULT_COOL_DOWN_MS, when } = this.options;
    // This runs in the context of the call that has failed, which has that call's signals.
    const counts = when ?? ((error: unknown) => !isCallersError(error, []));
    const policy = circuitBreaker(handleWhen(counts), {
      halfOpenAfter: coolDownMs,
      breaker: new ConsecutiveBreaker(failures),
    });
    policy.onBreak(() => emit("circuit.opened", this.place));
    return policy;
  }

  /** A trial that hangs, or that waits for a call which waits for it, is given up. Then counting starts afresh. */
  private runTrial<T>(jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
    const context = currentContext();
    let decided = ignore;
    const decision = new Promise<void>((resolve) => (decided = resolve));
    const patienceMs = Math.max(this.options.coolDownMs ?? DEFAULT_COOL_DOWN_MS, SHORTEST_TRIAL_MS);
    const end = (): void => {
      listeners.forEach((listener) => listener.dispose());
      this.trial = undefined;
      decided();
    };
    const listeners = [this.policy.onBreak(end), this.policy.onReset(end)];
    const ended = within(patienceMs, decision, () => {
      this.policy = this.closedPolicy();
      end();
    });
    this.trial = { ended, outer: context.trial };
    return proceedIn({ ...context, trial: this.trial }, jp);
  }

  /** A call from inside the trial is a part of it. In a browser, such a call cannot be told from any other. */
  private async duringTrial<T>(trial: Trial, jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
    const context = currentContext();
    if (linksOf(context.trial).includes(trial) || !followsAwait()) return jp.proceed();
    const signals = signalsOf(jp.args, context);
    await untilAborted(trial.ended, signals);
    for (const signal of signals) signal.throwIfAborted();
    return this.run(jp);
  }
}
