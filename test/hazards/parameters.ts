import { attempt, expected, log, test } from "./harness.js";

test("name and length", () => {
  function plain(a: number, b?: number, c = 1, ...d: number[]) { return [a, b, c, d]; }
  const arrow = ({ a }: { a: number }, [b] = [2], ...[c]: number[]) => [a, b, c];
  const asyncArrow = async ({ a }: { a: number }) => a;
  const object = { method(this: unknown, a = 1, b: number) { return a + b; }, key: function (a: number) { return a; } };
  class Holder { field = ({ a }: { a: number }, b: number) => a + b; static *steps(a: number) { yield a; } }
  log(plain, arrow, asyncArrow, object.method, object.key, new Holder().field, Holder.steps);
  log(asyncArrow.constructor.name, Holder.steps.constructor.name, "prototype" in arrow);
  log(plain(1), plain(1, 2, 3, 4, 5), arrow({ a: 1 }), arrow({ a: 1 }, [3], 4, 5), object.method(undefined, 2));
});

test("too few and too many arguments", () => {
  function count(a?: number, b?: number): unknown;
  function count(...all: unknown[]): unknown;
  function count(a?: unknown, b: unknown = 7) { return [arguments.length, a, b, [...arguments]]; }
  function rest(a?: number, ...more: unknown[]) { return [arguments.length, a, more]; }
  log(count(), count(1), count(undefined), count(1, undefined), count(1, 2, 3, undefined));
  log(rest(), rest(undefined), rest(1, undefined, 3));
});

test("each default is evaluated once", () => {
  function defaults(a = log(1), { b = log(a + 1) }: { b?: number } = log({}), c: unknown = log(undefined)) { return [a, b, c]; }
  const arrow = ({ b = log(2) }: { b?: number } = log({}), a = log(b)) => [a, b];
  log(defaults(), defaults(5), defaults(undefined, { b: 3 }), arrow(), arrow({}));
});

test("a pattern takes its argument apart once", () => {
  function* numbers() { yield log(1); yield log(2); yield log(3); }
  function pair([a, b]: Iterable<number>) { return [a, b]; }
  function pick({ a, ...others }: { a: number; b: number }) { return [a, others]; }
  log(pair(numbers()), pick({ get a() { return log(4); }, b: 5 }));
  attempt(() => pick(undefined!));
});

test("a default closes over a parameter", () => {
  function shared(a: number, read = () => a) { a++; return [a, read()]; }
  function separate(a: number, read = () => a) { var a = a + 1; return [a, read()]; }
  function caught(a: number, read = () => a) { try { throw 0; } catch (a) {} a++; return [a, read()]; }
  const outer = "outer";
  function scoped(a = outer) { const outer = "inner"; return [a, outer]; }
  log(shared(1), separate(1), caught(1), scoped());
});

test("a var or a function is named like a parameter", () => {
  function variable(a: number) { var a: number; log(a); var a = 2; return a; }
  // @ts-ignore
  function inner(a: unknown) { log(typeof a); function a() { return 1; } return a; }
  // @ts-ignore
  function both() { log(typeof b); var b = 1; function b() {} return b; }
  function hoisted() { return later(); function later() { return 3; } }
  log(variable(1), inner(1), both(), hoisted());
});

test("a var is named like a parameter of an async function", async () => {
  async function pattern({ a }: { a: number }) { var a: number; return a; }
  async function* stream(a: number, read = () => a) { var a = a + 1; yield [a, read()]; }
  log(await pattern({ a: 1 }), await stream(2).next());
});

test("a parameter is reassigned", () => {
  function change(a: number, ...rest: number[]) { a *= 2; rest.push(a); return [a, rest, arguments[0]]; }
  log(change(1, 5));
});

test("directives", () => {
  function strict(this: unknown) { "use strict"; "and more"; return typeof this; }
  function only() { "use strict" }
  function none() { /* nothing */ }
  log(strict(), only(), none());
});

test("names like the generated ones", () => {
  const [_result, _result_2, _temp, _body] = [1, 2, 3, 4];
  function names(self: number, target: number, callee: number, args: number, Reflect = 5, Proxy = 6, undefined = 7) {
    const Symbol = 8, Array = 9, result = 10;
    return [_result, _result_2, _temp, _body, self, target, callee, args, Reflect, Proxy, undefined, Symbol, Array, result];
  }
  log(names(1, 2, 3, 4));
});

const early = calledAbove(2);
function calledAbove(a: number) { return a * 2; }
test("a function is called above its declaration", () => log(early, calledAbove(3)));

test("arguments in arrows, shorthands and async bodies", async () => {
  function outer(..._: unknown[]) {
    const inner = ({ a } = { a: arguments.length }) => [a, arguments[0], { arguments }.arguments.length];
    return inner();
  }
  async function later(a?: number, b?: number) { await 0; return [arguments.length, arguments[0]]; }
  async function pattern({ a, ...others }: { a: number; b: number }) { await 0; return [a, others, arguments.length]; }
  function* steps(a?: number, b?: number) { yield arguments.length; yield arguments[0]; }
  async function* stream(a?: number, b?: number) { yield arguments.length; yield arguments[0]; }
  function deferred(..._: unknown[]) {
    const inner = async ({ a }: { a: number }) => [a, arguments.length];
    return inner({ a: 1 });
  }
  log(outer(7, 8), await deferred(7, 8), await later(1), await pattern({ a: 1, b: 2 }), [...steps(4)]);
  for await (const value of stream(5, 6)) log(value);
});

test("advice sees the arguments of patterns", async () => {
  async function plain({ a }: { a: number }) { return a; }
  function withRest({ a, ...others }: { a: number; b: number }) { return [a, others]; }
  async function* stream({ a, ...others }: { a: number; b: number }) { yield [a, others]; }
  const arrow = async ({ a, ...others }: { a: number; b: number }) => [a, others];
  const value = expected({ a: 1, b: 2 });
  log(await plain(value), await withRest(value), await arrow(value), withRest);
  for await (const each of stream(value)) log(each);
});

test("advice sees the arguments of async functions whose patterns the compiler lowers", async () => {
  async function first({ a, ...others }: { a: number; b: number }, [c] = [3], ...[d]: number[]) { return [a, others, c, d]; }
  const object = { async nested({ self: { ...inner } }: { self: object }, b = 1) { return [Object.keys(inner), b]; } };
  const value = expected({ a: 1, b: 2, self: { c: 3 } });
  const table: { size?: number } | undefined = {};
  async function fallsBack({ a = table?.size ?? 1 }, b = log(table)?.size) { return [a, b]; }
  async function both({ a, ...others }: { a: number; b: number }, b = table?.size ?? 2) { return [a, others, b]; }
  log(await first(value), await first(value, [4], 5), await object.nested(value), await fallsBack(value), await both(value));
});

test("advice sees the default that a pattern took", async () => {
  const value = expected({ a: 1, b: 2 });
  function plain({ a } = log(value)) { return a; }
  function counts({ a } = log(value)) { return [a, arguments.length, arguments[0]]; }
  async function later({ a } = log(value)) { return a; }
  async function withRest({ a, ...others } = log(value)) { return [a, others]; }
  function* steps({ a } = log(value)) { yield a; }
  async function* stream({ a, ...others } = log(value)) { yield [a, others]; }
  const arrow = ({ a } = log(value)) => a;
  log(plain(), plain(value), counts(), await later(), await later(value), await withRest(), [...steps()], arrow(), plain);
  for await (const each of stream()) log(each);
});

test("a pattern's default is a join point itself", () => {
  class Options { size = log(1); next() { return this; } }
  const options = new Options();
  function made({ size } = new Options(), { next } = options.next(), [first] = [options.size++]) { return [size, next, first]; }
  function anonymous({ name } = function () {}) { return name; }
  log(made(), anonymous());
});

test("an arrow that takes its argument apart keeps what is around it", async () => {
  class Base { word() { return "base"; } }
  class Shop extends Base {
    rate = 2;
    price = ({ net }: { net: number }) => net * this.rate;
    later = async ({ net, ...others }: { net: number; tax: number }) => { var net: number; await 0; return [net * this.rate, others]; };
    fallsBack = ({ net = this.rate }: { net?: number }) => net;
    shares = ({ net }: { net: number }, read = () => net) => { net++; return read(); };
    #hidden = ({ net }: { net: number }) => net + this.rate;
    static make = ({ net }: { net: number }) => [net, typeof this];
    constructor() {
      const early = ({ net }: { net: number }) => net;
      log(early({ net: 1 }));
      super();
      const target = ({}) => new.target === Shop;
      log(target({}));
    }
    async all() {
      const inherited = async ([suffix]: string[]) => super.word() + suffix;
      return [await inherited(["!"]), this.#hidden({ net: 1 })];
    }
  }
  const shop = new Shop();
  const { price, later, fallsBack, shares } = shop;
  log(price({ net: 3 }), price.call({ rate: 9 }, { net: 3 }), await later({ net: 4, tax: 1 }), fallsBack({}), shares({ net: 1 }));
  log(await shop.all(), Shop.make({ net: 1 }), price, later, fallsBack, shares, Shop.make);
  log(await later(undefined!).catch((error) => error));
});

test("an arrow that takes its argument apart keeps its name", () => {
  const key = "computed";
  const object = {
    "two words": ({ a }: { a: number }) => a,
    delete: ({ a }: { a: number }) => a,
    404: ({ a }: { a: number }) => a,
    [key]: ({ a }: { a: number }) => a,
    second: (a: number, { b }: { b: number }) => a + b,
    assigned: ({ a }: { a: number }) => a,
  };
  object.assigned = ({ a }) => -a;
  const generic = (<T,>({ a }: { a: T }): T => a) satisfies unknown;
  const countdown = ({ a }: { a: number }): number => (a > 0 ? countdown({ a: a - 1 }) : a);
  log(Object.values(object), generic, generic({ a: 1 }), countdown({ a: 2 }), object.assigned({ a: 1 }), object.second(1, { b: 2 }));
  attempt(() => Reflect.construct(object.delete, [{ a: 1 }]));
  log("prototype" in object.second);
});

test("advice sees the variable that is a pattern's default", async () => {
  const value = expected({ a: 1 });
  const table: { size?: number } | undefined = {};
  function plain({ a } = value) { return a; }
  function hides({ a } = value) { const value = 2; return a + value; }
  const arrow = async ({ a } = value) => a;
  const fallsBack = async ({ a = table?.size ?? 1 }) => a;
  log(plain(), hides(), await arrow(), await fallsBack(value));
});

test("a returned function stays anonymous", () => {
  function make() { return () => 1; }
  const makeClass = () => class {};
  function comma() { return log(1), 2; }
  log(make(), makeClass(), comma());
});
