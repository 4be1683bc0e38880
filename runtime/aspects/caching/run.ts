// One run of a cached method, and who else may have its outcome.
import type { Signature } from "aspect-weaver";
import type { CachedRun, GuardAgrees } from "../shared/context.js";
import { andThen, orElse, type Eventually } from "../shared/promises.js";

export type Outcome = { readonly value: unknown } | { readonly error: unknown };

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
  wasAborted = false;

  /** `signals` are those of the caller that has begun it. */
  constructor(
    readonly signature: Signature,
    readonly tag: string,
    readonly signals: readonly AbortSignal[],
    readonly outer: CachedRun | undefined,
  ) {}

  get isPersonal(): boolean {
    return this.personalGuards > 0;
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
