// Makes 200 overlapping requests, of the kinds that its arguments name, and prints what each caller was told.
import { Timeout } from "aspect-weaver/aspects/resilience";
import { afterCommit, Transactional } from "aspect-weaver/aspects/transaction";
import pg from "pg";
import { close, db, insertion, rowsOf, stepsOf } from "./database/store.js";
import { barrier, latch, outcomeOf, Refusal, until } from "./support.js";

const REQUESTS = 200;
/** The default of every library here. */
const POOL_SIZE = 10;

const admin = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 1, application_name: "admin" });
const insert = (id: number, step: string) => insertion(db(), id, step)();
const mailed: number[] = [];
const lateQueries: Promise<string>[] = [];
const allAnswered = latch();

async function sessionOfTransaction(): Promise<number> {
  const [row] = await rowsOf(db(), "SELECT pg_backend_pid() AS pid");
  return (row as { pid: number }).pid;
}

async function hasSession(condition: string): Promise<boolean> {
  return (await admin.query(`SELECT FROM pg_stat_activity WHERE ${condition}`)).rows.length > 0;
}

async function endSession(pid: number): Promise<void> {
  await admin.query("SELECT pg_terminate_backend($1)", [pid]);
  await until(async () => !(await hasSession(`pid = ${pid}`)));
}

/** What a request does after its two writes. */
const KINDS: Record<string, (id: number) => Promise<unknown>> = {
  succeeds: async () => {},
  throws: () => Promise.reject(new Refusal()),
  failsInSql: (id) => insert(id, "forbidden"),
  swallowsFailure: (id) => insert(id, "forbidden").catch(() => {}),
  recoversInSavepoint: (id) => ledger.nested(id).catch(() => {}),
  isRefusedAtCommit: (id) => insert(id, "debit"),
  losesConnectionInStatement: () => rowsOf(db(), "SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(600)"),
  losesConnectionWhileIdle: async () => endSession(await sessionOfTransaction()),
  losesConnectionAndThrows: async () => {
    await endSession(await sessionOfTransaction());
    throw new Refusal();
  },
  losesCommitBeforeStoring: (id) => insert(id, "fatal"),
  losesCommitAfterStoring: async () => {
    // Once it is stored, this commit waits for a standby that does not exist.
    await rowsOf(db(), "SELECT set_config('synchronous_commit', 'on', true)");
    const pid = await sessionOfTransaction();
    void until(() => hasSession(`pid = ${pid} AND wait_event = 'SyncRep'`)).then(() => endSession(pid));
  },
};

class Ledger {
  @Transactional()
  async transfer(id: number, kind: string): Promise<void> {
    await insert(id, "debit");
    await this.credit(id);
    afterCommit(() => mailed.push(id));
    await KINDS[kind](id);
  }

  @Transactional({ propagation: "mandatory" })
  async credit(id: number): Promise<void> {
    await insert(id, "credit");
  }

  @Transactional({ propagation: "nested" })
  async nested(id: number): Promise<void> {
    await insert(id, "undone");
    await insert(id, "forbidden");
  }

  /** Blocks until its caller has been told of the timeout, and then goes on with the client that it has kept. */
  @Timeout({ ms: 250 })
  @Transactional()
  async stall(id: number, onBlocked: () => void, told: Promise<void>): Promise<void> {
    const kept = db();
    const soon = insertion(kept, id, "soon after");
    const later = insertion(kept, id, "long after");
    await insert(id, "debit");
    lateQueries.push(
      told.then(() => outcomeOf(soon)),
      allAnswered.opened.then(() => outcomeOf(later)),
      allAnswered.opened.then(() => outcomeOf(() => stepsOf(kept, id))),
    );
    onBlocked();
    await told;
  }

  @Transactional()
  async hold(wait: () => Promise<unknown>): Promise<void> {
    await sessionOfTransaction();
    await wait();
  }
}

const ledger = new Ledger();

/** A call may time out while it still waits for a connection. It is made again until one gets further. */
async function timeOut(id: number): Promise<string> {
  for (;;) {
    let hasBlocked = false;
    const told = latch();
    const outcome = await outcomeOf(() => ledger.stall(id, () => (hasBlocked = true), told.opened));
    told.open();
    if (hasBlocked || outcome !== "timeout") return outcome;
    await outcomeOf(() => ledger.hold(async () => {}));
  }
}

/** Ends only if the pool still has all its connections to give. */
async function fillPool(): Promise<void> {
  const allHeld = barrier(POOL_SIZE);
  await Promise.all(Array.from({ length: POOL_SIZE }, () => ledger.hold(allHeld)));
}

const kinds = process.argv.slice(2);
const answers = await Promise.all(
  Array.from({ length: REQUESTS }, (_, id) => {
    const kind = kinds[id % kinds.length];
    return kind === "timesOut" ? timeOut(id) : outcomeOf(() => ledger.transfer(id, kind));
  }),
);
allAnswered.open();
const late = await Promise.all(lateQueries);

await fillPool();
const hasOpenTransaction = await hasSession("state LIKE 'idle in%'");

// Idle connections are lost too, which must not end the process.
const idle = await admin.query<{ pid: number }>(
  "SELECT pid FROM pg_stat_activity WHERE backend_type = 'client backend' AND application_name NOT IN ('admin', 'test')",
);
for (const { pid } of idle.rows) await endSession(pid);
await until(async () => (await outcomeOf(() => ledger.hold(async () => {}))) === "done");

console.log(JSON.stringify({ answers, mailed: mailed.sort((a, b) => a - b), late, hasOpenTransaction }));
await Promise.all([close(), admin.end()]);
