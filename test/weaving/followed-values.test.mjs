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
register([make()].at(0)!);`);
      expect((await project.weave()).output).to.include("cannot tell which function controller.show is");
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
