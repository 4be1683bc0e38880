// The adapter for Prisma.
import type { DatabaseAdapter, Isolation } from "../adapter.js";
import type { Dialect } from "./common/dialects.js";
import { DyingConnections } from "./common/dying-connections.js";
import { Gate } from "./common/gate.js";
import { isolationForLibrary, setPostgresModes, unsupported } from "./common/modes.js";
import { runTransaction } from "./common/outcome.js";
import { allowSavepoints, savepoint } from "./common/savepoints.js";
import { assertNotAborted, type Send } from "./common/statements.js";

interface Operation {
  readonly args: unknown;
  readonly query: (args: unknown) => PromiseLike<unknown>;
}

interface PrismaTransaction {
  $executeRawUnsafe(sql: string): PromiseLike<unknown>;
}

interface Prisma {
  readonly _activeProvider: string;
  $extends(extension: { query: { $allOperations(operation: Operation): Promise<unknown> } }): Prisma;
  $transaction(work: (transaction: PrismaTransaction) => Promise<void>, options: object): Promise<unknown>;
}

const DIALECTS: Record<string, Dialect> = {
  cockroachdb: "postgres",
  mysql: "mysql",
  postgres: "postgres",
  postgresql: "postgres",
  sqlite: "sqlite",
};

const ISOLATION_NAMES: Record<Isolation, string> = {
  "read uncommitted": "ReadUncommitted",
  "read committed": "ReadCommitted",
  "repeatable read": "RepeatableRead",
  serializable: "Serializable",
};

/**
 * By default Prisma waits 2 seconds for a connection, and gives the work 5. `@Timeout` is what limits a method, so they
 * are set to the longest that a timer takes.
 */
const NO_TIME_LIMITS = { maxWait: 2 ** 31 - 1, timeout: 2 ** 31 - 1 };

/**
 * Runs transactions with a Prisma client, which may have extensions. `db()` has its models and its raw queries.
 *
 * @example export const db = useDatabase(prismaAdapter(new PrismaClient({ adapter })));
 */
export function prismaAdapter<Client extends { $transaction: unknown; $extends: unknown }>(
  client: Client,
): DatabaseAdapter<Omit<Client, "$connect" | "$disconnect" | "$extends" | "$on" | "$transaction" | "$use">> {
  if (!isPrisma(client)) throw new TypeError("prismaAdapter takes a PrismaClient that has $extends and a provider.");
  const prisma: Prisma = client;
  const dialect = DIALECTS[prisma._activeProvider] ?? "other";
  const dying = new DyingConnections();
  return {
    client,
    async transaction(work, settings) {
      if (settings.readOnly && dialect !== "postgres") throw unsupported("prismaAdapter", "readOnly");
      const isolation = isolationForLibrary(dialect, settings);
      const options = { ...NO_TIME_LIMITS, isolationLevel: isolation && ISOLATION_NAMES[isolation] };
      const gate = new Gate(settings.beforeStatement);
      const guarded = passingThrough(prisma, (send) => gate.pass(send));
      await runTransaction<PrismaTransaction>(
        dying.avoidedBy((body) => guarded.$transaction(body, options)),
        async (transaction) => {
          const send: Send = (sql) => gate.bypass(() => transaction.$executeRawUnsafe(sql));
          allowSavepoints(transaction, gate, send, dialect);
          gate.watchForRollback(dialect, send);

          if (dialect === "postgres") await setPostgresModes(send, settings);
          await gate.closeAfter(() => work(transaction as PrismaTransaction & Client));
          if (dialect === "postgres") await assertNotAborted(send);
        },
      );
    },
    savepoint,
    waitingClient: (ready) => passingThrough(prisma, (send) => ready().then(send)) as Prisma & Client,
  };
}

function passingThrough(prisma: Prisma, pass: (send: () => PromiseLike<unknown>) => Promise<unknown>): Prisma {
  return prisma.$extends({ query: { $allOperations: ({ args, query }) => pass(() => query(args)) } });
}

function isPrisma(value: unknown): value is Prisma {
  const found = value as Partial<Prisma> | undefined;
  return typeof found?.$extends === "function" && typeof found._activeProvider === "string";
}
