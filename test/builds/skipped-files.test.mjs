// After an edit that other files cannot see, a build skips most of them. It reads few, and still misses nothing.
import path from "node:path";
import { expect } from "chai";
import { checkout, cli, Scratch } from "../support/scratch.mjs";
import { expectSuccess } from "../support/projects/shop.mjs";

const required = (name) => `require(${JSON.stringify(path.join(checkout, "dist/transformer", name))})`;

/** Prints each file whose decorators the weaver reads. That is done for all that it searches. */
const SPY = `const sites = ${required("frontend/typescript/annotations/annotation-sites.js")};
const { annotationsIn } = sites;
sites.annotationsIn = (compiler, file) => (console.log("reads " + file.fileName), annotationsIn(compiler, file));`;

async function build(project, files) {
  const result = await project.write(files).start(["--require", "./spy.cjs", cli, "weave", "--incremental"]).done;
  return { ...result, read: [...new Set(result.output.match(/(?<=^reads .*\/src\/).*/gm))].sort() };
}

/** The first edit to a file skips nothing, since nothing is known yet of what others see of it. */
async function buildUntilSkipping(project, edit) {
  for (const statement of ["", "void 1;"]) expectSuccess(await build(project, edit(statement)));
  const last = await build(project, edit("void 2;"));
  expectSuccess(last);
  return last;
}

describe("a build that skips files", function () {
  this.timeout(180_000);

  it("weaves all when a check asks about a skipped file that nothing has listed", async () => {
    const project = Scratch.with(
      {
        "spy.cjs": `${SPY}\n${required("lint/reach/files-read.js")}.filesReadByChecks = () => [];`,
        "weaver.config.json": { lint: { aspectImportCycle: "ignore" } },
        "src/a.ts": "export function save(): void {}",
        "src/store.ts": "export class Store {\n  static save(): void {}\n}\n",
        "src/log.ts": `import { Aspect, Before } from "aspect-weaver";
import { report } from "./report.js";
@Aspect()
export class Log {
  @Before("execution(* save(..))")
  note(): void { report(); }
}`,
      },
      { typescript: "7" },
    );
    const edit = (statement) => ({
      "src/report.ts": `import { Store } from "./store.js";
export function report(): void { void Store; ${statement} }`,
    });
    expect((await buildUntilSkipping(project, edit)).read).to.not.include("store.ts");
    // Only the advice in store.ts shows that this call is a recursion.
    expect((await build(project, edit("Store.save();"))).output).to.include("adviceRecursion");
  });

  it("sees that an edit has given a method a caller that handles its promise", async () => {
    const project = Scratch.with(
      {
        "spy.cjs": SPY,
        "src/first.ts": "export function keepNothing(): void {}",
        "src/tracker.ts": "export class Tracker { keep(job: Promise<void>): Promise<void> { return job; } }",
        "src/log.ts": `import { After, Aspect } from "aspect-weaver";
@Aspect() export class Log { @After("execution(keep*)") note(): void {} }`,
      },
      { typescript: "7" },
    );
    const edit = (statement) => ({
      "src/main.ts": `import { Tracker } from "./tracker.js";
function start(tracker: Tracker): void { const job = Promise.reject<void>(); job.catch(() => console.log("handled")); ${statement} }
start(new Tracker());`,
    });
    expect((await buildUntilSkipping(project, edit)).read).to.not.include("tracker.ts");
    expectSuccess(await build(project, edit("tracker.keep(job);")));
    expect(await project.run()).to.deep.equal(["handled"]);
  });

  it("notes a stored promise in a skipped file for as long as an edited function may return it", async () => {
    const project = Scratch.with(
      {
        "spy.cjs": SPY,
        "src/store.ts":
          "export const stored = Promise.resolve(); export function read(): Promise<void> { return stored; }",
        "src/log.ts": `import { After, Aspect } from "aspect-weaver";
@Aspect() export class Log { @After("execution(find)") note(): void {} }`,
      },
      { typescript: "7" },
    );
    const edit = (statement) => ({
      "src/main.ts": `import { read, stored } from "./store.js";
function find(isOld: boolean): Promise<void> { ${statement} return Promise.resolve(); }
console.log(find(true) === stored, read.name);`,
    });
    expect((await buildUntilSkipping(project, edit)).read).to.not.include("store.ts");
    const unwoven = project.read("dist/store.js");
    expectSuccess(await build(project, edit("if (isOld) return read();")));
    expect(await project.run()).to.deep.equal(["true read"]);
    expectSuccess(await build(project, edit("")));
    expect(project.read("dist/store.js")).to.equal(unwoven);
  });

  it("reads only the files with a guard or a cache, and sees that an edit has removed the cache", async () => {
    const project = Scratch.with(
      {
        "spy.cjs": SPY,
        "src/plain.ts": "export class Plain { open(): void {} }",
        "src/till.ts": `import { Authorized } from "aspect-weaver/aspects/guard";
export class Till { @Authorized("clerk") open(): void {} }`,
        "src/stock.ts": `import { Evicts } from "aspect-weaver/aspects/cache";
export class Stock { @Evicts({ name: "prices" }) fill(): void {} }`,
      },
      { typescript: "7" },
    );
    const edit = (statement, name = "prices") => ({
      "src/price.ts": `import { marked } from "aspect-weaver";
import { Cached } from "aspect-weaver/aspects/cache";
export function price(): number { ${statement} return marked(Cached({ name: "${name}" }), () => 1)(); }`,
    });
    expect((await buildUntilSkipping(project, edit)).read).to.deep.equal(["price.ts", "stock.ts", "till.ts"]);
    expect((await build(project, edit("", "costs"))).output).to.include("unknownCacheName");
  });
});
