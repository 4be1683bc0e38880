// One run of a cached method, and who else may have its outcome.
import type { JoinPoint, ProceedingJoinPoint, Signature } from "aspect-weaver";
import { inThisFlow } from "aspect-weaver/woven/flow";
import { isCommitUnknown, TransactionError } from "../database/errors.js";
import { runsWithoutContext } from "../shared/asked-guards.js";
import { isAbort } from "../shared/callers-errors.js";
import {
  currentContext,
  followsAwait,
  runIn,
  type CachedRun,
  type GuardAgrees,
  type Sharer,
} from "../shared/context.js";
import { andThen, ignore, isThenable, orElse, type Eventually } from "../shared/promises.js";
import { signalsOf } from "../shared/signals.js";
import type { Snapshot } from "./snapshot.js";

export type Outcome = Snapshot | { readonly error: unknown };

export class Run implements CachedRun {
  readonly startedAt = Date.now();
  readonly guards = new Map<string, GuardAgrees>();
  /** The guards that have not answered yet, and those whose answer holds only for this caller. */
  private personalGuards = 0;
  /** Is called if a guard is asked once the method has returned, as for a part of the result that comes later. */
  onLateGuard: (() => void) | undefined;
  hasEnded = false;
  /** Never fails. Undefined unless the method has returned a promise. */
  ended: Promise<void> | undefined;
  /** Undefined if it has none for other callers. */
  outcome: Outcome | undefined;
  private wasAborted = false;
  readonly signature: Signature;
  /** Those of the caller that has begun it. */
  readonly signals: readonly AbortSignal[];
  readonly outer: CachedRun | undefined;

  constructor(
    { signature, args }: JoinPoint,
    readonly tag: string,
  ) {
    const context = currentContext();
    this.signature = signature;
    this.signals = signalsOf(args, context);
    this.outer = context.cachedRun;
  }

  /** Runs the method, and gives its result to the caller once `keep` has had it. Then it calls `onEnd`, in any case. */
  start(
    jp: ProceedingJoinPoint,
    keep: (value: unknown, isPromise: boolean) => Eventually<void>,
    onEnd: () => void,
  ): unknown {
    const returned = (value: unknown, isPromise: boolean): Eventually<void> => {
      this.hasEnded = true;
      return keep(value, isPromise);
    };
    const end = (): void => {
      this.hasEnded = true;
      runsWithoutContext.delete(this);
      onEnd();
    };
    if (!followsAwait()) runsWithoutContext.add(this);
    try {
      // A lazy promise is started in this context too.
      const result = runIn({ ...currentContext(), cachedRun: this }, () => andThen(jp.proceed(), (value) => value));
      if (!isThenable(result)) {
        void returned(result, false);
        return result;
      }
      const settled = Promise.resolve(result)
        .then(
          inThisFlow((value) => andThen(returned(value, true), () => value)),
          (error: unknown) => this.fail(error, jp),
        )
        .finally(end);
      this.ended = settled.then(ignore, ignore);
      // A promise of its own, so that a rejection which the caller ignores is still reported as unhandled.
      return settled.then();
    } finally {
      if (!this.ended) end();
    }
  }

  /** An abort, a guard's refusal or a transaction's may be about the caller that has begun the run, and no other. */
  private fail(error: unknown, { args }: JoinPoint): never {
    this.wasAborted = isAbort(error, args);
    const isRefusedWork = error instanceof TransactionError && !isCommitUnknown(error);
    if (!this.wasAborted && !this.isPersonal && !isRefusedWork) this.outcome = { error };
    throw error;
  }

  get isPersonal(): boolean {
    return this.personalGuards > 0;
  }

  get sharers(): readonly Sharer[] | undefined {
    const live = this.outcome && "live" in this.outcome ? this.outcome.live : undefined;
    return live ? live.sharers : [];
  }

  noteGuard(): (question: string, agrees: GuardAgrees | undefined) => void {
    this.personalGuards++;
    if (this.hasEnded) this.onLateGuard?.();
    return (question, agrees) => {
      if (!agrees || this.hasEnded) return;
      this.personalGuards--;
      this.guards.set(question, agrees);
    };
  }

  isAborted(): boolean {
    return this.wasAborted || this.signals.some(({ aborted }) => aborted);
  }
}

/** Whether each guard gives the current caller the same answer. If one fails, running the method will show that. */
export function allAgree(guards: readonly GuardAgrees[]): Eventually<boolean> {
  const from = (index: number): Eventually<boolean> =>
    index === guards.length || andThen(guards[index]!(), (agrees) => agrees && from(index + 1));
  return orElse(
    () => from(0),
    () => false,
  );
}
