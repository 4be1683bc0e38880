// A promise that other code holds stays the same one, and the ignored rejection of a new one is reported, at one join point.
import { expect } from "chai";
import { Scratch } from "../support/scratch.mjs";

const TOOLS = `declare const process: { on(event: string, listener: (error: Error) => void): void };
process.on("unhandledRejection", (error) => console.log("unhandled " + error.message));
export const fail = async (name: string): Promise<string> => { throw new Error(name); };
export function handled() { const job = fail("handled"); job.catch(() => {}); return job; }
export function step() {}`;

const ADVICE = {
  "after advice": `@After("execution(run*)") note() {}`,
  "after advice at the call": `@After("call(run*)") note() {}`,
  "a flow": `@Before("execution(step) && cflow(execution(run*))") note() {}`,
  "a stack of advice": `@After("execution(run*)") one() {} @AfterThrowing("execution(run*) || call(run*)") two() {}
    @Around("execution(run*) || call(*.get) || get(*.*)") three<T>(jp: ProceedingJoinPoint<T>): T { return jp.proceed(); }
    @Before("execution(step) && cflow(execution(run*))") four() {}`,
};

for (const typescript of ["6", "7"]) {
  /** What the woven program prints, sorted. */
  async function outputOf(advice, main, files = {}) {
    const project = Scratch.with(
      {
        "src/tools.ts": TOOLS,
        "src/watch.ts": `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before } from "aspect-weaver";
import type { ProceedingJoinPoint } from "aspect-weaver";
@Aspect() export class Watch { ${advice} }`,
        "src/main.ts": `import { fail, handled } from "./tools.js";\n${main}`,
        "weaver.config.json": { lint: { adviceDidNotMatch: "ignore" }, exclude: ["src/excluded.ts"] },
        ...files,
      },
      { typescript },
    );
    expect(await project.weave()).to.include({ status: 0, output: "" });
    return (await project.run()).sort();
  }
  const unhandled = (...names) => names.map((name) => `unhandled ${name}`).sort();

  describe(`kept and new promises, on TypeScript ${typescript}`, () => {
    for (const [name, advice] of Object.entries(ADVICE)) {
      it(`${name} tells them apart by branch and by caller`, async () => {
        const output = await outputOf(
          advice,
          `import { find, jobs, stored } from "./store.js";
const DONE = handled(), untyped: any = jobs;
function runAll(rows: number[]) { if (!rows.length) return DONE; return fail("branch"); }
const runFind = (id: string) => find(id);
class Settings { text = ""; runLoad() { if (this.text) return this.text; return fail("string"); } }
function runUntyped(id: string): Promise<string> {
  if (untyped.has(id)) return untyped.get(id);
  if (!id) return fail("untyped");
  const job = handled();
  untyped.set(id, job);
  return job;
}
function runTrack<T>(job: Promise<T>) { return job; }
function runWork(work: () => Promise<string>) { return work(); }
function start() { return runTrack(fail("relayed")); }
runAll([]), runFind("stored"), runTrack(DONE), runUntyped("b"), runUntyped("b"), runWork(() => DONE);
runAll([1]), runFind("operand"), new Settings().runLoad(), runUntyped(""), start(), runWork(async () => fail("callback"));
void runTrack(fail("caught").catch(() => ""));
console.log(runAll([]) === DONE, runFind("stored") === stored, runTrack(DONE) === DONE, runUntyped("b") === jobs.get("b"));
jobs.set("late", find("late"));
jobs.get("late")!.catch(() => {});
runFind("late");`,
          {
            "src/store.ts": `import { fail, handled } from "./tools.js";
export const stored = handled(), jobs = new Map([["stored", stored]]);
export function find(id: string) { return jobs?.get(id) ?? fail(id); }`,
          },
        );
        const reported = unhandled("branch", "operand", "string", "untyped", "relayed", "callback");
        expect(output).to.deep.equal(["true true true true", ...reported]);
      });
    }

    it("one is still new after a test, and after a use in another branch", async () => {
      const output = await outputOf(
        ADVICE["after advice"],
        `const isThenable = (value: any): value is Promise<string> => !!value?.then;
function runInstance(work: () => string | Promise<string>) { const r = work(); if (r instanceof Promise) return r; return Promise.resolve(r); }
function runThen(work: () => any) { const r = work(); if (r && typeof r.then === "function") return r; return Promise.resolve(r); }
function runGuard(work: () => unknown) { const r = work(), is = r instanceof Promise; return is && isThenable(r) ? r : fail(""); }
function runRace(ms?: number) { const job = fail("race " + ms); if (!ms) return job; return Promise.race([job]); }
function runWrapped(ms?: number) {
  const job = fail("wrapped");
  if (ms) { const outer = new Promise((...finish) => job.then(...finish)); return outer; }
  return job;
}
function runAlias() { const job = fail("alias"), other = job; return other; }
runInstance(() => fail("instanceof")), runThen(() => fail("then")), runGuard(() => fail("guard"));
runRace(), runRace(1), runWrapped(), runAlias();`,
      );
      expect(output).to.deep.equal(
        unhandled("instanceof", "then", "guard", "race undefined", "race 1", "wrapped", "alias"),
      );
    });

    it("one stays handled where the same run can both handle and return it", async () => {
      const output = await outputOf(
        ADVICE["after advice"],
        `const ignore = () => "";
function runFinally() { const job = fail("finally"); try { return job; } finally { job.catch(ignore); } }
function runCaught() { const job = fail("try"); try { job.catch(ignore); return JSON.parse("!"); } catch {} return job; }
function runLoop() { const job = fail("loop"); for (let n = 0; ; n++) { if (n) return job; else job.catch(ignore); } }
function runJump(n: number) { const job = fail("jump"); out: { job.catch(ignore); if (n) break out; return; } return job; }
function runHoisted() { const job = fail("hoisted"); watch(); return job; function watch() { job.catch(ignore); } }
function runClosure() { const job = fail("closure"), watch = () => { return job.catch(ignore); }; watch(); return job; }
function runCondition() { const job = fail("condition"); return [job.catch(ignore)].length ? job : undefined; }
runFinally(), runCaught(), runLoop(), runJump(1), runHoisted(), runClosure(), runCondition();
console.log("done");`,
      );
      expect(output).to.deep.equal(["done"]);
    });

    for (const name of ["after advice", "a flow"]) {
      it(`${name} leaves one alone that comes from a caller out of sight`, async () => {
        const output = await outputOf(
          ADVICE[name],
          `type Job = Promise<string>;
function runEach(job: Job) { return job; }
function runMember(job: Job) { return job; }
function runInArrow(job: Job) { return job; }
function runBound(job: Job) { return job; }
function runSpread(job: Job) { return job; }
function runNamed(job: Job) { return job; }
const jobs = [fail("each")], metrics = { watch: runMember }, list: [Job] = [fail("spread")];
jobs.forEach(runEach), metrics.watch(jobs[0]!), jobs.forEach((job) => void runInArrow(job)), runBound.bind(null)(jobs[0]!);
runSpread(...list), runNamed(fail(runNamed.name)), runEach(fail("direct")), runEach(handled());
console.log(jobs.map(runEach)[0] === jobs[0]);
await Promise.allSettled([...jobs, ...list]);`,
        );
        expect(output).to.deep.equal(["true", "unhandled direct", "unhandled runNamed"]);
      });
    }

    it("one stays the same where it comes from code that is not woven", async () => {
      const source = (comment) => `import { handled } from "./tools.js";
export const job = handled();
${comment}
export function read() { return job; }`;
      const output = await outputOf(
        ADVICE["after advice"],
        `import * as excluded from "./excluded.js";
import * as plain from "./plain.js";
const runExcluded = (isNew: boolean) => (isNew ? fail("") : excluded.read());
const runPlain = (isNew: boolean) => (isNew ? fail("") : plain.read());
console.log(runExcluded(false) === excluded.job, runPlain(false) === plain.job, /kept/.test([excluded.read, plain.read].join()));`,
        { "src/excluded.ts": source(""), "src/plain.ts": source("/** @noweave */") },
      );
      expect(output).to.deep.equal(["true true false"]);
    });

    it("advice that throws can refuse either", async () => {
      const output = await outputOf(
        `@AfterReturning("execution(run*)") note() {} @AfterReturning("execution(run*)") refuse() { throw new Error("refused"); }`,
        `const DONE = Promise.resolve("");
function run(isNew: boolean) { return isNew ? Promise.resolve("") : DONE; }
for (const isNew of [true, false]) await run(isNew).catch((error) => console.log(error.message));`,
      );
      expect(output).to.deep.equal(["refused", "refused"]);
    });
  });
}
