// `aspect-weaver trace`
import { expect } from "chai";
import { projectWith } from "../support/built-in.mjs";
import { cli } from "../support/scratch.mjs";

const SHOP = `export class Shop {
  async order(item: string, turns: number) { while (turns-- > 0) await new Promise((resolve) => setTimeout(resolve, 30)); return this.#price(item); }
  #price(item: string) { if (item === "gold") throw new RangeError("sold out"); return item.length; }
  take(value: unknown) {}
}`;

const shop = (main, settings) =>
  projectWith(`import { Shop } from "./shop.js";\nconst shop = new Shop();\nasync function main() { ${main} }`, {
    files: { "src/shop.ts": SHOP },
    ...settings,
  });

const ORDERS = 'say(await Promise.all([shop.order("tea", 2), failure(() => shop.order("gold", 0))]));';
const linesIn = (text) =>
  text
    .replace(/ {2}[\d.]+ m?s$/gm, "")
    .split("\n")
    .slice(0, -1);
const trace = (project, ...flags) => project.command("trace", ...flags, "execution(* Shop.*(..))", "src/main.ts");

describe("aspect-weaver trace", () => {
  for (const settings of [{ typescript: "7" }, { typescript: "5.9", type: "commonjs" }]) {
    it(`nests overlapping calls, and leaves the program its arguments, output and status (${settings.typescript})`, async () => {
      const project = shop(`${ORDERS} say(process.argv.slice(2)); process.exitCode = 3;`, settings);
      const args = ["trace", "execution(* Shop.*(..))", "src/main.ts", "--summary", "--help"];
      const { status, stdout, stderr } = await project.command(...args);
      const error = "threw RangeError: sold out";
      expect(linesIn(stderr)).to.deep.equal([
        `Shop.order("gold", 0) ${error}`,
        `  Shop.#price("gold") ${error}`,
        'Shop.order("tea", 2) → 3',
        '  Shop.#price("tea") → 3',
      ]);
      expect(stdout).to.equal('[3,"RangeError: sold out"]\n["--summary","--help"]\n');
      expect(status).to.equal(3);
    });
  }

  it("shows a call as running only once it has taken a second", async () => {
    const project = shop(
      'for (let count = 0; count < 50; count++) await shop.order("tea", 1); await shop.order("cake", 1e6);',
    );
    const running = project.start([cli, "trace", "execution(* Shop.order(..))", "src/main.ts"]);
    await running.until(/running\n/);
    const { stderr } = await running.stop("SIGINT");
    expect(linesIn(stderr)).to.deep.equal([
      ...Array(50).fill('Shop.order("tea", 1) → 3'),
      'Shop.order("cake", 1000000) … running',
      'Shop.order("cake", 1000000) … did not end',
    ]);
  });

  it("cuts values short, escapes control characters, and runs no getter", async () => {
    const project = shop(
      `for (const value of ["x".repeat(999), "\\x1b[2J\\x9b\\n", { get a() { return say("ran"); }, b: NaN, c: undefined }, AbortSignal.abort().reason]) shop.take(value);`,
    );
    const { stdout, stderr } = await trace(project);
    expect(stdout).to.equal("");
    expect(linesIn(stderr)).to.deep.equal([
      `Shop.take("${"x".repeat(40)}…")`,
      String.raw`Shop.take("\u001b[2J\u009b\n")`,
      'Shop.take({"a":"[getter]","b":NaN,"c":undefined})',
      "Shop.take(DOMException: This operation was aborted)",
    ]);
  });

  it("hides secrets in arguments, results and errors", async () => {
    const project = projectWith(`class Shop {
  login(name: string, password: string) { return { token: "hush" }; }
  connect(url: string, pin: number) { throw new Error("no " + pin + " at " + url); }
}
async function main() { new Shop().login("ada", "hush"); await failure(() => new Shop().connect("redis://a:hush@db", 1234)); }`);
    expect(linesIn((await trace(project)).stderr)).to.deep.equal([
      'Shop.login("ada", [redacted]) → {"token":"[redacted]"}',
      'Shop.connect("redis://[redacted]@db", [redacted]) threw Error: no [redacted] at redis://[redacted]@db',
    ]);
  });

  it("prints the summary and completes the file after Ctrl-C", async () => {
    const project = shop(`${ORDERS} setInterval(() => {}, 1000);`);
    const flags = ["--summary", "--out", "out/trace.json"];
    const running = project.start([cli, "trace", ...flags, "execution(* Shop.*(..))", "src/main.ts"]);
    await running.until(/sold out"\]/);
    const { status, stderr } = await running.stop("SIGINT");
    expect(status).to.equal(130);
    expect(
      stderr
        .replace(/[\d.]+ m?s/g, "T")
        .replace(/ +/g, " ")
        .split("\n"),
    ).to.deep.equal([
      " calls errors total own join point",
      " 2 1 T T Shop.order (src/shop.ts:2)",
      " 2 1 T T Shop.#price (src/shop.ts:3)",
      "",
    ]);
    const events = JSON.parse(project.read("out/trace.json")).traceEvents;
    expect(events.map(({ name, ph, tid }) => `${name} ${ph} ${tid}`)).to.deep.equal([
      ...["Shop.#price X 2", "Shop.order X 2"],
      ...["Shop.#price X 1", "Shop.order X 1"],
    ]);
    expect(events.at(-1).dur).to.be.above(50_000);
  });

  /** The rows of the summary. Each write of the tracer takes an hour, and nothing else any time unless it says so. */
  async function summaryOf(pointcut, source) {
    const clock = `const fs = require("node:fs"), { writeSync } = fs;
let now = performance.now();
performance.now = () => now;
globalThis.spend = (ms) => void (now += ms);
fs.writeSync = (descriptor, ...rest) => (descriptor === 3 && spend(3_600_000), writeSync(descriptor, ...rest));
require("node:module").syncBuiltinESMExports();`;
    const project = projectWith(`declare const spend: (ms: number) => void;\n${source}`).write({ "clock.cjs": clock });
    const args = [cli, "trace", "--summary", pointcut, "src/main.ts"];
    const { stderr } = await project.start(args, { env: { NODE_OPTIONS: "--require ./clock.cjs" } }).done;
    return stderr.replace(/ +/g, " ").replace(/ \(.*/g, "").split("\n").slice(1, -1);
  }

  it("gives a caller its own work beside a generator and a pending callee, and a callee its wait", async () => {
    const rows = await summaryOf(
      "execution({rows,pages,load,consume})",
      `let answer: () => void;
function* rows() { for (const row of [1, 2]) { spend(1); yield row; } }
async function* pages() { spend(3); yield 1; spend(2); }
async function load() { await new Promise<void>((resolve) => (answer = resolve)); spend(7); }
async function consume() {
  for (const _ of rows()) spend(100);
  for await (const _ of pages()) spend(200);
  const loading = load();
  await null;
  spend(300);
  await loading;
}
function main() { void consume(); setImmediate(() => (spend(40), answer())); }`,
    );
    expect(rows).to.deep.equal([
      " 1 0 754 ms 700 ms main.consume",
      " 1 0 347 ms 47.0 ms main.load",
      " 1 0 205 ms 5.00 ms main.pages",
      " 1 0 202 ms 2.00 ms main.rows",
    ]);
  });

  it("leaves its own cost out of the summary, and puts the most own time first", async () => {
    const source = `function tiny() { spend(1); }
function slow() { spend(500); }
function outer() { for (let count = 0; count < 20; count++) tiny(); slow(); spend(3); }
function main() { outer(); }`;
    expect(await summaryOf("execution({tiny,slow,outer})", source)).to.deep.equal([
      " 1 0 500 ms 500 ms main.slow",
      " 20 0 20.0 ms 20.0 ms main.tiny",
      " 1 0 523 ms 3.00 ms main.outer",
    ]);
  });

  it("gives a caller its wait beside a callee that it leaves running", async () => {
    const rows = await summaryOf(
      "execution({checkout,sendMetrics})",
      `let answer: () => void;
async function sendMetrics() { await new Promise<void>((resolve) => (answer = resolve)); }
const later = (ms: number) => new Promise((resolve) => setImmediate(() => resolve(spend(ms))));
let paid: Promise<unknown>;
async function checkout() { void sendMetrics(); await paid; }
function main() { paid = later(300); void checkout().then(() => later(20)).then(() => answer()); }`,
    );
    expect(rows.slice(0, 2)).to.deep.equal([" 1 0 320 ms 320 ms main.sendMetrics", " 1 0 300 ms 300 ms main.checkout"]);
  });

  it("takes nothing off a wait for the tracing of other calls meanwhile", async () => {
    const rows = await summaryOf(
      "execution({pause,tiny,both})",
      `async function pause() { await new Promise((resolve) => setTimeout(resolve, 60)); spend(2); }
function tiny() { spend(1); }
async function both() { const pausing = pause(); for (let count = 0; count < 12; count++) tiny(); await pausing; spend(5); }
function main() { void both(); }`,
    );
    expect(rows).to.deep.equal([
      " 1 0 62.0 ms 50.0 ms main.pause",
      " 12 0 12.0 ms 12.0 ms main.tiny",
      " 1 0 67.0 ms 5.00 ms main.both",
    ]);
  });

  it("says so where the tracing has hidden how long a wait for a file took", async () => {
    const rows = await summaryOf(
      "execution({load,tiny})",
      `declare const process: { getBuiltinModule(name: string): any };
async function load() { await process.getBuiltinModule("node:fs/promises").readFile("package.json"); spend(20); }
function tiny() { spend(2); }
function main() { void load(); tiny(); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200); }`,
    );
    expect(rows.at(-1)).to.match(/^main\.load may have waited up to [\d.]+ s longer/);
    expect(rows.slice(0, -1)).to.deep.equal([" 1 0 22.0 ms 20.0 ms main.load", " 1 0 2.00 ms 2.00 ms main.tiny"]);
  });

  it("takes nothing off a wait in which Node runs a tick of its own", async () => {
    const rows = await summaryOf(
      "execution({pause,tiny})",
      `declare const process: { nextTick(step: () => void): void };
async function pause() { await new Promise((resolve) => (setTimeout(resolve, 60), process.nextTick(() => {}))); }
function tiny() { spend(2); }
function main() { void pause(); tiny(); }`,
    );
    expect(rows).to.deep.equal([" 1 0 60.0 ms 58.0 ms main.pause", " 1 0 2.00 ms 2.00 ms main.tiny"]);
  });

  it("keeps its memory bounded under a call that never ends", async () => {
    const project = shop("for (let count = 0; count < 300_000; count++) shop.take(count);");
    const args = ["--max-old-space-size=40", cli, "trace", "execution(* Shop.*(..)) || execution(* main())"];
    const { status, stderr } = await project.node(...args, "src/main.ts");
    expect(status).to.equal(0);
    expect(stderr.match(/^ {2}Shop\.take\(\d+\) {2}\d/gm)).to.have.length(300_000);
  });

  it("says why a pointcut matches nothing, and does not run the program", async () => {
    const { status, stdout, stderr } = await shop('say("ran");').command(
      "trace",
      "execution(Shop.ordr)",
      "src/main.ts",
    );
    expect({ status, stdout }).to.deep.equal({ status: 1, stdout: "" });
    expect(stderr).to.match(/did you mean.*order/i);
  });

  it("writes over no other file than an earlier trace", async () => {
    const project = shop("");
    const { status, output } = await trace(project, "--out", "package.json");
    expect(status).not.to.equal(0);
    expect(output).to.include("it is not an earlier trace");
    expect(JSON.parse(project.read("package.json"))).to.deep.equal({ type: "module" });
  });
});
