// What holds for all the markers that come with the package.
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { expect } from "chai";
import { linesOf, projectWith } from "../support/built-in.mjs";

const IMPORTS = `import { Cached, Evicts } from "aspect-weaver/aspects/cache";
import { Authorized, useAuthorizer, Validated } from "aspect-weaver/aspects/guard";
import { Logged, useLogger } from "aspect-weaver/aspects/log";
import { CircuitBreaker, Retry, Timeout } from "aspect-weaver/aspects/resilience";
import { Timed, Traced } from "aspect-weaver/aspects/telemetry";
import { Transactional, useTransactions } from "aspect-weaver/aspects/transaction";`;

function withoutLibraries(settings) {
  const source = `import { Cached } from "aspect-weaver/aspects/cache";
class A { @Cached() one() { return 1; } }
async function main() { say(new A().one()); }`;
  const project = projectWith(source, settings);
  rmSync(project.path("node_modules/aspect-weaver"));
  project.installWeaver();
  return project;
}

const install = (project) => project.link("lru-cache", new URL("../../node_modules/lru-cache", import.meta.url));

describe("the markers that come with the package", () => {
  const SET_UPS = [
    { typescript: "7", type: "module" },
    { typescript: "6", type: "commonjs", compilerOptions: { experimentalDecorators: true } },
    { typescript: "5.4", type: "commonjs" },
  ];
  for (const settings of SET_UPS) {
    it(`nest in their own order, however they are written (${settings.typescript}, ${settings.type})`, async () => {
      const source = `${IMPORTS}
let runs = 0;
class Orders {
  @Transactional() @Retry({ delayMs: 1 }) @Cached() @Authorized("clerk") @Logged() @Traced() @Timed()
  async total() { if (++runs === 1) throw new Error("deadlock"); return runs; }
}
async function main() {
  let isAllowed = true;
  const log = (fields: object, message: string) => say(message);
  useLogger({ info: log, error: log });
  useAuthorizer(() => (say("authorize"), isAllowed));
  useTransactions((work) => (say("begin"), work({})));
  const orders = new Orders();
  say(await orders.total(), await orders.total());
  isAllowed = false;
  await failure(() => orders.total());
}`;
      const call = (...inner) => ["Orders.total called", "authorize", ...inner];
      expect(await linesOf(source, settings)).to.deep.equal([
        ...call("begin", "begin", "Orders.total returned"),
        ...call("Orders.total returned", "2 2"),
        ...call("Orders.total threw"),
      ]);
    });
  }

  it("keep memory level over a million calls", async () => {
    const project = projectWith(`${IMPORTS}
import { setImmediate as turn } from "node:timers/promises";
class Orders {
  @Traced() @Timed() @Logged() @Authorized() @Cached({ name: "orders", max: 100 }) @Retry() @CircuitBreaker() @Timeout({ ms: 1e6 }) @Transactional()
  async find(id: number) { return { id }; }
  @Evicts({ name: "orders", key: (id: number) => id }) save(id: number) {}
}
async function main() {
  useLogger({ info() {}, error() {} });
  useAuthorizer(() => true);
  useTransactions((work) => work({}));
  const sizes: number[] = [];
  for (let round = 0; round < 1000; round++) {
    const orders = new Orders();
    for (let call = 0; call < 1000; call++) await (call % 10 ? orders.find(round * 100 + Math.floor(call / 10)) : orders.save(round * 100 + call / 10));
    await turn();
    if (round === 99 || round === 999) gc!(), sizes.push(process.memoryUsage().heapUsed);
  }
  say(sizes[1]! - sizes[0]!);
}`);
    expect(await project.weave()).to.include({ status: 0, output: "" });
    const [growth] = await project.run("dist/main.js", "--expose-gc");
    expect(Number(growth)).to.be.below(500_000);
  });

  it("reach a class's own public methods and its subclasses', and a method's own use comes first", async () => {
    const lines = await linesOf(`import { Logged, useLogger } from "aspect-weaver/aspects/log";
class Root { inherited() {} }
@Logged() class Base extends Root {
  own() { this.hidden(); this.#secret(); return this.size; }
  @Logged({ level: "warn" }) loud() {}
  private hidden() {}
  #secret() {}
  get size() { return 1; }
}
class Sub extends Base { added() {} override loud() {} }
async function main() {
  const at = (level: string) => (fields: object, message: string) => message.endsWith("called") && say(level, message);
  useLogger({ info: at("info"), warn: at("warn"), error: at("error") });
  const sub = new Sub();
  sub.inherited(); sub.own(); sub.added(); sub.loud();
}`);
    expect(lines).to.deep.equal(["info Base.own called", "info Sub.added called", "warn Sub.loud called"]);
  });

  it("go on functions, callbacks and calls through annotate", async () => {
    const annotate = [
      { pointcut: "execution(* square(..))", with: "aspect-weaver/aspects/cache#Cached", args: [{ max: 5 }] },
      { pointcut: "call(* flaky(..))", with: "aspect-weaver/aspects/resilience#Retry", args: [{ delayMs: 1 }] },
      { pointcut: "passedto(* route(..))", with: "aspect-weaver/aspects/guard#Authorized", args: ["admin"] },
    ];
    const source = `let runs = 0;
function square(n: number) { say("square runs"); return n * n; }
async function flaky() { if (++runs < 3) throw new Error("again"); return runs; }
function route(handler: () => void) { return handler; }
async function main() {
  say(square(3), square(3), await flaky());
  say((await failure(route(() => say("must not run")))).split(":")[0]);
}`;
    const lines = await linesOf(source, { files: { "weaver.config.json": { annotate } } });
    expect(lines).to.deep.equal(["square runs", "9 9 3", "AuthorizationError"]);
  });

  for (const typescript of ["6", "7"]) {
    it(`are a build error with a wrong option in the config, on TypeScript ${typescript}`, async () => {
      const uses = [
        ["cache#Cached", { max: "10" }, 'the "max" of Cached cannot be "10"'],
        ["cache#Cached", { ttl: 5 }, 'Cached has no option "ttl"'],
        ["cache#Cached", { key: {} }, 'the "key" of Cached cannot be {}'],
        ["cache#Cached", 5, "Cached cannot take the arguments [5]"],
        ["resilience#Timeout", {}, 'Timeout needs the option "ms"'],
        ["log#Logged", { redact: [1] }, 'the "redact" of Logged cannot be [1]'],
        ["log#Logged", { level: "loud" }, 'the "level" of Logged cannot be "loud"'],
        ["guard#Validated", {}, "Validated cannot take the arguments [{}]"],
        ["log#Logged", { level: "warn", redact: ["pin"] }],
        ["telemetry#Traced", { attributes: { team: "shop" }, args: true }],
      ];
      const annotate = uses.map(([name, options]) => ({
        with: `aspect-weaver/aspects/${name}`,
        pointcut: "execution(main)",
        args: [options],
      }));
      const files = { "weaver.config.json": { annotate } };
      const { status, output } = await projectWith("async function main() {}", { typescript, files }).weave();
      expect(status).to.equal(1);
      expect(output.match(/(?<=^weaver.config.json\S+ error TS\d+: ).*/gm)).to.deep.equal(
        uses.flatMap(([, , problem]) => problem ?? []),
      );
    });
  }

  it("refuse a wrong option when the class is defined", async () => {
    const MISTAKES = {
      "Retry({ attempts: 0 })": 'The "attempts" of @Retry must be a whole number from 1 up.',
      "Timeout({ ms: NaN })": 'The "ms" of @Timeout must be a number of milliseconds from 1 to 2147483647.',
      "CircuitBreaker({ failures: 1.5 })": 'The "failures" of @CircuitBreaker must be a whole number from 1 up.',
      "Cached({ ttl: 5 } as never)":
        '@Cached has no option "ttl". It has: name, ttlMs, max, key, scope, copy, store, codec.',
      "Evicts({ name: String() })": 'The "name" of @Evicts must be a string that is not empty.',
      'Traced("name" as never)': "@Traced takes one object of options: @Traced({ ... })",
      'Logged({ redact: "pin" as never })': 'The "redact" of @Logged must be a list of names.',
      "Authorized(undefined as never)": '@Authorized takes strings: @Authorized("admin")',
      "Validated({} as never)": "@Validated takes a Standard Schema, as zod and Valibot make them, for each argument.",
      'Transactional({ propagation: "new" as never })':
        'The "propagation" of @Transactional must be one of required, requiresNew, nested, mandatory, supports, notSupported, never.',
    };
    const tries = Object.keys(MISTAKES).map(
      (use, index) =>
        `try { class C${index} { @${use} async run(value: unknown) {} } } catch (error) { console.log(String(error)); }`,
    );
    expect(await linesOf(`${IMPORTS}\n${tries.join("\n")}\nfunction main() {}`)).to.deep.equal(
      Object.values(MISTAKES).map((message) => `TypeError: ${message}`),
    );
  });

  it("are a build error on a member that returns no promise, if they need one", async () => {
    const { status, output } = await projectWith(`import { Retry } from "aspect-weaver/aspects/resilience";
import { Transactional } from "aspect-weaver/aspects/transaction";
class A { @Retry() now() { return 1; } }
@Transactional() class B { async fine() {} count() { return 1; } }
async function main() {}`).weave();
    expect(status).to.equal(1);
    expect(output.match(/^src\S+ error TS\d+/gm)).to.deep.equal([
      "src/main.ts(3,20): error TS91122",
      "src/main.ts(4,44): error TS91122",
    ]);
    expect(output).to.include("Make it async, or move the marker from its class");
  });

  it("are a build error where they cannot be woven", async () => {
    const { status, output } = await projectWith(`import { Authorized } from "aspect-weaver/aspects/guard";
function main(role = "admin") { return class { @Authorized(role) remove() {} }; }`).weave();
    expect(status).to.equal(1);
    expect(output).to.match(
      /^src\/main.ts\(2,66\): error TS91124: @Authorized cannot take effect on remove\n.*use literals/,
    );
  });

  it("are a build error where they would have no effect, whatever the lint levels", async () => {
    const { status, output } = await projectWith(`import { Authorized } from "aspect-weaver/aspects/guard";
import { Logged } from "aspect-weaver/aspects/log"; class Crud { remove() {} }
@Logged() class Users extends Crud {}
class Settings { @Authorized() key = 1; }
@Authorized() abstract class Base {}
function main() {}`).weave("--Xlint", "ignore");
    expect(status).to.equal(1);
    expect(output.match(/^src.*/gm)).to.deep.equal([
      "src/main.ts(3,1): error TS91124: @Logged cannot take effect on Users",
      "src/main.ts(4,18): error TS91124: @Authorized cannot take effect on Settings.key",
    ]);
    expect(output).to.include("it only inherits those of Crud").and.not.include("pointcut");
  });

  it("give the command to install a library that is missing, and load no other", async () => {
    const project = withoutLibraries();
    const weave = () => project.node("node_modules/aspect-weaver/dist/bin/aspect-weaver.js", "weave");
    const { status, output } = await weave();
    expect(status).to.equal(1);
    expect(output).to.match(/^src\/main.ts\(1,25\): error TS91123[^]*Run: npm install lru-cache@11\n/);
    install(project);
    expect(await weave()).to.include({ status: 0, output: "" });
    expect(await project.run()).to.deep.equal(["1"]);
  });

  for (const typescript of ["6", "7"]) {
    it(`stop asking for the library in an open project, once it is installed (${typescript})`, async () => {
      const project = withoutLibraries({ typescript });
      const { openProject } = createRequire(project.path("package.json"))("aspect-weaver/api");
      const open = openProject({ project: project.folder });
      try {
        expect(open.diagnostics().map(({ rule }) => rule)).to.deep.equal(["missingLibrary"]);
        expect(open.watchList().files).to.include(project.path("package.json"));
        install(project);
        open.refresh();
        expect(open.diagnostics()).to.deep.equal([]);
      } finally {
        open.close();
      }
    });
  }
});
