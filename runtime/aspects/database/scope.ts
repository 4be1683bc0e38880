// The state of one transaction, or of one savepoint in it.
import type { JoinPoint, Signature } from "aspect-weaver";
import { linksOf, type CallContext, type TimeLimit, type Transaction } from "../shared/context.js";
import { nameOf } from "../shared/markers.js";
import { ignore, started } from "../shared/promises.js";
import type { Isolation } from "./adapter.js";
import type { Database } from "./databases.js";
import { TransactionError } from "./errors.js";
import { HeldAnswer, type Responder } from "./held-answer.js";

/** What a transaction was begun with. Its savepoints have the same. */
export interface Mode {
  readonly isolation?: Isolation | undefined;
  readonly readOnly?: boolean | undefined;
}

export class Scope implements Transaction {
  /** What the program sends its queries to. */
  client: unknown;
  readonly root: Scope;
  readonly afterCommitCallbacks: (() => unknown)[] = [];
  readonly afterEndCallbacks: (() => unknown)[] = [];
  /** The limits of the calls that have used it. Those around its beginning are in `origin`. */
  timeLimits: Set<TimeLimit> | undefined;
  /** Its own method, once that has been started. */
  method: Promise<unknown> | undefined;
  /** The methods that have joined it, while they run. */
  joined: Set<Promise<unknown>> | undefined;
  openSavepoint: Scope | undefined;
  /** Fulfils once all the savepoints that have been asked for in it have ended. */
  savepointsEnded: Promise<void> | undefined;
  /** For a savepoint: fulfils once it has been released or rolled back. */
  ended: Promise<void> | undefined;
  /** How often it has been used by code that is not in one of its savepoints. */
  uses = 0;
  hasTimedOut = false;
  /** What its method answers an HTTP request through, if the answer has to wait for the commit. */
  responder: Responder | undefined;
  answer: HeldAnswer | undefined;
  private ownState: Transaction["state"] = "running";
  private failure: { readonly cause: unknown } | undefined;
  /** Ends the work, if its time has come. */
  private review = ignore;

  /** `origin` is the context in which it was begun. A savepoint has a parent. */
  constructor(
    readonly signature: Signature,
    readonly database: Database,
    readonly mode: Mode,
    readonly origin: CallContext,
    readonly parent?: Scope,
  ) {
    this.root = parent?.root ?? this;
  }

  get state(): Transaction["state"] {
    if (this.parent && (this.isReleased() || this.parent.state === "rolledBack")) return this.parent.state;
    return this.ownState;
  }

  end(state: "committed" | "rolledBack"): void {
    this.ownState = state;
    if (state === "rolledBack") this.answer?.discard();
  }

  /** What a released savepoint has left running belongs to its parent. */
  unlessReleased(): Scope {
    return this.parent && this.isReleased() ? this.parent.unlessReleased() : this;
  }

  private isReleased(): boolean {
    return this.ownState === "committing" || this.ownState === "committed";
  }

  /** Throws if the code in that context is a part of work that has failed. */
  assertWanted(context: CallContext): void {
    if (this.state === "rolledBack") throw rolledBack();
    assertInTime(context, this.origin);
    assertNotRepeated(context, this.origin);
  }

  isWanted(context: CallContext): boolean {
    try {
      this.assertWanted(context);
      return true;
    } catch {
      return false;
    }
  }

  /** Notes that code in that context uses the transaction, and gives it the client. */
  use(context: CallContext): unknown {
    this.uses++;
    for (const attempt of linksOf(context.attempt, this.origin.attempt)) attempt.hasUsedOuterTransaction = true;
    for (const limit of linksOf(context.timeLimit, this.origin.timeLimit)) {
      limit.enlist(this);
      (this.timeLimits ??= new Set()).add(limit);
    }
    return this.client;
  }

  /** Has it rolled back when its method ends, even if that catches the error. */
  fail(cause: unknown): void {
    this.failure ??= { cause };
    this.review();
  }

  doom(error: Error): Promise<unknown> | undefined {
    const scope = this.unlessReleased();
    if (scope !== this) return scope.doom(error);
    this.hasTimedOut = true;
    // If the limit was around its own method, nobody waits for that any more.
    const isAbandoned = this.ownState === "running" && linksOf(this.origin.timeLimit).some((limit) => limit.error);
    if (isAbandoned) this.ownState = "rolledBack";
    this.fail(error);
    // The caller's next statement must not be undone along with the savepoint.
    return isAbandoned && this.parent?.openSavepoint === this ? this.ended : undefined;
  }

  afterEnd(callback: () => unknown): void {
    const { state, afterEndCallbacks } = this.root;
    if (state === "running" || state === "committing") afterEndCallbacks.push(callback);
  }

  /** Has the commit wait for the method, even if nobody awaits it. */
  waitFor(method: Promise<unknown>, onFailure: (error: unknown) => void): void {
    const joined = (this.joined ??= new Set());
    const finish = (): void => {
      joined.delete(method);
      this.review();
    };
    joined.add(method);
    method.then(finish, (error: unknown) => {
      onFailure(error);
      finish();
    });
  }

  /**
   * Runs the method that has begun it. Fulfils once the commit may begin, and calls `onCommit` in that same moment, so
   * that no timer comes between.
   */
  work<T>(jp: JoinPoint, method: () => Promise<T>, onCommit: (value: T) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      let returned: { readonly value: T } | undefined;
      const rollBack = (error: unknown): void => {
        this.ownState = "rolledBack";
        this.review = ignore;
        // An error handler may answer as soon as the caller is told.
        this.answer?.discard();
        // The statements that end a savepoint must not come after the connection has gone back to the pool.
        this.openSavepoint?.review();
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- It goes up as it was thrown.
        void Promise.resolve(this.savepointsEnded).then(() => reject(error));
      };
      this.review = () => {
        if (this.state === "rolledBack") {
          rollBack(this.failure?.cause ?? rolledBack());
        } else if (returned && this.failure) {
          const message = `The transaction of ${nameOf(jp)} was rolled back, because a method in it had failed.`;
          rollBack(new TransactionError(message, this.failure));
        } else if (returned && !this.joined?.size) {
          this.ownState = "committing";
          this.review = ignore;
          onCommit(returned.value);
          resolve(returned.value);
        }
      };
      if (this.state === "rolledBack") return this.review();
      const { responder } = this.root;
      if (responder) this.answer = new HeldAnswer(responder, () => this.ownState === "running");
      const result = (this.method = started(method));
      result.then((value) => {
        returned = { value };
        this.review();
      }, rollBack);
    });
  }
}

function rolledBack(): Error {
  return new TransactionError(
    "The transaction in which this was started has been rolled back. To go on without it, use " +
      "outsideTransaction(fn), or a method with the propagation requiresNew, notSupported or never.",
  );
}

/** Throws if the caller of this code has been told that it timed out. Limits that `since` was under are passed over. */
export function assertInTime(context: CallContext, since?: CallContext): void {
  const cause = linksOf(context.timeLimit, since?.timeLimit).find(({ error }) => error)?.error;
  if (cause) throw leftOver("a call that has timed out", { cause });
}

/** Throws if this code is a branch of an attempt that has failed, and that a later attempt does again. */
export function assertNotRepeated(context: CallContext, since?: CallContext): void {
  if (linksOf(context.attempt, since?.attempt).some(({ isRepeated }) => isRepeated))
    throw leftOver("an attempt that @Retry has repeated");
}

function leftOver(from: string, options?: ErrorOptions): Error {
  const fix = "To go on all the same, use outsideTransaction(fn).";
  return new TransactionError(`This is left over from ${from}, so it must not store anything. ${fix}`, options);
}
