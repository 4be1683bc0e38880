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
import { ISOLATION_LEVELS, type DatabaseAdapter, type Isolation } from "./database/adapter.js";
import { runAfterCommit, withoutTransactions } from "./database/after-commit.js";
import { begin } from "./database/begin.js";
import {
  clientOf,
  databaseNames,
  databaseOf,
  registerAdapter,
  registeredDatabase,
  registerRunner,
  runningScope,
  scopeOf,
  withBinding,
  type Database,
  type TransactionRunner,
} from "./database/databases.js";
import { TransactionError } from "./database/errors.js";
import { join, nest } from "./database/join.js";
import type { Mode, Scope } from "./database/scope.js";
import {
  asNewRound,
  currentContext,
  prepareForTransactions,
  proceedIn,
  runIn,
  transactionsOf,
} from "./shared/context.js";
import { marker, nameOf } from "./shared/markers.js";
import { FLAG, MarkerOptions, oneOf, TEXT } from "./shared/options.js";
import { started } from "./shared/promises.js";
import { underSignals } from "./shared/signals.js";

export type { DatabaseAdapter, Isolation, TransactionSettings } from "./database/adapter.js";
export type { TransactionRunner };
export { CommitUnknownError, TransactionError } from "./database/errors.js";
export * from "./database/adapters/index.js";

const PROPAGATIONS = ["required", "requiresNew", "nested", "mandatory", "supports", "notSupported", "never"] as const;

/** The options of {@link Transactional}. */
export interface TransactionalOptions {
  /** What to do in a running transaction, and outside one. `required`, the default, joins it or begins one. */
  readonly propagation?: (typeof PROPAGATIONS)[number];
  /** By default the database's own. */
  readonly isolation?: Isolation;
  /** Has the database refuse writes. */
  readonly readOnly?: boolean;
  /** The name that was given to {@link useDatabase}. By default the database that has none. */
  readonly database?: string;
}

const transactionalOptions = new MarkerOptions<TransactionalOptions>("Transactional", {
  propagation: oneOf(...PROPAGATIONS),
  isolation: oneOf(...ISOLATION_LEVELS),
  readOnly: FLAG,
  database: TEXT,
});

/** Runs an async method in a transaction. Any error rolls it back. */
export const Transactional: Marker<[options?: TransactionalOptions], "inherited" | "required"> = marker(
  transactionalOptions.check,
);

prepareForTransactions(new AsyncLocalStorage());

/**
 * Registers a database for {@link Transactional}. Returns `db()`, which gives the running transaction, or else the
 * database. A later one of the same name replaces it.
 *
 * @example export const db = useDatabase(pgAdapter(pool));
 */
export function useDatabase<Client>(
  adapter: DatabaseAdapter<Client>,
  { name }: { readonly name?: string } = {},
): () => Client {
  if (typeof adapter?.transaction !== "function" || !("client" in adapter))
    throw new TypeError("useDatabase takes an adapter: useDatabase(pgAdapter(pool))");
  if (name !== undefined && !TEXT.test(name)) throw new TypeError(`The name of a database must be ${TEXT.expected}.`);
  const database = registerAdapter(adapter, name);
  return () => clientOf(database, adapter) as Client;
}

/**
 * Says how to run a transaction, for a library that has no adapter. Returns the function that undoes this, and throws if
 * there is a database without a name already.
 *
 * @example useTransactions((work) => db.transaction(work));
 */
export function useTransactions(runner: TransactionRunner): () => void {
  if (typeof runner !== "function")
    throw new TypeError("useTransactions takes a function: (work) => db.transaction(work)");
  return registerRunner(runner);
}

/**
 * The client of the running transaction on the database that has no name, as a runner has passed it to `work`.
 * Undefined outside one. It throws in work that has outlived a rollback.
 */
export function currentTransaction<Transaction = unknown>(): Transaction | undefined {
  const context = currentContext();
  return runningScope(context, ({ name }) => name === undefined)?.use(context) as Transaction | undefined;
}

/** Calls the function apart from its callers' transactions, time limits and retries, also after a rollback. */
export function outsideTransaction<Result>(work: () => Result): Result {
  return runIn(withoutTransactions(currentContext()), work);
}

/**
 * Calls the function once the running transaction has been committed, and at once if there is none. If it fails, the
 * error is logged: the caller must not take committed work for failed, and do it again.
 */
export function afterCommit(callback: () => unknown): void {
  const context = currentContext();
  const scope = (transactionsOf(context)[0] as Scope | undefined)?.unlessReleased();
  if (scope && !scope.isWanted(context)) return;
  if (!scope || scope.state === "committed") return void runAfterCommit(callback);
  // Like a write, it must not be left behind by each attempt of a retry, or by a call that times out.
  scope.use(context);
  scope.afterCommitCallbacks.push(callback);
}

/** The aspect behind {@link Transactional}. */
@Aspect()
@Order(600)
export class Transactions {
  private readonly database: Database | undefined;

  /** A runner or an adapter that is given here comes before the registered database that has no name. */
  constructor(runner?: TransactionRunner | DatabaseAdapter<unknown>) {
    this.database = runner && databaseOf(runner);
  }

  @Around("@marked(use)")
  transact<T>(jp: ProceedingJoinPoint<Promise<T>>, use: Annotation<typeof Transactional>): Promise<T> {
    return started(() =>
      asNewRound(jp, () => underSignals(jp, () => this.propagate(jp, transactionalOptions.of(jp, use)))),
    );
  }

  private propagate<T>(jp: ProceedingJoinPoint<Promise<T>>, options: TransactionalOptions): Promise<T> {
    const { propagation = "required", database: name } = options;
    const database = name === undefined ? (this.database ?? registeredDatabase(name)) : registeredDatabase(name);
    const context = currentContext();
    const isOwn = (each: Database): boolean => each === database;
    if (name !== undefined && !database) throw noDatabase(jp, name);
    if (propagation === "never" || propagation === "notSupported") {
      if (propagation === "never" && scopeOf(context, isOwn)?.state === "running")
        throw refusal(jp, "must not run in a transaction");
      assertNoMode(jp, options, "runs without a transaction");
      return proceedWithout(database, jp);
    }
    const last = propagation === "requiresNew" ? undefined : scopeOf(context, isOwn);
    // Whether late work is refused, or begins a transaction of its own, depends on how that commit ends.
    if (last?.state === "committing")
      return new Promise<void>((resolve) => last.afterEnd(resolve)).then(() => this.propagate(jp, options));
    const outer = propagation === "requiresNew" ? undefined : runningScope(context, isOwn);
    if (outer) {
      assertModeFits(jp, options, outer.mode);
      return propagation === "nested" ? nest(outer, jp) : join(outer, jp);
    }
    if (propagation === "mandatory") throw refusal(jp, "must be called in a transaction");
    if (propagation === "supports") {
      assertNoMode(jp, options, "was called outside a transaction");
      return proceedWithout(database, jp);
    }
    if (!database) throw noDatabase(jp, name);
    if (typeof database.driver === "function") assertNoMode(jp, options, "has a runner, and no adapter");
    return begin(database, options, propagation === "requiresNew", jp);
  }
}

function proceedWithout<T>(database: Database | undefined, jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
  const context = currentContext();
  return proceedIn(database ? withBinding(context, database, undefined) : context, jp);
}

function refusal(jp: JoinPoint, reason: string): Error {
  return new TransactionError(`${nameOf(jp)} ${reason}.`);
}

function noDatabase(jp: JoinPoint, name: string | undefined): Error {
  const known = databaseNames().map((each) => JSON.stringify(each));
  const others = known.length > 0 ? ` The registered names are ${known.join(", ")}` : "";
  if (name !== undefined)
    return refusal(
      jp,
      `needs the database "${name}". Call useDatabase(adapter, { name: "${name}" }) first${others && `.${others}`}`,
    );
  if (others) return refusal(jp, `names no database, and each has a name. Give it the option "database".${others}`);
  return refusal(
    jp,
    "cannot begin a transaction. Call useDatabase first, or in a unit test disableAspect(Transactions)",
  );
}

function assertNoMode(jp: JoinPoint, { isolation, readOnly }: Mode, situation: string): void {
  if (isolation || readOnly)
    throw refusal(jp, `${situation}, so its "${isolation ? "isolation" : "readOnly"}" cannot be honoured`);
}

/** A stricter isolation serves for a weaker one. The database's default is not known, and serves for none. */
function assertModeFits(jp: JoinPoint, wanted: Mode, running: Mode): void {
  const rank = (isolation: Isolation | undefined): number => (isolation ? ISOLATION_LEVELS.indexOf(isolation) : -1);
  if (rank(wanted.isolation) > rank(running.isolation))
    throw refusal(jp, `needs the isolation "${wanted.isolation}", and the running transaction was not begun with it`);
  if (wanted.readOnly !== undefined && wanted.readOnly !== (running.readOnly ?? false))
    throw refusal(
      jp,
      `has readOnly: ${wanted.readOnly}, and the running transaction is ${running.readOnly ? "" : "not "}read-only`,
    );
}
