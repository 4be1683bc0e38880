// The adapter for TypeORM.
import type { DatabaseAdapter } from "../adapter.js";
import { TransactionError } from "../errors.js";
import type { Dialect } from "./common/dialects.js";
import { Gate, wrapMethods } from "./common/gate.js";
import { isolationForLibrary, setPostgresModes, unsupported } from "./common/modes.js";
import { reportFailureAfterCommit, runTransaction } from "./common/outcome.js";
import { allowSavepoints, savepoint } from "./common/savepoints.js";
import { assertNotAborted, type Send } from "./common/statements.js";

/** Holds one connection. Its manager, and the repositories and query builders of that, send everything through it. */
interface QueryRunner {
  readonly manager: object;
  readonly isTransactionActive: boolean;
  query(sql: string): Promise<unknown>;
  startTransaction(isolation?: string): Promise<void>;
  commitTransaction(): Promise<void>;
  rollbackTransaction(): Promise<void>;
  release(): Promise<void>;
}

interface DataSource {
  readonly options: { readonly type: string };
  createQueryRunner(mode?: string): QueryRunner;
  createEntityManager(): object;
}

const DIALECTS: Record<string, Dialect> = {
  "aurora-mysql": "mysql",
  "aurora-postgres": "postgres",
  cockroachdb: "postgres",
  mariadb: "mysql",
  mysql: "mysql",
  postgres: "postgres",
};

/**
 * Runs transactions with a TypeORM `DataSource`, which need not be initialized yet. `db()` is an `EntityManager`.
 *
 * @example export const db = useDatabase(typeormAdapter(dataSource));
 */
export function typeormAdapter<Manager extends object>(dataSource: {
  manager: Manager;
  createQueryRunner(): unknown;
}): DatabaseAdapter<Manager> {
  assertUsable(dataSource);
  const source: DataSource = dataSource;
  const dialect = DIALECTS[source.options.type] ?? "other";
  return {
    client: dataSource.manager,
    async transaction(work, settings) {
      if (settings.readOnly && dialect !== "postgres") throw unsupported("typeormAdapter", "readOnly");
      const isolation = isolationForLibrary(dialect, settings)?.toUpperCase();
      const gate = new Gate(settings.beforeStatement);
      const runner = source.createQueryRunner();
      const send: Send = runner.query.bind(runner);
      wrapMethods(runner, ["query", "stream"], (statement) => gate.pass(statement));
      allowSavepoints(runner.manager, gate, send, dialect);
      gate.watchForRollback(dialect, send);
      await runTransaction<void>(
        (body) => enclose(runner, gate, isolation, body),
        async () => {
          if (dialect === "postgres") await setPostgresModes(send, settings);
          await gate.closeAfter(() => work(runner.manager as Manager));
          if (dialect === "postgres") await assertNotAborted(send);
        },
      );
    },
    savepoint,
    waitingClient: (ready) => waitingManager(source, ready) as Manager,
  };
}

/** A manager gets a runner from its data source for each query. */
function waitingManager(source: DataSource, ready: () => Promise<void>): object {
  const derived = Object.create(source) as DataSource;
  derived.createQueryRunner = (...args) => {
    const runner = source.createQueryRunner(...args);
    wrapMethods(runner, ["connect"], (connect) => ready().then(connect));
    return runner;
  };
  return derived.createEntityManager();
}

function assertUsable(value: unknown): asserts value is DataSource {
  const source = value as Partial<DataSource> | undefined;
  if (typeof source?.createQueryRunner !== "function" || !source.options)
    throw new TypeError("typeormAdapter takes a DataSource.");
  const { type } = source.options;
  if (type === "mongodb") throw new TransactionError("TypeORM has no transactions on MongoDB.");
  // A runner connects only for its first query, so these two hold nothing.
  if (source.createQueryRunner() === source.createQueryRunner())
    throw new TransactionError(
      `TypeORM's ${type} driver sends all queries through one connection, so overlapping transactions would mix.`,
    );
}

async function enclose(
  runner: QueryRunner,
  gate: Gate,
  isolation: string | undefined,
  body: () => Promise<void>,
): Promise<void> {
  try {
    await gate.bypass(() => runner.startTransaction(isolation));
    await body();
    await gate.bypass(() => commit(runner));
  } catch (error) {
    // The first error is the one to tell of. If the rollback fails, the connection is lost, and TypeORM drops it.
    await gate.bypass(() => rollBack(runner)).catch(() => {});
    throw error;
  } finally {
    await runner.release();
  }
}

async function commit(runner: QueryRunner): Promise<void> {
  try {
    await runner.commitTransaction();
  } catch (error) {
    if (runner.isTransactionActive) throw error;
    reportFailureAfterCommit(error);
  }
  // TypeORM has then only released the savepoint of that call.
  if (runner.isTransactionActive)
    throw new TransactionError("The transaction was rolled back, because a call of transaction() in it had not ended.");
}

/** While a savepoint of the program's own `transaction()` is open, TypeORM rolls back only that. */
async function rollBack(runner: QueryRunner): Promise<void> {
  try {
    await runner.rollbackTransaction();
  } finally {
    if (runner.isTransactionActive) await runner.query("ROLLBACK");
  }
}
