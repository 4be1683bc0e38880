// Import cycles, promises, generators and decorators, under advice that does more than observe.
import { expect } from "chai";
import { APPLIERS, outputOf, weaveFiles } from "../support/in-process.mjs";

const IMPORTS = `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Order } from "aspect-weaver";
import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";\n`;

for (const type of ["module", "commonjs"]) {
  describe(`loading as ${type}`, () => {
    it("runs a function through a cycle before its module has run, from either end", async () => {
      const half = (own, other) => `import { ${other} } from "./${other}.js";
        export function ${own}({ n } = { n: 1 }, more?: number): any { return Math.abs(n) + arguments.length; }
        console.log("${own} sees", ${other}());`;
      const woven = weaveFiles(
        {
          "src/a.ts": half("a", "b"),
          "src/b.ts": half("b", "a"),
          "src/doubling.ts": `${IMPORTS}@Aspect() export class Doubling {
            @Around("execution(* a(..)) || execution(* b(..))") twice(jp: ProceedingJoinPoint): unknown { return 2 * Number(jp.proceed()); }
            @After("execution(* *(..)) || call(* abs(..))") after(jp: JoinPoint) {}
          }`,
        },
        { type },
      );
      for (const applier of APPLIERS) {
        expect(await woven.run(applier, "dist/a.js")).to.deep.equal(["b sees 2", "a sees 2"]);
        expect(await woven.project.run("dist/b.js")).to.deep.equal(["a sees 2", "b sees 2"]);
      }
    });

    it("runs unadvised while the aspect is loading or being constructed, from either end", async () => {
      const woven = weaveFiles(
        {
          "src/target.ts": 'export function work(when: string) { console.log("work", when); }',
          "src/logging.ts": `${IMPORTS}import { work } from "./target.js";
            work("loading");
            @Aspect() export class Logging {
              constructor() { work("constructing"); }
              @Before("execution(* work(..))") log() { console.log("before"); }
              @Around("execution(* work(..))") wrap(jp: ProceedingJoinPoint): unknown { console.log("around"); return jp.proceed(); }
            }`,
          "src/from-target.ts": 'import { work } from "./target.js";\nwork("later");',
          "src/from-aspect.ts": 'import "./logging.js";\nimport { work } from "./target.js";\nwork("later");',
        },
        { type },
      );
      const expected = ["work loading", "work constructing", "before", "around", "work later"];
      for (const applier of APPLIERS) {
        expect(await woven.run(applier, "dist/from-target.js")).to.deep.equal(expected);
        expect(await woven.project.run("dist/from-aspect.js")).to.deep.equal(expected);
      }
    });
  });
}

for (const target of ["es2022", "es2015"]) {
  describe(`advice at target ${target}`, () => {
    const run = (aspects, main, compilerOptions) =>
      outputOf(
        { "src/aspects.ts": IMPORTS + aspects, "src/main.ts": main },
        { compilerOptions: { target, ...compilerOptions } },
      );

    it("proceeds late and often, and each run has its own this, arguments and result", async () => {
      const repeat = (name, times) => `@Aspect() @Order(${times}) export class ${name} {
        @Around("execution(* Job.run(..)) || call(* Job.relay(..))") async again(jp: ProceedingJoinPoint<Promise<string>>): Promise<string> {
          const results: string[] = [];
          for (let run = 0; run < ${times}; run++) { await 0; results.push(await jp.proceed()); }
          return results.join("");
        }
      }`;
      const main = `class Job {
          constructor(readonly name: string) {}
          async run({ n }: { n: number }, ...queue: number[]) { await 0; return this.name + n++ + queue.shift(); }
          relay(n: number) { return Promise.resolve(this.name + n++); }
        }
        const [a, b] = [new Job("a"), new Job("b")];
        void Promise.all([a.run({ n: 1 }, 2), b.run({ n: 3 }, 4), a.relay(5), b.relay(6)]).then((all) => all.forEach((each) => console.log(each)));`;
      const output = await run(repeat("Twice", 2) + repeat("Thrice", 3), main);
      expect(output).to.deep.equal(["a12", "b34", "a5", "b6"].map((result) => result.repeat(6)));
    });

    it("runs one get and one set, in order, for each way of storing into a field", async () => {
      const aspect = `@Aspect() export class Fields {
        @Before("get(* Cell.f) || set(* Cell.f)") note(jp: JoinPoint) { console.log([jp.kind.slice(6), ...jp.args].join(" ")); }
      }`;
      const main = `export class Cell { constructor(public f: number | undefined) {} }
        const x = new Cell(undefined);
        console.log(x.f ??= 1); console.log(x.f += 2); console.log(x.f++); console.log(x.f ??= 9);
        console.log(([x.f] = [7]).length);`;
      expect((await run(aspect, main)).join(", ")).to.equal(
        "set , get, set 1, 1, get, set 3, 3, get, set 4, 3, get, 4, set 7, 1",
      );
    });

    const reporting = `@Aspect() export class Report {
      @Before("execution(* work*(..))") before() { console.log("before"); }
      @AfterReturning({ pointcut: "execution(* work*(..))", returning: "value" }) returned(value: unknown) { console.log("returned", value); }
      @AfterThrowing({ pointcut: "execution(* work*(..))", throwing: "error" }) threw(error: unknown) { console.log("threw", error); }
      @After("execution(* work*(..))") after() { console.log("after"); }
    }`;

    it("runs the after kinds once, when a promise settles, and reports an ignored rejection once", async () => {
      const main = `declare const process: { on(event: string, listener: (reason: unknown) => void): void };
        declare function setTimeout(callback: (value?: unknown) => void): void;
        process.on("unhandledRejection", (reason) => console.log("unhandled", reason));
        class Task<T> extends Promise<T> {}
        function workLater(): Promise<number> | number { return Promise.resolve(1); }
        function workTask(): Promise<number> { return Task.resolve(2); }
        function workBadly() { return Promise.reject(0); }
        async function workAsync() { await 0; throw undefined; }
        function workFinally() { try { throw 0; } finally { return 3; } }
        void (async () => {
          for (const start of [workLater, workTask, workBadly, workAsync, workFinally]) {
            void start();
            console.log("started");
            await new Promise((resolve) => setTimeout(resolve));
          }
        })();`;
      expect((await run(reporting, main)).join(", ").split(/, (?=before)/)).to.deep.equal([
        "before, started, returned 1, after",
        "before, started, returned 2, after",
        "before, started, threw 0, after, unhandled 0",
        "before, started, threw undefined, after, unhandled undefined",
        "before, returned 3, after, started",
      ]);
    });

    it("starts with a generator's first next(), and ends at most once", async () => {
      const main = `function* work(): Generator<number, unknown, unknown> { return yield 1; }
        const [drained, closed, thrown, idle] = [work(), work(), work(), work()];
        console.log("made");
        drained.next(); drained.next("sent"); drained.next();
        closed.next(); closed.return(0); closed.return(0);
        thrown.next(); try { thrown.throw("in"); } catch {}
        idle.return(0); idle.next();`;
      expect((await run(reporting, main)).join(", ")).to.equal(
        "made, before, returned sent, after, before, after, before, threw in, after",
      );
    });

    for (const experimentalDecorators of [true, false]) {
      it(`keeps the order and metadata of ${experimentalDecorators ? "experimental" : "standard"} decorators`, async () => {
        const main = `(Reflect as any).metadata = (key: string, value: any) => () => console.log(key, [value].flat().map((type) => type?.name).join());
          function note(word: string): any { console.log("evaluated", word); return () => console.log("applied", word); }
          class Item {}
          @note("class") class Shop {
            constructor(readonly item?: Item) {}
            @note("a") @note("b") async sell(item: Item, { count }: { count: number }, ...more: string[]) { return count; }
            @note("c") get size(): number { return 1; }
          }
          void new Shop().sell(new Item(), { count: 2 }).then((count) => console.log(count));`;
        const aspect = `${IMPORTS}@Aspect() export class Wrap {
          @Around("execution(* Shop.*(..))") wrap(jp: ProceedingJoinPoint): unknown { console.log("advice"); return jp.proceed(); }
        }`;
        const compilerOptions = { target, experimentalDecorators, emitDecoratorMetadata: experimentalDecorators };
        const woven = weaveFiles({ "src/aspects.ts": aspect, "src/main.ts": main }, { compilerOptions });
        const plain = await woven.run("unwoven");
        for (const applier of APPLIERS)
          expect(await woven.run(applier)).to.deep.equal(plain.toSpliced(-1, 0, "advice"));
      });
    }
  });
}
