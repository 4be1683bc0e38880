import { expect } from "chai";
import { linesOf, projectWith } from "../support/built-in.mjs";

const IMPORT = 'import { Cached, Evicts } from "aspect-weaver/aspects/cache";';

describe("@Cached", () => {
  it("compares plain data by value and the rest by identity, for each object", async () => {
    const lines = await linesOf(`${IMPORT}
let runs = 0;
class Point { x = 1; }
class Source { @Cached() read(...values: unknown[]): number { return ++runs; } }
async function main() {
  const [source, point, when] = [new Source(), new Point(), new Date(0)];
  const same = (a: unknown[], b: unknown[]) => source.read(...a) === source.read(...b);
  const loop = () => { const value: Record<string, unknown> = {}; value.self = value; return value; };
  say(same([{ a: 1, b: [2] }], [{ b: [2], a: 1 }]), same([point], [point]), same([NaN], [NaN]), same([loop()], [loop()]), same([when], [when]));
  say(same([1], ["1"]), same([1], [1n]), same([null], [undefined]), same([new Point()], [new Point()]), same([new Map([[1, 2]])], [new Map([[1, 3]])]));
  say(same(["a b"], ["a", "b"]), same([[1, 2]], [1, 2]), same([() => 1], [() => 1]), same([Symbol()], [Symbol()]), same([0], [-0]));
  say(source.read(7) === new Source().read(7), typeof source.read(7));
}`);
    expect(lines).to.deep.equal([
      "true true true true true",
      "false false false false false",
      "false false false false false",
      "false number",
    ]);
  });

  it("tells apart lists that begin alike, and an object that has changed", async () => {
    const lines = await linesOf(`${IMPORT}
let runs = 0;
class Source { @Cached() static read(...values: unknown[]): number { return ++runs; } }
async function main() {
  const [lists, user] = [[[1, 2], [1], [], [undefined], [1, undefined], [-0], [0]], { id: 1 }];
  for (let round = 0; round < 2; round++) say(lists.map((list) => Source.read(...list)));
  say(Source.read(1, user), Source.read(1, user), (user.id++, Source.read(1, user)));
}`);
    expect(lines).to.deep.equal(["[1,2,3,4,5,6,7]", "[1,2,3,4,5,6,7]", "8 8 9"]);
  });

  it("keeps a result that is in use, and bounded memory, among a million others", async () => {
    const project = projectWith(`${IMPORT}
let runs = 0;
class Source { @Cached({ max: 3 }) read(id: number, page: number) { return ++runs; } }
async function main() {
  const source = new Source();
  for (let id = 1; id <= 1_000_000; id++) source.read(0, 0), source.read(id, 0);
  say(source.read(0, 0), runs);
}`);
    expect(await project.weave()).to.include({ status: 0 });
    expect(await project.run("dist/main.js", "--max-old-space-size=40")).to.deep.equal(["1 1000001"]);
  });

  it("shares a run between calls that overlap, and keeps no failure", async () => {
    const lines = await linesOf(`${IMPORT}
let runs = 0;
class Source {
  @Cached() async read(): Promise<number> { await sleep(5); if (++runs === 1) throw new Error("down"); return runs; }
  @Cached() nothing(): undefined { say("nothing runs"); }
}
async function main() {
  const source = new Source();
  say(await Promise.all([failure(() => source.read()), failure(() => source.read())]), runs);
  say(await Promise.all([source.read(), source.read()]), await source.read());
  source.nothing(); source.nothing();
}`);
    expect(lines).to.deep.equal(['["Error: down","Error: down"] 1', "[2,2] 2", "nothing runs"]);
  });

  it("follows max, ttlMs and key", async () => {
    const lines = await linesOf(`${IMPORT}
let runs = 0;
class Source {
  @Cached({ max: 2 }) few(id: number) { return ++runs; }
  @Cached({ ttlMs: 300 }) brief() { return ++runs; }
  @Cached({ key: (user: { id: number }) => user.id }) byId(user: { id: number; seen: number }) { return ++runs; }
}
async function main() {
  const source = new Source();
  say([1, 2, 1, 3, 1, 2].map((id) => source.few(id)));
  say(source.brief(), source.brief(), await sleep(350).then(() => source.brief()));
  say(source.byId({ id: 1, seen: 1 }), source.byId({ id: 1, seen: 2 }), source.byId({ id: 2, seen: 2 }));
}`);
    expect(lines).to.deep.equal(["[1,2,1,3,1,4]", "5 5 6", "7 7 8"]);
  });

  it("is cleared by @Evicts after a success, and then drops a run that began earlier", async () => {
    const lines = await linesOf(`${IMPORT}
let price = 1;
class Prices { @Cached({ name: "prices" }) async get() { const read = price; await sleep(20); return read; } }
class Admin { @Evicts({ name: "prices" }) async set(value: number) { price = value; if (value < 0) throw new Error("no"); } }
async function main() {
  const [prices, admin] = [new Prices(), new Admin()];
  say(await prices.get(), await failure(() => admin.set(-1)), await prices.get());
  await admin.set(2);
  const early = prices.get();
  await admin.set(3);
  say(await early, await prices.get());
}`);
    expect(lines).to.deep.equal(["1 Error: no 1", "2 3"]);
  });

  it("keeps subclasses apart in a store, and refuses what it would get wrong", async () => {
    const lines = await linesOf(`${IMPORT}
type Later = Promise<number>;
abstract class Table {
  abstract name: string;
  @Cached({ store: new Map(), key: (id: number) => id }) find(id: number) { return this.name + id; }
  @Cached({ store: new Map() }) count(): Later { return Promise.resolve(1); }
  @Cached() set size(value: number) {}
}
class Users extends Table { name = "users"; }
class Orders extends Table { name = "orders"; }
async function main() {
  say(new Users().find(1), new Orders().find(1));
  say(await failure(() => new Users().count()));
  say(await failure(() => (new Users().size = 1)));
}`);
    expect(lines).to.deep.equal([
      "users1 orders1",
      "TypeError: @Cached with a store needs Table.count to be declared async.",
      "TypeError: @Cached would skip writes to Table.size. Remove it from the setter.",
    ]);
  });

  it("uses a store, which may be async", async () => {
    const lines = await linesOf(`${IMPORT}
const map = new Map<string, unknown>();
const store = {
  get: async (key: string) => map.get(key),
  set: async (key: string, value: unknown, ttlMs?: number) => { say("set", key, value, ttlMs); map.set(key, value); },
  clear: async () => { await sleep(5); map.clear(); },
};
let runs = 0;
class Users {
  @Cached({ name: "users", store, ttlMs: 50, key: (id: number) => id }) async find(id: number) { return ++runs; }
  @Evicts({ name: "users" }) async save() {}
  @Cached({ store }) now() { return 1; }
  @Cached() *each() { yield 1; }
}
async function main() {
  say(await new Users().find(4), await new Users().find(4));
  await new Users().save();
  say(map.size, await failure(() => new Users().now()));
  say(await failure(() => new Users().each().next()));
}`);
    expect(lines).to.deep.equal([
      "set src/main.ts:Users.find Users 4 1 50",
      "1 1",
      "0 TypeError: The store of @Cached is async, and Users.now is not.",
      "TypeError: @Cached cannot keep the generator of Users.each, which runs only once. Return an array.",
    ]);
  });
});
