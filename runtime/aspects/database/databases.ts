// The databases that a program has registered, and which transaction each has in the current context.
import type { JoinPoint } from "aspect-weaver";
import { currentContext, linksOf, type Binding, type CallContext } from "../shared/context.js";
import { getOrCreate } from "../shared/maps.js";
import { oncePerProcess, Setting } from "../shared/process-state.js";
import type { DatabaseAdapter } from "./adapter.js";
import { TransactionError } from "./errors.js";
import type { Scope } from "./scope.js";
import { clientBeside } from "./second-connection.js";

/**
 * Begins a transaction, and calls `work` with whatever stands for it. Commits if that succeeds, and else rolls back.
 * `jp.this` tells which application the call belongs to.
 */
export type TransactionRunner = (
  work: (transaction: unknown) => Promise<unknown>,
  jp: JoinPoint,
) => PromiseLike<unknown>;

export interface Database {
  /** Undefined for the one that `@Transactional()` uses when it names none. */
  readonly name: string | undefined;
  readonly driver: DatabaseAdapter<unknown> | TransactionRunner;
}

/** What the context holds, with the types that only this module knows. */
export interface ScopeBinding extends Binding {
  readonly database: Database;
  readonly transaction: Scope | undefined;
  readonly outer: ScopeBinding | undefined;
}

const DEFAULT = new Setting<Database>("database");
const NAMED = new Setting<ReadonlyMap<string, Database>>("named databases");
const ofDrivers = oncePerProcess("databases of drivers", () => new WeakMap<object, Database>());

export function registeredDatabase(name: string | undefined): Database | undefined {
  return name === undefined ? DEFAULT.value : NAMED.value?.get(name);
}

export function databaseNames(): string[] {
  return [...(NAMED.value?.keys() ?? [])];
}

export function registerAdapter(adapter: DatabaseAdapter<unknown>, name: string | undefined): Database {
  const database: Database = { name, driver: adapter };
  if (name !== undefined) NAMED.replace(new Map(NAMED.value).set(name, database));
  else if (typeof DEFAULT.value?.driver === "function") throw secondDatabase("useDatabase");
  else DEFAULT.replace(database);
  return database;
}

export function registerRunner(runner: TransactionRunner): () => void {
  if (DEFAULT.value) throw secondDatabase("useTransactions");
  return DEFAULT.use(databaseOf(runner));
}

function secondDatabase(caller: string): Error {
  return new TransactionError(
    `${caller} was called, but there is a database already, whose queries would then go to this one. ` +
      "Undo the earlier useTransactions, or give each database a name: useDatabase(adapter, { name }).",
  );
}

/** Two aspect instances with one runner have one database, and join each other's transactions. */
export function databaseOf(driver: Database["driver"]): Database {
  return getOrCreate(ofDrivers, driver, () => ({ name: undefined, driver }));
}

export function bindingsOf(context: CallContext): readonly ScopeBinding[] {
  return linksOf(context.transactions as ScopeBinding | undefined);
}

export function withBinding(context: CallContext, database: Database, transaction: Scope | undefined): CallContext {
  const innermost = context.transactions;
  const isSpent = innermost?.database === database && (innermost.transaction?.state ?? "rolledBack") === "rolledBack";
  return { ...context, transactions: { database, transaction, outer: isSpent ? innermost.outer : innermost } };
}

/** The innermost transaction or savepoint of a database that passes the test, whether or not it has ended. */
export function scopeOf(context: CallContext, test: (database: Database) => boolean): Scope | undefined {
  return bindingsOf(context)
    .find(({ database }) => test(database))
    ?.transaction?.unlessReleased();
}

/** The same, if it is running. It throws for work that has outlived a rollback, on this database or the innermost one. */
export function runningScope(context: CallContext, test: (database: Database) => boolean): Scope | undefined {
  if (!context.transactions) return undefined;
  const scope = scopeOf(context, test);
  (context.transactions as ScopeBinding).transaction?.assertWanted(context);
  scope?.assertWanted(context);
  // To send its queries to the pool would store them even if the commit then fails.
  if (scope?.state === "committing")
    throw new TransactionError(
      "This came while its transaction was being committed. Await it, or start it in afterCommit or outsideTransaction.",
    );
  return scope?.state === "running" ? scope : undefined;
}

/** What `db()` gives. */
export function clientOf(database: Database, adapter: DatabaseAdapter<unknown>): unknown {
  const context = currentContext();
  const scope = runningScope(context, ({ name }) => name === database.name);
  if (!scope) return clientOutsideTransaction(context, database, adapter);
  if (scope.database === database) return scope.use(context);
  const own = runningScope(context, (each) => each === database);
  if (own) return own.use(context);
  throw new TransactionError(
    "This db() does not belong to the running transaction, since another database has taken its place. " +
      "To use both, give each a name: useDatabase(adapter, { name }).",
  );
}

function clientOutsideTransaction(
  context: CallContext,
  database: Database,
  adapter: DatabaseAdapter<unknown>,
): unknown {
  const holder = bindingsOf(context).find(
    (binding) => binding.database === database && binding.transaction?.state === "running",
  );
  return holder ? clientBeside(holder.transaction!.root, adapter) : adapter.client;
}
