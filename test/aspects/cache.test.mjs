// `@Cached` in memory: whose entry it is, which arguments are equal, and what callers get.
import { expect } from "chai";
import { CACHE, linesInVirtualTime, linesOf, projectWith } from "../support/built-in.mjs";

describe("@Cached", () => {
  it("compares arguments by value", async () => {
    const lines = await linesOf(`${CACHE}
class Point { constructor(public x = 1) {} }
class Size { x = 1; }
class Source { @Cached() read(...values: unknown[]): number { return ++runs; } }
const source = new Source();
const same = (a: unknown[], b: unknown[]) => source.read(...a) === source.read(...b);
const loop = () => { const value: Record<string, unknown> = {}; value.self = value; return value; };
const makers: ((n: number) => unknown)[] = [
  (n) => ({ a: [n] }), (n) => new Point(n), (n) => new Date(n), (n) => new Map([[1, { n }]]), (n) => new Set([n]),
  (n) => new URL("https://shop.example/" + n), (n) => new URLSearchParams({ n: "" + n }), (n) => Buffer.from([n]),
  (n) => new Uint8Array([0, n]).subarray(1), (n) => new Uint8Array([n]).buffer, (n) => new RegExp("a" + n), (n) => BigInt(n),
  (n) => Object.assign([], { n }), (n) => ({ get n() { return n; } }), (n) => ({ [Symbol.iterator]: n }),
];
async function main() {
  const signal = () => new AbortController().signal;
  say(makers.filter((make) => !same([make(1)], [make(1)]) || same([make(1)], [make(2)])).map(String));
  say(same([NaN], [NaN]), same([loop()], [loop()]), same([1], [1, signal()]), same([{ a: 1 }], [{ a: 1, signal: signal() }]));
  const different = [[{ a: 1, b: 2 }, { b: 2, a: 1 }], [1, "1"], [1, 1n], [null, undefined], [0, -0], [new Point(), new Size()], [new Point(), { x: 1 }], [() => 1, () => 1], [Symbol(), Symbol()]];
  say(different.filter(([a, b]) => same([a], [b])), same(["a b"], ["a", "b"]), same([[1, 2]], [1, 2]), same([], [undefined]));
  const point = new Point();
  say(source.read(point) === (point.x++, source.read(point)));
}`);
    expect(lines).to.deep.equal(["[]", "true true true true", "[] false false false", "false"]);
  });

  it("tells calls apart by the computed defaults in a destructured parameter", async () => {
    const lines = await linesOf(`${CACHE}
import { marked } from "aspect-weaver";
let tenant = "";
const who = () => tenant;
class Source {
  @Cached() flat({ of = who(), onDone = () => {} } = {}) { return of + ++runs; }
  @Cached() nested({ page: [of = who()] }: { page: string[] }) { return of + ++runs; }
  @Cached() field = async ({ user: { of } = { of: who() } }: { user?: { of: string } }) => of + ++runs + this.suffix;
  suffix = "";
}
const plain = marked(Cached(), ({ of = who() }: { of?: string }) => of + ++runs);
async function main() {
  const source = new Source();
  for (tenant of ["a", "b", "a"]) say(source.flat(), source.nested({ page: [] }), await source.field({}), plain({}));
}`);
    expect(lines).to.deep.equal(["a1 a2 a3 a4", "b5 b6 b7 b8", "a1 a2 a3 a4"]);
  });

  it("does not take two proxies for equal", async () => {
    const lines = await linesOf(`${CACHE}
const hiding = (tenant: string, listed: object) => new Proxy(listed, { get: () => tenant }) as { tenant: string };
const showing = (tenant: string) => new Proxy({ a: 1 }, { get: (_, key) => (key === "a" ? 1 : tenant) }) as any;
class Source { @Cached() of(context: { tenant: string }) { return context.tenant + ++runs; } }
async function main() {
  const source = new Source();
  const kept = showing("c");
  say(source.of(hiding("a", {})), source.of(hiding("b", {})), source.of(kept), source.of(showing("d")), source.of(kept));
}`);
    expect(lines[0]).to.include("an argument holds a proxy that lists no properties");
    expect(lines.slice(1)).to.deep.equal(["a1 b2 c3 d4 c3"]);
  });

  it("does not cache a call that it cannot compare, and says so once", async () => {
    const lines = await linesOf(`${CACHE}
class Money { currency = "EUR"; #cents; constructor(cents: number) { this.#cents = cents; } get cents() { return this.#cents; } }
const amounts = new WeakMap<object, number>();
class Older { currency = "EUR"; constructor(cents: number) { amounts.set(this, cents); } get cents() { return amounts.get(this)!; } }
class Source {
  @Cached() of(money: { cents: number }) { return money.cents; }
  @Cached() size(value: unknown) { return ++runs; }
  @Cached({ key: (money: Money) => money.cents }) keyed(money: Money) { return ++runs; }
}
async function main() {
  const source = new Source();
  say(source.of(new Money(5)), source.of(new Money(7)), source.of(new Older(8)), source.of(new Older(9)));
  let [deep, wide]: unknown[] = [];
  for (let level = 0; level < 50_000; level++) deep = { deep };
  for (let level = 0; level < 60; level++) wide = [wide, wide];
  const large = "x".repeat(1e6);
  say([large, large, deep, wide, new Uint8Array(1e8)].map((value) => source.size(value)));
  say(source.keyed(new Money(5)), source.keyed(new Money(5)));
}`);
    const fix = 'Give @Cached a "key" that picks what matters.';
    expect(lines).to.deep.equal([
      `A call of Source.of was not cached, since an argument holds an instance of Money, whose state cannot be read. ${fix}`,
      `A call of Source.of was not cached, since an argument holds an instance of Older, whose state cannot be read. ${fix}`,
      "5 7 8 9",
      `A call of Source.size was not cached, since its arguments are too large to compare. ${fix}`,
      ...["[1,2,3,4,5]", "6 6"],
    ]);
  });

  it("has entries for each object, class and closure, unless a scope shares them", async () => {
    const annotate = [{ with: "aspect-weaver/aspects/cache#Cached", pointcut: "execution(find)" }];
    const source = `${CACHE}
class Model {
  static table = "";
  constructor(readonly tenant?: string) {}
  @Cached() static all() { return this.table + ++runs; }
  @Cached({ store: new Map(), key: (id: number) => id }) own(id: number) { return ++runs; }
  @Cached({ scope: "class" }) shared() { return ++runs; }
  @Cached({ scope: (self: Model) => self.tenant }) ofTenant() { return ++runs; }
}
class Users extends Model { static override table = "users"; }
class Posts extends Model { static override table = "posts"; }
function forTenant(tenant: string) {
  class Settings { @Cached() static load() { return tenant + ++runs; } }
  const find = () => tenant + ++runs;
  return () => [Settings.load(), find()];
}
async function main() {
  say(Users.all(), Posts.all(), Users.all());
  say(new Users().own(1), new Users().own(1), "/", new Users().shared(), new Users().shared(), new Posts().shared());
  say(["north", "south", "north", undefined, undefined].map((tenant) => new Users(tenant).ofTenant()));
  const [north, south] = [forTenant("north"), forTenant("south")];
  say(north(), south(), north());
}`;
    expect(await linesOf(source, { files: { "weaver.config.json": { annotate } } })).to.deep.equal([
      ...["users1 posts2 users1", "3 4 / 5 5 6"],
      'A call of Model.ofTenant was not cached, since its "scope" has given undefined. It must tell whose entry this is.',
      ...["[7,8,7,9,10]", '["north11","north12"] ["south13","south14"] ["north11","north12"]'],
    ]);
  });

  it("gives each caller a copy of plain data, and shares instances and what is frozen", async () => {
    const lines = await linesOf(`${CACHE}
import { isDeepStrictEqual } from "node:util";
class User {}
const [user, frozen] = [new User(), Object.freeze({ a: 1 })];
function make() {
  const data = { list: [1], when: new Date(0), map: new Map([["a", { n: 1 }]]), set: new Set([1]), bytes: Buffer.from("a"), odd: JSON.parse('{"__proto__":{"a":1}}'), user, frozen, self: {} };
  return (data.self = data);
}
function spoil(data: ReturnType<typeof make>) { data.list.pop(); data.when.setTime(5); data.map.get("a")!.n++; data.set.clear(); data.bytes[0] = 0; }
class Source {
  @Cached() now() { return make(); }
  @Cached() async later() { return make(); }
  @Cached({ copy: false }) same() { return make(); }
}
async function main() {
  const source = new Source();
  spoil(source.now()); spoil(source.now());
  await Promise.all([source.later().then(spoil), source.later().then((data) => (say(isDeepStrictEqual(data, make())), spoil(data)))]);
  for (const data of [source.now(), await source.later()]) say(isDeepStrictEqual(data, make()), data.self === data, data.user === user, data.frozen === frozen);
  say(source.same() === source.same());
}`);
    expect(lines).to.deep.equal(["true", "true true true true", "true true true true", "true"]);
  });

  it("refuses what can be read only once, and a setter", async () => {
    const lines = await linesOf(`${CACHE}
import { Readable } from "node:stream";
class Source {
  @Cached() *each() { yield 1; }
  @Cached() async give(index: number) { return [new Response("a"), { body: Readable.from("a") }, new Map().keys()][index]; }
  @Cached() set size(value: number) {}
}
async function main() {
  const source = new Source();
  say(await failure(() => source.each().next()));
  for (const index of [0, 1, 2]) say((await failure(() => source.give(index))).includes("read only once"));
  say(await failure(() => (source.size = 1)));
}`);
    expect(lines).to.deep.equal([
      "TypeError: @Cached cannot keep the result of Source.each: a stream, an iterator or a body can be read only once. " +
        "Return what it yields, such as an array or a string.",
      ...["true", "true", "true"],
      "TypeError: @Cached would skip writes to Source.size. Remove it from the setter.",
    ]);
  });

  it("passes over a class's methods that return nothing, but not one that is marked itself", async () => {
    const lines = await linesOf(`${CACHE}
type Done = Promise<void>;
@Cached() class Account {
  total = 0;
  add(cents: number) { this.total += cents; }
  async deposit(cents: number): Done { await null; this.total += cents; }
  chain(cents: number) { this.total += cents; return this; }
  rate() { return ++runs; }
  @Cached() async open() { say("opened"); }
}
async function main() {
  const account = new Account();
  account.add(1); account.add(1);
  await Promise.all([account.deposit(10), account.deposit(10)]);
  account.chain(100).chain(100);
  await account.open(); await account.open();
  say(account.total, account.rate(), account.rate());
}`);
    expect(lines).to.deep.equal(["opened", "222 1 1"]);
  });

  it("follows max, ttlMs and key", async () => {
    const lines = await linesInVirtualTime(`${CACHE}
class Source {
  @Cached({ max: 2 }) few(id: number) { return ++runs; }
  @Cached({ ttlMs: 300 }) brief() { return ++runs; }
  @Cached({ key: (user: { id: number }) => user.id }) byId(user: { id: number; seen: number }) { return ++runs; }
  @Cached({ max: Number.MAX_SAFE_INTEGER }) many() { return ++runs; }
}
async function main() {
  const source = new Source();
  say([1, 2, 1, 3, 1, 2].map((id) => source.few(id)));
  say(source.brief(), await sleep(299).then(() => source.brief()), await sleep(1).then(() => source.brief()));
  say(source.byId({ id: 1, seen: 1 }), source.byId({ id: 1, seen: 2 }), source.byId({ id: 2, seen: 2 }), source.many(), source.many());
}`);
    expect(lines).to.deep.equal(["[1,2,1,3,1,4]", "5 5 6", "7 7 8 9 9"]);
  });

  it("lets a result expire while no timer gets its turn", async () => {
    const lines = await linesOf(`${CACHE}
class Source { @Cached({ ttlMs: 5 }) read() { return ++runs; } }
async function main() {
  const source = new Source();
  source.read();
  for (const end = Date.now() + 20; Date.now() < end; ) await null;
  say(source.read());
}`);
    expect(lines).to.deep.equal(["2"]);
  });

  it("keeps a result that is in use, and bounded memory, among a million others", async () => {
    const project = projectWith(`${CACHE}
class Source { @Cached({ max: 3, name: "pages" }) read(id: number, page: number) { return ++runs; } }
async function main() {
  const source = new Source();
  for (let id = 1; id <= 1_000_000; id++) source.read(0, 0), source.read(id, 0);
  say(source.read(0, 0), runs);
}`);
    expect(await project.weave()).to.include({ status: 0 });
    expect(await project.run("dist/main.js", "--max-old-space-size=40")).to.deep.equal(["1 1000001"]);
  });
});

describe("a run of a @Cached method", () => {
  it("is shared by calls that overlap, and its failure is not kept", async () => {
    const lines = await linesInVirtualTime(`${CACHE}
class Source { @Cached() async read(): Promise<number> { await sleep(5); if (++runs === 1) throw new Error("down"); return runs; } }
async function main() {
  const source = new Source();
  say(await Promise.all([failure(() => source.read()), failure(() => source.read())]), runs);
  say(await Promise.all([source.read(), source.read()]), await source.read());
}`);
    expect(lines).to.deep.equal(['["Error: down","Error: down"] 1', "[2,2] 2"]);
  });

  it("does not pass one caller's abort or time limit on to another", async () => {
    const lines = await linesInVirtualTime(`${CACHE}
import { currentSignal, Timeout } from "aspect-weaver/aspects/resilience";
class Source {
  @Cached() async strict(signal?: AbortSignal) { const run = ++runs; await sleep(30); signal?.throwIfAborted(); return run; }
  @Cached() async partial(options: { signal?: AbortSignal }) { await sleep(30); return options.signal?.aborted ? "part" : "whole"; }
  @Cached() async ambient() { await sleep(30); currentSignal()?.throwIfAborted(); return "value"; }
  @Timeout({ ms: 10 }) async hurried() { return this.ambient(); }
}
const abortedSoon = () => { const own = new AbortController(); setTimeout(() => own.abort("gone"), 5); return own.signal; };
const all = (...calls: Promise<unknown>[]) => Promise.all(calls.map((call) => call.catch((error) => error.message ?? error)));
async function main() {
  const [first, second] = [new Source(), new Source()];
  say(await all(first.strict(abortedSoon()), first.strict(), first.strict()));
  say(await all(second.strict(), second.strict(abortedSoon())), runs);
  say(await all(first.partial({ signal: abortedSoon() }), first.partial({})), await first.partial({}));
  say(await all(first.hurried(), first.ambient()));
}`);
    expect(lines).to.deep.equal([
      ...['["gone",2,2]', '[3,"gone"] 3', '["part","whole"] whole'],
      '["Operation timed out after 10ms","value"]',
    ]);
  });

  it("is not joined once it is older than ttlMs, nor from inside itself", async () => {
    const lines = await linesInVirtualTime(`${CACHE}
class Source {
  @Cached({ ttlMs: 20 }) async get() { if (++runs === 1) await new Promise(() => {}); return runs; }
  @Cached({ key: () => 1 }) async down(level: number): Promise<number> { await null; return level && 1 + (await this.down(level - 1)); }
}
async function main() {
  const source = new Source();
  void source.get();
  await sleep(20);
  say(await source.get(), await source.down(2));
}`);
    expect(lines).to.deep.equal(["2 2"]);
  });
});

describe("a @Cached result that has passed a guard", () => {
  const GUARDED = `${CACHE}
import { AsyncLocalStorage } from "node:async_hooks";
import { Authorized, useAuthorizer } from "aspect-weaver/aspects/guard";
const role = new AsyncLocalStorage<string>();
const as = (name: string, call: () => unknown) => role.run(name, async () => call()).catch((error) => error.statusCode);
class Reports {
  @Authorized("admin") async salaries(user?: string) { return "salaries " + ++runs; }
  @Cached() async summary() { await sleep(1); return this.salaries(); }
  @Cached() async outer() { return this.summary(); }
  @Cached() async degraded() { return this.salaries().catch(() => "hidden"); }
  @Cached({ key: () => 1 }) async byArgument(user: string) { return this.salaries(user); }
  @Cached({ store: new Map() }) async stored() { return this.salaries(); }
}`;

  for (const answer of ["", "async "]) {
    it(`goes only to callers who get the same answer from an ${answer}authorizer`, async () => {
      const lines = await linesInVirtualTime(`${GUARDED}
async function main() {
  useAuthorizer(${answer}(needs) => needs.includes(role.getStore()!));
  const reports = new Reports();
  for (const method of ["summary", "outer", "degraded"] as const)
    say(await as("admin", () => reports[method]()), await as("guest", () => reports[method]()), await as("admin", () => reports[method]()));
  for (const roles of [["admin", "guest", "admin"], ["guest", "admin"]]) {
    const fresh = new Reports();
    say(await Promise.all(roles.map((name) => as(name, () => fresh.summary()))));
  }
}`);
      expect(lines).to.deep.equal([
        ...["salaries 1 403 salaries 1", "salaries 1 403 salaries 1", "salaries 2 hidden salaries 3"],
        ...['["salaries 4",403,"salaries 4"]', '[403,"salaries 5"]'],
      ]);
    });
  }

  it("is not kept if a part of it, or its guard's answer, is still to come", async () => {
    const lines = await linesInVirtualTime(`${GUARDED}
class Page { constructor(readonly salaries: Promise<unknown>) {} }
class Pages extends Reports {
  @Cached() async plain() { return { salaries: sleep(5).then(() => this.salaries()) }; }
  @Cached() async pending() { return new Page(this.salaries()); }
  @Cached() async late() { return new Page(sleep(5).then(() => this.salaries())); }
}
async function main() {
  useLogger({ info() {}, error() {} });
  useAuthorizer((needs) => sleep(1).then(() => needs.includes(role.getStore()!)));
  const pages = new Pages();
  for (const method of ["plain", "pending", "late"] as const) {
    const read = async () => (await pages[method]()).salaries;
    say(await as("admin", read), await as("guest", read));
  }
}`);
    expect(lines).to.deep.equal(["salaries 1 403", "salaries 2 403", "salaries 3 403"]);
  });

  it("is not shared while a promise in a class instance may yet reach a guard", async () => {
    const lines = await linesInVirtualTime(`${GUARDED}
class Page { constructor(readonly parts: Map<string, { salaries: Promise<unknown> }>) {} }
class Pages extends Reports {
  page(salaries: Promise<unknown>) { return new Page(new Map([["main", { salaries }]])); }
  @Cached() now() { return this.page(sleep(20).then(() => this.salaries())); }
  @Cached() async later() { await sleep(5); return this.page(sleep(20).then(() => this.salaries())); }
  @Cached() async unguarded() { return this.page(sleep(20).then(() => "open " + ++runs)); }
}
async function main() {
  useLogger({ info() {}, error() {} });
  useAuthorizer((needs) => needs.includes(role.getStore()!));
  const pages = new Pages();
  for (const method of ["now", "later", "unguarded"] as const) {
    const read = async () => (await pages[method]()).parts.get("main")!.salaries;
    say(await Promise.all([as("admin", read), as("guest", read), sleep(10).then(() => as("guest", read))]), await as("guest", read));
  }
}`);
    expect(lines).to.deep.equal([
      ...['["salaries 1",403,403] 403', '["salaries 2",403,403] 403'],
      '["open 3","open 4","open 5"] open 3',
    ]);
  });

  for (const answer of ["", "async "]) {
    it(`lets hidden work pass an ${answer}authorizer only if all who hold the result do`, async () => {
      const lines = await linesInVirtualTime(`${GUARDED}
class Page {
  #salaries;
  constructor(salaries: Promise<unknown>) { this.#salaries = salaries; }
  read() { return this.#salaries.catch((error) => error.statusCode ?? error.message.split(":")[0]); }
}
class Cursor extends Page { close() {} }
class Pages extends Reports {
  @Cached() async cursor() { return new Cursor(sleep(20).then(() => this.salaries())); }
  late(ms: number) { return new Page(sleep(ms).then(() => this.salaries())); }
  @Cached() async mixed() { return this.late(20); }
  @Cached() async admins() { return this.late(20); }
  @Cached() async slow() { return this.late(60_000); }
  @Cached() async inner() { return this.late(20); }
  @Cached() async around() { return this.inner(); }
}
async function main() {
  useLogger({ info() {}, error() {} });
  useAuthorizer(${answer}(needs) => needs.includes(role.getStore()!));
  const pages = new Pages();
  const read = (name: string, method: "mixed" | "admins" | "slow" | "inner" | "around" | "cursor") =>
    as(name, async () => (await pages[method]()).read());
  say(await Promise.all([read("admin", "admins"), read("admin", "admins")]));
  for (const method of ["mixed", "mixed", "slow", "cursor"] as const) say(await Promise.all([read("admin", method), read("guest", method)]));
  say(await Promise.all([read("admin", "inner"), read("admin", "around"), sleep(5).then(() => read("guest", "around"))]));
}`);
      const refusals = (count) => JSON.stringify(Array(count).fill("Reports.salaries was refused"));
      expect(lines).to.deep.equal([
        '["salaries 1","salaries 1"]',
        ...[refusals(2), '["salaries 2",403]', refusals(2), refusals(2), refusals(3)],
      ]);
    });
  }

  for (const [where, start, close] of [
    ["where there are no guards", CACHE, ""],
    ["that can be closed", GUARDED, "close() {}"],
  ]) {
    it(`does not keep a client ${where} from being shared, and leaves its promises alone`, async () => {
      const lines = await linesInVirtualTime(`${start}
class Client { closed = new Promise(() => {}); ${close} }
class Report { query = { then() { say("started"); } }; failed = Promise.reject(new Error("ignored")); }
class Source { @Cached() async client() { return new Client(); } @Cached() report() { return new Report(); } }
async function main() {
  process.on("unhandledRejection", (error) => say(String(error)));
  const source = new Source();
  say(new Set([...(await Promise.all([source.client(), source.client()])), await source.client()]).size);
  say(source.report() === source.report());
  await sleep(1);
}`);
      expect(lines).to.deep.equal(["1", "true", "Error: ignored"]);
    });
  }

  it("lets the later events of a shared client pass a guard", async () => {
    const lines = await linesInVirtualTime(`${GUARDED}
class Subscriber { close() {} }
class Bus extends Reports {
  @Cached() subscriber() { setTimeout(async () => say(await as("admin", () => this.salaries())), 60_000); return new Subscriber(); }
}
async function main() {
  useAuthorizer((needs) => needs.includes(role.getStore()!));
  const bus = new Bus();
  say(bus.subscriber() === (await as("guest", () => bus.subscriber())));
  await sleep(70_000);
}`);
    expect(lines).to.deep.equal(["true", "salaries 1"]);
  });

  it("is not kept if the guard went by the arguments, or in a store", async () => {
    const lines = await linesInVirtualTime(`${GUARDED}
async function main() {
  useAuthorizer((needs, jp) => role.getStore() === "admin" || jp.args[0] === "boss");
  const [reports, other] = [new Reports(), new Reports()];
  say(await as("guest", () => reports.byArgument("boss")), await as("guest", () => reports.byArgument("clerk")));
  say(await as("admin", () => other.byArgument("boss")), await as("guest", () => other.byArgument("clerk")));
  say(await as("admin", () => reports.stored()), await as("guest", () => reports.stored()));
}`);
    const fix = "Cache the guarded method itself.";
    expect(lines).to.deep.equal([
      `A result of Reports.byArgument was not cached, since it has passed a guard that goes by the object or the arguments. ${fix}`,
      ...["salaries 1 403", "salaries 2 403"],
      `A result of Reports.stored was not cached, since it has passed a guard, which a store cannot keep. ${fix}`,
      "salaries 3 403",
    ]);
  });
});
