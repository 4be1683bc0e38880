import { attempt, log, test } from "./harness.js";

class Link {
  missing?: (a?: unknown) => Link;
  none?: Link;
  data: { key?: number } = { key: 1 };
  constructor(readonly id = 0) {}
  next(..._: unknown[]): Link { log("next", this.id, arguments.length); return new Link(this.id + 1); }
  nothing(): Link | undefined { log("nothing", this.id); return undefined; }
  get peer(): Link { log("peer", this.id); return new Link(this.id + 10); }
  get method(): (this: Link, a?: unknown) => number { log("method"); return function () { return this.id; }; }
  get Maker() { return Link; }
  get makers() { return { Link }; }
  tag(parts: TemplateStringsArray, ...values: unknown[]) { log(this.id, parts.raw, values); return parts; }
}
function some(): Link | undefined { return new Link(log(1)); }
function none(): Link | undefined { return log(undefined); }

test("optional chains", () => {
  for (const get of [some, none]) {
    log(get()?.next(log("a")).id, get()?.next?.(log("b"))?.id, get()?.missing?.(log("c")).id);
    log(get()?.peer.next().peer.id, get()?.nothing()?.next(log("d")).id, get()?.none?.next().id);
    log(get()?.["next"](log("e"))!.id, get()?.method(log("f")), get()?.method?.(), get?.()?.id);
    log(delete get()?.next().data.key, typeof get()?.next());
    attempt(() => get()?.nothing()!.id);
    attempt(() => (get()?.next())!.id);
  }
});

test("parentheses keep the receiver and end a short circuit", () => {
  const link = new Link();
  log((link.next)().id, (link.next as Link["next"])().id, link.next!().id, (link.method)());
  attempt(() => (log(0), link.next)());
  for (const get of [some, none]) {
    // @ts-ignore
    attempt(() => (get()?.next)().id);
    attempt(() => (get()?.next)?.(log("b")).id);
    attempt(() => (get()?.peer.next().next)?.(log("c")).id);
    attempt(() => (get()?.method)?.(log("d")));
    // @ts-ignore
    attempt(() => (get()?.nothing().next)?.(log("e")).id);
  }
});

test("order of evaluation", () => {
  function key(): "next" { some()!.next(); return log("next" as const); }
  let link = new Link();
  log(some()![key()](log(1), ...[log(2), 3], log(4)).id, some()?.[key()]().id);
  log(link.next((link = new Link(5))).id, link[(link = new Link(7), "next" as const)]().id);
  const object = { run(_: unknown) { return "old"; } };
  log(object.run((object.run = () => "new")), object.run(0));
  attempt(() => none()!.next(log("never")));
  attempt(() => link.missing!(log("evaluated")));
});

test("spread", () => {
  function* values() { yield log(1); yield log(2); }
  function all(...values: unknown[]) { return values; }
  log(all(...values(), log(3), ...[, 4]), all(...[]), Math.max(...values()));
});

test("tagged templates", () => {
  const link = new Link(3);
  function free(this: unknown, parts: TemplateStringsArray, ...values: unknown[]) { log(typeof this, parts, values); return Link; }
  const twice = [1, 2].map((a) => link.tag`a${log(a)}\n${link.next().id}`);
  log(twice[0] === twice[1], link.peer.tag`plain`.length, new free`\unicode${1}`(4).id);
});

test("await and yield among the operands", async () => {
  async function chain(id: number) { return new Link(id).next(await id, log(id))[await Promise.resolve("next" as const)](await 0)?.next(await 1).id; }
  function* steps(id: number): Generator<number, number, number> { return new Link(id).next(yield 1, yield 2)?.next(yield 3).id; }
  log(await chain(10), await chain(20));
  const [a, b] = [steps(30), steps(40)];
  for (let step = 0; step < 4; step++) log(a.next(step), b.next(step));
});

test("calls in constructors and class headings", () => {
  function mixin() { return Link; }
  function pick(a: number) { return a; }
  class Made extends mixin() {
    field = pick(2);
    [pick(9)]() {}
    constructor(a = pick(1), readonly b = pick(3)) { super(pick(a)); log(pick(this.id)); }
  }
  const link = new Link();
  log(new new Link(1)!.Maker(5).id);
  log(new Made(), new (mixin())(1).id, new link.Maker(2).id, new link.makers.Link(3).id, new link.makers!.Link(4).id, (new link.Maker).id);
});

test("direct eval", () => {
  function peek(a: number) { const b = 2; return eval("a + b"); }
  log(peek(1), (0, eval)("typeof peek"));
});

test("import()", async () => {
  async function load() { return (await import("./harness.js")).log === log; }
  log(await load());
});

test("lines without semicolons", () => {
  const link = some()
  let count = 0
  link?.next()
  link?.next().peer
  const pick = ({ id }: Link) => { return id }
  [count] = [log(pick(link!))]
  function stop() {
    count++
    return
  }
  function grouped() {
    const copy = (count)
    return copy
  }
  stop()
  log(count, grouped(), link! // a comment
    .next(/* none */) // another
    .next(
      1, // one
    ).id)
});

test("keywords next to brackets", () => {
  const link = new Link(), table = { key: 0 as any };
  function first() { return(link).next().id }
  function* second() { yield[1].concat(2) }
  log(first(), [...second()], typeof(link).id, typeof"a".trim(), void(link).next(), link["id"]in table);
  for (table["key"]of[1].concat(2)) switch (table.key) { case(link).next().id: log("one"); break; default: if (!link){}else(link).next() }
  do(table).key++;while(false)
  attempt(() => { throw(table).key });
});

declare const globalLink: Link;
test("a receiver that is a global getter", () => {
  Object.defineProperty(globalThis, "globalLink", { get: () => new Link(log(1)) });
  log(globalLink.next().id, globalLink.peer.id);
});

test("calls before a constructor has its this", () => {
  function pick(a: number) { return a; }
  // @ts-ignore
  class Deferred extends Link { constructor() { const start = () => super(pick(1)); pick(2); start(); pick(3); } }
  // @ts-ignore
  class Maybe extends Link { constructor(a: number) { if (a) super(a); pick(4); return a ? this : new Link(); } }
  log(new Deferred().id, new Maybe(0).id, new Maybe(5).id);
});

namespace Receivers {
  export const constant = function (this: unknown, ...args: unknown[]) { return [typeof this, this === Receivers, args.length]; };
  export const { taken } = { taken: constant };
  export let absent: typeof constant | undefined;
  export function declared(this: unknown) { return typeof this; }
  const hidden = constant;
  export function run(args: number) {
    const Receivers = "shadowed";
    return [constant(args), constant?.(), absent?.(), constant`a${1}`, taken(), (constant)(), declared(), hidden(), Receivers];
  }
  export namespace Inner { export const run = () => [constant(), declared()]; }
}
namespace Receivers { export const again = () => [constant(), declared()]; }

test("a namespace's exports, called by their bare names", () => {
  log(Receivers.run(1), Receivers.Inner.run(), Receivers.again());
});
