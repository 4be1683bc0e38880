// Programs whose flows overlap, each about one way to pause. `at(step)` prints the step and the `task` that it is in.

/** Node's arguments for a run without `AsyncLocalStorage`, as in a browser. */
export const WITHOUT_STORAGE = ["--import", "data:text/javascript,delete process.getBuiltinModule"];

const PRELUDE = `import { at, resource, task, ticks, watch } from "./helpers.js";
watch();
`;

export const helpers = `export { at } from "./log.js";
import { at } from "./log.js";
export const { setTimeout: later } = globalThis as unknown as { setTimeout(callback: () => void): unknown };
export function task(id: string, work: () => Promise<unknown>): Promise<unknown> { return work(); }
export function ticks(count: number): Promise<void> { return count === 0 ? Promise.resolve() : ticks(count - 1).then(); }
export function resource(name: string, fails = false): AsyncDisposable & Disposable {
  return {
    [Symbol.dispose]() { at("dispose " + name); },
    async [Symbol.asyncDispose]() { at("close " + name); await ticks(1); at("closed " + name); if (fails) throw name; },
  };
}
/** It runs between any two steps, so it shows each tick, and each flow that leaks. @noweave */
export async function watch() { for (let tick = 0; tick < 250; tick++) { await 0; at("outside"); } }
`;

const resources = `
const plain = (name: string): Disposable => ({ [Symbol.dispose]() { at("dispose " + name); } });
async function onlyPause() { await using a = resource("only"); }
async function several() {
  await using a = resource("a"), b = plain("b");
  using c = resource("c");
  await using d = resource("d")
  at(hoisted());
  function hoisted() { return "several"; }
}
async function empty(kinds: string) {
  await 0;
  {
    await using a = kinds[0] === "r" ? resource("a") : null;
    using b = kinds[1] === "r" ? resource("b") : undefined;
    if (kinds[2] === "!") return;
    await using c = kinds[2] === "r" ? resource("c") : undefined;
    await using d = null;
  }
  at("after " + kinds);
}
async function failing() {
  try { await using a = resource("a", true), b = resource("b", true); await Promise.reject("body"); }
  catch (error: any) { await using c = resource("c"); at([error.error, error.suppressed.error, error.suppressed.suppressed].join()); }
  finally { await using d = resource("d"); at("finally"); }
  try { await using a = resource("a"), b = {} as any; at("never"); } catch (error: any) { at(error.name); }
  try { using a = resource("after a rejection"); await Promise.reject(); } catch {}
  try { await using a = null; throw undefined; } catch (error) { at("threw " + error); }
}
async function loops() {
  outer: for (await using a of [resource("first"), null, resource("third")]) { if (!a) continue outer; at("body"); }
  for await (await using a of [resource("awaited")]) at("body");
  for (using a of [resource("plain")]) { await using b = resource("inner"); }
  let round = 0;
  for (await using a = resource("head"); round < 2; round++) { await 0; continue; }
  for (await using a of [null]) { await using b = null; }
  at("after loops");
}
async function lazy() { await using a = { [Symbol.asyncDispose]: (): any => ({ then(go: () => void) { at("lazy"); go(); } }) }; }
async function* producing() { await using a = resource("generator"); yield 1; at("never"); }
const arrow = async () => { await using Named = class { static [Symbol.dispose]() { at(this.name); } }; return 1; };
for (const id of ["A", "B"]) {
  for (const work of [onlyPause, several, failing, loops, lazy, arrow]) task(id + work.name, async () => { await work(); at("end"); });
  for (const kinds of ["---", "r--", "-r-", "--r", "rr-", "r-!", "--!"]) task(id + kinds, () => empty(kinds));
  task(id, async () => { for await (const _ of producing()) break; at("end"); });
}`;

const hoisting = `// @ts-nocheck
async function parameter(shared) { at(typeof shared); await 0; at(shared() + shared.name); function shared() { return "inner "; } }
async function variable() { await 0; at(both()); var both = () => "assigned"; function both() { return "declared"; } at(both()); }
async function twice() { await 0; at(same()); function same() { return "first"; } function same() { return late; } }
async function defaulted(own, read = () => own) { const local = 1; await 0; at(read() + own()); function own() { return local; } }
async function nested(inner) { await using a = resource("a"); await inner(); async function inner(inner) { await 0; at(inner.name); function inner() {} } }
async function* producing(step) { yield step(); await 0; at("second"); function* step() {} }
async function neverPauses(own) { at(own.name); function own() {} }
const late = "second";
for (const id of ["A", "B"]) {
  for (const work of [parameter, variable, twice, defaulted, nested, neverPauses]) task(id + work.name, () => work("given"));
  task(id, async () => { for await (const _ of producing()) at("each"); });
}`;

const generators = `
async function* steps(name: string) {
  try { for (let step = 0; step < 4; step++) { at(name + step); await ticks(1); at(name + step); yield step % 2 ? ticks(2) : step; } }
  catch { at(name + " caught"); yield; at(name + " goes on"); }
  finally { at(name + " ends"); }
}
async function* relayed(name: string) { try { yield* steps(name); } finally { at(name + " relayed"); } }
/** @noweave */
function library(iterator: AsyncIterator<unknown>) { return iterator.next(); }
const stay = () => ticks(150);
for (const make of [steps, relayed]) {
  const eager = make("at once");
  task("A", () => Promise.all([eager.next(), eager["next"](), eager?.next(), ticks(150), eager.next(), eager.next()]));
  const mixed = { it: make("mixed") as any };
  task("B", () => Promise.all([mixed.it.next(), stay()]));
  task("C", () => Promise.all([mixed?.it.next().then(() => at("got")), stay()]));
  ticks(40).then(() => mixed.it.next());
  ticks(60).then(() => task("D", () => Promise.all([mixed.it.next(), mixed.it.next(), stay()])));
  const handed = make("handed");
  task("E", () => Promise.all([handed.next(), handed.next(), stay()]));
  ticks(40).then(() => library(handed));
  const shared = make("shared");
  for (const id of ["F", "G"]) task(id, async () => { for await (const _ of shared) at("worker"); await stay(); });
  for (const [name, wait] of [["return", 0], ["return", 40], ["throw", 0], ["throw", 40]] as const) {
    const stopped = make(name + wait);
    task("H", () => Promise.all([stopped.next(), stay()]));
    const stop = () => (name === "return" ? stopped.return(undefined) : stopped.throw(0));
    ticks(wait).then(() => task("I", () => Promise.all([stop(), stopped.next(), stay()])));
  }
}`;

const spreads = `
declare function setTimeout(callback: (given: unknown) => void, ms: number, given: unknown): unknown;
const data = () => {};
function* handlers(): any { yield undefined; yield () => at("iterated"); }
for (const id of ["A", "B"]) task(id, async () => {
  const both: [() => void, () => void] = [() => at("fulfilled"), () => at("rejected")];
  const one: [() => void] = [() => at("one")];
  await ticks(1).then(...both);
  await Promise.reject().then(...both);
  await Promise.reject().then(undefined, ...one);
  await Promise.reject().catch(...one).finally(...one);
  await Promise.reject().then(...(handlers() as []));
  await Promise.reject().then(...([] as []), ...([] as []), undefined, () => at("shifted"));
  await new Promise<void>((resolve) => {
    const args: Parameters<typeof setTimeout> = [(given) => (at("timer " + (given === data)), resolve()), 0, data];
    setTimeout(...args);
  });
});`;

const indirect = `
class Query { then(resolve: (value: number) => void) { at("query"); resolve(1); } }
async function find() { return new Query(); }
const findShort = async () => new Query();
const checks: (() => Promise<void>)[] = [];
const checked = (check: () => Promise<void>) => (checks.push(check), (..._: unknown[]) => {});
class Form {
  @checked(async () => { await 0; at("in a decorator"); await ticks(1).then(() => at("its callback")); })
  save() {}
}
for (const id of ["A", "B", "C", "D"])
  task(id, async () => { await find(); await findShort(); await checks[0]!(); at("end"); });`;

const renamed = `// @ts-nocheck
import { later, later as soon } from "./helpers.js";
import * as helpers from "./helpers.js";
const { setTimeout: taken, queueMicrotask } = globalThis;
let assigned;
({ setTimeout: assigned = undefined } = globalThis);
const listed = { setTimeout, other: globalThis.setTimeout };
const bound = globalThis?.setTimeout.bind(globalThis);
const idle = globalThis.requestIdleCallback ?? setTimeout;
const key = "setTimeout";
const clock = { taken };
const host = key.length > 0 ? globalThis : { setTimeout(callback: () => void) { return 0; } };
const { later: fromModule } = helpers;
const { [key]: byKey } = globalThis;
const stored = { set: undefined };
const loose: any = {};
({ setTimeout: stored.set, queueMicrotask: loose.soon } = globalThis);
function defaulted(callback: () => void, set: (callback: () => void, ms: number) => unknown = setTimeout) { set(callback, 0); }
function destructured(callback: () => void, { setTimeout: set } = globalThis) { set(callback); }
function injected(callback: () => void, clock: { setTimeout(callback: () => void): unknown }) { clock.setTimeout(callback); }
class Poller { private schedule = taken; run(callback: () => void) { (0, this.schedule)(callback); } }
const ways: ((callback: () => void) => unknown)[] = [
  (callback) => taken(callback), (callback) => queueMicrotask(callback), (callback) => assigned(callback),
  (callback) => listed.setTimeout.call(undefined, callback), (callback) => listed.other.apply(undefined, [callback]),
  bound, idle, later, (callback) => soon(callback), (callback) => helpers.later(callback),
  (callback) => globalThis[key](callback), defaulted, destructured, (callback) => injected(callback, globalThis),
  (callback) => new Poller().run(callback), (callback) => clock.taken(callback), (callback) => host.setTimeout(callback),
  (callback) => fromModule(callback), async (callback) => (await import("./helpers.js")).later(callback),
  (callback) => byKey(callback), (callback) => (0, loose.soon)(callback), (callback) => (0, stored.set)(callback),
  (callback) => { const promise = Promise.resolve(); promise.then.bind(promise)(callback); },
];
const counts = { setTimeout: 0 };
const enum Kind { setTimeout = 7 }
setTimeout: for (;;) { counts.setTimeout++; break setTimeout; }
let ours;
function patch() {
  const current = globalThis.setInterval;
  if (current === ours) return;
  counts.setTimeout++;
  ours = globalThis.setInterval = (...args) => current(...args);
}
patch(); patch();
at([counts.setTimeout, Kind.setTimeout, Object.is(globalThis.setInterval, ours)].join());
at([typeof requestAnimationFrame, listed.setTimeout === setTimeout, Reflect.get(globalThis, key) === setTimeout, idle.name].join());
async function* steps(name: string) { for (let step = 0; step < 3; step++) { await ticks(1); at(name + step); yield; } }
for (const id of ["A", "B"]) {
  task(id, async () => { for (const [index, way] of ways.entries()) await new Promise<void>((end) => way(() => end(at("timer " + index)))); });
  const [first, second, third] = [steps("bound "), steps("called "), steps("by key ")];
  const pull = first.next.bind(first);
  const { next: step } = second;
  const ask = (name: "next" | "return") => third[name](undefined);
  task(id + " pulls", () => Promise.all([pull(), pull(), step.call(second), step.apply(second), Reflect.apply(second.next, second, []), ask("next"), (third as any)[String("next")](), ask("return"), ticks(50)]));
}`;

export const programs = Object.fromEntries(
  Object.entries({ resources, hoisting, generators, spreads, indirect, renamed }).map(([name, text]) => [
    name,
    text.replace(/^(?:\/\/ @ts-nocheck\n)?/, `$&${PRELUDE}`),
  ]),
);

/** Each flow goes through built advice that waits, and then proceeds or calls back. */
export const markers = `import { Cached } from "aspect-weaver/aspects/cache";
import { Authorized, useAuthorizer, Validated } from "aspect-weaver/aspects/guard";
import { currentSignal, Retry, Timeout } from "aspect-weaver/aspects/resilience";
import { Traced } from "aspect-weaver/aspects/telemetry";
import { at, task, ticks } from "./helpers.js";
useAuthorizer(async ([need]) => { at("authorizer " + need); await ticks(2); return true; });
const schema = (name: string) => ({
  "~standard": { version: 1, vendor: "test", validate: async (value: unknown) => (at("schema " + name), { value }) },
}) as const;
const store = { async get() { at("get"); }, async set() { at("set"); } };
class Service {
  failures = 0;
  @Retry({ attempts: 3, delayMs: 0, when: () => (at("when"), true) })
  async retried() { at("attempt"); await 0; if (this.failures++ < 2) throw new Error(); }
  @Authorized("a") @Authorized("b") @Validated(schema("x"), schema("y"))
  async guarded(x: number, y: number) { at("guarded"); }
  @Cached({ store, scope: "class", key: (id: string) => (at("key"), id) })
  async stored(id: string) { at("stored"); return 1; }
  @Traced() @Authorized("c") @Timeout({ ms: 1 })
  async limited() { at("limited"); await new Promise((end) => (currentSignal()!.onabort = () => end(at("aborted")))); }
}
class Shared {
  @Cached() async load(signal: AbortSignal) { at("load"); await ticks(5); signal.throwIfAborted(); return 1; }
}
const shared = new Shared();
for (const id of ["A", "B"]) {
  const service = new Service();
  task(id + " retry", () => service.retried());
  task(id + " guard", () => service.guarded(1, 2));
  task(id + " store", () => service.stored(id));
  task(id + " timeout", () => service.limited()).catch(() => {});
  const controller = new AbortController();
  task(id + " shared", () => shared.load(controller.signal)).catch(() => {});
  if (id === "A") ticks(1).then(() => controller.abort());
}
for (const id of ["A", "B"]) task(id + " library", () => postponed());
async function postponed() { at("postponed"); }
`;

/** Both kinds of around advice: one that gets a bare `proceed`, and one that gets a join point. */
export const waitingAspect = `import { Around, Aspect, type ProceedingJoinPoint } from "aspect-weaver";
@Aspect() export class Waiting {
  @Around("execution(postponed)") async lean(jp: ProceedingJoinPoint): Promise<any> { await 0; return jp.proceed(); }
  @Around("execution(postponed)") handing(jp: ProceedingJoinPoint): any { return Promise.resolve().then(() => later(jp)); }
}
function later({ proceed }: ProceedingJoinPoint): unknown { return proceed(); }
`;
