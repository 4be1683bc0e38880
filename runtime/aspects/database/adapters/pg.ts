// The adapter for node-postgres.
import type { DatabaseAdapter, TransactionSettings } from "../adapter.js";
import { TransactionError } from "../errors.js";
import { Gate } from "./common/gate.js";
import { postgresModes } from "./common/modes.js";
import { runTransaction } from "./common/outcome.js";
import {
  isPgPool,
  surviveLostIdleConnections,
  withConnection,
  type PgConnection,
  type PgPool,
} from "./common/pg-pool.js";
import { allowSavepoints, savepoint } from "./common/savepoints.js";
import { abortedError } from "./common/statements.js";

/**
 * Runs transactions on a `Pool` of node-postgres. `db()` has the pool's `query`.
 *
 * @example export const db = useDatabase(pgAdapter(new pg.Pool()));
 */
export function pgAdapter<Pool extends { query: unknown; totalCount: number }>(
  pool: Pool,
): DatabaseAdapter<Pick<Pool, "query">> {
  if (!isPgPool(pool))
    throw new TypeError("pgAdapter takes a Pool. On a single Client, overlapping transactions would mix.");
  surviveLostIdleConnections(pool);
  return {
    client: pool,
    transaction: (work, settings) => transact(pool, work, settings),
    savepoint,
    waitingClient: (ready) => ({ query: (...args: unknown[]) => queryWhenReady(pool, ready, args) }),
  };
}

function transact<Client>(
  pool: PgPool,
  work: (client: Client) => Promise<unknown>,
  settings: TransactionSettings,
): Promise<void> {
  const gate = new Gate(settings.beforeStatement);
  return runTransaction<PgConnection>(
    (body) => withConnection(pool, (connection) => enclose(connection, settings, body)),
    (connection) => {
      const client = { query: (...args: unknown[]) => query(connection, gate, args) };
      allowSavepoints(client, gate, (sql) => connection.query(sql), "postgres");
      return gate.closeAfter(() => work(client as Client));
    },
  );
}

async function enclose(
  connection: PgConnection,
  settings: TransactionSettings,
  body: (connection: PgConnection) => Promise<void>,
): Promise<void> {
  await connection.query(`begin ${postgresModes(settings)}`);
  try {
    await body(connection);
  } catch (error) {
    await connection.query("rollback");
    throw error;
  }
  const { command } = await Promise.resolve(connection.query("commit")).catch(explainUnsentCommit);
  if (command !== "COMMIT") throw abortedError();
}

/** pg does not send a statement on a connection that it knows to be lost, so the outcome is certain. */
function explainUnsentCommit(error: unknown): never {
  if (!String(error).endsWith("is not queryable")) throw error;
  throw new TransactionError("The connection was lost before the commit, so nothing was stored.");
}

/** Besides the form that returns a promise, `query` takes a callback, or a cursor, which it returns. */
function query(connection: PgConnection, gate: Gate, args: unknown[]): unknown {
  const [first] = args;
  if (typeof first === "object" && first !== null && "submit" in first) {
    gate.check();
    return connection.query(...args);
  }
  return inEitherForm(args, (rest) => gate.pass(() => connection.query(...rest)));
}

function queryWhenReady(pool: { query: unknown }, ready: () => Promise<void>, args: unknown[]): unknown {
  return inEitherForm(args, (rest) => ready().then(() => (pool as Pick<PgConnection, "query">).query(...rest)));
}

/** Gives the outcome to the callback, if the last argument is one. */
function inEitherForm(args: unknown[], send: (args: unknown[]) => Promise<unknown>): unknown {
  const callback = args.at(-1);
  if (typeof callback !== "function") return send(args);
  const answer = callback as (error: unknown, result?: unknown) => void;
  send(args.slice(0, -1)).then((result) => answer(null, result), answer);
  return undefined;
}
