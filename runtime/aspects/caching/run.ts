// One run of a cached method, and who else may have its outcome.
import type { CachedRun, GuardAgrees } from "../shared/context.js";
import { andThen, orElse, type Eventually } from "../shared/promises.js";

export type Outcome = { readonly value: unknown } | { readonly error: unknown };

export class Run implements CachedRun {
  readonly startedAt = Date.now();
  readonly guards = new Map<string, GuardAgrees>();
  /** A guard was asked whose answer holds only for this caller. */
  isPersonal = false;
  hasEnded = false;
  /** Never fails. Undefined unless the method has returned a promise. */
  ended: Promise<void> | undefined;
  /** Undefined if it has none for other callers. */
  outcome: Outcome | undefined;
  wasAborted = false;

  /** `signals` are those of the caller that has begun it. */
  constructor(
    readonly tag: string,
    readonly signals: readonly AbortSignal[],
    readonly outer: CachedRun | undefined,
  ) {}

  noteGuard(question: string, agrees: GuardAgrees | undefined): void {
    if (this.hasEnded) return;
    if (agrees) this.guards.set(question, agrees);
    else this.isPersonal = true;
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
