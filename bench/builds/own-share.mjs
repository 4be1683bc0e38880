// Builds the project in the working directory, and prints the time and the memory that were the weaver's own.
// The difference between two whole builds would be smaller than their noise. Needs --expose-gc.
import assert from "node:assert/strict";
import path from "node:path";
import { readConfig } from "../../dist/transformer/compilers/ts5/build.js";
import { weaveProgram } from "../../dist/transformer/compilers/ts5/weaving.js";
import { loadTs5 } from "../../dist/transformer/compilers/load-typescript.js";

function liveBytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

let time = 0;

function timed(work) {
  const start = performance.now();
  const result = work();
  time += performance.now() - start;
  return result;
}

const ts = loadTs5(process.cwd());
const { fileNames, options } = readConfig(ts, path.resolve("tsconfig.json"));
const program = ts.createProgram(fileNames, options);
assert.deepEqual(
  ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText),
  [],
);

const before = liveBytes();
const weaving = timed(() => weaveProgram(ts, program, {}, true));
timed(() => weaving.plan.project.units.forEach((unit) => weaving.editsFor(unit)));
const memory = liveBytes() - before;
assert.deepEqual(
  weaving.diagnostics.map(({ message }) => message),
  [],
);

const transformer = (context) => (file) => timed(() => weaving.transformer(context)(file));
program.emit(undefined, undefined, undefined, false, { before: [transformer] });
console.log(JSON.stringify({ time, memory }));
