// Copies of Drizzle's objects whose queries pass through the adapter.
import { wrapMethods, type Gate } from "../common/gate.js";

/** Every query is prepared by the session, which the query builders get from the transaction. */
export interface DrizzleSession {
  readonly client?: unknown;
  prepareQuery(...args: unknown[]): object;
  transaction(work: (transaction: Drizzle) => Promise<void>, config?: object): PromiseLike<unknown>;
}

/** A database, a transaction or a savepoint. */
export interface Drizzle extends Pick<DrizzleSession, "transaction"> {
  readonly session: DrizzleSession;
  readonly dialect: object;
  readonly resultKind?: "sync" | "async";
  /** The builders of relational queries, by table. */
  readonly query: Record<string, object>;
  /** Drizzle's own details, which have the session once more. */
  readonly _: object;
  execute(sql: string): PromiseLike<unknown>;
  /** SQLite's word for `execute`. */
  run(sql: string): PromiseLike<unknown>;
}

const WAYS_TO_SEND = ["execute", "all", "get", "run", "values"];

/** A copy that differs in `changes`, also to its own methods. To inherit from the original would be much slower. */
export function overriding<T extends object>(original: T, changes: object): T {
  return Object.assign(Object.create(Object.getPrototypeOf(original) as object) as T, original, changes);
}

/** The original stays as it is, since Drizzle sends its own `COMMIT` and `ROLLBACK` through it. */
export function guardDrizzle(transaction: Drizzle, gate: Gate): Drizzle {
  const original = transaction.session;
  const session = overriding(original, {
    prepareQuery: (...args: unknown[]) => guardPrepared(original.prepareQuery(...args), gate),
  });
  Object.defineProperty(session, "client", {
    get(): unknown {
      // Whoever takes the driver's client sends statements that the gate does not see.
      gate.mayHaveFailed = true;
      return original.client;
    },
  });
  return withSession(transaction, session);
}

/** A copy of the database that awaits `ready()` before each query and each transaction. */
export function waitingDrizzle(database: Drizzle, ready: () => Promise<void>): Drizzle {
  const original = database.session;
  const session = overriding(original, {
    prepareQuery(...args: unknown[]) {
      const prepared = original.prepareQuery(...args);
      wrapMethods(prepared, WAYS_TO_SEND, (send) => ready().then(send));
      return prepared;
    },
    transaction: (...args: Parameters<DrizzleSession["transaction"]>) =>
      ready().then(() => original.transaction(...args)),
  });
  return withSession(database, session);
}

function withSession(database: Drizzle, session: DrizzleSession): Drizzle {
  const builders = Object.entries(database.query).map(([table, builder]) => [table, overriding(builder, { session })]);
  return overriding(database, {
    session,
    _: { ...database._, session },
    query: Object.fromEntries(builders) as object,
  });
}

function guardPrepared(prepared: object, gate: Gate): object {
  wrapMethods(prepared, WAYS_TO_SEND, (send) => gate.pass(send));
  wrapMethods(prepared, ["iterator"], (open) => gate.passStream(open));
  return prepared;
}
