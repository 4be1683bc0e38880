// Runs a method in a transaction of its own, and tells the other markers how that ends.
import type { ProceedingJoinPoint } from "aspect-weaver";
import {
  currentContext,
  holdsConnection,
  linksOf,
  proceedIn,
  type BegunTransaction,
  type CallContext,
} from "../shared/context.js";
import { nameOf } from "../shared/markers.js";
import { started, within } from "../shared/promises.js";
import { runAfterCommit } from "./after-commit.js";
import { bindingsOf, withBinding, type Database } from "./databases.js";
import { isCommitUnknown, TransactionError } from "./errors.js";
import { responderAmong } from "./held-answer.js";
import { commitErrorOf, guardedWork } from "./own-runner.js";
import { assertInTime, assertNotRepeated, Scope, type Mode } from "./scope.js";
import { LONGEST_WAIT_FOR_CONNECTION_MS, poolIsUsedUp } from "./second-connection.js";

/** `isIndependent` is for `requiresNew`, whose commit says nothing about its caller's work. */
export function begin<T>(
  database: Database,
  mode: Mode,
  isIndependent: boolean,
  jp: ProceedingJoinPoint<Promise<T>>,
): Promise<T> {
  const origin = currentContext();
  assertInTime(origin);
  if (!isIndependent && !mode.readOnly) assertNotRepeated(origin);
  const run = new TransactionRun(database, mode, isIndependent, jp, origin);
  for (const attempt of linksOf(origin.attempt)) if (!attempt.hasEnded) attempt.begun.push(run);
  return isIndependent || holdsConnection(origin) ? run.startUnlessStarved() : run.start();
}

/** A commit that has begun, and for which the clocks stand still. */
interface Commit<T> {
  readonly value: T;
  readonly resumeClocks: readonly ((hasCommitted: boolean) => void)[];
}

class TransactionRun<T> implements BegunTransaction {
  /** A runner may call `work` again, as after a serialization failure. Only the last of these counts. */
  private scope: Scope | undefined;
  private lastWork: Promise<T> | undefined;
  private commit: Commit<T> | undefined;
  private outcome: "committed" | "failed" | "unknown" | undefined;
  private starvation: Error | undefined;
  private onConnection: (() => void) | undefined;

  constructor(
    private readonly database: Database,
    private readonly mode: Mode,
    private readonly isIndependent: boolean,
    private readonly jp: ProceedingJoinPoint<Promise<T>>,
    private readonly origin: CallContext,
  ) {}

  mayBeStored(): boolean {
    if (this.outcome === "unknown") return true;
    if (this.outcome === "failed" || this.isIndependent || this.mode.readOnly) return false;
    if (this.commit) return true;
    return !this.starvation && !linksOf(this.origin.timeLimit).some(({ error }) => error);
  }

  start(): Promise<T> {
    return started(() => this.runTransaction()).then(
      () => this.finish(),
      (error: unknown) => this.fail(error),
    );
  }

  async startUnlessStarved(): Promise<T> {
    const connected = new Promise<void>((resolve) => (this.onConnection = resolve));
    const result = this.start();
    await within(LONGEST_WAIT_FOR_CONNECTION_MS, Promise.race([connected, result]), () => {
      this.starvation = poolIsUsedUp(nameOf(this.jp));
      throw this.starvation;
    });
    return result;
  }

  private runTransaction(): PromiseLike<unknown> {
    const { driver } = this.database;
    const work = (client: unknown): Promise<T> => (this.lastWork = started(() => this.work(client)));
    if (typeof driver === "function") return driver((client) => guardedWork(work(client), client, this.scope), this.jp);
    const { isolation, readOnly = false } = this.mode;
    return driver.transaction(work, { isolation, readOnly, beforeStatement: () => this.beforeStatement() });
  }

  private work(client: unknown): Promise<T> {
    const { origin, database, jp } = this;
    this.onConnection?.();
    this.abandonScope();
    if (this.starvation) throw this.starvation;
    assertInTime(origin);
    const scope = new Scope(jp.signature, database, this.mode, origin);
    if (this.scope) scope.afterEndCallbacks.push(...this.scope.afterEndCallbacks);
    scope.client = client;
    this.scope = scope;
    if (!this.mode.readOnly) scope.responder = responderAmong(jp.args);
    for (const limit of linksOf(origin.timeLimit)) limit.enlist(scope);
    const method = (): Promise<T> => proceedIn(withBinding(origin, database, scope), jp);
    return scope.work(jp, method, (value) => {
      const limits = linksOf(origin.timeLimit).concat(scope.timeLimits ? [...scope.timeLimits] : []);
      this.commit = { value, resumeClocks: limits.map((limit) => limit.pause()) };
    });
  }

  /** A client that was handed to code in another context still belongs to this transaction. */
  private beforeStatement(): void {
    const current = currentContext();
    const inContext = bindingsOf(current).find(({ transaction }) => transaction?.root === this.scope)?.transaction;
    const scope = inContext?.unlessReleased() ?? this.scope;
    const context = inContext ? current : this.origin;
    scope?.assertWanted(context);
    if (scope?.state !== "running")
      throw new TransactionError("This query came after its transaction had ended. Await it, or call db() anew.");
    scope.use(context);
  }

  private finish(): T | Promise<T> {
    const { scope, commit, lastWork } = this;
    if (!scope || !commit) {
      // A runner has not waited for its work, or has dropped the error.
      const work = lastWork ?? Promise.reject(new TransactionError("The runner has not called its work."));
      return work.then(
        () => (this.commit ? this.finish() : this.fail(new TransactionError("The runner has ended too early."))),
        (error: unknown) => this.fail(error),
      );
    }
    this.outcome = "committed";
    scope.end("committed");
    const hasCallbacks = scope.afterEndCallbacks.length > 0 || scope.afterCommitCallbacks.length > 0;
    if (!hasCallbacks && !this.origin.eviction && !scope.answer) return this.resultOf(commit);
    return this.runCallbacks(scope).then(() => this.resultOf(commit));
  }

  /** The caches go first, since the client that gets the answer, and what runs after the commit, may read them. */
  private async runCallbacks(scope: Scope): Promise<void> {
    const evictions = linksOf(this.origin.eviction).map(({ evict }) => evict);
    await Promise.all([...evictions, ...scope.afterEndCallbacks].map((callback) => callback()));
    scope.answer?.release();
    for (const callback of scope.afterCommitCallbacks) await runAfterCommit(callback, this.jp);
  }

  private resultOf({ value, resumeClocks }: Commit<T>): T {
    for (const resume of resumeClocks) resume(!this.mode.readOnly);
    return value;
  }

  private async fail(thrown: unknown): Promise<never> {
    const error = this.commit && typeof this.database.driver === "function" ? commitErrorOf(thrown) : thrown;
    // That of another transaction, which the method has let up, says nothing about this one.
    this.outcome = this.commit && isCommitUnknown(error) ? "unknown" : "failed";
    this.scope?.end("rolledBack");
    await Promise.all(this.scope?.afterEndCallbacks.map((callback) => callback()) ?? []);
    this.abandonScope();
    throw error;
  }

  private abandonScope(): void {
    this.scope?.end("rolledBack");
    for (const resume of this.commit?.resumeClocks ?? []) resume(false);
    this.commit = undefined;
  }
}
