// The time from saving an edit to a function's body until the output has it.
import assert from "node:assert/strict";
import fs from "node:fs";
import module from "node:module";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import url from "node:url";
import getExePath from "../../node_modules/typescript-7/lib/getExePath.js";
import { median } from "../statistics.mjs";
import { checkOutput, effectProject, SELECTIVE, TSC, WEAVE, zodProject } from "./code-bases.mjs";
import { row } from "./rows.mjs";
import { generatedProject } from "./scaling.mjs";

/** The first edit of a file is not timed. It has the compiler, and the weaver, look at all that depends on the file. */
const WARM_UP = 2;
const EDITS = 9;

/** The edit is to an advised file. `before` is the start of a statement in a function, where one more is put. */
const zod = (typescript) => ({
  typescript,
  open: () => zodProject(typescript, SELECTIVE),
  file: "v4/core/util",
  before: 'const t = typeof data;\n  switch (t) {\n    case "number"',
  check: checkOutput,
});
const effect = {
  typescript: "7",
  open: () => effectProject("7", SELECTIVE),
  file: "Cron",
  before: "const segments = cron",
  check: checkOutput,
};
const generated = (files) => ({
  typescript: "7",
  open: () => generatedProject(files, 20, "7"),
  file: "area1/service101",
  before: "return amount +",
  check: async () => {},
});

/** `rebuild` gets a function that saves the edit, and one that says whether the output has it. It gives the time. */
async function medianEdit(project, { file, before }, rebuild) {
  const source = project.read(`src/${file}.ts`);
  assert.ok(source.includes(before), `src/${file}.ts has no "${before}"`);
  const times = [];
  for (let edit = 0; edit < WARM_UP + EDITS; edit++) {
    const statement = `void "edit ${edit}";`;
    const save = () => project.write({ [`src/${file}.ts`]: source.replace(before, `${statement} ${before}`) });
    times.push(await rebuild(save, () => project.read(`dist/${file}.js`).includes(statement)));
  }
  return { time: median(times.slice(WARM_UP)) };
}

async function finished(watcher) {
  assert.match(await watcher.until(/Watching for file changes/), /Found 0 errors/);
}

async function watching(subject, command) {
  const project = subject.open();
  // The script that starts TypeScript 7 does not pass a signal on to it, so the compiler is started directly.
  const isBinary = command === TSC && subject.typescript === "7";
  const watcher = isBinary
    ? project.start(["--watch"], { command: getExePath({ fs, module, path, url }) })
    : project.start([...command, "--watch"]);
  let sample;
  try {
    await finished(watcher);
    sample = await medianEdit(project, subject, async (save, isEmitted) => {
      // A watcher reports before it has set up its watches.
      await setTimeout(700);
      const start = performance.now();
      save();
      while (!isEmitted()) await setTimeout(2);
      const time = performance.now() - start;
      await finished(watcher);
      return time;
    });
  } finally {
    await watcher.stop();
  }
  await subject.check(project, command);
  return sample;
}

async function incremental(subject, command) {
  const project = subject.open();
  const build = async () => {
    const { status, output } = await project.node(...command, "--incremental");
    assert.equal(status, 0, output);
  };
  await build();
  const sample = await medianEdit(project, subject, async (save, isEmitted) => {
    save();
    const start = performance.now();
    await build();
    const time = performance.now() - start;
    assert.ok(isEmitted(), "the edit was not emitted");
    return time;
  });
  await subject.check(project, command);
  return sample;
}

async function compared(name, measure, subject, peer, target) {
  const tsc = await measure(subject, TSC);
  return row(name, "time", await measure(subject, WEAVE), [peer, tsc], target);
}

export async function* watchedEdits(typescript) {
  const name = `An edit to zod under --watch, on TypeScript ${typescript}`;
  yield await compared(name, watching, zod(typescript), "tsc --watch", typescript === "7" ? 2 : 1.3);
}

export async function* incrementalEdits() {
  yield await compared(
    "An edit to zod with --incremental, on TypeScript 7",
    incremental,
    zod("7"),
    "tsc --incremental",
    2,
  );
}

export async function* editsToEffect() {
  yield await compared("An edit to effect under --watch, on TypeScript 7", watching, effect, "tsc --watch", 2);
}

export async function* editsBySize() {
  const bySize = async (command) => [await watching(generated(500), command), await watching(generated(5000), command)];
  const [[small, large], [tscSmall, tscLarge]] = [await bySize(WEAVE), await bySize(TSC)];
  const name = "An edit among 5,000 files under --watch, on TypeScript 7";
  yield row(name, "time", large, ["tsc --watch", tscLarge], 2);
  yield row(name, "time", large, ["500 files", small], 1.5);
  yield row("The same edit under tsc --watch", "time", tscLarge, ["500 files", tscSmall]);
}
