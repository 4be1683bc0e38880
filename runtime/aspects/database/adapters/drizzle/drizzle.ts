// The adapter for Drizzle.
import type { DatabaseAdapter, TransactionSettings } from "../../adapter.js";
import { TransactionError } from "../../errors.js";
import { drizzleDialectOf } from "../common/dialects.js";
import { abandonedIf, watchingConnection } from "./endings.js";
import { assertOwnConnection, assertUsableDriver, transactionOn } from "./drivers.js";
import { guardDrizzle, overriding, waitingDrizzle, type Drizzle } from "./guard.js";
import { DyingConnections } from "../common/dying-connections.js";
import type { Gate } from "../common/gate.js";
import { setPostgresModes } from "../common/modes.js";
import { keepingErrorOfWork, runTransaction } from "../common/outcome.js";
import { isPgPool, surviveLostIdleConnections } from "../common/pg-pool.js";
import { assertNotAborted, type Send } from "../common/statements.js";

type Work = (client: Drizzle) => Promise<unknown>;

/**
 * Runs transactions with Drizzle. `db()` has the type of `database`, without what a transaction lacks.
 *
 * @example export const db = useDatabase(drizzleAdapter(drizzle(url)));
 */
export function drizzleAdapter<Database extends { select: unknown; transaction: unknown }>(
  database: Database,
): DatabaseAdapter<Omit<Database, "$client" | "batch">> {
  assertUsableDriver(database);
  if (isPgPool(database.session.client)) surviveLostIdleConnections(database.session.client);
  const dying = new DyingConnections();
  const adapter: DatabaseAdapter<Drizzle> = {
    client: database,
    transaction: (work, settings) => transact(database, dying, work, settings),
    savepoint: async (client, work) => await client.transaction(work as (client: Drizzle) => Promise<void>),
    waitingClient: (ready) => waitingDrizzle(database, ready),
  };
  return adapter as DatabaseAdapter<Database & Drizzle>;
}

async function transact(
  database: Drizzle,
  dying: DyingConnections,
  work: Work,
  settings: TransactionSettings,
): Promise<void> {
  const dialect = drizzleDialectOf(database);
  const begin = transactionOn(database, settings, () => (gate.mayHaveFailed = true));
  const { gate, enclose } = watchingConnection(database, dying.avoidedBy(begin), settings);
  await runTransaction(enclose, async (transaction) => {
    const send: Send = (sql) =>
      gate.bypass(() => (dialect === "sqlite" ? transaction.run(sql) : transaction.execute(sql)));
    assertOwnConnection(database, transaction);
    gate.watchForRollback(dialect, send);
    if (dialect === "postgres") await setPostgresModes(send, settings);
    await gate.closeAfter(() => work(clientFor(transaction, gate)));
    if (dialect === "postgres" && gate.mayHaveFailed) await assertNotAborted(send);
  });
}

/** Its `transaction` makes a savepoint, as Drizzle's does, but one whose queries pass the gate too. */
function clientFor(transaction: Drizzle, gate: Gate): Drizzle {
  return overriding(guardDrizzle(transaction, gate), {
    transaction: (work: Work) => savepoint(transaction, gate, work),
  });
}

/** Drizzle's own, because Postgres.js fails a transaction for any error that is not inside one of its savepoints. */
async function savepoint(outer: Drizzle, gate: Gate, work: Work): Promise<unknown> {
  await gate.settled();
  gate.assertOpen();
  let result: unknown;
  const enclose = abandonedIf(
    () => gate.isClosed,
    (body) => inDrizzleSavepoint(outer, gate, body),
  );
  await keepingErrorOfWork(enclose, async (inner) => {
    try {
      result = await work(clientFor(inner, gate));
    } finally {
      await gate.settled();
    }
    if (drizzleDialectOf(inner) === "postgres" && gate.mayHaveFailed)
      await assertNotAborted((sql) => gate.passOwn(() => inner.execute(sql)));
  });
  return result;
}

/** If one of Drizzle's own statements fails, it is unknown what the savepoint has left, so nothing may be committed. */
async function inDrizzleSavepoint(outer: Drizzle, gate: Gate, body: (inner: Drizzle) => Promise<void>): Promise<void> {
  let errorOfBody: unknown;
  try {
    await outer.transaction((inner) =>
      body(inner).catch((error: unknown) => {
        errorOfBody = error;
        throw error;
      }),
    );
  } catch (cause) {
    if (cause === errorOfBody) throw cause;
    gate.noteFailure(cause);
    gate.doom(new TransactionError("The transaction was rolled back, because a savepoint has failed.", { cause }));
    throw cause;
  }
}
