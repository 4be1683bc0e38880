// Builds and runs programs that use the aspects that come with the package.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { Scratch } from "./scratch.mjs";

const PRELUDE = `
const sleep = (ms: number) => new Promise<void>((resolve) => setTimeout(resolve, ms));
const say = (...values: unknown[]) => console.log(values.map((each) => typeof each === "string" ? each : JSON.stringify(each)).join(" "));
const failure = async (run: () => unknown) => { try { await run(); return "no error"; } catch (error) { return String(error); } };
`;

/** The source can use `sleep`, `say` and `failure`, and has a function `main`, which is called. */
export function projectWith(source, { packages = [], files, compilerOptions, ...settings } = {}) {
  const all = { "src/console.d.ts": "", "src/main.ts": `${source}\n${PRELUDE}\nvoid main();\n`, ...files };
  return Scratch.with(all, {
    typescript: "7",
    packages: ["@types/node", ...packages],
    compilerOptions: { types: ["node"], ...compilerOptions },
    ...settings,
  });
}

export async function linesOf(source, settings) {
  const project = projectWith(source, settings);
  const { status, output } = await project.weave();
  expect({ status, output }).to.deep.equal({ status: 0, output: "" });
  return project.run();
}

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Has `import { MemoryDatabase } from "./memory-database.js"` work. */
export const MEMORY_DATABASE = { "src/memory-database.ts": readFileSync(beside("memory-database.ts"), "utf8") };

/** `linesOf` for a program that does no I/O, on a clock that only its timers move. It must get to the end of `main`. */
export async function linesInVirtualTime(source, { files, ...settings } = {}) {
  const untilEnd = `${source.replace("function main(", "function scenario(")}
async function main() { await scenario(); say("END"); }`;
  const project = projectWith(untilEnd, { files: { ...MEMORY_DATABASE, ...files }, ...settings });
  expect(await project.weave()).to.include({ status: 0, output: "" });
  const lines = await project.run("dist/main.js", "--require", beside("virtual-time.cjs"));
  expect(lines, "Something waits for ever").to.include("END");
  return lines.filter((line) => line !== "END");
}

/** The start of a program that uses the cache, counts its `runs`, and prints what the markers report. */
export const CACHE = `import { Cached, Evicts } from "aspect-weaver/aspects/cache";
import { useLogger } from "aspect-weaver/aspects/log";
useLogger({ info() {}, error() {}, warn: (fields, message) => say(message) });
let runs = 0;`;
