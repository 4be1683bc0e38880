// Functions and promises that get to their place by a roundabout way.
import { expect } from "chai";
import { Scratch } from "../support/scratch.mjs";

const ROUTER = `export type Handler = () => void;
export class Router { get(path: string, handler: Handler) { handler(); } }
export const router = new Router();`;

const aspect = (advice) => `import { AfterReturning, Aspect, Before } from "aspect-weaver";
@Aspect() export class Watch { ${advice} }`;

for (const typescript of ["6", "7"]) {
  describe(`roundabout ways, on TypeScript ${typescript}`, () => {
    const passing = (main, pointcut = "passedto(Router.get)") =>
      Scratch.with(
        {
          "src/router.ts": ROUTER,
          "src/users.ts": `export class Users { list() { console.log("imported"); } } export const users = new Users();`,
          "src/watch.ts": aspect(`@Before("${pointcut}") note() { console.log("advice"); }`),
          "src/main.ts": `import { router, type Handler } from "./router.js";\n${main}`,
        },
        { typescript },
      );

    it("passedto follows Object.assign, patterns, and classes that fit a type without declaring it", async () => {
      const project = passing(`import { users } from "./users.js";
const route: { handler: Handler } = { handler() {} };
Object.assign(route, { handler: () => console.log("assigned") });
router.get("", route.handler);
let listed: Handler = () => {}, named: Handler = () => {};
[listed] = [() => console.log("listed")];
({ named } = { named: () => console.log("named") });
router.get("", listed), router.get("", named);
interface Controller { list(): void }
const register = (controller: Controller) => router.get("", controller.list);
class Orders { list = () => console.log("field"); }
class Unrelated { list() { console.log("unrelated"); } }
register(new Orders()), register(users), new Unrelated().list();`);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      const advised = ["assigned", "listed", "named", "field", "imported"].flatMap((name) => ["advice", name]);
      expect(await project.run()).to.deep.equal([...advised, "unrelated"]);
    });

    it("passedto follows stores under computed keys, through casts and by reflection", async () => {
      const stores = {
        union: `routes["list" as "list" | "other"] = HANDLER;`,
        literal: `routes["list"] = HANDLER;`,
        string: `(routes as any)[String("list")] = HANDLER;`,
        cast: `(routes as any).list = HANDLER;`,
        set: `Reflect.set(routes, "list", HANDLER);`,
        defined: `Object.defineProperty(routes, "list", { value: HANDLER });`,
        copied: `const more = () => ({ list: HANDLER }); Object.assign(routes, more());`,
      };
      const blocks = Object.entries(stores).map(
        ([name, store]) => `{
  const routes = { list() {}, other() {} };
  ${store.replace("HANDLER", `() => console.log("${name}")`)}
  router.get("", routes.list);
}`,
      );
      const project = passing(`${blocks.join("\n")}
const table = { show() {}, [String("show")]: () => console.log("computed") };
router.get("", table.show);
const kept = { list: () => console.log("kept"), other() {} };
kept["other"] = () => console.log("another key");
router.get("", kept.list), kept.other();
class Bound {
  constructor() { for (const key of ["list"]) (this as any)[key] = (this as any)[key].bind(this); }
  list() { console.log("bound"); }
}
router.get("", new Bound().list);`);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      const advised = [...Object.keys(stores), "computed", "kept"].flatMap((name) => ["advice", name]);
      expect(await project.run()).to.deep.equal([...advised, "another key", "advice", "bound"]);
    });

    it("passedto follows what is added to a list or an object that is passed whole", async () => {
      const project = passing(
        `const all = (handlers: Handler[]) => handlers[0]!();
const route = (options: { handler?: Handler }) => options.handler!();
const handlers: Handler[] = [];
handlers[0] = () => console.log("item");
const options: { handler?: Handler } = {};
options.handler = () => console.log("member");
all(handlers), route(options);`,
        "passedto({all,route})",
      );
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["advice", "item", "advice", "member"]);
    });

    it("passedto follows an object through factories, spreads and other names to the type that it is used as", async () => {
      const project = passing(`interface Controller { list(): void }
const register = (controller: Controller) => router.get("", controller.list);
const make = () => ({ list() { console.log("made"); } });
async function load() { return { list() { console.log("awaited"); } }; }
const part = { list() { console.log("spread"); } };
const all = { users: { list() { console.log("nested"); } } };
const first = { list() { console.log("renamed"); } }, second = first;
const unused = () => ({ list() { console.log("unrelated"); } });
register(make()), register(await load()), register({ ...part }), register(all.users), register(second);
unused().list();`);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      const advised = ["made", "awaited", "spread", "nested", "renamed"].flatMap((name) => ["advice", name]);
      expect(await project.run()).to.deep.equal([...advised, "unrelated"]);
    });

    it("passedto follows each of several objects to which the compiler gives one type", async () => {
      const project = passing(`const says = (name: string) => console.log(name);
const users = [{ handler: () => says("users") }], orders = [{ handler: () => says("orders") }];
for (const route of [...users, ...orders]) router.get("", route.handler);
const live = { pay() { says("live"); } }, sandbox = { pay() { says("sandbox"); } };
router.get("", (Math.random() > 2 ? live : sandbox).pay);
function store(isFirst: boolean) { if (isFirst) return { save() { says("first"); } }; return { save() { says("second"); } }; }
router.get("", store(false).save);
for (const { routes } of [{ routes: { show() { says("outer"); } } }, { routes: { show() { says("nested"); } } }]) router.get("", routes.show);
class Old { index() { says("old"); } }
class New { index() { says("new"); } }
class Apart { index() { says("unrelated"); } }
const mount = (controller: Old) => router.get("", controller.index);
mount(new New()), new Apart().index();`);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      const advised = "users orders sandbox second outer nested new".split(" ").flatMap((name) => ["advice", name]);
      expect(await project.run()).to.deep.equal([...advised, "unrelated"]);
    });

    it("passedto follows rows that a module, a callback or a default supplies", async () => {
      const project = passing(`import * as page from "./page.js";
interface Route { handler?: Handler }
const pages = [{ render() { console.log("mapped"); } }];
const routes: Route[] = [page, {}, ...pages.map((each) => ({ handler: each.render })).filter(Boolean)];
const missing = () => console.log("default");
for (const { handler = missing } of routes) router.get("", handler);`).write({
        "src/page.ts": `export function handler() { console.log("module"); }`,
      });
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["module", "default", "mapped"].flatMap((name) => ["advice", name]));
    });

    it("passedto picks no namesake that the handler only calls", async () => {
      const project = passing(`class Service { list() { console.log("service"); } find() {} }
class Controller { constructor(private service: Service) {} list() { this.service.list(); } }
const service = new Service(), controller = new Controller(service);
export const providers = [service, controller];
[controller].forEach((each) => router.get("", each.list.bind(each)));
interface Version { show(): void }
const first: Version = { show() { console.log("first"); } };
const second: Version = { ...first, show() { first.show(); } };
router.get("", second.show);
type Task = { kind: "route"; run: Handler } | { kind: "job"; run: Handler };
const tasks: Task[] = [{ kind: "route", run: () => console.log("route") }, { kind: "job", run: () => console.log("job") }];
for (const task of tasks) task.kind === "route" ? router.get("", task.run) : task.run();
class Rebound {
  constructor() { for (const key of ["index"] as const) { const own = this[key].bind(this); this[key] = () => own(); } }
  index() { console.log("rebound"); }
}
router.get("", new Rebound().index);`);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect((await project.run()).join(" ")).to.equal("advice service advice first advice route job advice rebound");
    });

    const SERVER = `export interface Request { id?: string }
export interface Reply { send(value: unknown): void }
export type Route = (request: Request, reply: Reply, next: () => void) => void;
export const serve = (...routes: Route[]) => routes.at(-1)!({}, { send: (value) => console.log(String(value)) }, () => {});`;
    const serving = (main) =>
      Scratch.with(
        {
          "src/server.ts": SERVER,
          "src/library.d.ts": `import type { Request, Reply, Route } from "./server.js";
export function caught(route: (request: Request, reply: Reply) => Promise<void>): Route;
export function action<I>(run: (input: I) => unknown): Route;
export function profile(find: (id: string) => string): Route;
export function account(options: { find(id: string): string }): Route;
export function spread<T = string>(route: (...args: Parameters<Typed<T>>) => void | Promise<void>): Route;
interface Typed<T> { (request: Request & { body?: T }, reply: Reply, next: () => void): void }
export function scoped(route: (context: { reply: Reply }) => void): Route;
export function removal(remove: (id: string) => void): Route;
export function cors(options?: { origin?: string | ((origin: string) => string); handler?: Route }): Route;
export function merge<A, B>(first: A, second: B): A & B;
export const context: { bind<T>(scope: object, target: T): T };`,
          "src/watch.ts": `import { Aspect, Before, type JoinPoint } from "aspect-weaver";
@Aspect() export class Watch { @Before("passedto(serve)") note(jp: JoinPoint) { console.log("@" + jp.signature.name); } }`,
          "src/main.ts": `import { serve, type Reply, type Request, type Route } from "./server.js";\n${main}`,
        },
        { typescript },
      );

    it("passedto picks what a factory makes, and not the function that the factory is given", async () => {
      const project = serving(`function find(id: string) { return "user"; }
const load = () => "config", audit = (request: Request) => {}, userOf = (request: Request, reply: Reply) => "ann";
class Service { constructor(readonly find: (id: string) => string) {} }
const wrap = (route: Route): Route => (...args) => route(...args);
const branch = (get: typeof find): Route => (request, reply) => reply.send(request.id ? get(request.id) : "none");
const always = (get: typeof find): Route => (_, reply) => reply.send(get("1"));
const fitting = (get: () => string): Route => (_, reply) => reply.send(get());
const audited = (note: typeof audit): Route => (request, reply) => { if (request.id) note(request); reply.send("ok"); };
const asking = (get: typeof userOf): Route => (request, reply) => reply.send(request.id && get(request, reply));
const generic = <T>(get: (id: string) => T): Route => (request, reply) => { if (!request.id) return reply.send("all"); get(request.id); };
function served(get: typeof find): Route { const service = new Service(get); return (_, reply) => reply.send(service.find("1")); }
const nested = (get: typeof find) => wrap((request, reply) => reply.send(request.id && get(request.id)));
const untyped = (get: any): Route => (request, reply) => { if (request.id) get(request.id); };
const logging = (log: (...args: unknown[]) => void): Route => (request, reply) => { if (request.id) log(request, reply); reply.send("logged"); };
const catching = (onError: Route): Route => (request, reply, next) => { try { reply.send("fine"); } catch { onError(request, reply, next); } };
const later = <T>(get: (id: T) => void): Route => (request) => { if (request.id) Promise.resolve(request.id as T).then(get); };
const either = (route: Route): Route => (Math.PI > 4 ? route : (_, reply) => reply.send("off"));
serve(branch(find)), serve(wrap(always((id) => id))), serve(fitting(load)), serve(audited(audit)), serve(asking(userOf));
serve(generic(find)), serve(served(find)), serve(nested(find)), serve(untyped(find));
serve(logging(() => {})), serve(catching(() => {})), serve(later(find)), serve(either(() => {}));
find("by a job"), load(), audit({});`);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect((await project.run()).join(" ")).to.equal(
        "@branch() none @always() 1 @fitting() config @audited() ok @asking() undefined " +
          "@generic() all @served() user @nested() undefined @untyped() " +
          "@logging() logged @catching() fine @later() @either() off",
      );
    });

    it("passedto picks the function inside a wrapper or an adapter, and no dependency beside it", async () => {
      const project = serving(`const caught = (route: (request: Request, reply: Reply) => Promise<void>): Route =>
  (request, reply, next) => void route(request, reply).catch(next);
const retried = <F extends (...args: any[]) => unknown>(work: F) => function (this: unknown, ...args: unknown[]) { return work.apply(this, args); } as F;
const allowed = (test: (request: Request) => boolean, route: Route): Route => (request, reply, next) => { if (test(request)) route(request, reply, next); };
const action = <I, O>(run: (input: I) => O): Route => (request, reply) => { if (request.id === "") return; reply.send(run(request as I)); };
const json = (run: (context: { request: Request }) => unknown): Route => (request, reply) => reply.send(run({ request }));
const withUser = (route: (user: string, request: Request, reply: Reply) => void): Route => (request, reply) => route("ann", request, reply);
const both = (route: Route) => retried(allowed(anyone, route));
const chain = (...routes: Route[]): Route => (...args) => routes.forEach((route) => route(...args));
const role = (name: string) => (route: Route): Route => route;
function anyone() { return true; }
async function a() {} function b() {} function c() {} function d(input: { name: string }) { return 1; } function e() { return 2; }
function f() {} function g() {} function h() {} function i() {}
serve(caught(a)), serve(retried(b)), serve(allowed(anyone, c)), serve(action(d)), serve(json(e));
serve(withUser(f)), serve(both(g)), serve(chain(h)), serve(role("admin")(i));`);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect((await project.run()).join(" ")).to.equal("@a @b @c @d 1 @e 2 @f @g @h @i");
    });

    it("passedto tells of a library's factory, and of an adapter whose function it cannot follow", async () => {
      const project = serving(`import { account, action, caught, profile } from "./library.js";
const find = (id: string) => id, table = new Map([["a", find]]);
const adapt = <I>(run: (input: I) => unknown): Route => (request) => run(request as I);
serve(caught(async () => {})), serve(action(find));
serve(profile(find)), serve(account({ find })), serve(adapt(table.get("a")!));`);
      const lost = (await project.weave()).output.match(/(?<=cannot tell which function ).*(?= is)/g);
      expect(lost).to.deep.equal(["profile(find)", "account({ find })", 'table.get("a")']);
    });

    const LIBRARY = `export const spread = (route) => (...args) => route(...args);
export const scoped = (route) => (_, reply) => route({ reply });
export const cors = (options) => options?.handler ?? (() => {});
export const context = { bind: (_, target) => target };`;
    const served = async (main) => {
      const project = serving(main);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      return (await project.write({ "dist/library.js": LIBRARY }).run()).join(" ");
    };

    it("passedto picks the function inside a library's wrapper, and no hook in the options of its middleware", async () => {
      const output = await served(`import { cors, scoped, spread } from "./library.js";
async function a() {} function b() {} function c() {} function d() {} function e() {}
function origin(name: string) { return name; }
const logged = (route: Route): Route => (...args) => route(...args);
serve(spread(a)), serve(scoped(b)), serve(cors({ origin }), c), serve(cors({ handler: d })), serve(logged(cors()), logged(e));
origin("");`);
      expect(output).to.equal("@a @b @c @d @e");
    });

    it("passedto tells of a route that ends in a library's code, and of an object that a library has merged", async () => {
      const project = serving(`import { cors, merge, removal } from "./library.js";
const logged = (name: string, route: Route | undefined): Route => (...args) => route?.(...args);
const mount = (options: { handler: Route }) => {};
serve(() => {}), serve(removal(() => {})), serve(cors({ origin: String })), serve(cors({ origin: (a) => a }));
serve(logged("", cors())), serve(logged("", undefined)), mount(merge({}, { handler() {} }));`).write({
        "src/watch.ts": aspect(`@Before("passedto({serve,mount})") note() {}`),
      });
      const lost = (await project.weave()).output.match(/(?<=cannot tell which function ).*(?= is)/g);
      expect(lost).to.deep.equal([
        "removal(() => {})",
        "cors({ origin: (a) => a })",
        'logged("", cors())',
        'logged("", undefined)',
        "merge({}, { handler() {} })",
      ]);
    });

    it("passedto takes no factory for an adapter, where its function may run never or several times", async () => {
      const output = await served(`const any = (value?: unknown): any => value;
const list = <T>(rows: T[], show: (row: T) => unknown): Route => (_, reply) => reply.send(rows.map(show));
const each = <T>(rows: T[], show: (row: T) => unknown): Route => (_, reply) => reply.send(rows.map((row) => show(row)));
const cached = <T>(load: () => T, value?: T): Route => (_, reply) => reply.send((value ??= load()));
const safe = (report: (error: unknown) => unknown): Route => () => void Promise.resolve().catch((error) => report(error));
const told = (report: Route): Route => (...args) => void Promise.resolve().catch(() => report(...args));
const twice = (show: (value: number) => unknown): Route => (_, reply) => reply.send([show(1), show(2)]);
const looped = (step: () => unknown): Route => () => { for (let left = 2; left > 0; left--) step(); };
const strict = (find: () => unknown): Route => (request) => { if (!request.id) throw new Error(); find(); };
serve(list([1, 2], any)), serve(each([1, 2], any)), serve(cached(any, 3)), serve(safe(any)), serve(told(any));
serve(twice(any)), serve(looped(any));
try { serve(strict(any)); } catch {}`);
      expect(output).to.equal("@list() 1,2 @each() 1,2 @cached() 3 @safe() @told() @twice() 1,2 @looped() @strict()");
    });

    it("passedto picks one function of a wrapper that calls several", async () => {
      const output = await served(`type Hook = (request: Request, reply: Reply) => void;
const guarded = (check: Hook, route: Route): Route => (request, reply, next) => { check(request, reply); route(request, reply, next); };
const logged = (route: Route, log: Hook = () => {}): Route => (request, reply, next) => { route(request, reply, next); log(request, reply); };
const both = (first: Route, second: Route): Route => (...args) => { first(...args); second(...args); };
const behind = (route: Route) => both(hook, route);
const traced = (route: Route, log: Hook): Route => (Math.PI > 4 ? route : (request, reply, next) => { log(request, reply); route(request, reply, next); });
function hook() {} function a() {} function b() {} function c() {} function d() {}
serve(guarded(hook, a)), serve(logged(b, hook)), serve(logged(c)), serve(both(hook, () => {})), serve(behind(() => {})), serve(traced(d, hook));`);
      expect(output).to.equal("@a @b @c @both() @both() @d");
    });

    it("passedto picks what a wrapper puts in place of its function, and nothing that runs that function", async () => {
      const output =
        await served(`function off() {} function home() {} function closed() {} function a() {} function b() {} function c() {}
const feature = (isOn: boolean, route: Route): Route => { if (!isOn) return () => {}; return (...args) => route(...args); };
const named = (isOn: boolean, route: Route): Route => { const run: Route = (...args) => route(...args); return isOn ? (...args) => run(...args) : off; };
const page = (route: Route = home): Route => (...args) => route(...args);
const optional = (route?: Route): Route => (...args) => route?.(...args);
const limited = (onLimit: Route = () => {}): Route => (...args) => { if (args[0].id) return onLimit(...args); };
const swapped = (route: Route): Route => { if (Math.PI < 4) route = closed; return route; };
serve(feature(false, a)), serve(feature(true, a)), serve(named(false, b)), serve(named(true, b));
serve(page()), serve(page(c)), serve(optional()), serve(optional(() => {})), serve(swapped(a)), serve(limited());`);
      expect(output).to.equal("@feature() @a @off @b @home @c @optional() @optional() @closed @limited()");
    });

    it("passedto tells a method named bind from that of functions", async () => {
      const output = await served(`import { context } from "./library.js";
class Controller { show() {} static bind(route: Route): Route { return route; } bind(route: Route): Route { return route.bind(this); } }
const controller = new Controller();
function a() {} function b() {}
serve(controller.bind(controller.show)), serve(Controller.bind(a)), serve(context.bind({}, b));`);
      expect(output).to.equal("@show @a @b");
    });

    it("passedto follows an object that is copied or frozen", async () => {
      const project = passing(
        `const route = (options: { handler: Handler }) => options.handler();
const defaults = () => ({ method: "GET" });
route(Object.assign({}, defaults(), { handler: () => console.log("copied") }));
route(Object.freeze({ handler: () => console.log("frozen") }));`,
        "passedto(route)",
      );
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["advice", "copied", "advice", "frozen"]);
    });

    it("passedto follows an object through every form of import and export, and at any depth", async () => {
      const object = (name) => `{ list() { console.log("${name}"); } }`;
      const project = passing(`import { renamed as other, listed, short } from "./objects.js";
import * as whole from "./objects.js";
import * as group from "./group.js";
import literal from "./literal.js";
import named from "./named.js";
import make from "./make.js";
import { passedOn, twice } from "./barrel.js";
interface Controller { list(): void }
const register = (controller: Controller) => router.get("", controller.list);
const deep = { a: { b: { c: { d: { e: { f: ${object("deep")} } } } } } };
const mount = (tree: { a: { b: { c: { d: { e: { f: Controller } } } } } }) => register(tree.a.b.c.d.e.f);
const { loaded } = await import("./objects.js");
const [first] = [${object("first")}];
let late; late = ${object("late")};
const inner = ${object("shorthand")}, outer = { inner };
register(${object("known")}), register(other), register(listed), register(whole.member), register(literal), register(named);
register(make()), register(passedOn), register(twice), mount(deep), register(loaded), register(first!), register(late), register(outer.inner);
for (const each of Object.values(group)) register(each);
short.list();`).write({
        "src/objects.ts": `${["renamed", "member", "original", "loaded", "short"].map((name) => `export const ${name} = ${object(name)};`).join("\n")}
const local = ${object("listed")}; export { local as listed };`,
        "src/group.ts": `export const grouped = ${object("grouped")};`,
        "src/literal.ts": `export default ${object("literal")};`,
        "src/named.ts": `const own = ${object("named")}; export default own;`,
        "src/make.ts": `export default function () { return ${object("made")}; }`,
        "src/twice.ts": `export default ${object("twice")};`,
        "src/barrel.ts": `export { original as passedOn } from "./objects.js"; export { default as twice } from "./twice.js";`,
      });
      expect(await project.weave()).to.include({ status: 0, output: "" });
      const names =
        "known renamed listed member literal named made original twice deep loaded first late shorthand grouped";
      expect(await project.run()).to.deep.equal([...names.split(" ").flatMap((name) => ["advice", name]), "short"]);
    });

    it("passedto follows an object through CommonJS exports", async () => {
      const object = (name) => `{ list() { console.log("${name}"); } }`;
      const project = Scratch.with(
        {
          "src/router.ts": ROUTER,
          "src/watch.ts": aspect(`@Before("passedto(Router.get)") note() { console.log("advice"); }`),
          "src/whole.cjs": `module.exports = ${object("whole")};`,
          "src/member.cjs": `exports.member = ${object("member")};`,
          "src/listed.cjs": `const listed = ${object("listed")}; module.exports = { listed };`,
          "src/named.cjs": `const own = ${object("named")}; module.exports = own;`,
          "src/assigned.cts": `export = ${object("assigned")};`,
          "src/all.cjs": `const named = require("./named.cjs"), { listed: other } = require("./listed.cjs");
exports.first = () => named; exports.second = () => other;`,
          "src/main.ts": `import { router } from "./router.js";
import whole from "./whole.cjs";
import * as members from "./member.cjs";
import assigned from "./assigned.cjs";
import { first, second } from "./all.cjs";
const register = (controller: { list(): void }) => router.get("", controller.list);
register(${object("known")}), register(whole), register(members["member"]), register(assigned), register(first()), register(second());`,
        },
        { typescript, compilerOptions: { allowJs: true } },
      );
      expect(await project.weave()).to.include({ status: 0, output: "" });
      const advised = "known whole member assigned named listed".split(" ").flatMap((name) => ["advice", name]);
      expect(await project.run()).to.deep.equal(advised);
    });

    it("passedto follows an object through generic functions and containers", async () => {
      const object = (name) => `{ list() { console.log("${name}"); }, ${name}: 1 }`;
      const project = passing(`interface Controller { list(): void }
const register = (controller: Controller) => router.get("", controller.list);
const define = <T>(value: T): T => value;
const defined = define(${object("defined")}), items = [${object("item")}], rows = [${object("row")}];
const map = new Map([["a", ${object("mapped")}]]), table = { a: ${object("entry")} }, later = Promise.resolve(${object("later")});
register({ list: () => console.log("known") }), register(defined), register(items.at(0)!), rows.forEach((each) => register(each));
register(map.get("a")!);
for (const [, each] of Object.entries(table)) register(each);
await later.then((each) => register(each));
const cast = ${object("cast")}, loose = (value: any) => register(value);
const bounded = <T extends Controller>(value: T) => router.get("", value.list);
register(cast as unknown as Controller), loose(${object("loose")}), bounded(${object("bounded")});
define(${object("unrelated")}).list();`);
      expect(await project.weave()).to.include({ status: 0, output: "" });
      const advised = "known defined item row mapped entry later cast loose bounded"
        .split(" ")
        .flatMap((name) => ["advice", name]);
      expect(await project.run()).to.deep.equal([...advised, "unrelated"]);
    });

    for (const kind of ["execution", "call"]) {
      it(`after advice at the ${kind} leaves a promise alone that a caller has handled or stored`, async () => {
        const project = Scratch.with(
          {
            "src/watch.ts": aspect(`@AfterReturning("${kind}(*.keep*) || ${kind}(keep*)") note() {}`),
            "src/tracker.ts": `export interface Tracks { keepByType(job: Promise<void>): Promise<void> }
export class Tracker implements Tracks {
  keep(job: Promise<void>) { return job; }
  keepByType(job: Promise<void>) { return job; }
  keepField = (job: Promise<void>) => job;
  keepResult(work: () => Promise<void>) { return work(); }
  keepRelayed<T>(job: T) { return this.#same(job); }
  keepStored(job: Promise<void>) { return job; }
  keepNew(job: Promise<void>) { return job; }
  keepApplied(job: Promise<void>) { return job; }
  keepSpread(name: string, job: Promise<void>) { return job; }
  #same<T>(job: T) { return job; }
}
export function keepPlain(job: Promise<void>) { return job; }`,
            "src/main.ts": `import { keepPlain as plain, Tracker, type Tracks } from "./tracker.js";
(globalThis as any).process.on("unhandledRejection", (error: Error) => console.log("unhandled", error.message));
const fail = (name: string) => Promise.reject<void>(new Error(name));
function handled() { const job = fail("handled"); job.catch(() => {}); return job; }
const tracker = new Tracker(), tracks: Tracks = tracker, state = { job: Promise.resolve() };
const job = fail("top");
job.catch(() => {});
const relay = (given: Promise<void>) => void tracker.keepField(given);
tracker.keep(job), tracks.keepByType(handled()), relay(handled()), tracker.keepResult(handled);
tracker.keepRelayed(handled()), plain(handled());
const forward = (...args: [Promise<void>]) => void tracker.keepSpread("", ...args);
tracker.keepApplied.apply(tracker, [handled()]), forward(handled());
console.log(tracker.keepStored(state.job) === state.job);
const ignored = fail("named");
tracker.keepNew(ignored), tracker.keepNew(fail("direct"));`,
          },
          { typescript },
        );
        expect(await project.weave()).to.include({ status: 0, output: "" });
        expect(await project.run()).to.deep.equal(["true", "unhandled named", "unhandled direct"]);
      });
    }

    it("a flow leaves a handled promise alone behind a parameter, a prop or a listed function", async () => {
      const project = Scratch.with(
        {
          "src/watch.ts": aspect(`@Before("execution(fail) && cflow(execution({run,click,viaType}))") note() {}`),
          "src/main.tsx": `const h = (component: (props: any) => unknown, props: object) => component(props);
const fail = () => Promise.reject(new Error("offline"));
function save() { const request = fail(); request.catch(() => console.log("handled")); return request; }
function run<T>(work: () => T): T { return work(); }
function Form({ onSave }: { onSave: () => Promise<void> }) { const click = () => onSave(); click(); return null; }
interface Saver { save(): Promise<void> }
const saver: Saver = { save };
const viaType = () => saver.save();
run(() => save()), viaType(), <Form onSave={save} />;
export {};`,
        },
        { typescript, compilerOptions: { jsx: "react", jsxFactory: "h" } },
      );
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["handled", "handled", "handled"]);
    });

    it("passedto leaves a wrapper's own function alone where it cannot tell what is wrapped", async () => {
      const project = passing(`const wrap = (handler: Handler): Handler => () => handler();
const table = new Map([["a", () => console.log("lost")]]);
router.get("", wrap(table.get("a")!));
router.get("", wrap(() => console.log("known")));`);
      expect((await project.weave()).output).to.include('cannot tell which function table.get("a") is');
      expect(await project.run()).to.deep.equal(["lost", "advice", "known"]);
    });

    it("passedto tells of a table that may replace a handler, and of a call through a cast", async () => {
      const { output } =
        await passing(`const crud = (overrides: Record<string, Handler>) => ({ list() {}, ...overrides });
router.get("", crud({ list() {} }).list);
(router as any)["GET".toLowerCase()]("", () => {});`).weave();
      expect(output).to.include("|| passedto(crud)");
      expect(output).to.include('cannot tell which functions (router as any)["GET".toLowerCase()] is given');
    });

    it("passedto tells of a member of a type that nothing is known to implement", async () => {
      const project = passing(`router.get("", () => {});
const make = () => ({ show() {} });
const register = (controller: { show(): void }) => router.get("", controller.show);
register(new Map<string, any>([["a", make()]]).get("a"));`);
      expect((await project.weave()).output).to.include("cannot tell which function controller.show is");
    });

    it("passedto tells of an object that a library holds without its type, until that is given one", async () => {
      const projectWith = (satisfies, implemented) =>
        passing(`interface Controller { show(): void }
const register = (controller: Controller) => router.get("", controller.show);
const services = new Map<string, any>();
services.set("literal", { show() { console.log("literal"); } } ${satisfies});
class Injected ${implemented} { show() { console.log("injected"); } }
services.set("class", Injected);
class Unrelated { show() { console.log("unrelated"); } }
register({ show: () => console.log("known") }), register(services.get("literal")), register(new (services.get("class"))());
new Unrelated().show();`);
      const { output } = await projectWith("", "").weave();
      expect(output.match(/(?<=controller\.show may be show at src\/main\.ts:)\d+/g)).to.deep.equal(["5", "6"]);
      const project = projectWith("satisfies Controller", "implements Controller");
      expect(await project.weave()).to.include({ status: 0, output: "" });
      const advised = ["known", "literal", "injected"].flatMap((name) => ["advice", name]);
      expect(await project.run()).to.deep.equal([...advised, "unrelated"]);
    });

    it("passedto picks the function inside a wrapper that keeps `next`, and inside a component that renders it", async () => {
      const project = Scratch.with(
        {
          "src/watch.ts": aspect(`@Before("passedto(use)") note() { console.log("advice"); }`),
          "src/main.tsx": `declare global { namespace JSX { interface Element { made: true } type ElementType = (props: any) => unknown } }
const h = (render: (props: object) => unknown, props: object): JSX.Element => (render(props), { made: true });
function use<F>(code: F) { return code; }
type Context = { isGuest: boolean };
const withUser = (handle: (context: Context) => void) => (context: Context, next: () => void) => {
  if (context.isGuest) return next();
  handle(context);
};
const show = (_: Context) => console.log("show");
use(show), use(withUser(show))({ isGuest: false }, () => {});
const withTheme = <P extends object>(Inner: (props: P) => string) => (props: P) => (props ? <Inner {...props} /> : null);
const Card = (_: { id: number }) => (console.log("card"), "");
use(Card), use(withTheme(Card))({ id: 1 });
export {};`,
        },
        { typescript, compilerOptions: { jsx: "react", jsxFactory: "h" } },
      );
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["advice", "show", "advice", "card"]);
    });

    it("passedto tells of a method that is taken from its object", async () => {
      const main = `router.get("", () => {});
const get = router.get.bind(router);
get("", () => console.log("bound"));`;
      const { output } = await passing(`${main}\nrouter.get.call(router, "", () => {});`).weave();
      expect(output.match(/cannot tell which functions router\.get\.\w+/g)).to.have.length(2);
      expect(output).to.include("|| passedto(get)");
      const project = passing(main, "passedto(Router.get) || passedto(get)");
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["advice", "advice", "bound"]);
    });

    it("a flow leaves a stored promise alone, and lasts as long as that of a generic function's callback", async () => {
      const project = Scratch.with(
        {
          "src/watch.ts": aspect(
            `@Before("execution(step) && cflow(execution({load,asAdmin,giveBack}))") note() { console.log("in flow"); }`,
          ),
          "src/main.ts": `const step = (name: string) => console.log(name);
let pending: Promise<void> | undefined;
function load() { return (pending ??= Promise.resolve().then(() => step("loads"))); }
function asAdmin<T>(work: () => T): T { return work(); }
function giveBack<T>(value: T): T { return value; }
console.log(load() === pending, giveBack(pending) === pending);
await pending;
await asAdmin(async () => { await null; step("works"); });
step("outside");`,
        },
        { typescript },
      );
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["true true", "in flow", "loads", "in flow", "works", "outside"]);
    });

    it("after advice leaves a stored promise alone behind a structural type or a pattern", async () => {
      const project = Scratch.with(
        {
          "src/watch.ts": aspect(`@AfterReturning("execution(via*)") note() {}`),
          "src/main.ts": `const stored = Promise.resolve(1);
class Source { load() { return stored; } }
const literal = { read: () => stored };
interface Loads { load(): Promise<number> }
const { read } = literal;
const viaType = (source: Loads) => source.load();
const viaLiteral = (source: { read: () => Promise<number> }) => source.read();
const viaPattern = () => read();
console.log([viaType(new Source()), viaLiteral(literal), viaPattern()].map((each) => each === stored).join());`,
        },
        { typescript },
      );
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal(["true,true,true"]);
    });
  });
}
