/// <reference lib="esnext.disposable" />
import { attempt, log, test } from "./harness.js";

class Base {
  stored = 0;
  greet(a: number) { return `base ${a} ${this.stored}`; }
  get size() { return this.stored; }
  set size(value: number) { this.stored = value; }
  static make() { return this.name; }
}

test("this, super and #private", async () => {
  class Derived extends Base {
    #secret = 1;
    static #count = 0;
    #bump(by: number) { Derived.#count++; return (this.#secret += by); }
    static #total() { return Derived.#count; }
    greet(a = super.size) { super.size = 4; return [super.greet(a), this.#bump(1), #secret in this].join(); }
    async later(a: number) { await 0; return [super.greet(a), this.#bump(2), super["greet"](a)]; }
    *steps(a = super.size, b = this.stored) { super.size = 6; yield super.greet(a + b); yield this.#bump(3); }
    promised() { return Promise.resolve(super.greet(1)); }
    arrow = (a: number) => [super.greet(a), this.#secret];
    static make() { return [super.make(), Derived.#total()].join(); }
  }
  const derived = new Derived();
  log(derived.greet(), await derived.later(2), [...derived.steps()], await derived.promised(), derived.arrow(3), Derived.make());
});

test("super in an async generator", async () => {
  class Derived extends Base {
    async *stream(a: number) { yield super.greet(a); await 0; yield super.size; }
  }
  for await (const value of new Derived().stream(1)) log(value);
});

test("super in an object literal", () => {
  const object = { __proto__: { word() { return "parent"; } }, word() { return super.word() + "!"; }, *words() { yield super.word(); } };
  log(object.word(), [...object.words()]);
});

test("new.target", () => {
  function Old(this: any) { this.made = new.target === Old; return new.target ? undefined : "called"; }
  class Abstract { kind: string; constructor() { const name = () => new.target.name; this.kind = name(); } }
  class Concrete extends Abstract {}
  log(new (Old as any)(), Old.call({}), new Concrete());
});

test("a primitive or missing receiver", () => {
  function receiver(this: unknown) { return [typeof this, this]; }
  function* steps(this: unknown) { yield typeof this; }
  log(receiver(), receiver.call(1), receiver.call(null), [...steps.call("a")]);
});

test("throwing what is no error", () => {
  function raise(value: unknown): number { throw value; }
  for (const value of [0, undefined, null, "", false]) attempt(() => raise(value));
});

test("return inside finally", () => {
  function overrides() { try { return log(1); } finally { return log(2); } }
  function swallows() { try { throw 0; } finally { return 3; } }
  function undone() { try { try { return 4; } finally { throw 0; } } catch {} }
  function broken() { out: try { return 5; } finally { break out; } }
  function keepsFirst() { try { return 6; } finally { out: try { return 7; } finally { break out; } } }
  function loops() { for (const a of [1, 2]) switch (a) { case 1: continue; default: if (a) return a; else return; } }
  log(overrides(), swallows(), undone(), broken(), keepsFirst(), loops());
});

test("a returned rejection passes the function's own catch", async () => {
  async function fail() { throw 0; }
  async function returns() { try { return fail(); } catch { return "caught"; } finally { log("finally"); } }
  async function awaits() { try { return await fail(); } catch { return "caught"; } }
  log(await returns().catch((error) => ["rejected", error]), await awaits());
});

test("an async function runs at once, and never throws", async () => {
  async function eager(a: number = log(0)) { log("started"); await 0; throw a; }
  function sync(): Promise<number> { throw 1; }
  const pending = eager();
  log("called");
  log(await pending.catch((error) => error));
  attempt(() => sync());
});

test("overlapping calls and recursion", async () => {
  class Account {
    constructor(readonly name: string) {}
    async pay(amount: number, gate: Promise<void>) { await gate; return [this.name, amount]; }
    async sum(n: number): Promise<number> { return n === 0 ? 0 : n + (await this.sum(n - 1)); }
  }
  let open!: () => void;
  const slow = new Account("a").pay(1, new Promise((resolve) => (open = resolve)));
  log(await new Account("b").pay(2, Promise.resolve()));
  open();
  log(await slow, await new Account("c").sum(4));
});

test("generators", () => {
  function* talk(a = log("default")): Generator<unknown, string, unknown> {
    try { log("got", yield 1); log("got", yield* ([2, 3] as any)); return "done"; }
    catch (error) { yield ["caught", error]; return "recovered"; }
    finally { log("closing"); }
  }
  function* stubborn() { try { yield 1; } finally { yield 2; } }
  const drained = talk();
  log(drained.next("lost"), drained.next("sent"), drained.next(), drained.next(), drained.next());
  for (const value of talk()) { log(value); break; }
  const thrown = talk();
  log(thrown.next(), thrown.throw(0), thrown.next());
  log(talk().return("never started"));
  attempt(() => talk().throw(1));
  const closed = stubborn();
  log(closed.next(), closed.return(), closed.next(), Object.getPrototypeOf(closed) === stubborn.prototype);
});

test("async generators", async () => {
  async function* talk(): AsyncGenerator<unknown, unknown, unknown> {
    try { log("got", yield 1); return Promise.reject("late"); }
    catch (error) { yield ["caught", error]; return Promise.resolve("recovered"); }
    finally { log("closing"); }
  }
  const drained = talk();
  log(await drained.next(), await drained.next("sent"), await drained.next(), await drained.next());
  for await (const value of talk()) { log(value); break; }
  const thrown = talk();
  log(await thrown.next(), await thrown.throw(0), await thrown.next(), await talk().return("never started"));
});

test("thenables and promise subclasses", async () => {
  const lazy = { then(resolve: (value: number) => void) { log("started"); resolve(1); } };
  class Task<T> extends Promise<T> {
    constructor(run: (resolve: (value: T) => void, reject: (error: unknown) => void) => void) { log("constructed"); super(run); }
    cancel() { return "cancelled"; }
  }
  const task = new Task<number>((resolve) => resolve(2));
  const extended = Object.assign(Promise.resolve(3), { extra: true });
  function query(): any { return lazy; }
  function start(): Promise<number> { return task; }
  function decorated(): Promise<number> { return extended; }
  log(query() === lazy, start() === task, decorated() === extended, task.cancel(), Object.getOwnPropertyNames(task).length);
});

test("results that resent inspection", () => {
  const { proxy: revoked, revoke } = Proxy.revocable({}, {});
  revoke();
  const strict = new Proxy({}, { get() { throw new Error("unknown key"); } });
  function pass(value: unknown): any { return value; }
  const values = [revoked, strict, Object.create(Promise.prototype), new Proxy(Promise.resolve(), {}), { [Symbol.toStringTag]: "Promise" }, Object.create(null)];
  for (const value of values) log(pass(value) === value);
});

test("enums, namespaces and classes in a body", () => {
  function local(a: number) {
    enum Size { Small = 1, Large = Math.max(Small, 5), Text = Small.toFixed(1).length }
    const enum Fixed { One = 1 }
    class Counter { static start = a; static next = Math.abs(this.start) + 1; static { log(Math.abs(this.next)); } }
    return [Size.Large, Size.Text, Fixed.One.toFixed(1), Counter.next];
  }
  log(local(2), Shapes.area(2));
});

namespace Shapes {
  export const square = (a: number) => a * a;
  export function area(a: number) { return square(a) + Shapes.square(a); }
}

test("comments around parameters and what is returned", () => {
  const below = (a: number) =>
    // above
    a + 1 // beside
  ;
  const name = (a: number) => /* over
    two lines */ a;
  function inside(a: number) {
    return ( // within
      a
    ); // after
  }
  function lone(a // beside
    : number) { return a + arguments.length; }
  log(below(1), name(2), inside(3), lone(4));
});

test("a function uses something else of its own name", () => {
  const parse = (text: string) => text.length;
  function factorial(n: number): number { return n > 1 ? n * factorial(n - 1) : 1; }
  class Reader {
    static made = 0;
    id = ++Reader.made;
    constructor() { log(this.id); }
    parse(text: string) { return parse(text); }
    size(size: number) { return size; }
    shorthand() { const shorthand = 1; return { shorthand }; }
    delete() { return 2; }
    callee() { return 3; }
    Reflect() { return this.callee(); }
    __proto__() { return 4; }
  }
  const reader = new Reader();
  log(factorial(3), reader.parse("ab"), reader.size(1), reader.shorthand(), reader.delete(), reader.Reflect(), reader.__proto__(), twin.twin());
});

namespace twin {
  export const value = 5;
  export function twin() { return value; }
}

test("closures made in a loop", () => {
  function collect() {
    const all: (() => number)[] = [];
    for (let index = 0; index < 3; index++) { const read = () => index; all.push(read); }
    return all.map((read) => read());
  }
  log(collect());
});

test("using", async () => {
  function open(id: number) { return { [Symbol.dispose]() { log("closed", id); }, async [Symbol.asyncDispose]() { log("drained", id); } }; }
  function plain() { using a = open(1); return log(2); }
  async function later() { await using a = open(3); using b = open(4); return log(5); }
  function* steps() { using a = open(6); yield 7; }
  log(plain(), await later(), [...steps()]);
});
