// The adapter for Drizzle.
import type { DatabaseAdapter, TransactionSettings } from "../adapter.js";
import { TransactionError } from "../errors.js";
import { drizzleDialectOf } from "./dialects.js";
import { abandonedIf, assertOwnConnection, assertUsableDriver, transactionOn } from "./drizzle-drivers.js";
import { guardDrizzle, overriding, type Drizzle } from "./drizzle-guard.js";
import { DyingConnections } from "./dying-connections.js";
import { Gate } from "./gate.js";
import { setPostgresModes } from "./modes.js";
import { keepingErrorOfWork, runTransaction } from "./outcome.js";
import { isPgPool, surviveLostIdleConnections } from "./pg-pool.js";
import { assertNotAborted, type Send } from "./statements.js";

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
  };
  return adapter as DatabaseAdapter<Database & Drizzle>;
}

async function transact(
  database: Drizzle,
  dying: DyingConnections,
  work: Work,
  settings: TransactionSettings,
): Promise<void> {
  const isPostgres = drizzleDialectOf(database) === "postgres";
  const gate = new Gate(settings.beforeStatement);
  const enclose = dying.avoidedBy(transactionOn(database, settings));

  // When Postgres.js loses a connection, it fails without waiting for the work, and opens the connection anew for others.
  let hasFailed = false;
  const noticingFailure: typeof enclose = async (body) => {
    try {
      await enclose(body);
    } catch (cause) {
      hasFailed = true;
      gate.doom(new TransactionError("The transaction has lost its connection, so nothing was stored.", { cause }));
      gate.close();
      throw cause;
    }
  };

  await runTransaction(
    abandonedIf(() => hasFailed, noticingFailure),
    async (transaction) => {
      const send: Send = (sql) => transaction.execute(sql);
      assertOwnConnection(database, transaction);
      if (isPostgres) await setPostgresModes(send, settings);
      await gate.closeAfter(() => work(clientFor(transaction, gate)));
      if (isPostgres) await assertNotAborted(send);
    },
  );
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
    (body) => outer.transaction(body),
  );
  await keepingErrorOfWork(enclose, async (inner) => {
    try {
      result = await work(clientFor(inner, gate));
    } finally {
      await gate.settled();
    }
    if (drizzleDialectOf(inner) === "postgres") await assertNotAborted((sql) => gate.passOwn(() => inner.execute(sql)));
  });
  return result;
}
