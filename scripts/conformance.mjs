// Runs the conformance suites, whose expected traces come from AspectJ, on each compiler and host.
//
//   node scripts/conformance.mjs [--runner FILE] [SUITE...]
import { existsSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { checkout, Scratch } from "../test/support/scratch.mjs";

const { values, positionals: suites } = parseArgs({ allowPositionals: true, options: { runner: { type: "string" } } });
const runner = path.resolve(values.runner ?? path.join(checkout, "fixtures/conformance/run.mjs"));
if (!existsSync(runner)) {
  console.error(`There is no conformance runner at ${runner}. Name one with --runner.`);
  process.exit(2);
}

// The slowest first, so that both lanes end at about the same time.
const pending = [
  { typescript: "6", flags: ["--tspc"] },
  { typescript: "5.9", flags: ["--tspc"] },
  { typescript: "6", flags: [] },
  { typescript: "5.9", flags: [] },
  { typescript: "7", flags: [] },
];

async function lane() {
  for (let run = pending.shift(); run; run = pending.shift()) {
    const home = new Scratch({ typescript: run.typescript });
    const { status, output } = await home.node(runner, "--in", home.folder, ...run.flags, ...suites);
    console.log(`TypeScript ${[run.typescript, ...run.flags].join(" ")}: ${output.trimEnd()}`);
    if (status !== 0) process.exitCode = 1;
  }
}

await Promise.all([lane(), lane()]);
