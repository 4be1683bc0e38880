// In a browser, woven code carries flows by itself. `AsyncLocalStorage` says what the right flows are.
import { expect } from "chai";
import fc from "fast-check";
import { APPLIERS, weaveFiles } from "../support/in-process.mjs";
import { scale, seed } from "../support/random/chance.mjs";
import { asyncProgram } from "../support/random/random-async.mjs";

const WITHOUT_STORAGE = ["--import", "data:text/javascript,delete process.getBuiltinModule"];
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
export function at(step, ..._) { console.log(step + " in " + flow.id); flow.id = "none"; }`,
  "src/aspect.ts": `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, type ProceedingJoinPoint } from "aspect-weaver";
import { at, flow } from "./log.js";
@Aspect() export class Flows {
  @Before("execution(at) && cflow(execution(task) && args(id, ..))") note(id: unknown): void { flow.id = String(id); }
  ${advice}
}`,
});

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
    const steps = (lines) => lines.map((line) => line.split(" in ")[0]);
    const unwoven = steps(await woven.run("unwoven"));
    woven.emit("text");
    expect(steps(await woven.project.run("dist/main.js", ...WITHOUT_STORAGE))).to.deep.equal(unwoven);
  });
});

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
