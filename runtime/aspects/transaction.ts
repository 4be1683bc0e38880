// `aspect-weaver/aspects/transaction`: runs a method in a transaction, which follows it across `await`.
import { AsyncLocalStorage } from "node:async_hooks";
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type JoinPoint,
  type Marker,
  type ProceedingJoinPoint,
} from "aspect-weaver";
import { marker, nameOf, oneOf, optionsOf, PerJoinPoint, Setting } from "./markers.js";

/**
 * Begins a transaction, and calls `work` with whatever stands for it. Commits if that succeeds, and else rolls back.
 * `jp.this` tells which application the call belongs to.
 */
export type TransactionRunner = (
  work: (transaction: unknown) => Promise<unknown>,
  jp: JoinPoint,
) => PromiseLike<unknown>;

/** The options of {@link Transactional}. */
export interface TransactionalOptions {
  /**
   * `required`, the default, joins the running transaction or begins one. `requiresNew` always begins one. `mandatory`
   * joins, and fails if there is none. `never` fails if there is one.
   */
  readonly propagation?: "required" | "requiresNew" | "mandatory" | "never";
}

/** A rule of propagation was broken, or a transaction had to be rolled back although its method returned. */
export class TransactionError extends Error {
  override readonly name = "TransactionError";
}

const transactionalOptions = optionsOf<TransactionalOptions>("Transactional", {
  propagation: oneOf("required", "requiresNew", "mandatory", "never"),
});

/** Runs an async method in a transaction. Any error rolls it back. */
export const Transactional: Marker<[options?: TransactionalOptions], "inherited" | "required"> =
  marker(transactionalOptions);

const RUNNER = new Setting<TransactionRunner>("transactions");

/**
 * Says how to run a transaction. Returns the function that undoes this.
 *
 * @example useTransactions((work) => db.transaction(work));
 */
export function useTransactions(runner: TransactionRunner): () => void {
  if (typeof runner !== "function")
    throw new TypeError("useTransactions takes a function: (work) => db.transaction(work)");
  return RUNNER.use(runner);
}

interface Running {
  readonly transaction: unknown;
  readonly runner: TransactionRunner;
  readonly afterCommit: (() => unknown)[];
  /** The methods that have joined it, and are still running. */
  joined?: Set<Promise<unknown>>;
  /** A timer that was set inside a transaction still sees it afterwards. */
  isOver: boolean;
  /** What still runs in it is then a part of work that has failed, and must not go on outside it. */
  isRolledBack?: boolean;
  /** The error of a method that had joined it. */
  failure?: { readonly cause: unknown };
  success?: { readonly value: unknown };
}

// The ES module build and the CommonJS build must see the same transactions.
const shared = globalThis as Record<symbol, AsyncLocalStorage<Running | undefined> | undefined>;
const storage = (shared[Symbol.for("aspect-weaver transactions")] ??= new AsyncLocalStorage());

function running(): Running | undefined {
  const found = storage.getStore();
  if (found?.isRolledBack)
    throw new TransactionError("The transaction in which this was started has been rolled back.");
  return found?.isOver ? undefined : found;
}

/** What the runner has passed to `work`, such as a client. Undefined outside a transaction. It throws in work that has outlived a rollback. */
export function currentTransaction<Transaction = unknown>(): Transaction | undefined {
  return running()?.transaction as Transaction | undefined;
}

/**
 * Calls the function once the running transaction has been committed, and at once if there is none. If it fails, the
 * error is printed: the caller must not take committed work for failed, and do it again.
 */
export function afterCommit(callback: () => unknown): void {
  if (storage.getStore()?.isRolledBack) return;
  const found = running();
  if (found) found.afterCommit.push(callback);
  else void runAfterCommit(callback);
}

async function runAfterCommit(callback: () => unknown): Promise<void> {
  try {
    await callback();
  } catch (error) {
    console.error("A function that was given to afterCommit has failed:", error);
  }
}

/** The aspect behind {@link Transactional}. */
@Aspect()
@Order(600)
export class Transactions {
  private readonly propagations = new PerJoinPoint(({ args }) => transactionalOptions(args).propagation ?? "required");

  /** `runner` comes before that of {@link useTransactions}. */
  constructor(private readonly runner?: TransactionRunner) {}

  @Around("@annotation(use)")
  transact<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof Transactional>): Promise<T> {
    const propagation = this.propagations.get(jp, use);
    const runner = this.runner ?? RUNNER.value;
    // A transaction of another application is not one to join.
    const found = storage.getStore();
    const outer = found?.runner === runner && !found?.isOver ? found : undefined;
    const refuse = (reason: string): Promise<T> => Promise.reject(new TransactionError(`${nameOf(jp)} ${reason}.`));
    if (found?.isRolledBack && propagation !== "requiresNew")
      return refuse("belongs to a transaction that has been rolled back");
    if (propagation === "never") return outer ? refuse("must not run in a transaction") : jp.proceed();
    if (outer && propagation !== "requiresNew") return join(outer, jp);
    if (propagation === "mandatory") return refuse("must be called in a transaction");
    return runner
      ? begin(runner, jp)
      : refuse("cannot begin a transaction. Call useTransactions first, or in a unit test disableAspect(Transactions)");
  }

  @Around("execution(public !get !set * (@Transactional *).*(..)) && @within(use) && !@annotation(Transactional)")
  transactInClass<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof Transactional>): Promise<T> {
    return this.transact(jp, use);
  }
}

/** As in Spring, a failure dooms the whole transaction, even if a caller catches it. */
function join<T>(outer: Running, jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
  const joined = (outer.joined ??= new Set());
  const result = started(() => jp.proceed());
  const ended: Promise<unknown> = result.then(
    () => joined.delete(ended),
    (cause: unknown) => {
      joined.delete(ended);
      outer.failure ??= { cause };
    },
  );
  joined.add(ended);
  return result;
}

/** A runner may call `work` again, as after a serialization failure. Only its last run counts. */
function begin<T>(runner: TransactionRunner, jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
  let last: { readonly own: Running; readonly result: Promise<T> } | undefined;
  const work = (transaction: unknown): Promise<T> => {
    const own: Running = { transaction, runner, afterCommit: [], isOver: false };
    last = { own, result: storage.run(own, run, own, jp) };
    return last.result;
  };
  return started(() => runner(work, jp)).then(
    () => {
      if (!last) throw new TransactionError("The function that was given to useTransactions has not called its work.");
      const { own, result } = last;
      if (own.success && own.afterCommit.length === 0) return own.success.value as T;
      return result.then(async (value) => {
        for (const callback of own.afterCommit) await storage.run(undefined, runAfterCommit, callback);
        return value;
      });
    },
    (error: unknown) => {
      if (last) last.own.isRolledBack = true;
      throw error;
    },
  );
}

function run<T>(own: Running, jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
  const finish = (value: T): T | Promise<T> => {
    // A method that has joined belongs to it, even if nobody awaits it.
    if (own.joined?.size) return Promise.all(own.joined).then(() => finish(value));
    if (own.failure) {
      const message = `The transaction of ${nameOf(jp)} was rolled back, because a method in it had failed.`;
      fail(new TransactionError(message, own.failure));
    }
    own.isOver = true;
    own.success = { value };
    return value;
  };
  const fail = (error: unknown): never => {
    own.isOver = own.isRolledBack = true;
    throw error;
  };
  return started(() => jp.proceed()).then(finish, fail);
}

/** Turns a throw into a rejection. An async function would make more promises, and each costs under `AsyncLocalStorage`. */
function started<T>(start: () => PromiseLike<T>): Promise<T> {
  try {
    return Promise.resolve(start());
  } catch (error) {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- It goes up as it was thrown.
    return Promise.reject(error);
  }
}
