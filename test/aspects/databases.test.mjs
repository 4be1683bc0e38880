// `useDatabase`: options, savepoints and several databases. test/databases/ has the adapters, on a real server.
import { expect } from "chai";
import { linesInVirtualTime } from "../support/built-in.mjs";

const SET_UP = `import { provideAspect } from "aspect-weaver";
import { afterCommit, currentTransaction, outsideTransaction, Transactional, Transactions, useDatabase, useTransactions } from "aspect-weaver/aspects/transaction";
import { MemoryDatabase } from "./memory-database.js";
type Work = () => unknown;
class Run {
  @Transactional() async required(work: Work) { return work(); }
  @Transactional({ propagation: "requiresNew" }) async requiresNew(work: Work) { return work(); }
  @Transactional({ propagation: "nested" }) async nested(work: Work) { return work(); }
  @Transactional({ propagation: "supports" }) async supports(work: Work) { return work(); }
  @Transactional({ propagation: "notSupported" }) async notSupported(work: Work) { return work(); }
  @Transactional({ propagation: "never" }) async never(work: Work) { return work(); }
  @Transactional({ isolation: "serializable" }) async serializable(work: Work) { return work(); }
  @Transactional({ isolation: "read committed" }) async readCommitted(work: Work) { return work(); }
  @Transactional({ readOnly: true }) async readOnly(work: Work) { return work(); }
  @Transactional({ database: "audit" }) async audit(work: Work) { return work(); }
}
const run = new Run();
const shop = new MemoryDatabase();
const no = () => { throw new Error("no"); };`;

const WITH_SHOP = `${SET_UP}\nconst db = useDatabase(shop);`;

describe("useDatabase", () => {
  it("has supports join, and notSupported step outside", async () => {
    const lines = await linesInVirtualTime(`${WITH_SHOP}
async function main() {
  await failure(() => run.supports(() => (db().insert("alone"), no())));
  await failure(() => run.required(async () => {
    await run.supports(() => db().insert("joined"));
    await run.notSupported(async () => { db().insert("outside"); await run.required(() => db().insert("own")); });
    no();
  }));
  say(shop.committed);
}`);
    expect(lines).to.deep.equal(['["alone","outside","own"]']);
  });

  it("passes isolation and readOnly on, and refuses what cannot be honoured", async () => {
    const lines = await linesInVirtualTime(`${WITH_SHOP}
async function main() {
  say(await run.serializable(() => run.readCommitted(() => "stricter will do")), await run.readOnly(() => 1), shop.begun);
  say(await failure(() => run.required(() => run.serializable(no))));
  say(await failure(() => run.required(() => run.readOnly(no))));
  provideAspect(Transactions, new Transactions((work) => work("own")));
  say(await failure(() => run.serializable(no)));
  say(await failure(() => run.required(() => run.nested(no))));
}`);
    expect(lines).to.deep.equal([
      'stricter will do 1 [{"isolation":"serializable","readOnly":false},{"readOnly":true}]',
      'TransactionError: Run.serializable needs the isolation "serializable", and the running transaction was not begun with it.',
      "TransactionError: Run.readOnly has readOnly: true, and the running transaction is not read-only.",
      'TransactionError: Run.serializable has a runner, and no adapter, so its "isolation" cannot be honoured.',
      "TransactionError: Run.nested needs a savepoint. Register the database with an adapter that has them.",
    ]);
  });

  it("rolls a savepoint back alone, with what joined it and what was to follow its commit", async () => {
    const lines = await linesInVirtualTime(`${WITH_SHOP}
const write = (row: string) => (db().insert(row), afterCommit(() => say("mail", row)));
async function main() {
  shop.latencyMs = 2;
  await run.required(async () => {
    write("order");
    await failure(() => run.nested(() => (write("bonus"), run.required(no))));
    await Promise.allSettled([1, 2, 3].map((id) => run.nested(async () => { write("line " + id); await sleep(10 - id); if (id === 2) no(); })));
    await run.nested(async () => (write("outer"), await failure(() => run.nested(() => (write("inner"), no())))));
  });
  await failure(() => run.required(async () => (await run.nested(() => write("released")), no())));
  say(shop.committed);
}`);
    const rows = ["order", "line 1", "line 3", "outer"];
    expect(lines).to.deep.equal([...rows.map((row) => `mail ${row}`), JSON.stringify(rows)]);
  });

  it("does not commit once a savepoint has undone a write that was made beside it", async () => {
    const lines = await linesInVirtualTime(`${WITH_SHOP}
async function main() {
  const beside = (write: (kept: ReturnType<typeof db>) => void) => run.required(() => {
    const kept = db();
    return Promise.allSettled([run.nested(() => sleep(10).then(no)), sleep(5).then(() => write(kept))]);
  }).catch((error) => error.cause.message.split(",")[0]);
  say(await beside(() => db().insert("lost")));
  say(await beside((kept) => kept.insert("lost")), shop.committed);
}`);
    const cause = "The savepoint of Run.nested was rolled back";
    expect(lines).to.deep.equal([cause, `${cause} []`]);
  });

  it("keeps a transaction for each database, also where calls go back and forth", async () => {
    const lines = await linesInVirtualTime(`${WITH_SHOP}
const audit = new MemoryDatabase();
async function main() {
  say(await failure(() => run.audit(no)));
  const log = useDatabase(audit, { name: "audit" });
  await failure(() => run.required(async () => {
    log().insert("at once");
    await run.audit(async () => {
      log().insert("noted");
      db().insert("first");
      say(currentTransaction() === db());
      await run.required(() => db().insert("second"));
    });
    no();
  }));
  await run.audit(() => say(currentTransaction() ?? "none"));
  say(shop.committed, audit.committed, shop.begun.length);
}`);
    expect(lines).to.deep.equal([
      'TransactionError: Run.audit needs the database "audit". Call useDatabase(adapter, { name: "audit" }) first.',
      ...["true", "none", '[] ["at once","noted"] 1'],
    ]);
  });

  it("joins the transaction of an application's own runner across another's", async () => {
    const lines = await linesInVirtualTime(`${SET_UP}
class App {
  readonly committed: string[] = [];
  readonly transactions = new Transactions(async (work) => { const rows: string[] = []; await work(rows); this.committed.push(...rows); });
  @Transactional() async run(work: Work) { await work(); }
}
async function main() {
  provideAspect(Transactions, (self: App) => self.transactions);
  const [a, b] = [new App(), new App()];
  const insert = (row: string) => currentTransaction<string[]>()!.push(row);
  await failure(() => a.run(async () => (await b.run(() => (insert("b"), a.run(() => insert("a")))), no())));
  say(a.committed, b.committed);
}`);
    expect(lines).to.deep.equal(['[] ["b"]']);
  });

  it("never sends one database's queries to another that has come later", async () => {
    const lines = await linesInVirtualTime(`${SET_UP}
const short = (text: string) => text.split(",")[0];
async function main() {
  const undo = useTransactions((work) => work("first"));
  say(short(await failure(() => useTransactions((work) => work("second")))), short(await failure(() => useDatabase(shop))));
  undo();
  const [old, later] = [useDatabase(shop), new MemoryDatabase()];
  const db = useDatabase(later);
  say(short(await failure(() => run.required(() => old().insert("lost")))));
  await run.required(() => db().insert("kept"));
  say(shop.committed, later.committed);
}`);
    expect(lines).to.deep.equal([
      "TransactionError: useTransactions was called TransactionError: useDatabase was called",
      "TransactionError: This db() does not belong to the running transaction",
      '[] ["kept"]',
    ]);
  });

  it("fails requiresNew after ten seconds without a connection, and never runs it later", async () => {
    const lines = await linesInVirtualTime(`${WITH_SHOP}
async function main() {
  shop.freeConnections = 2;
  const place = () => failure(() => run.required(() => sleep(5).then(() => run.requiresNew(() => db().insert("audit")))));
  say((await Promise.all([place(), place()]))[0]!, Date.now());
  await sleep(100);
  say(shop.freeConnections, await run.requiresNew(() => sleep(20_000).then(() => "a slow one is fine")));
}`);
    expect(lines).to.deep.equal([
      "TransactionError: Run.requiresNew got no connection of its own in 10 seconds. The pool is probably used up by " +
        "transactions that each wait for a second connection. Make the pool larger. 10005",
      "2 a slow one is fine",
    ]);
  });

  it("stores nothing of work that goes on while a savepoint is released, or a commit is refused", async () => {
    const lines = await linesInVirtualTime(`${WITH_SHOP}
const soon = (work: Work) => void sleep(5).then(() => failure(work)).then((told) => say(told.split(".")[0]));
async function main() {
  shop.latencyMs = 10;
  await failure(() => run.required(async () => (await run.nested(() => soon(() => db().insert("half"))), no())));
  shop.atCommit = () => "refused";
  await failure(() => run.required(() => (soon(() => db().insert("half")), soon(() => run.required(() => shop.committed.push("half"))))));
  await sleep(100);
  shop.atCommit = () => "stored";
  await run.required(() => soon(() => run.required(() => db().insert("its own"))));
  await sleep(100);
  say(shop.committed);
}`);
    expect(lines).to.deep.equal([
      "no error",
      "TransactionError: This came while its transaction was being committed",
      "TransactionError: The transaction in which this was started has been rolled back",
      ...["no error", '["its own"]'],
    ]);
  });

  it("fails a transaction that waits in vain for a second connection through outsideTransaction", async () => {
    const lines = await linesInVirtualTime(`${WITH_SHOP}
async function main() {
  shop.freeConnections = 1;
  say((await failure(() => run.required(() => outsideTransaction(() => run.required(db))))).includes("Make the pool larger"));
}`);
    expect(lines).to.deep.equal(["true"]);
  });

  it("refuses work that outlives a rollback, except by the ways that the error names", async () => {
    const lines = await linesInVirtualTime(`${WITH_SHOP}
async function main() {
  await failure(() => run.required(() => {
    const kept = db();
    setTimeout(async () => {
      const refused = [() => kept.insert("x"), () => db(), () => run.supports(db), () => run.nested(db)];
      for (const each of refused) say((await failure(each)).includes("has been rolled back"));
      outsideTransaction(() => db().insert("outside"));
      for (const way of ["requiresNew", "notSupported", "never"] as const) await run[way](() => db().insert(way));
    }, 10);
    no();
  }));
  await sleep(100);
  const kept = (await run.required(db)) as ReturnType<typeof db>;
  say(shop.committed, await failure(() => kept.insert("x")));
}`);
    expect(lines).to.deep.equal([
      ...["true", "true", "true", "true"],
      '["outside","requiresNew","notSupported","never"] TransactionError: This query came after its transaction had ended. Await it, or call db() anew.',
    ]);
  });
});
