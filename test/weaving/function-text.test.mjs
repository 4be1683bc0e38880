// What tools read off a woven function: its parameters from its text, and its name from a stack trace or a profile.
import { expect } from "chai";
import { outputOf } from "../support/in-process.mjs";

const IMPORTS = `import { Around, Aspect, Before, type ProceedingJoinPoint } from "aspect-weaver";`;

describe("the parameters in a woven function's text", () => {
  it("are as they were written, and advice gets each argument whole", async () => {
    const files = {
      "src/main.ts": `${IMPORTS}
        import { asFunction, createContainer } from "awilix";
        @Aspect() class Probe {
          @Around("execution(* show*(..))") pass(jp: ProceedingJoinPoint): unknown { if (jp.signature.name !== "showClient") seen = JSON.stringify(jp.args); return jp.proceed(); }
        }
        let seen = "";
        type Deps = { db?: string };
        const DEFAULTS: Deps = { db: "default" };
        const showAsync = async ({ db }: Deps, use?: unknown) => db;
        const showPlain = <T,>({ db: renamed = "none", ...others }: Deps, [first]: T[] = []) => renamed;
        function showDefault(first: unknown, { db } = DEFAULTS) { return db; }
        class Suite { name = "suite"; showField = ({ db }: Deps) => this.name + db; showLater = async ({ db }: Deps) => this.name + db; }
        const { showField, showLater } = new Suite();
        for (const each of [showAsync, showPlain, showDefault, showField, showLater]) {
          const result = await each({ db: "a", unused: 1 } as Deps);
          console.log(/\\(([^)]*)\\)/.exec(String(each))![1], "|", result, seen);
        }
        const showService = (db: string, retries = 3) => db + retries;
        const showClient = ({ service }: { service: string }) => "client of " + service;
        const container = createContainer();
        container.register({ db: asFunction(() => "injected"), service: asFunction(showService).classic(), client: asFunction(showClient) });
        console.log(container.resolve("client"), seen);`,
    };
    expect(await outputOf(files, { packages: ["awilix"] })).to.deep.equal([
      '{ db }, use | a [{"db":"a","unused":1}]',
      '{ db: renamed = "none", ...others }, [first] = [] | a [{"db":"a","unused":1},[]]',
      'first, { db } = DEFAULTS | default [{"db":"a","unused":1},{"db":"default"}]',
      '{ db } | suitea [{"db":"a","unused":1}]',
      '{ db } | suitea [{"db":"a","unused":1}]',
      'client of injected3 ["injected",3]',
    ]);
  });
});

describe("the frames of a woven function", () => {
  const members = `
    constructor(fails?: boolean) { if (fails) fail(); }
    plain() { fail(); }
    async later() { await null; fail(); }
    async awaiting() { await rejection(); }
    pattern({ a } = { a: 1 }) { fail(); }
    *steps(a = 1) { fail(); }
    *inherited() { super.toString(); fail(); }
    async *stream() { await null; fail(); }
    get size() { return fail(); }
    #secret() { fail(); }
    reveal = this.#secret;
    delete() { fail(); }
    "two words"() { fail(); }
    [Symbol.iterator]() { fail(); }
    arrow = ({ a } = { a: this.plain }) => fail();
    field = ({ a } = { a: 1 }) => fail();
    deferred(): Promise<void> { return fail(); }`;
  const calls = {
    Orders: "new Orders(true)",
    plain: "orders.plain()",
    later: "orders.later()",
    awaiting: "orders.awaiting()",
    pattern: "orders.pattern()",
    steps: "orders.steps().next()",
    inherited: "orders.inherited().next()",
    stream: "orders.stream().next()",
    size: "orders.size",
    "#secret": "orders.reveal()",
    delete: "orders.delete()",
    "two words": 'orders["two words"]()',
    "[Symbol.iterator]": "orders[Symbol.iterator]()",
    arrow: "orders.arrow()",
    field: "orders.field()",
    deferred: "orders.deferred()",
    recursive: "recursive(1)",
  };
  const advised = "execution(* Orders.*(..)) || execution(Orders.new(..)) || execution(* recursive(..))";

  it("have its name under around advice and in a control flow", async () => {
    const files = {
      "src/main.ts": `${IMPORTS}
        @Aspect() class Probe {
          @Around("${advised} || get(* Orders.size) || call(* Orders.plain())") outer(jp: ProceedingJoinPoint): unknown { return jp.proceed(); }
          @Around("${advised}") inner(jp: ProceedingJoinPoint): unknown { return jp.proceed(...jp.args.map((each) => structuredCopy(each))); }
          @Before("execution(* Orders.deferred())") async first() {}
          @Before("execution(* fail()) && cflow(${advised})") inFlow() {}
        }
        const structuredCopy = (value: unknown) => (typeof value === "object" ? { ...value } : value);
        function fail(): never { throw new Error(); }
        async function rejection() { await null; throw new Error(); }
        function recursive(n: number): void { return n > 0 ? recursive(n - 1) : fail(); }
        class Orders extends Object { ${members.replace("{ if (fails)", "{ super(); if (fails)")} }
        Object.assign(Error, { stackTraceLimit: 100, prepareStackTrace: (_: Error, frames: any[]) => frames.map((frame) => frame.getFunctionName()) });
        const orders = new Orders();
        for (const run of [${Object.values(calls).map((call) => `() => ${call}`)}])
          try { await run(); } catch (error) { console.log(JSON.stringify((error as Error).stack)); }`,
    };
    const stacks = (await outputOf(files)).map((line) => JSON.parse(line));
    expect(stacks.map((frames) => frames[1])).to.deep.equal(Object.keys(calls));
    expect(
      stacks.flat().filter((name) => /^_(?:proceed|body|restart|run|around|jp)|^body$/.test(name ?? "")),
    ).to.deep.equal([]);
  });

  it("have its name in a CPU profile", async () => {
    const files = {
      "src/main.ts": `${IMPORTS}
        @Aspect() class Probe { @Around("execution(* Orders.*(..))") pass(jp: ProceedingJoinPoint): unknown { return jp.proceed(); } }
        const session = new ((globalThis as any).process.getBuiltinModule("node:inspector").Session)();
        session.connect();
        session.post("Profiler.enable");
        /** Profiles until a sample has been taken in here, and prints the caller. */
        function busy(): void {
          for (let caller: any; ; ) {
            session.post("Profiler.start");
            for (const end = Date.now() + 10; Date.now() < end; );
            session.post("Profiler.stop", (_: unknown, { profile: { nodes } }: any) => {
              const own = nodes.find((node: any) => node.callFrame.functionName === "busy");
              caller = own && nodes.find((node: any) => node.children?.includes(own.id));
            });
            if (caller) return console.log(caller.callFrame.functionName);
          }
        }
        class Orders { total() { busy(); } delete() { busy(); } moved({}) { busy(); } }
        const orders = new Orders();
        orders.total(); orders.delete(); orders.moved({});`,
    };
    expect(await outputOf(files)).to.deep.equal(["total", "delete", "moved"]);
  });
});
