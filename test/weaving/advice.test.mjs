import { expect } from "chai";
import { outputOf, weaveFiles } from "../support/in-process.mjs";

const IMPORTS = `import { After, AfterReturning, AfterThrowing, annotation, Around, Aspect, aspectOf, Before, Pointcut, provideAspect } from "aspect-weaver";
import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
const log = (...values: unknown[]) => console.log(values.join(" "));`;

/** One file, with the aspect above the program. */
function single(aspect, program) {
  return { "src/main.ts": `${IMPORTS}\n@Aspect() class Probe { ${aspect} }\n${program}` };
}

describe("the join point", () => {
  it("describes the member, the place and the values", async () => {
    const files = single(
      `@Before("execution(* add(..))") show(jp: JoinPoint) {
        log(JSON.stringify([jp.kind, jp.signature, jp.location, jp.this, jp.target === jp.this, jp.args, jp.annotations(Tag)]), jp);
      }`,
      `const Tag = annotation<[string]>(), Other = annotation();
class Cart { id = 1; @Tag("a") @Other() @Tag("b") protected async add(item: string, count?: number) {} run() { void this.add("tea"); } }
new Cart().run();`,
    );
    const signature = {
      name: "add",
      declaringType: "Cart",
      qualifiedName: "src.Cart.add",
      modifiers: ["protected", "async"],
      parameterNames: ["item", "count"],
      parameterTypes: ["string", "number"],
      returnType: "Promise<void>",
      returnsPromise: true,
    };
    const annotations = [
      { name: "Tag", args: ["a"] },
      { name: "Tag", args: ["b"] },
    ];
    const facts = [
      "method-execution",
      signature,
      { file: "src/main.ts", line: 8, column: 67 },
      { id: 1 },
      true,
      ["tea"],
      annotations,
    ];
    expect(await outputOf(files)).to.deep.equal([
      `${JSON.stringify(facts)} execution(Promise<void> Cart.add(string, number))`,
    ]);
  });

  it("is not made for advice that does not ask for it", () => {
    const woven = weaveFiles({
      "src/aspect.ts": `${IMPORTS} @Aspect() export class Probe { @After("execution(* add(..)) && args(a, ..)") show(a: number) {} }`,
      "src/main.ts": "export function add(a: number, b: number) { return a + b; }",
    });
    woven.emit("tree");
    const [body] = /function add[^]*?\n}/.exec(woven.project.read("dist/main.js"));
    expect(body)
      .to.contain("show(")
      .and.not.to.match(/new |=>|\[|\({/);
  });
});

describe("proceed", () => {
  it("replaces the arguments for the advice further in, but not for that further out", async () => {
    const files = single(
      `@Around("execution(* add(..))") swap(jp: ProceedingJoinPoint<number>): number { return jp.proceed(10, 20); }
       @Before("execution(* add(..)) && args(a, b)") inner(a: number, b: number) { log("inner", a, b); }
       @After("execution(* add(..)) && args(a, b)") outer(a: number, b: number) { log("outer", a, b); }`,
      "function add(a: number, b: number) { return a + b; } log(add(1, 2));",
    );
    expect(await outputOf(files)).to.deep.equal(["inner 10 20", "outer 1 2", "30"]);
  });

  it("gives a constructor's body all of its arguments, although super(...) uses some", async () => {
    const files = single(
      `@Around("execution(Child.new(..))") pass(jp: ProceedingJoinPoint): unknown { return jp.proceed(); }`,
      `class Parent { constructor(a: number) {} }
       class Child extends Parent { constructor(a: number, b: number) { super(a); log(a, b); } }
       new Child(1, 2);`,
    );
    expect(await outputOf(files)).to.deep.equal(["1 2"]);
  });

  it("replaces a constructor's parameter properties too", async () => {
    const files = single(
      `@Around("execution(Link+.new(..))") secure(jp: ProceedingJoinPoint): unknown { return jp.proceed("https", ...jp.args.slice(1)); }`,
      `class Link { constructor(readonly scheme: string, readonly port = 80) { log(scheme, this.scheme, this.port); } }
       class Page extends Link { constructor(readonly label: string, ...rest: number[]) { super("ftp", ...rest); log(this.label); } }
       new Page("http", 8);`,
    );
    expect(await outputOf(files)).to.deep.equal(["https https 8", "https"]);
  });

  it("can be skipped, handed on, and called after the advice has returned", async () => {
    const files = single(
      `@Around("execution(* run(..))") defer({ proceed }: ProceedingJoinPoint): void { later.push(proceed); }`,
      `const later: (() => unknown)[] = []; function run(n: number) { log("run", n); }
       run(1); run(2); log("deferred"); for (const proceed of later.reverse()) proceed();`,
    );
    expect(await outputOf(files)).to.deep.equal(["deferred", "run 2", "run 1"]);
  });

  it("replaces or vetoes what a field is set to, and what is read", async () => {
    const files = single(
      `@Around("set(number Gauge.*) && args(value)") clamp(jp: ProceedingJoinPoint, value: number): void { if (value >= 0) jp.proceed(Math.min(value, 10)); }
       @Around("get(string Gauge.unit)") shout(jp: ProceedingJoinPoint<string>): string { return jp.proceed().toUpperCase(); }
       @After("set(* Gauge.level) && target(gauge)") changed(gauge: Gauge) { log("now", gauge.level); }`,
      `class Gauge { level = 99; unit = "bar"; constructor(public limit: number) {} }
       const gauge = new Gauge(50); log(gauge.level = -1, gauge.level, gauge.limit, gauge.unit);`,
    );
    expect(await outputOf(files)).to.deep.equal(["now 10", "now 10", "-1 10 10 BAR"]);
  });
});

describe("the return type of around advice", () => {
  const program = `class Animal { legs = 4; } class Dog extends Animal { bark() {} } class Table { legs = 4; }
    function animal() { return new Animal(); } function dog() { return new Dog(); } function table() { return new Table(); }
    function nothing() {} function anything(): any {} function count() { return 1; } async function later() { return 1; }`;
  const fits = {
    "(jp: ProceedingJoinPoint): unknown": "bark animal dog table nothing anything count later",
    "<T>(jp: ProceedingJoinPoint<T>): T": "bark animal dog table nothing anything count later",
    "(jp: ProceedingJoinPoint<void>): void": "bark nothing",
    "(jp: ProceedingJoinPoint<Animal>): Animal": "animal dog",
    "(jp: ProceedingJoinPoint<Dog>): Dog": "animal dog",
    "(jp: ProceedingJoinPoint<number>): number | string": "count",
    "<T>(jp: ProceedingJoinPoint<Promise<T>>): Promise<T>": "later",
    "(jp: ProceedingJoinPoint<Promise<string>>): Promise<string>": "",
  };
  let woven;
  before(() => {
    const advice = Object.keys(fits).map(
      (signature, index) =>
        `@Around("execution(* *(..)) && !execution(* log(..))") a${index}${signature} { return jp.proceed(); }`,
    );
    woven = weaveFiles(single(advice.join("\n"), program));
  });
  Object.entries(fits).forEach(([signature, expected], index) => {
    it(signature, () => {
      const advised = woven.weaving.plan.shadows.filter(({ advice }) =>
        advice.some((applied) => applied.advice.method.name === `a${index}`),
      );
      expect(advised.map(({ shadow }) => shadow.member.name).join(" ")).to.equal(expected);
    });
  });
});

describe("precedence within an aspect", () => {
  const advice = {
    around: `@Around("execution(* run())") around(jp: ProceedingJoinPoint): unknown { log("in"); jp.proceed(); return log("out"); }`,
    before: `@Before("execution(* run())") before() { log("before"); }`,
    after: `@After("execution(* run())") after() { log("after"); }`,
  };
  const build = (...kinds) =>
    weaveFiles(single(kinds.map((kind) => advice[kind]).join("\n"), `function run() { log("run"); } run();`));

  it("follows the order of declaration", async () => {
    const woven = build("before", "around", "after");
    expect([woven.rules, await woven.run()]).to.deep.equal([[], ["before", "in", "run", "out", "after"]]);
  });

  it("goes by kind, with a warning, where that order is circular", async () => {
    const woven = build("before", "after", "around");
    expect([woven.rules, await woven.run()]).to.deep.equal([
      ["circularAdvicePrecedence"],
      ["in", "before", "run", "after", "out"],
    ]);
  });
});

describe("after advice", () => {
  it("hands back a frozen promise itself", async () => {
    const files = single(
      `@AfterReturning({ pointcut: "execution(* frozen())", returning: "value" }) seen(value: number) { log("seen", value); }`,
      `function frozen(): Promise<number> { return Object.freeze(Promise.resolve(1)); }
       const promise = frozen(); log(Object.isFrozen(promise)); await promise;`,
    );
    expect(await outputOf(files)).to.deep.equal(["true", "seen 1"]);
  });
});

describe("async advice", () => {
  it("is awaited wherever a promise is always returned", async () => {
    const files = single(
      `@Before("execution(* *Work()) || call(* plainWork())") async first(jp: JoinPoint) { await null; await null; log("before", jp.kind); }
       @AfterReturning({ pointcut: "execution(* *Work())", returning: "value" }) async last(value: number) { await null; await null; log("got", value); }`,
      `async function asyncWork() { log("async"); return 1; } function plainWork() { log("plain"); return Promise.resolve(2); }
       log(await asyncWork()); log(await plainWork());`,
    );
    expect(await outputOf(files)).to.deep.equal([
      "before method-execution",
      "async",
      "got 1",
      "1",
      "before method-call",
      "before method-execution",
      "plain",
      "got 2",
      "2",
    ]);
  });

  it("is an error elsewhere, and runs unawaited if that rule is relaxed", async () => {
    const files = single(
      `@Before("execution(* work())") async first() { await null; log("late"); }`,
      `function work() { return 1; } log(work());`,
    );
    expect(weaveFiles(files).messages.join()).to.match(
      /error TS91009: async advice Probe.first cannot be awaited.*\n.*main.work/,
    );
    expect(await outputOf(files, { options: { Xlint: "asyncAdviceNotAwaited=ignore" } })).to.deep.equal(["1", "late"]);
  });
});

describe("the aspect's instance", () => {
  it("is made at first use, and can be replaced by a subclass's", async () => {
    const files = single(
      `constructor() { log("made"); } calls = 0;
       @Around("execution(* one())") twice(jp: ProceedingJoinPoint<number>): number { this.calls++; return 2 * jp.proceed(); }`,
      `function one() { return 1; }
       class Loud extends Probe { override twice(jp: ProceedingJoinPoint<number>, ...extra: unknown[]) { log(jp.signature.name, extra.length); return 10 * super.twice(jp); } }
       log("start"); log(one(), one(), aspectOf(Probe).calls); provideAspect(Probe, new Loud()); log(one());`,
    );
    expect(await outputOf(files)).to.deep.equal(["start", "made", "2 2 2", "made", "one 0", "20"]);
  });

  it("gives a spy the whole join point, although the advice that it replaces needs none", async () => {
    const files = single(
      `@Around("execution(* add(..))") pass(jp: ProceedingJoinPoint,): unknown {
         log(jp.signature.name, jp.args.length, jp.location.line)
         jp.proceed()
         return jp.proceed()
       }`,
      `function add(a: number, b = 1) { log("body"); return a + b; }
       log(add(1));
       const original = Probe.prototype.pass;
       aspectOf(Probe).pass = Object.assign((jp: ProceedingJoinPoint) => (log(jp), jp.proceed(5)), original);
       log(add(1));`,
    );
    expect(await outputOf(files)).to.deep.equal([
      "add 2 9",
      "body",
      "body",
      "2",
      "execution(number main.add(number, number))",
      "body",
      "6",
    ]);
  });

  it("gives a spy on around advice the objects, the arguments that were passed and the bindings", async () => {
    const files = single(
      `@Around("(execution(* Cart.add(..)) || call(* total(..))) && args(first, ..)")
       pass(jp: ProceedingJoinPoint, first: number): unknown { return jp.proceed(); }`,
      `function total(...values: number[]) { return values.length; }
       class Cart { add(a: number, b?: number) { return total(a, 7); } }
       const cart = new Cart();
       aspectOf(Probe).pass = (jp, ...bound) => {
         log(jp.signature.name, jp.this === cart, jp.target === cart, JSON.stringify([jp.args, bound]));
         return jp.proceed();
       };
       log(cart.add(1));`,
    );
    expect(await outputOf(files)).to.deep.equal(["add true true [[1],[1]]", "total true false [[1,7],[1]]", "2"]);
  });

  it("skips around advice in what its constructor calls, whether or not the advice needs a join point", async () => {
    const files = single(
      `sum = add(1, 2);
       @Around("execution(* add(..))") plain(jp: ProceedingJoinPoint): unknown { log("plain"); return jp.proceed(); }
       @Around("execution(* add(..))") whole(jp: ProceedingJoinPoint): unknown { log([jp].length); return jp.proceed(); }`,
      `function add(a: number, b: number): number { return a + b; }
       log(add(3, 4), aspectOf(Probe).sum);`,
    );
    expect(await outputOf(files)).to.deep.equal(["plain", "1", "7 3"]);
  });

  it("is the same for ES modules and CommonJS", async () => {
    const files = {
      "src/aspect.cts": `import { Aspect, Before } from "aspect-weaver"; @Aspect() export class Count { n = 0; @Before("execution(* run())") count() { this.n++; } }`,
      "src/main.ts": `import { aspectOf } from "aspect-weaver"; import { Count } from "./aspect.cjs"; function run() {} run(); console.log(aspectOf(Count).n);`,
    };
    expect(await outputOf(files)).to.deep.equal(["1"]);
  });
});

describe("cflow", () => {
  it("keeps advice from re-entering itself", async () => {
    const files = single(
      `@Before("execution(* describe(..)) && args(n) && !cflow(adviceexecution())") trace(n: number) { log("about to", describe(n)); }`,
      `function describe(n: number) { return "#" + n; } log(describe(1));`,
    );
    expect(await outputOf(files)).to.deep.equal(["about to #1", "#1"]);
  });

  it("is synchronous where there is no AsyncLocalStorage", async () => {
    const files = single(
      `@Before("execution(* leaf(..)) && args(n) && cflow(execution(* outer()))") trace(n: number) { log(n); }`,
      `delete (globalThis as any).process.getBuiltinModule;
       function leaf(n: number) {} async function outer() { leaf(1); await null; leaf(2); } await outer(); leaf(3);`,
    );
    expect(await outputOf(files)).to.deep.equal(["1"]);
  });

  it("does not match, and says so, where nothing enters the flow", () => {
    const files = single(
      `@Before("execution(* leaf()) && cflow(execution(* missing()))") trace() {}`,
      "function leaf() {}",
    );
    expect(weaveFiles(files).rules).to.deep.equal(["adviceDidNotMatch"]);
  });

  it("is not loaded by a program that has none", () => {
    const woven = weaveFiles(
      single(
        `@Around("execution(* leaf())") trace(jp: ProceedingJoinPoint) { return jp.proceed(); }`,
        "function leaf() {}",
      ),
    );
    woven.emit("tree");
    expect(woven.project.read("dist/main.js")).to.contain("aspect-weaver/woven").and.not.to.contain("flow");
  });
});

describe("if()", () => {
  it("gets the join point, and only values of the right type, also from another class", async () => {
    const files = {
      "src/rules.ts": `import { Pointcut, type JoinPoint } from "aspect-weaver";
        export class Rules {
          @Pointcut("if() && args(text)") static isLong(jp: JoinPoint, text: string): boolean { return text.length > jp.signature.name.length; }
        }`,
      ...single(
        `@Before("execution(* take(..)) && Rules.isLong(*)") long(jp: JoinPoint) { log("long", ...jp.args); }
         @Before("execution(* take(..)) && !Rules.isLong(*)") other(jp: JoinPoint) { log("other", ...jp.args); }`,
        `function take(value: unknown) {} take("lengthy"); take("tiny"); take(null);`,
      ),
    };
    expect(await outputOf(files)).to.deep.equal(["long lengthy", "other tiny", "other "]);
  });
});
