// `@Timeout` and `@Retry` around and inside transactions: the caller is told what was stored, and nothing is stored twice.
import { expect } from "chai";
import { linesInVirtualTime } from "../support/built-in.mjs";

const SET_UP = `import { provideAspect } from "aspect-weaver";
import { Retry, Timeout } from "aspect-weaver/aspects/resilience";
import { afterCommit, currentTransaction, outsideTransaction, Transactional, Transactions, useDatabase } from "aspect-weaver/aspects/transaction";
import { MemoryDatabase } from "./memory-database.js";
type Work = () => unknown;
class Run {
  @Transactional() async required(work: Work) { return work(); }
  @Transactional({ propagation: "requiresNew" }) async requiresNew(work: Work) { return work(); }
  @Transactional({ propagation: "nested" }) async nested(work: Work) { return work(); }
  @Transactional({ readOnly: true }) async readOnly(work: Work) { return work(); }
  @Timeout({ ms: 50 }) async limited(work: Work) { return work(); }
  @Retry({ delayMs: 1 }) async retried(work: Work) { return work(); }
  @Retry({ delayMs: 1, when: () => true }) @Timeout({ ms: 50 }) @Transactional() async all(work: Work) { return work(); }
}
const run = new Run();
const shop = new MemoryDatabase();
const db = useDatabase(shop);
const insert = (row: string) => db().insert(row);
const no = () => { throw new Error("no"); };
const never = () => new Promise<void>(() => {});
/** Fails that many times, and then succeeds. */
const flaky = (times: number) => () => void (times-- > 0 && no());
/** Prints what the caller is told, and what is stored once all has ended. */
async function tell(call: Work) {
  const told = await failure(call);
  await sleep(20_000);
  say(told.replace(/Error: (Operation )?/, " ").trim(), shop.committed.splice(0));
}`;

const linesOf = (body) => linesInVirtualTime(`${SET_UP}\nasync function main() {\n${body}\n}`);

describe("@Timeout with transactions", () => {
  it("rolls back what began under it, even if that hangs, begins late or still waits for a connection", async () => {
    const lines = await linesOf(`
await tell(() => run.all(async () => (insert("slow"), await sleep(200))));
await tell(() => run.all(() => (insert("hung"), never())));
await tell(() => run.limited(() => sleep(200).then(() => run.requiresNew(() => insert("late")))));
await tell(() => run.limited(() => run.required(async () => { const kept = db(); await sleep(200); kept.insert("kept"); })));
shop.freeConnections = 1;
void run.required(() => sleep(500));
await tell(() => run.all(() => insert("queued")));
await tell(() => run.limited(() => sleep(200).then(() => outsideTransaction(() => run.required(() => insert("meant"))))));
await tell(() => run.limited(() => outsideTransaction(() => run.required(() => sleep(200).then(() => insert("meant"))))));
say(shop.freeConnections);`);
    expect(lines).to.deep.equal([
      ...Array(5).fill("timed out after 50ms []"),
      ...Array(2).fill('timed out after 50ms ["meant"]'),
      "1",
    ]);
  });

  it("dooms a transaction that it has joined or used, but only its own savepoint, and none that it left alone", async () => {
    const lines = await linesOf(`
shop.latencyMs = 3;
const caught = (work: Work) => tell(() => run.required(async () => (await failure(() => run.limited(work)), insert("order"))));
await caught(() => run.required(never));
await caught(() => (insert("part"), never()));
await caught(async () => (await run.nested(() => insert("released")), never()));
await caught(() => run.nested(async () => { const kept = db(); insert("part"); await sleep(60); kept.insert("late"); }));
await caught(() => sleep(60).then(() => insert("late")));`);
    const doomed = "Transaction The transaction of Run.required was rolled back, because a method in it had failed. []";
    expect(lines).to.deep.equal([doomed, doomed, doomed, 'no error ["order"]', 'no error ["order"]']);
  });

  it("stops its clock for the commit and what follows it, and says so if it runs out later", async () => {
    const lines = await linesOf(`
await tell(() => run.all(() => (insert("order"), afterCommit(() => sleep(300)))));
await tell(() => run.all(() => (insert("slow commit"), (shop.latencyMs = 300))));
shop.latencyMs = 0;
await tell(() => run.all(async () => (insert("order"), await run.requiresNew(() => insert("audit")), never())));
await tell(() => run.retried(() => run.limited(async () => (await run.required(() => insert("paid")), never()))));`);
    const afterCommit = "timed out after 50ms, when it had already committed a transaction";
    expect(lines).to.deep.equal([
      'no error ["order"]',
      'no error ["slow commit"]',
      `${afterCommit} ["audit","audit","audit"]`,
      `${afterCommit} ["paid"]`,
    ]);
  });

  it("keeps the connection of a program's own runner until the method has let go of it", async () => {
    const lines = await linesOf(`
class Connection { isInTransaction = true; insert(row: string) { if (!this.isInTransaction) shop.committed.push(row); } }
provideAspect(Transactions, new Transactions(async (work) => {
  const connection = new Connection();
  try { await work(connection); } finally { connection.isInTransaction = false; say("released at", Date.now()); }
}));
await tell(() => run.limited(() => run.required(async () => {
  const kept = currentTransaction<Connection>()!;
  await sleep(200);
  kept.insert("late");
})));`);
    expect(lines).to.deep.equal(["released at 200", "timed out after 50ms []"]);
  });
});

describe("@Retry with transactions", () => {
  it("leaves an attempt that has used its caller's transaction to whoever began that", async () => {
    const lines = await linesOf(`
let fail = flaky(1);
await tell(() => run.required(() => run.retried(() => (insert("line"), fail()))));
fail = flaky(1);
await tell(() => run.all(() => run.retried(() => run.required(() => (fail(), insert("line"))))));
fail = flaky(2);
await tell(() => run.required(async () => (insert("order"), await run.retried(fail))));
fail = flaky(2);
await tell(() => run.required(() => run.retried(() => run.nested(() => (insert("line"), fail())))));
fail = flaky(2);
await tell(() => run.required(() => run.retried(async () => (await run.nested(() => insert("line")), fail()))));`);
    expect(lines).to.deep.equal(["no []", 'no error ["line"]', 'no error ["order"]', 'no error ["line"]', "no []"]);
  });

  it("does not repeat what has been committed, or may yet be", async () => {
    const lines = await linesOf(`
await tell(() => run.retried(async () => (await run.required(() => insert("paid")), no())));
await tell(() => run.retried(() => Promise.all([run.required(() => sleep(100).then(() => insert("paid"))), sleep(1).then(no)])));
let fail = flaky(1);
await tell(() => run.retried(() => Promise.all([sleep(100).then(() => run.required(() => insert("paid"))), sleep(1).then(fail)])));
fail = flaky(1);
await tell(() => run.retried(async () => (await run.readOnly(db), await run.requiresNew(() => insert("audit")), fail())));`);
    expect(lines).to.deep.equal(['no ["paid"]', 'no ["paid"]', 'no error ["paid"]', 'no error ["audit","audit"]']);
  });

  it("leaves no afterCommit behind of an attempt that is repeated, or of a call that has timed out", async () => {
    const lines = await linesOf(`
const payOut = () => afterCommit(() => shop.committed.push("payout"));
const fail = flaky(2);
await tell(() => run.required(() => run.retried(() => (payOut(), fail()))));
await tell(() => run.required(() => failure(() => run.limited(() => sleep(60).then(payOut))).then(() => sleep(100))));`);
    expect(lines).to.deep.equal(["no []", "no error []"]);
  });

  it("fails nobody else through a cached run that an attempt has left, nor repeats its unknown commit", async () => {
    const lines = await linesInVirtualTime(`${SET_UP}
import { Cached } from "aspect-weaver/aspects/cache";
class Rates { @Cached() async get(day: number) { await sleep(100); return run.required(() => (insert("rate"), day)); } }
async function main() {
  const [rates, fail] = [new Rates(), flaky(1)];
  say(await Promise.all([run.retried(() => Promise.all([rates.get(1), sleep(1).then(fail)])), rates.get(1)]));
  shop.committed.length = 0;
  shop.atCommit = () => "lost";
  await Promise.allSettled([rates.get(2), run.retried(() => rates.get(2))]);
  say(shop.committed);
}`);
    expect(lines).to.deep.equal(["[[1,null],1]", '["rate"]']);
  });

  it("repeats a commit that was refused, and never one whose answer was lost", async () => {
    const lines = await linesOf(`
let commits = 0;
shop.atCommit = () => (commits++ === 0 ? "refused" : "stored");
await tell(() => run.all(() => insert("paid")));
shop.atCommit = () => "lost";
await tell(() => run.all(() => insert("paid")));
provideAspect(Transactions, new Transactions(async (work) => {
  await work(shop.committed);
  throw Object.assign(new Error("read ECONNRESET"), { code: "ECONNRESET" });
}));
await tell(() => run.all(() => currentTransaction<string[]>()!.push("paid")));`);
    const unknown =
      "CommitUnknown The connection was lost during the commit, so it is unknown whether the transaction was committed.";
    expect(lines).to.deep.equal(['no error ["paid"]', `${unknown} ["paid"]`, `${unknown} ["paid"]`]);
  });
});
