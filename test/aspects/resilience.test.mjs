import { rmSync } from "node:fs";
import { expect } from "chai";
import { linesInVirtualTime, linesOf, projectWith } from "../support/built-in.mjs";

const IMPORT = 'import { CircuitBreaker, currentSignal, Retry, Timeout } from "aspect-weaver/aspects/resilience";';

const STATUS = `const withStatus = (fields: object) => Object.assign(new Error("failed"), fields);`;

describe("@Retry", () => {
  it("counts the first attempt, follows when, and lets the last error up as it is", async () => {
    const lines = await linesOf(`${IMPORT}
const errors: unknown[] = [];
const fail = (error: unknown): never => { errors.push(error); throw error; };
class Api {
  @Retry({ attempts: 3, delayMs: 1 }) async always() { fail(new Error("again")); }
  @Retry({ delayMs: 1 }) async twice() { return errors.length < 2 ? fail("text") : "done"; }
  @Retry({ attempts: 1 }) once(): Promise<void> { return fail(new Error("at once")); }
  @Retry({ attempts: 9, delayMs: 0, when: (error: Error) => error.message === "soft" })
  async picky() { fail(new Error(errors.length < 2 ? "soft" : "hard")); }
}
async function main() {
  const api = new Api();
  say(await api.always().catch((error) => error === errors[2]), errors.splice(0).length);
  say(await api.twice(), errors.splice(0).length);
  say(await api.once().catch(String), errors.splice(0).length);
  say(await api.picky().catch(String), errors.splice(0).length);
}`);
    expect(lines).to.deep.equal(["true 3", "done 2", "Error: at once 1", "Error: hard 3"]);
  });

  it("ends when a signal is aborted, even while it waits: an argument, an option or a caller's", async () => {
    const lines = await linesInVirtualTime(`${IMPORT}
let runs = 0;
const abortedSoon = () => { const own = new AbortController(); setTimeout(() => own.abort(), 1); return own.signal; };
class Api {
  @Retry({ attempts: 5, delayMs: 20_000_000 }) async get(options?: unknown) { throw new Error("run " + ++runs); }
  @CircuitBreaker() async outer(signal: AbortSignal) { return this.get(); }
}
async function main() {
  const api = new Api();
  say(await failure(() => api.get(abortedSoon())), await failure(() => api.get(AbortSignal.abort())));
  say(await failure(() => api.get({ signal: abortedSoon() })), await failure(() => api.outer(abortedSoon())), Date.now());
}`);
    expect(lines).to.deep.equal(["Error: run 1 Error: run 2", "Error: run 3 Error: run 4 3"]);
  });

  it("does not repeat the caller's own errors unless when says so, nor an open circuit or a spent argument", async () => {
    const lines = await linesInVirtualTime(`${IMPORT}
import { Readable } from "node:stream";
import { Authorized } from "aspect-weaver/aspects/guard";
${STATUS}
let runs = 0;
class Api {
  @Retry() async plain(work: () => unknown, input?: unknown) { runs++; await work(); }
  @Retry({ when: () => true }) async eager(work: () => unknown) { runs++; await work(); }
  @Authorized("admin") async guarded() {}
  @CircuitBreaker({ failures: 1, coolDownMs: 1e6 }) async down() { throw new Error("down"); }
}
async function main() {
  const api = new Api();
  const count = async (call: () => unknown) => ((runs = 0), await failure(call), runs);
  const counts = async <T>(inputs: T[], call: (input: T) => unknown) => { const all = []; for (const input of inputs) all.push(await count(() => call(input))); return all; };
  const thrown = (fields: object) => api.plain(() => Promise.reject(withStatus(fields)));
  say(await counts([{ status: 404 }, { statusCode: 400 }, { name: "AbortError" }], thrown), await count(() => api.plain(() => api.guarded())));
  say(await counts([{ status: 408 }, { statusCode: 429 }, { status: 503 }, { name: "TimeoutError" }, { name: "AbortError", cause: { name: "TimeoutError" } }], thrown));
  say(await count(() => api.eager(() => api.guarded())), await count(() => api.eager(() => api.down())));
  const given = (input: unknown) => api.plain(() => Promise.reject(new Error("reset")), input);
  say(await counts([Readable.from(["a"]), { body: new ReadableStream() }, [1].values(), new Response("a"), (async function* () {})(), new (class { body = Readable.from(["a"]); })()], given));
  say(await counts([[1], new Set([1]), { next: "page 2" }, Buffer.from("a"), new Blob(["a"])], given));
}`);
    expect(lines).to.deep.equal(["[1,1,1] 1", "[3,3,3,3,3]", "3 2", "[1,1,1,1,1,1]", "[3,3,3,3,3]"]);
  });
});

const CLIENT = `${IMPORT}
${STATUS}
const down = () => Promise.reject(new Error("down"));
const outcome = (call: Promise<unknown>) => call.then(() => "up", (error) => error.isBrokenCircuitError ? "open" : error.message);
class Client {
  @CircuitBreaker({ failures: 2, coolDownMs: 300 }) async get(work: () => unknown = () => {}, signal?: AbortSignal) { await work(); }
  @CircuitBreaker({ failures: 1, name: "bank" }) async pay(work: () => unknown) { await work(); }
  @CircuitBreaker({ failures: 1, name: "bank" }) async refund() {}
  @CircuitBreaker({ failures: 1, when: (error) => error.status === 404 }) async picky(work: () => unknown) { await work(); }
}
async function opened() { const client = new Client(); await failure(() => client.get(down)); await failure(() => client.get(down)); return client; }`;

describe("@CircuitBreaker", () => {
  it("opens after failures in a row, and lets a call try after the cool-down", async () => {
    const lines = await linesInVirtualTime(`${CLIENT}
async function main() {
  const client = new Client();
  for (const work of [down, undefined, down, down, undefined]) say(await outcome(client.get(work)));
  await sleep(350);
  say(await Promise.all([outcome(client.get(() => sleep(5).then(down))), outcome(client.get())]));
  await sleep(350);
  say(await Promise.all([outcome(client.get(() => sleep(5))), outcome(client.get())]));
}`);
    expect(lines).to.deep.equal(["down", "up", "down", "down", "open", '["down","open"]', '["up","up"]']);
  });

  it("has a circuit for each object, class and closure, unless they share a name", async () => {
    const annotate = [{ with: "aspect-weaver/aspects/resilience#CircuitBreaker", pointcut: "execution(send)" }];
    const source = `${CLIENT}
class Base { static isUp = false; @CircuitBreaker({ failures: 1 }) static async get() { if (!this.isUp) await down(); } }
class Healthy extends Base { static override isUp = true; }
function connect(isUp: boolean) { const send = async () => { if (!isUp) await down(); }; return send; }
async function main() {
  say(await outcome((await opened()).get()), await outcome(new Client().get()));
  say(await outcome(new Client().pay(down)), await outcome(new Client().refund()));
  say(await outcome(Base.get()), await outcome(Base.get()), await outcome(Healthy.get()));
  const broken = connect(false);
  for (let count = 0; count < 5; count++) await failure(broken);
  say(await outcome(broken()), await outcome(connect(true)()));
}`;
    const lines = await linesInVirtualTime(source, { files: { "weaver.config.json": { annotate } } });
    expect(lines).to.deep.equal(["open up", "down open", "down open up", "open up"]);
  });

  it("does not count the caller's own errors, unless when says so", async () => {
    const lines = await linesInVirtualTime(`${CLIENT}
async function main() {
  const client = new Client();
  const notFound = () => Promise.reject(withStatus({ status: 404 }));
  for (let count = 0; count < 5; count++) await Promise.allSettled([client.get(notFound), client.get(down, AbortSignal.abort("own reason"))]);
  say(await outcome(client.get()));
  for (const work of [down, notFound, down]) say(await outcome(client.picky(work)));
}`);
    expect(lines).to.deep.equal(["up", "down", "failed", "open"]);
  });

  it("runs a call from inside the trial as a part of it, and gives up on a trial that hangs", async () => {
    const lines = await linesInVirtualTime(`${CLIENT}
async function main() {
  const [paging, stuck] = [await opened(), await opened()];
  await sleep(300);
  say(await outcome(paging.get(async () => (await paging.get(), await sleep(1), await paging.get()))), Date.now());
  void stuck.get(() => new Promise(() => {}));
  const own = new AbortController();
  const impatient = outcome(stuck.get(undefined, own.signal));
  own.abort(new Error("gone"));
  say(await impatient, await outcome(stuck.get()), Date.now());
}`);
    expect(lines).to.deep.equal(["up 301", "gone up 1301"]);
  });
});

describe("@Timeout", () => {
  it("rejects, aborts the signal that the method sees, and limits each attempt of a retry", async () => {
    const lines = await linesInVirtualTime(`${IMPORT}
let runs = 0;
class Api {
  @Timeout({ ms: 10 }) hang(signal: AbortSignal) { signal.addEventListener("abort", () => say("aborted")); return new Promise<void>(() => {}); }
  @Timeout({ ms: 20_000_000 }) async quick(signal: AbortSignal) { return signal; }
  @Timeout({ ms: 50 }) @Retry({ delayMs: 1 }) async slowOnce() { if (++runs === 1) await new Promise(() => {}); return runs; }
}
async function main() {
  const [api, own] = [new Api(), new AbortController()];
  say(await api.hang(own.signal).catch((error) => error.isTaskCancelledError), own.signal.aborted);
  const seen = await api.quick(own.signal);
  say(seen.aborted, (own.abort(), seen.aborted));
  say(await api.slowOnce());
}`);
    expect(lines).to.deep.equal(["aborted", "true false", "false true", "2"]);
  });

  it("gives its signal to an option and to currentSignal, for as long as the call runs", async () => {
    const lines = await linesInVirtualTime(`${IMPORT}
class Api {
  @Timeout({ ms: 10 }) async slow(options: { page: number; signal: AbortSignal }) { await sleep(20); say(options.page, options.signal.aborted, currentSignal()?.aborted); }
  @Timeout({ ms: 1000 }) async inner() { await sleep(20); say("inner", currentSignal()?.reason); }
  @Retry() async outer(signal: AbortSignal) { await this.inner(); }
  @Timeout({ ms: 10 }) async quick() { setTimeout(() => say("later", currentSignal() ?? "none"), 5); }
}
async function main() {
  const [api, own] = [new Api(), new AbortController()];
  const options = Object.freeze({ page: 2, signal: own.signal });
  await failure(() => api.slow(options));
  await sleep(20);
  setTimeout(() => own.abort("by the caller"), 5);
  await api.outer(own.signal);
  await api.quick();
  await sleep(20);
}`);
    expect(lines).to.deep.equal(["2 true true", "inner by the caller", "later none"]);
  });

  it("lets the method write to an argument whose signal it has replaced", async () => {
    const lines = await linesInVirtualTime(`${IMPORT}
class Jobs { @Timeout({ ms: 10 }) async run(job: { signal: AbortSignal; runs: number }) { job.runs++; await sleep(20); say({ ...job }.signal.aborted); } }
async function main() {
  const job = { signal: new AbortController().signal, runs: 0 };
  await failure(() => new Jobs().run(job));
  await sleep(20);
  say(job.runs, job.signal.aborted);
}`);
    expect(lines).to.deep.equal(["true", "1 false"]);
  });

  it("leaves nothing of finished calls in a long-lived signal", async () => {
    const project = projectWith(`${IMPORT}
import { getEventListeners } from "node:events";
class Api { @Retry() @Timeout({ ms: 1e6 }) async get(signal: AbortSignal) {} }
async function main() {
  const [api, { signal }] = [new Api(), new AbortController()];
  for (let round = 0; round < 200; round++) {
    for (let call = 0; call < 1000; call++) await api.get(signal);
    await sleep(0);
  }
  for (let round = 0; round < 100 && getEventListeners(signal, "abort").length > 0; round++) gc!(), await sleep(1);
  gc!();
  say(getEventListeners(signal, "abort").length, process.memoryUsage().heapUsed < 12e6);
}`);
    expect(await project.weave()).to.include({ status: 0 });
    expect(await project.run("dist/main.js", "--expose-gc")).to.deep.equal(["0 true"]);
  });
});

describe("a method that schedules itself", () => {
  const POLLER = `${IMPORT}
import { Cached, Evicts } from "aspect-weaver/aspects/cache";
import { Transactional, useTransactions } from "aspect-weaver/aspects/transaction";
useTransactions((work) => work({}));`;

  it("starts each round afresh, also after one that has timed out", async () => {
    const lines = await linesInVirtualTime(`${POLLER}
const attempts = [0, 0, 0];
class Poller {
  @Retry({ delayMs: 1, when: (error) => !error.isTaskCancelledError }) @Timeout({ ms: 50 })
  async poll(round: number): Promise<void> {
    if (++attempts[round]! === 1 && round < 2) setTimeout(() => void failure(() => this.poll(round + 1)), 1000);
    if (round === 0) return sleep(100);
    if (attempts[round]! < 3) throw new Error("again");
    say(round, currentSignal()!.aborted, await this.save());
  }
  @Transactional() async save() { return "saved"; }
}
async function main() { await failure(() => new Poller().poll(0)); await sleep(5000); }`);
    expect(lines).to.deep.equal(["1 false saved", "2 false saved"]);
  });

  it("keeps nothing of its earlier rounds", async () => {
    const project = projectWith(`${POLLER}
const sizes: number[] = [];
class Poller {
  @Evicts({ name: "rounds" }) async outer(round: number) { await this.poll(round); }
  @Cached({ max: 1 }) @Retry() @CircuitBreaker() @Timeout({ ms: 1e6 }) @Transactional()
  async poll(round: number): Promise<number> {
    if (round === 10_000 || round === 20_000) gc!(), sizes.push(process.memoryUsage().heapUsed);
    if (round < 20_000) setImmediate(() => void this.outer(round + 1));
    else say(sizes[1]! - sizes[0]!);
    return round;
  }
  @Cached({ name: "rounds" }) count() {}
}
async function main() { await new Poller().outer(0); }`);
    expect(await project.weave()).to.include({ status: 0, output: "" });
    const [growth] = await project.run("dist/main.js", "--expose-gc");
    expect(Number(growth)).to.be.below(500_000);
  });
});

describe("the tested ends of the peers' ranges", () => {
  for (const type of ["module", "commonjs"]) {
    it(`work: cockatiel 4 and lru-cache 10 (${type})`, async () => {
      const source = `${CLIENT}
import { Cached } from "aspect-weaver/aspects/cache";
let runs = 0;
class Api {
  @Cached({ max: 1 }) @Retry({ delayMs: 1 }) async get(id: number) { if (++runs === 1) await down(); return runs; }
  @Timeout({ ms: 1 }) hang() { return new Promise<void>(() => {}); }
}
async function main() {
  const api = new Api();
  say(await api.get(1), await api.get(1), await api.get(2), await api.get(1), await api.hang().catch((error) => error.isTaskCancelledError));
  const client = await opened();
  await sleep(350);
  say(await Promise.all([outcome(client.get(() => client.get())), outcome(client.get())]));
  for (const work of [down, down]) say(await outcome(client.get(work)));
  say(await outcome(new Client().pay(down)), await outcome(new Client().refund()));
}`;
      const project = projectWith(source, { type });
      rmSync(project.path("node_modules/aspect-weaver"));
      project.installWeaver();
      project.link("cockatiel", new URL("../../node_modules/cockatiel-4", import.meta.url));
      project.link("lru-cache", new URL("../../node_modules/lru-cache-10", import.meta.url));
      const built = await project.node("node_modules/aspect-weaver/dist/bin/aspect-weaver.js", "weave");
      expect(built).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["2 2 3 4 true", '["up","up"]', "down", "down", "down open"]);
    });
  }
});
