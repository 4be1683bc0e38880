// The adapter for Kysely.
import type { DatabaseAdapter, Isolation, TransactionSettings } from "../adapter.js";
import { kyselyDialectOf, kyselyQuery, type Dialect, type KyselyCompiler } from "./common/dialects.js";
import { Gate, wrapMethods } from "./common/gate.js";
import { isolationForLibrary, setPostgresModes, unsupported } from "./common/modes.js";
import { runTransaction } from "./common/outcome.js";
import { allowSavepoints, savepoint } from "./common/savepoints.js";
import { assertNotAborted, type Send } from "./common/statements.js";

/** Every query of a Kysely object goes through its executor, which each transaction has one of. */
interface Executor extends KyselyCompiler {
  executeQuery(query: object): Promise<unknown>;
  stream(...args: unknown[]): AsyncIterable<unknown>;
  withoutPlugins(): Executor;
}

interface Kysely {
  getExecutor(): Executor;
  transaction(): TransactionBuilder;
  withPlugin(plugin: object): Kysely;
}

/** A plugin gives a Kysely object an executor of its own. */
const NO_CHANGE = {
  transformQuery: ({ node }: { node: unknown }) => node,
  transformResult: ({ result }: { result: unknown }) => Promise.resolve(result),
};

interface TransactionBuilder {
  setIsolationLevel(level: Isolation): TransactionBuilder;
  setAccessMode?(mode: "read only"): TransactionBuilder;
  execute(work: (transaction: Kysely) => Promise<void>): Promise<unknown>;
}

/**
 * Runs transactions with Kysely. `db()` has the type of `database`.
 *
 * @example export const db = useDatabase(kyselyAdapter(new Kysely<Tables>({ dialect })));
 */
export function kyselyAdapter<Database extends { isTransaction: boolean; transaction(): unknown }>(
  database: Database,
): DatabaseAdapter<Database> {
  if (!isKysely(database)) throw new TypeError("kyselyAdapter takes a Kysely object that is not a transaction.");
  const dialect = kyselyDialectOf(database.getExecutor());
  return {
    client: database,
    async transaction(work, settings) {
      const builder = builderFor(database, dialect, settings);
      await runTransaction<Kysely>(
        (body) => builder.execute(body),
        async (transaction) => {
          const gate = new Gate(settings.beforeStatement);
          const unguarded = transaction.getExecutor().withoutPlugins();
          const send: Send = (sql) => unguarded.executeQuery(kyselyQuery(sql));
          guardKyselyExecutor(transaction.getExecutor(), gate);
          allowSavepoints(transaction, gate, send, dialect);
          gate.watchForRollback(dialect, send);

          if (dialect === "postgres") await setPostgresModes(send, settings);
          await gate.closeAfter(() => work(transaction as Kysely & Database));
          if (dialect === "postgres") await assertNotAborted(send);
        },
      );
    },
    savepoint,
    waitingClient(ready) {
      const copy = database.withPlugin(NO_CHANGE);
      wrapExecutor(copy.getExecutor(), (each) => wrapMethods(each, ["provideConnection"], (use) => ready().then(use)));
      return copy as Kysely & Database;
    },
  };
}

function isKysely(value: unknown): value is Kysely {
  const found = value as (Partial<Kysely> & { readonly isTransaction?: boolean }) | undefined;
  return found?.isTransaction === false && typeof found.getExecutor?.().executeQuery === "function";
}

function builderFor(database: Kysely, dialect: Dialect, settings: TransactionSettings): TransactionBuilder {
  const isolation = isolationForLibrary(dialect, settings);
  const builder = isolation ? database.transaction().setIsolationLevel(isolation) : database.transaction();
  if (!settings.readOnly || dialect === "postgres") return builder;
  if (dialect !== "mysql" || !builder.setAccessMode) throw unsupported("kyselyAdapter", "readOnly");
  return builder.setAccessMode("read only");
}

/** A plugin would not do: it does not see a query that was compiled earlier, and `withoutPlugins` removes it. */
function guardKyselyExecutor(executor: Executor, gate: Gate): void {
  wrapExecutor(executor, (each) => {
    wrapMethods(each, ["executeQuery"], (send) => gate.pass(send));
    wrapMethods(each, ["stream"], (open) => gate.passStream(open));
  });
}

/** Applies `wrap` to the executor, and to each that is derived from it. */
function wrapExecutor(executor: Executor, wrap: (executor: Executor) => void): Executor {
  wrap(executor);
  wrapMethods(executor, ["withPlugin", "withPlugins", "withPluginAtFront", "withoutPlugins"], (derive) =>
    wrapExecutor(derive() as Executor, wrap),
  );
  return executor;
}
