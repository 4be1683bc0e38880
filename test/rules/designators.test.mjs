// uses(), contains(), reaches() and cycles(), and what else a build rule sees.
import { expect } from "chai";
import { outputOf, weaveFiles } from "../support/in-process.mjs";
import { lint, markedPlaces, projectWith, rulesFile } from "../support/projects/build-rules.mjs";

const SERVER = `export interface Row { id: number; owner?: string }
export type Id = number;
export enum Level { Low, High }
export class Db { static open(): Db { return new Db(); } rows: Row[] = []; query(): Row[] { return []; } }
export const db = new Db();
export function connect(): void {}
export default function reset(): void {}
export const Panel = (_: { title: string }) => null;
export function Logged(_: unknown, __: unknown): void {}`;

const CASES = {
  "each way to use a folder": {
    rules: { any: "uses(src/server/**) && within(src/app)", value: "uses(!type src/server) && within(src/app)" },
    compilerOptions: { jsx: "preserve", module: "commonjs", moduleResolution: undefined },
    files: {
      "src/server/db.ts": SERVER,
      "src/server/more.ts": 'export {};\ndeclare module "./db.js" { interface Row { note?: string } }',
      "src/server/script.ts": "globalThis.toString();",
      "src/jsx.d.ts": "declare namespace JSX { type Element = null }\ndeclare function require(name: string): unknown;",
      "src/barrel.ts": `export * from "./server/db.js";\nexport { connect as link, default as wipe } from "./server/db.js";`,
      "src/app/imports.ts": `import "../server/script.js"; // => any value
import * as whole from "../server/db.js"; // => any value
import type { Row } from "../server/db.js"; // => any
import { Id, Level } from "../server/db.js"; // => any
import old = require("../server/db.js"); // => any
export * from "../server/db.js"; // => any value
export type { Id as Key } from "../server/db.js"; // => any
export { connect as start } from "../barrel.js"; // => any value
export const later = () => import("../server/db.js"); // => any value
export const loaded = require("../server/db"); // => any value
export type Lazy = import("../server/db.js").Row; // => any any
export const all = whole; // => any value`,
      "src/app/whole.ts": `import * as barrel from "../barrel.js";
export * from "../barrel.js"; // => any value
String(barrel); // => any value`,
      "src/app/names.tsx": `import * as barrel from "../barrel.js";
import { link } from "../barrel.js"; // => any value
import { type Row } from "../barrel.js"; // => any
link(); // => any value
barrel.wipe(); // => any value
export const held = [link]; // => any value
export const short = { link }; // => any value
export let row: Row; // => any
export class Sub extends barrel.Db {} // => any value
export class Fake implements Row { id = 1; } // => any
export const isDb = (value: unknown) => value instanceof barrel.Db; // => any value
export const level = barrel.Level.High; // => any value
export const panel = <barrel.Panel // => any value
  title="a" // => any value
/>;
export type Made = typeof barrel.db; // => any
export class Noted { @barrel.Logged run() {} } // => any value
export function read(sub: Sub, key: "rows") {
  sub.query(); // => any value
  sub["rows"] = []; // => any value
  sub[key].length = 0; // => any value
  const { rows } = sub; // => any value
  rows.push({
    id: 1, // => any
  });
  const link = () => "db";
  return link();
}`,
    },
  },
  "members, by their declarations": {
    rules: {
      save: "uses(Repo.save)",
      statics: "uses(Model+.create)",
      kinds: "uses(Model+) && withincode(pick)",
      key: "uses(Options.unsafe)",
      imported: "uses(helper)",
    },
    head: ' import { helper } from "./shop.js";',
    files: {
      "src/shop.ts": `export interface Repo { save(): void }
export class SqlRepo implements Repo { save(): void {} }
export class Other { save(): void {} helper(): void {} }
export class Model { static create(): void {} }
export class User extends Model {}
export interface Options { unsafe?: boolean; name?: string }
export function helper(): void {}
declare function run<T extends Options | string>(options: Options | undefined, other?: T): void;
export function main(repo: Repo, sql: SqlRepo, other: Other, unsafe: boolean) {
  repo.save(); // => save
  const { save } = sql; // => save
  ({ save: other.helper } = sql); // => save
  other.save();
  other.helper();
  helper(); // => imported
  User.create(); // => statics
  run({ unsafe: true }); // => key
  run({ unsafe }); // => key
  run({ "unsafe": true }); // => key
  run({ name: "a" });
  return { unsafe: true };
}
export type Flag = Options["unsafe"]; // => key
export function pick(Model: number) {
  return User; // => kinds
}`,
    },
    more: ["src/rules.ts:1 imported"],
  },
  "globals and packages": {
    rules: {
      env: "uses(process.env)",
      secret: "uses(process.env.SECRET)",
      read: "get(process.env) && within(src/reads.ts)",
      keys: "get(ProcessEnv.*) && within(src/reads.ts)",
      clear: "uses(localStorage.clear)",
      files: 'uses("node:fs".{readFileSync,rmSync})',
      os: 'uses("node:os")',
      evil: "call(eval)",
    },
    packages: ["@types/node"],
    compilerOptions: { types: ["node"], lib: ["es2022", "dom"] },
    files: {
      "src/console.d.ts": "",
      "src/reads.ts": `export const port = process.env.PORT; // => env keys read
declare function Setting(value: unknown): (...args: unknown[]) => void;
export class Config { @Setting(process.env["MODE"]) mode = ""; } // => env keys read`,
      "src/main.ts": `import { env as imported } from "node:process"; // => env
import { readFileSync as read } from "fs"; // => files
import * as fs from "node:fs";
import { EOL } from "os"; // => os
const { env } = process; // => env
const host = process;
host.env.SECRET; // => env secret
globalThis.process.env; // => env
env.SECRET; // => secret
const { SECRET, OTHER } = imported; // => env secret
fs.rmSync; // => files
fs.existsSync("a");
localStorage.clear(); // => clear
window.localStorage.clear(); // => clear
sessionStorage.clear();
eval("1"); // => evil
export function own(process: { envs: string }) { return process.envs; }`,
    },
  },
  overloads: {
    rules: { called: "call(@deprecated *) || call(@deprecated *.new)", used: "uses(@deprecated *)" },
    files: {
      "src/api.ts": `export function show(value: string): void;
/** @deprecated */
export function show(value: number): void;
export function show(_: unknown): void {}
/** @deprecated */
export const limit = 1, other = 2;
/** @deprecated */
export interface Old { size: number }
export class Box {
  /** @deprecated */
  constructor(size: string);
  constructor(size: number);
  constructor(_: unknown) {}
  /** @deprecated */
  width = 1;
  get depth() { return 1; }
  /** @deprecated */
  set depth(_) {}
}
export declare const parse: {
  /** @deprecated */
  (text: string): void;
  (bytes: number[]): void;
};
export declare function fill<T extends { box: Partial<Box> }>(options: T): void;
export {
  /** @deprecated */
  Box as Crate,
};`,
      "src/main.ts": `import { show, Box, parse, fill } from "./api.js";
import { Crate } from "./api.js"; // => used
import { limit as most, type Old } from "./api.js"; // => used used
show("a");
show(1); // => called used
export const shown = show;
"abc".substr(most); // => called used used
new Box("1"); // => called used
new Box(1).width; // => used
new Box(1).depth;
new Box(1).depth = 2; // => called used
parse("a"); // => called used
parse([]);
fill({ box: { width: 1 } }); // => used`,
    },
  },
  "the exports of a package": {
    rules: {
      type: 'uses("store".{Pool,Row})',
      renamed: 'uses("store".delete)',
      foreign: 'uses("store".check)',
      export: "uses(store.open)",
    },
    files: {
      "node_modules/store/package.json": '{ "name": "store", "types": "index.d.ts" }',
      "node_modules/store/index.d.ts": `export declare class Pool { open(): void }
export interface Row { id: number }
export declare function open(): void;
declare function remove(): void;
export { remove as delete };
export { check } from "checks";`,
      "node_modules/checks/package.json": '{ "name": "checks", "types": "index.d.ts" }',
      "node_modules/checks/index.d.ts": "export declare function check(): void;",
      "src/barrel.ts": `export { check as verify } from "store"; // => foreign`,
      "src/main.ts": `import * as store from "store";
import { verify } from "./barrel.js"; // => foreign
const pool = new store.Pool(); // => type
export let row: store.Row; // => type
store.delete(); // => renamed
verify(); // => foreign
store.open(); // => export
pool.open();`,
    },
  },
  "a constructor, and a constant key": {
    rules: { made: "uses(Pool.new)", secret: "uses(User.password)" },
    files: {
      "src/main.ts": `export class Pool { constructor(_: string) {} }
export class Replica extends Pool { constructor() { super("r"); } } // => made
new Pool("x"); // => made
new Replica();
interface User { password: string }
const KEY = "password";
const user: User = { [KEY]: "" }; // => secret
export const { [KEY]: taken } = user; // => secret`,
    },
  },
  "a deprecated overload that is destructured": {
    rules: { used: "uses(@deprecated *)" },
    files: {
      "src/core.ts": `export function parse(id: number): void;
/** @deprecated */
export function parse(text: string): void;
export function parse(_: unknown) {}`,
      "src/main.ts": `export const { parse } = await import("./core.js");
parse("a"); // => used
parse(1);`,
    },
  },
  "a deprecated overload that is called under another name": {
    rules: {
      called: "call(@deprecated *)",
      used: "uses(@deprecated *)",
      any: "uses(src/api.ts) && within(src/late.ts)",
    },
    compilerOptions: { jsx: "preserve" },
    files: {
      "src/api.ts": `export function over(id: number): void;
/** @deprecated */
export function over(text: string): void;
export function over(_: unknown) {}
export interface Merged { run(id: number): void }
export interface Merged {
  /** @deprecated */
  run(text: string): void;
}
export class Single {
  /** @deprecated */
  constructor() {}
}
export class Every {
  constructor(id: number);
  /** @deprecated */
  constructor(_: unknown) {}
}
export declare const either: ((id: number) => void) & (
  /** @deprecated */
  (text: string) => void
);
export declare function Panel(_: { id: number }): null;
/** @deprecated */
export declare function Panel(_: { text: string }): null;
/** @deprecated */
export function old(): void {}`,
      "src/main.tsx": `import * as api from "./api.js";
const { over: renamed, Single: Made, Every: Any, Panel: Shown } = api;
renamed("x"); // => called used
renamed(1);
export const held = api.over;
held("x"); // => called used
new Made(); // => used
new Any(1); // => used
api.either("x"); // => called used
api.either(1);
<Shown text="x" />; // => used
<Shown id={1} />;
const kept = api.old; // => used
kept();
export function relay<F extends typeof held>(deps: { run?: typeof held }, given: F, { run: go }: api.Merged) {
  deps.run?.("x"); // => called used
  deps.run!(1);
  given("x"); // => called used
  go("x"); // => called used
  go(1);
}`,
      "src/late.ts": `import { held } from "./main.js";
declare const table: Record<string, typeof held>, key: string;
table[key]!("x"); // => used
table[key]!(1);
(key ? held : held)("x"); // => used`,
    },
  },
  "a tag on a call signature of a library": {
    rules: { used: "uses(@deprecated *)", inside: "execution(*) && contains(uses(@deprecated *))" },
    files: {
      "node_modules/mail/package.json": '{ "name": "mail", "types": "index.d.ts" }',
      "node_modules/mail/send.d.ts": `export interface Send {
  /** @deprecated */
  (text: string): void;
  (id: number): void;
}`,
      "node_modules/mail/index.d.ts": `import type { Send } from "./send.js";
interface Client extends Send { retry: Send }
export declare function connect(): Client;`,
      "src/main.ts": `import { connect } from "mail";
const client = connect();
client("a"); // => used
client(1);
client.retry("a"); // => used
const typed: typeof client.retry = () => {};
typed("a"); // => used
export function once() { connect()("a"); } // => inside used
export function fresh() { connect()(1); }`,
    },
  },
  "a tag on a call signature, among other tags or for one package": {
    rules: { either: "uses(@(deprecated || internal) *)", mail: 'uses(@deprecated "mail")' },
    files: {
      "node_modules/mail/package.json": '{ "name": "mail", "types": "index.d.ts" }',
      "node_modules/mail/index.d.ts": `export declare function connect(): {
  /** @deprecated */
  (text: string): void;
  /** @internal */
  (id: number): void;
  (): void;
};`,
      "src/main.ts": `import { connect } from "mail";
connect()("a"); // => either mail
connect()(1); // => either
connect()();
const send = connect();
send(1); // => either`,
    },
  },
  "a deprecated overload in JavaScript": {
    rules: { called: "call(@deprecated *)", used: "uses(@deprecated *)" },
    compilerOptions: { allowJs: true },
    files: {
      "src/api.js": `/**
 * @overload
 * @param {number} id
 * @returns {void}
 */
/**
 * @deprecated
 * @overload
 * @param {string} id
 * @returns {void}
 */
/** @param {unknown} id */
export function over(id) {}`,
      "src/main.ts": `import { over } from "./api.js";
over("x"); // => called used
over(1);
const held = over;
held("x"); // => called used
held(1);`,
    },
  },
  "the exports of CommonJS": {
    rules: { wipe: "uses(wipe)", old: "uses(@deprecated *)" },
    compilerOptions: { allowJs: true },
    files: {
      "src/only.cjs": "function wipe() {}\nmodule.exports = wipe; // => wipe",
      "src/listed.cjs": "/** @deprecated */\nfunction ancient() {}\nmodule.exports = { ancient }; // => old",
      "src/added.cjs": "/** @deprecated */\nexports.gone = function () {};\nexports.wipe = function () {};",
      "src/main.cjs": `const reset = require("./only.cjs");
const { wipe: clear } = require("./added.cjs"); // => wipe
const erase = require("./added.cjs").wipe; // => wipe
const { ancient } = require("./listed.cjs"); // => old
reset(); // => wipe
clear(); // => wipe
erase(); // => wipe
ancient(); // => old
require("./added.cjs").gone(); // => old`,
    },
  },
  "a tag on a call signature": {
    rules: { used: "uses(@deprecated *)" },
    files: {
      "src/api.ts": `export interface Send {
  /** @deprecated */
  (text: string): void;
  (id: number): void;
}
export declare function connect(): Send;`,
      "src/main.ts": `import { connect, type Send } from "./api.js";
const inferred = connect();
inferred("a"); // => used
inferred(1);
export function relay(given: Send, holder: { emit: Send }) {
  given("a"); // => used
  holder.emit("a"); // => used
  holder.emit(1);
}`,
    },
  },
  "a tag on a destructuring": {
    rules: { called: "call(@deprecated *)", used: "uses(@deprecated *)" },
    files: {
      "src/api.ts": `const tools = { size: 1, run() {}, inner: { deep: 1 }, fresh: 1 };
/** @deprecated */
export const { size, run, inner: { deep: nested }, ...others } = tools;
/** @deprecated */
export const [first] = [1];
export const { fresh } = tools;
tools.run();`,
      "src/main.ts": `import * as api from "./api.js";
import { size as width } from "./api.js"; // => used
width; // => used
api.run(); // => called used
api.nested; // => used
api.others; // => used
api.first; // => used
api.fresh;`,
    },
  },
  "a constructor that is reached through a subclass": {
    rules: { used: "uses(@deprecated *)" },
    files: {
      "src/base.ts": `export class Base {
  /** @deprecated */
  constructor(size: string);
  constructor(size: number);
  constructor(_: unknown) {}
}
export class Single {
  /** @deprecated */
  constructor() {}
}
export declare const Made: {
  /** @deprecated */
  new (size: string): object;
  new (size: number): object;
};`,
      "src/middle.ts": `import { Base as Root } from "./base.js";\nexport class Middle extends Root {}`,
      "src/main.ts": `import * as base from "./base.js";
import { Middle } from "./middle.js";
class Old extends base.Base { constructor() { super("1"); } } // => used
class Fresh extends base.Base { constructor() { super(1); } }
class Only extends base.Single { constructor() { super(); } } // => used
class Typed extends base.Made { constructor() { super("1"); } } // => used
class Far extends Middle { constructor() { super("1"); } } // => used
class Heir extends Middle {}
new Heir("1"); // => used
new Heir(1);
new Old();`,
    },
  },
  "an alias of a name": {
    rules: { named: "uses(Db)", member: "uses(Db.open)", old: "uses(@deprecated *)" },
    compilerOptions: { module: "commonjs", moduleResolution: undefined },
    files: {
      "src/db.ts": `export class Db { static open(): void {} }
export namespace Tools {
  /** @deprecated */
  export function wipe(): void {}
}
function fresh(): void {}
export {
  /** @deprecated */
  fresh as stale,
};`,
      "src/barrel.ts": `import * as b from "./db.js";\nexport import Store = b.Db; // => named`,
      "src/main.ts": `import * as b from "./db.js";
import * as barrel from "./barrel.js";
import { Store } from "./barrel.js"; // => named
import { stale as kept } from "./db.js"; // => old
import Z = b.Db; // => named
import Kit = b.Tools;
import again = Kit.wipe; // => old
/** @deprecated */
import Former = b.Db; // => named
import clear = b.Tools.wipe; // => old
new Z(); // => named
Z.open(); // => member named
export let held: Z; // => named
again(); // => old
new Former(); // => named old
new Store(); // => named
new barrel.Store(); // => named
clear(); // => old
kept(); // => old
namespace Inner {
  import Y = b.Db; // => named
  new Y(); // => named
}`,
    },
  },
  "an alias of what a folder declares": {
    rules: { any: "uses(src/server/**) && within(src/app)", value: "uses(!type src/server) && within(src/app)" },
    compilerOptions: { module: "commonjs", moduleResolution: undefined },
    files: {
      "src/server/db.ts": SERVER,
      "src/barrel.ts": `export * from "./server/db.js";`,
      "src/app/main.ts": `import * as b from "../barrel.js";
import Z = b.Db; // => any value
import R = b.Row; // => any
import Unused = b.Db; // => any
export import Open = b.Db; // => any value
new Z(); // => any value
export let row: R; // => any`,
    },
  },
  "a name that another file passes on": {
    rules: { named: "uses(reset)", called: "call(reset)", module: "uses(store) && within(src/main.ts)" },
    files: {
      "src/store.ts": "export function reset(): void {}\nexport default reset;",
      "src/barrel.ts": `import wipe from "./store.js"; // => named
import * as whole from "./store.js";
export { /* } */ wipe, whole }; // => named`,
      "src/main.ts": `import * as barrel from "./barrel.js";
import * as own from "./store.js"; // => module
import clear, { reset as again } from "./store.js"; // => module named named
barrel.wipe(); // => called named
clear(); // => called named
again(); // => called named
String(barrel.whole); // => module
String(own); // => module
export function pick(key: "wipe", either: "wipe" | "whole", index: number) {
  barrel[key]; // => named
  barrel[either]; // => module named
  return [1][index];
}`,
    },
    more: ["src/store.ts:2 named"],
  },
  "a name that a local variable has too": {
    rules: { any: "uses(src/server/**) && within(src/app)", old: "uses(@deprecated *)" },
    compilerOptions: { jsx: "preserve" },
    files: {
      "src/server/globals.d.ts": `declare const host: "host";
interface Row { id: number }
declare namespace JSX { interface IntrinsicElements { input: object } }`,
      "src/app/main.tsx": `export function typed(Row: number, row: Row) { return [Row, row]; } // => any
export function valued<host>(value: host) { return host; } // => any
export function early(first = host) { const host = 1; return host; } // => any
export function beside() { { const host = 1; } return host; } // => any
export const keyed = { [host](host: number) { return host; } }; // => any
export const tagged = (input: number) => <input />; // => any
export function implemented(Row: number) { return class implements Row { id = Row; }; } // => any
export function own() {
  /** @deprecated */
  const size = 1;
  return size; // => old
}
export function other(size: number) { return size; }`,
    },
  },
  "contains()": {
    rules: {
      open: "call(Router.post) && !contains(uses(requireAuth))",
      silent: "handler(*) && !contains(call(report))",
      loops: "execution(*) && contains(call(Date.now))",
    },
    files: {
      "src/main.ts": `interface Router { post(path: string, ...steps: (() => void)[]): Router }
declare const router: Router;
declare function report(): void;
function requireAuth(): void {}
router.post("/a", requireAuth, () => {});
router.post("/b", () => {}); // => open
router
  .post("/c", requireAuth)
  .post("/d"); // => open
try { report(); } catch {} // => silent
try {} catch { report(); }
export function outer() { return [1].map(() => Date.now()); } // => loops
export function caller() { outer(); }`,
    },
  },
  "reaches()": {
    rules: { open: "execution(src.routes.*) && !reaches(call(authorize))" },
    files: {
      "src/lib.ts": `export function authorize(): void {}
export interface Policy { check(): void }
export class Lax implements Policy { check(): void {} }
export class Strict implements Policy { check(): void { authorize(); } }
export class Base { run(): void {} idle(): void {} }
export class Sub extends Base { override run(): void { authorize(); } }
export class Sibling extends Base {}
export class Guarded { constructor() { authorize(); } }
export class Heir extends Guarded {}
export class Lazy { later = () => authorize(); get user() { return authorize(); } }
export const retry = (work: () => void) => () => work();
export const wrapped = retry(() => authorize());
export const stamp = authorize();
export function* steps() { yield authorize(); }
export function ping(): void { pong(); }
export function pong(): void { ping(); }
export function tick(): void { tock(); }
export function tock(): void { tick(); authorize(); }
export interface Duck { quack(): void }
export const duck = { quack() { authorize(); } };`,
      "src/routes.ts": `import * as lib from "./lib.js";
export function direct() { lib.authorize(); }
export function byInterface(policy: lib.Policy) { policy.check(); }
export function byLax(policy: lib.Lax) { policy.check(); } // => open
export function byOverride(base: lib.Base) { base.run(); }
export function idle(base: lib.Base) { base.idle(); } // => open
export function bySibling(sibling: lib.Sibling) { sibling.run(); } // => open
export function byConstructor() { new lib.Heir(); }
export function onlyMade() { new lib.Lazy(); } // => open
export function byField(lazy: lib.Lazy) { lazy.later(); }
export function byGetter(lazy: lib.Lazy) { return lazy.user; }
export function byWrapper() { lib.wrapped(); }
export function byName() { [1].forEach(lib.tock); }
export function byGenerator() { return [...lib.steps()]; }
export function byShape(bird: lib.Duck) { bird.quack(); }
export function byValue() { String(lib.stamp); } // => open
export function circle() { lib.ping(); } // => open
export function roundabout() { lib.tick(); }
export function unknown(work: () => void) { work(); } // => open`,
    },
  },
  "cycles()": {
    rules: { folders: "cycles(src/modules/*)", files: "cycles(src/modules/**)" },
    files: {
      "src/modules/a/one.ts": `import "../b/two.js"; // => folders\nexport type One = 1;`,
      "src/modules/a/left.ts": `export const left = () => import("./right.js"); // => files`,
      "src/modules/a/right.ts": `export * from "./left.js"; // => files`,
      "src/modules/b/two.ts": `import "../c/three.js"; // => folders\nimport "../d/four.js";\nexport {};`,
      "src/modules/c/three.ts": `import { left } from "../a/left.js"; // => folders\nleft();`,
      "src/modules/d/four.ts": `import type { One } from "../a/one.js";\nimport { left } from "../a/left.js";\nexport let one: One | typeof left;`,
    },
  },
  "reaches(), where an earlier search has stopped at its first match": {
    rules: { clock: "execution(route*) && reaches(call(Date.now))" },
    files: {
      "src/main.ts": `function now() { Date.now(); }
function near() { now(); }
function far() { farther(); }
function farther() { far(); farthest(); }
function farthest() { near(); }
function idle() { idler(); }
function idler() { idle(); }
export function route1() { idle(); far(); near(); } // => clock
export function route2() { far(); } // => clock
export function route3() { idle(); }
export function route4() { idler(); farther(); } // => clock`,
    },
  },
  "imports that remain only to be exported, and none that the compiler drops": {
    rules: { files: "cycles(src/*)" },
    files: {
      "src/hub.ts": `import "./barrel.js"; // => files
import "./listed.js"; // => files
import "./shadowed.js";
import "./typed.js";
import "./empty.js";
import "./inlined.js";
import "./whole.js";
export class User {}
export interface Row {}
export const user = { name: "ada" };
export const enum Kind { One }
export enum Plain { One }`,
      "src/barrel.ts": `import { User } from "./hub.js"; // => files\nexport { User };`,
      "src/listed.ts": `import { user } from "./hub.js"; // => files\nexport const all = { user }, same = (user: 1) => user;`,
      "src/shadowed.ts": `import { user } from "./hub.js";\nexport const nameOf = (own: typeof user) => { const user = own; return { user }; };`,
      "src/typed.ts": `import { Row, User } from "./hub.js";\nexport { Row as Other, type User };`,
      "src/empty.ts": `import {} from "./hub.js";\nexport {} from "./hub.js";`,
      "src/inlined.ts": `import { Kind, Plain } from "./hub.js";\nexport const one = Kind.One;\nexport enum Own { One = Plain.One }`,
      "src/whole.ts": `import * as hub from "./hub.js";\nexport const one = hub.Kind.One;`,
    },
  },
  "imports that decorator metadata keeps": {
    rules: { files: "cycles(src/*)" },
    compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
    files: {
      "src/a.ts": `import { B } from "./b.js"; // => files\ndeclare const Service: ClassDecorator;\n@Service export class A { constructor(b: B) {} }`,
      "src/b.ts": `import { A } from "./a.js"; // => files\nexport class B { make() { return A; } }`,
    },
  },
  "imports that metadata keeps for a nullable type or a rest parameter": {
    rules: { files: "cycles(src/*)" },
    compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true, strict: false },
    files: {
      "src/a.ts": `import { C } from "./c.js"; // => files\ndeclare const Column: any;\nexport class A { @Column owner: C | null; }`,
      "src/b.ts": `import { C } from "./c.js"; // => files\ndeclare const Post: any;\nexport class B { @Post add(...all: C[]) {} }`,
      "src/c.ts": `import "./a.js"; // => files\nimport "./b.js"; // => files\nexport class C {}`,
    },
  },
  "code that is never woven": {
    rules: { clock: "call(Date.now)", base: "call(Base.run)" },
    files: {
      "src/main.ts": `import { Aspect, Before } from "aspect-weaver";
// @noweave
Date.now(); // => clock
class Base { run(): void {} }
export class Sub extends Base { override run(): void { super.run(); } } // => base
@Aspect() export class Timing { @Before("execution(Sub.run)") note(): void { Date.now(); } } // => clock`,
    },
  },
};

for (const typescript of ["5.4", "6", "7"]) {
  describe(`a build rule on TypeScript ${typescript} finds`, () => {
    for (const [title, { rules, files, more = [], ...settings }] of Object.entries(CASES)) {
      it(title, async () => {
        const { places } = await lint(projectWith(rules, files, { typescript, ...settings }));
        expect(places).to.deep.equal([...markedPlaces(files), ...more].sort());
      });
    }
  });
}

describe("a rule's message", () => {
  const notesOf = async ({ rules, files }, file) =>
    (await lint(projectWith(rules, files, { typescript: "7" }))).diagnostics.find((each) => each.file === file).notes;

  it("shows a shortest cycle", async () => {
    expect(await notesOf(CASES["cycles()"], "src/modules/b/two.ts")).to.deep.equal([
      'uses("src/modules/c/three.ts") matches Rules.folders (src/rules.ts:4).',
      "The cycle: src/modules/b -> src/modules/c -> src/modules/a -> src/modules/b",
    ]);
  });

  it("shows the chain of calls, as explain does where a chain keeps a rule from matching", async () => {
    const { files, rules } = CASES["reaches()"];
    const chain =
      "It reaches: Policy.check (src/lib.ts:2) -> Strict.check (src/lib.ts:4) -> call(lib.authorize(): void) (src/lib.ts:4)";
    const banned = { rules: { no: "execution(byInterface) && reaches(call(authorize))" }, files };
    expect((await notesOf(banned, "src/routes.ts"))[1]).to.equal(chain);
    const { stdout } = await projectWith(rules, files).command("explain", "src/routes.ts:3");
    expect(stdout)
      .to.match(/^rule Rules\.open [^]*Does not match here:/)
      .and.to.include(chain);
  });
});

describe("a rule that checks nothing", () => {
  const files = { "src/shop/cart.ts": "export class Cart { add(): void {} }\nexport const limit = 1;" };
  const EMPTY = {
    "uses(Cart.addd)": /names Cart\.addd, but nothing of that name is declared[^]*Did you mean Cart\.add\?/,
    "uses(limt)": /Did you mean limit\?/,
    "uses(Crat+.add)": /Did you mean Cart\?/,
    "uses(Cart+.noSuchMember)": /no such member/,
    "uses(Date.nwo)": /Did you mean Date\.now\?/,
    "uses(shop)": /That is a folder/,
    "uses(src/shpo/**)": /matches no file and no package/,
    "uses(@depricated *)": /no match for this type name: depricated/,
    "execution(*) && !contains(uses(requireAuth))": /names requireAuth/,
    "execution(*) && reaches(call(authorise))": /names authorise/,
    "cycles(src/shop)": /a cycle needs two folders or files[^]*cycles\(src\/shop\/\*\)/,
    "execution(Cart.add) && uses(limit)": /no place is of both[^]*contains\(uses\(limit\)\)/,
    "call(Cart.add) && !contains(uses(limit))": /names no code of this project, and so demands nothing/,
    "cycles(Cart)": /cycles\(\) takes a path/,
    "uses(Cart.add(..))": /without parameters/,
    "execution(*) && contains(cflow(execution(*)))": /only the running program/,
  };
  for (const [pointcut, expected] of Object.entries(EMPTY)) {
    it(`says so: ${pointcut}`, () => {
      const { messages } = weaveFiles({ ...files, "src/rules.ts": rulesFile({ rule: pointcut }) });
      expect(messages.filter((message) => message.startsWith("src/rules.ts")).join("\n")).to.match(expected);
    });
  }

  it("is not one whose names exist and are unused", () => {
    const names = ["Cart.add", "limit", "Date.now", "globalThis.parseInt", "@deprecated *", "shop..*", "legacy*"];
    const rules = Object.fromEntries(
      names.map((name, index) => [`rule${index}`, `uses(${name}) && within(src/main.ts)`]),
    );
    expect(weaveFiles({ ...files, "src/main.ts": "", "src/rules.ts": rulesFile(rules) }).messages).to.deep.equal([]);
  });
});

describe("advice", () => {
  const program = (pointcut) => ({
    "src/main.ts": `import { Aspect, Before, type JoinPoint } from "aspect-weaver";
@Aspect() export class Note { @Before("${pointcut}") note(jp: JoinPoint): void { console.log(jp.signature.name); } }
function store() { return Math.abs(1); }
function save() { store(); }
function idle() {}
save();
idle();`,
  });

  it("selects by contains() and reaches()", async () => {
    expect(await outputOf(program("contains(uses(Math.abs))"))).to.deep.equal(["store"]);
    expect(await outputOf(program("execution(*) && reaches(call(Math.abs))"))).to.deep.equal(["save", "store"]);
  });

  it("cannot pick a use", () => {
    expect(weaveFiles(program("uses(store)")).messages.join()).to.match(
      /is for build rules[^]*contains\(uses\(store\)\)/,
    );
  });
});
