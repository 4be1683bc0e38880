// `@Timeout`. cockatiel's own policy has a clock that cannot be stopped, and a commit must not be overtaken.
import type { ProceedingJoinPoint, Signature } from "aspect-weaver";
import { inThisFlow } from "aspect-weaver/woven/flow";
import { TaskCancelledError } from "cockatiel";
import {
  currentContext,
  linksOf,
  runIn,
  type CallContext,
  type SignalInForce,
  type TimeLimit,
  type Transaction,
} from "../shared/context.js";
import { emit } from "../shared/events.js";
import { abortWith } from "../shared/follow-signal.js";
import { started } from "../shared/promises.js";
import { hasSignal, signalInForce, signalsOf, withSignal } from "../shared/signals.js";

export function limitTime<T>(jp: ProceedingJoinPoint<Promise<T>>, ms: number): Promise<T> {
  return new Promise((resolve, reject) => {
    const { signature } = jp;
    const context = currentContext();
    const controller = new AbortController();
    const signal = abortWith(controller, signalsOf(jp.args, context));
    const inForce: SignalInForce = {
      signal,
      signature,
      hasEnded: false,
      hasLapsed: false,
      outer: signalInForce(context),
    };
    const onExpiry = (error: Error, rollbacks: readonly unknown[]): void => {
      controller.abort();
      emit("timeout", jp);
      void Promise.allSettled(rollbacks).then(() => reject(error));
    };
    const clock = new Clock(ms, signature, context.timeLimit, inThisFlow(onExpiry));
    const result = runIn({ ...context, signal: inForce, timeLimit: clock }, () =>
      started(() => (hasSignal(jp.args) ? jp.proceed(...withSignal(jp.args, signal)) : jp.proceed())),
    );
    const finish = (): void => {
      clock.hasEnded = inForce.hasEnded = true;
      if (clock.error) return evictAgain(context);
      clock.stop();
      inForce.hasLapsed = !signal.aborted;
      resolve(result);
    };
    result.then(finish, finish);
  });
}

/** A method that has run on may have changed data after its callers had evicted their caches. */
function evictAgain(context: CallContext): void {
  for (const eviction of linksOf(context.eviction)) eviction.evict();
}

class Clock implements TimeLimit {
  error: Error | undefined;
  hasEnded = false;
  private transactions: Set<Transaction> | undefined;
  private timer: ReturnType<typeof setTimeout>;
  private deadline: number;
  private pauses = 0;
  private pausedAt = 0;
  private isStopped = false;
  private hasCommitted = false;

  /** `onExpiry` also gets what must have settled before the caller is told. */
  constructor(
    private readonly ms: number,
    readonly signature: Signature,
    readonly outer: TimeLimit | undefined,
    private readonly onExpiry: (error: Error, rollbacks: readonly unknown[]) => void,
  ) {
    this.deadline = performance.now() + ms;
    this.timer = setTimeout(() => this.expire(), ms);
  }

  enlist(transaction: Transaction): void {
    if (!this.isStopped) (this.transactions ??= new Set()).add(transaction);
  }

  pause(): (hasCommitted: boolean) => void {
    if (this.pauses++ === 0) {
      clearTimeout(this.timer);
      this.pausedAt = performance.now();
    }
    return (hasCommitted) => {
      this.hasCommitted ||= hasCommitted;
      if (--this.pauses > 0 || this.isStopped) return;
      const now = performance.now();
      this.deadline += now - this.pausedAt;
      this.timer = setTimeout(() => this.expire(), Math.max(this.deadline - now, 1));
    };
  }

  stop(): void {
    clearTimeout(this.timer);
    this.isStopped = true;
    this.transactions = undefined;
  }

  private expire(): void {
    const committed = this.hasCommitted ? ", when it had already committed a transaction" : "";
    const error = (this.error = new TaskCancelledError(`Operation timed out after ${this.ms}ms${committed}`));
    const rollbacks = [...(this.transactions ?? [])].map((transaction) => transaction.doom(error));
    this.stop();
    this.onExpiry(error, rollbacks);
  }
}
