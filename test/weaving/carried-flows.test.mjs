// In a browser, woven code carries flows by itself. `AsyncLocalStorage` says what the right flows are.
import { expect } from "chai";
import fc from "fast-check";
import { APPLIERS, weaveFiles } from "../support/in-process.mjs";
import { helpers, markers, programs, waitingAspect, WITHOUT_STORAGE } from "../support/projects/carried-flows.mjs";
import { scale, seed } from "../support/random/chance.mjs";
import { asyncProgram } from "../support/random/random-async.mjs";
import { Scratch } from "../support/scratch.mjs";

const BROWSER = { lib: ["es2022", "dom"] };

const HELPERS = "execution({mayFail,plain,deep,numbers,failing,relayed})";
const FURTHER_ADVICE = {
  "no other advice": "",
  "advice in place": `@After("${HELPERS}") after(): void { at("after"); }
    @AfterThrowing("${HELPERS}") threw(): void { at("threw"); }
    @Before("handler(*)") caught(): void { at("caught"); }`,
  "async advice": `@Before("execution({mayFail,plain,deep})") async before(): Promise<void> { await 0; at("before"); }
    @Around("execution({mayFail,deep})") async around(jp: ProceedingJoinPoint): Promise<any> { await 0; return jp.proceed(); }
    @Around("execution({numbers,relayed})") pass(jp: ProceedingJoinPoint): unknown { return jp.proceed(); }
    @AfterReturning("${HELPERS}") returned(): void { at("returned"); }`,
};

const filesOf = (program, advice) => ({
  "src/main.ts": program,
  "src/log.ts": `export const flow = { id: "none" };
export function at(step: unknown, ..._: unknown[]) { console.log(step + " in " + flow.id); flow.id = "none"; }`,
  "src/aspect.ts": `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, type ProceedingJoinPoint } from "aspect-weaver";
import { at, flow } from "./log.js";
@Aspect() export class Flows {
  @Before("execution(at) && cflow(execution(task) && args(id, ..))") note(id: unknown): void { flow.id = String(id); }
  ${advice}
}`,
});

const stepsOf = (lines) => lines.map((line) => line.split(" in ")[0]);

describe("random async programs without AsyncLocalStorage", () => {
  for (const [title, advice] of Object.entries(FURTHER_ADVICE)) {
    it(`have the same flows, and the same order, under ${title} (seed ${seed})`, async () => {
      for (const program of fc.sample(asyncProgram, { seed, numRuns: scale, unbiased: true })) {
        const files = filesOf(program, advice);
        const forNode = weaveFiles(files, { typeCheck: false });
        const expected = await forNode.run();
        expect(forNode.project.read("dist/main.js")).not.to.include("Carrier");
        expect(new Set(expected.map((line) => line.split(" in ")[1])).size).to.be.above(8);
        const forBrowser = weaveFiles(files, { typeCheck: false, compilerOptions: BROWSER });
        for (const applier of APPLIERS) {
          forBrowser.emit(applier);
          expect(await forBrowser.project.run("dist/main.js", ...WITHOUT_STORAGE), program).to.deep.equal(expected);
        }
      }
    });
  }

  it("log in the same order as unwoven", async () => {
    const [program] = fc.sample(asyncProgram, { seed, numRuns: 1, unbiased: true });
    // The end of a flow takes a tick of its own, so here no step waits for one.
    const flat = program.replace(/await task\(\d+, (async)/g, "await ((work) => work())($1");
    const woven = weaveFiles(filesOf(flat, ""), { typeCheck: false, compilerOptions: BROWSER });
    const unwoven = stepsOf(await woven.run("unwoven"));
    woven.emit("text");
    expect(stepsOf(await woven.project.run("dist/main.js", ...WITHOUT_STORAGE))).to.deep.equal(unwoven);
  });
});

const LIBS = { node: "es2022,esnext.disposable", browser: "es2022,esnext.disposable,dom" };

async function build(project, outDir, lib) {
  const { status, output } = await project.weave("--outDir", outDir, "--lib", lib);
  expect({ status, output }).to.deep.equal({ status: 0, output: "" });
}

const EVERYWHERE = "execution({resources,hoisting,generators}.*)";
const SETTINGS = [
  { title: "no other advice", target: "es2022", advice: "" },
  { title: "no other advice, lowered to ES2016", target: "es2016", advice: "" },
  {
    title: "advice everywhere",
    target: "es2022",
    advice: `@AfterReturning("${EVERYWHERE}") returned(): void { at("returned"); }
      @Before("handler(*)") caught(): void { at("caught"); }
      // Only a browser's lib has the timers' types, so this matches more there, and must not print.
      @Before("within(src/renamed.ts) && call({bind,apply})") through(): void {}
      @Before("call(next) && !withincode(ask)") calling(): void { at("calling"); }
      @Around("execution({several,nested,steps})") pass(jp: ProceedingJoinPoint): any { return jp.proceed(); }`,
  },
];

for (const typescript of ["6", "7"]) {
  for (const { title, target, advice } of SETTINGS) {
    describe(`flows without AsyncLocalStorage on TypeScript ${typescript}, with ${title}`, () => {
      let project;
      before(async () => {
        const sources = Object.entries({ ...programs, helpers }).map(([name, text]) => [`src/${name}.ts`, text]);
        const files = { ...filesOf("export {};", advice), ...Object.fromEntries(sources) };
        project = Scratch.with(files, { typescript, compilerOptions: { target } });
        for (const [name, lib] of Object.entries(LIBS)) await build(project, name, lib);
        if (!advice) await project.node("node_modules/typescript/bin/tsc", "--outDir", "unwoven", "--lib", LIBS.node);
      });

      for (const name of Object.keys(programs)) {
        it(`are the same as with it, in the program about ${name}`, async () => {
          const expected = await project.run(`node/${name}.js`);
          expect(project.read(`node/${name}.js`)).not.to.include("woven/flow");
          expect(expected.filter((line) => !line.endsWith(" in none")).length).to.be.above(15);
          const lines = await project.run(`browser/${name}.js`, ...WITHOUT_STORAGE);
          expect(lines).to.deep.equal(expected);
          if (!advice) expect(stepsOf(lines)).to.deep.equal(stepsOf(await project.run(`unwoven/${name}.js`)));
        });
      }
    });
  }

  describe(`built advice that waits, without AsyncLocalStorage on TypeScript ${typescript}`, () => {
    it("proceeds and calls back in the flows of its join point", async () => {
      const library = Scratch.with(
        {
          "src/index.ts": waitingAspect,
          "weaver.config.json": { lint: { adviceDidNotMatch: "ignore", invalidAbsoluteTypeName: "ignore" } },
        },
        { typescript, compilerOptions: { declaration: true } },
      );
      await build(library, "dist", LIBS.node);
      const project = Scratch.with(
        {
          ...filesOf(markers, ""),
          "src/helpers.ts": helpers,
          "weaver.config.json": { aspectPackages: ["waiting"] },
          "node_modules/waiting/package.json": { name: "waiting", type: "module", exports: "./index.js" },
        },
        { typescript, packages: ["cockatiel", "@opentelemetry/api", "@standard-schema/spec"] },
      ).copy(library.path("dist"), "node_modules/waiting");
      await build(project, "dist", LIBS.browser);
      // Timers decide the order of some steps.
      const lines = (await project.run("dist/main.js", ...WITHOUT_STORAGE)).sort();
      expect(lines).to.deep.equal((await project.run()).sort());
      expect(lines.filter((line) => line.endsWith(" in none"))).to.deep.equal([]);
      expect(lines.filter((line) => line === "attempt in B retry")).to.have.length(3);
      expect(lines).to.include.members([
        "postponed in B library",
        "load in B shared",
        "set in B store",
        "aborted in B timeout",
      ]);
    });
  });
}

describe("a browser's program", () => {
  it("keeps its flow in each corner of the language, and leaves its own `catch` and `setTimeout` alone", async () => {
    const main = `import { at } from "./log.js";
      const task = (id: string, work: () => Promise<void>) => work();
      function* closing() { try { yield 1; } finally { at("closing"); } }
      async function* returning() { try { return 1; } finally { at("returning"); } }
      const callback = () => {};
      class Queue { catch(given: unknown) { console.log(given === callback); } }
      function setTimeout(given: unknown) { console.log(given === callback); }
      task("A", async () => {
        await 0;
        const object = { [await "key"]() {} };
        at("computed name");
        try { for (const each of closing()) await Promise.reject(); } catch {}
        for (const each of [1]) for await (const inner of returning()) {}
        try { await Promise.reject({}); } catch ({ missing = at("catch pattern") }: any) {}
        for await (const { missing = at("loop pattern") } of [{}] as any) {}
        await Promise.resolve()["then"](() => at("by key"));
        await { then(resolve: () => void) { at("lazy"); resolve(); } };
        new Queue().catch(callback);
        setTimeout(callback);
      });
      Promise.resolve().then(() => at("outside"));`;
    const steps = ["computed name", "closing", "returning", "catch pattern", "loop pattern", "by key", "lazy"];
    const expected = ["outside in none", ...steps.map((step) => `${step} in A`), "true", "true"];
    const woven = weaveFiles(filesOf(main, ""), { typeCheck: false, compilerOptions: BROWSER });
    for (const applier of APPLIERS) {
      woven.emit(applier);
      expect(await woven.project.run("dist/main.js", ...WITHOUT_STORAGE)).to.deep.equal(expected);
    }
  });

  it("without flows gets no code for them", () => {
    const main = "export async function run() { await 0; setTimeout(() => {}); }";
    const woven = weaveFiles({ "src/main.ts": main, "src/console.d.ts": "" }, { compilerOptions: BROWSER });
    expect(woven.weaving.plan.project.units.flatMap((unit) => woven.weaving.editsFor(unit))).to.deep.equal([]);
  });
});
