// The time from saving an edit to a function's body until the output has it.
import assert from "node:assert/strict";
import fs from "node:fs";
import module from "node:module";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import url from "node:url";
import getExePath from "../../node_modules/typescript-7/lib/getExePath.js";
import { median } from "../statistics.mjs";
import { checkOutput, effectProject, SELECTIVE, TSC, WEAVE, WITH_CALLS, zodProject } from "./code-bases.mjs";
import { row } from "./rows.mjs";
import { generatedProject } from "./scaling.mjs";

/** The first edit of a file is not timed. It has the compiler, and the weaver, look at all that depends on the file. */
const WARM_UP = 2;
const EDITS = 21;

/** The edit is to an advised file. `before` is the start of a statement in a function, where one more is put. */
const zod = (typescript) => ({
  typescript,
  open: () => zodProject(typescript, SELECTIVE),
  file: "v4/core/util",
  before: 'const t = typeof data;\n  switch (t) {\n    case "number"',
  check: checkOutput,
});
const zodWithCalls = {
  ...zod("7"),
  open: () => zodProject("7", WITH_CALLS),
  file: "v3/types",
  before: "const result = this.safeParse(data, params);",
};

/** One advice matches nothing, and the other follows the functions that are given to calls all over zod. */
const LINKING_ASPECT = `import { Aspect, Before } from "aspect-weaver";
@Aspect()
export class Linking {
  @Before("execution(* ZodType.prase(..))") misspelt(): void {}
  @Before("passedto(defineLazy)") passed(): void {}
}`;
const zodWithLinks = { ...zod("7"), open: () => zod("7").open().write({ "src/linking.ts": LINKING_ASPECT }) };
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

/**
 * The median time of each `[subject, command]`. They take turns at each edit, since the machine's speed drifts.
 *
 * `start` makes the first build. Its `rebuild` gets a function that saves the edit, and one that says whether the output
 * has it, and gives the time.
 */
async function medianEdits(start, cases) {
  const builds = [];
  try {
    for (const [subject, command] of cases) {
      const project = subject.open();
      const source = project.read(`src/${subject.file}.ts`);
      assert.ok(source.includes(subject.before), `src/${subject.file}.ts has no "${subject.before}"`);
      builds.push({ subject, command, project, source, times: [], ...(await start(project, subject, command)) });
    }
    for (let edit = 0; edit < WARM_UP + EDITS; edit++) {
      const statement = `void "edit ${edit}";`;
      for (const { subject, project, source, times, rebuild } of builds) {
        const { file, before } = subject;
        const save = () => project.write({ [`src/${file}.ts`]: source.replace(before, `${statement} ${before}`) });
        times.push(await rebuild(save, () => project.read(`dist/${file}.js`).includes(statement)));
      }
    }
  } finally {
    await Promise.all(builds.map(({ stop }) => stop?.()));
  }
  for (const { subject, project, command } of builds) await subject.check(project, command);
  return builds.map(({ times }) => ({ time: median(times.slice(WARM_UP)) }));
}

async function watching(project, { typescript }, command) {
  // The script that starts TypeScript 7 does not pass a signal on to it, so the compiler is started directly.
  const isBinary = command === TSC && typescript === "7";
  const watcher = isBinary
    ? project.start(["--watch"], { command: getExePath({ fs, module, path, url }) })
    : project.start([...command, "--watch"]);
  const finished = async () => assert.match(await watcher.until(/Watching for file changes/), /Found 0 errors/);
  const rebuild = async (save, isEmitted) => {
    // A watcher reports before it has set up its watches, and the one before may still be at work.
    await setTimeout(700);
    const start = performance.now();
    save();
    while (!isEmitted()) await setTimeout(2);
    const time = performance.now() - start;
    await finished();
    return time;
  };
  await finished().catch(async (error) => {
    await watcher.stop();
    throw error;
  });
  return { rebuild, stop: watcher.stop };
}

async function incremental(project, _, command) {
  const build = async () => {
    const { status, output } = await project.node(...command, "--incremental");
    assert.equal(status, 0, output);
  };
  const rebuild = async (save, isEmitted) => {
    save();
    const start = performance.now();
    await build();
    const time = performance.now() - start;
    assert.ok(isEmitted(), "the edit was not emitted");
    return time;
  };
  await build();
  return { rebuild };
}

async function compared(name, start, subject, peer, target) {
  const cases = [TSC, WEAVE].map((command) => [subject, command]);
  const [tsc, woven] = await medianEdits(start, cases);
  return row(name, "time", woven, [peer, tsc], target);
}

export async function* watchedEdits(typescript) {
  const name = `An edit to zod under --watch, on TypeScript ${typescript}`;
  yield await compared(name, watching, zod(typescript), "tsc --watch", typescript === "7" ? 2 : 1.3);
}

export async function* watchedEditsWithLinks() {
  const name = "An edit to zod under --watch, on TypeScript 7, with a warning and passedto";
  yield await compared(name, watching, zodWithLinks, "tsc --watch", 2);
}

export async function* incrementalEdits() {
  yield await compared(
    "An edit to zod with --incremental, on TypeScript 7",
    incremental,
    zodWithCalls,
    "tsc --incremental",
    2.2,
  );
}

export async function* editsToEffect() {
  yield await compared("An edit to effect under --watch, on TypeScript 7", watching, effect, "tsc --watch", 2);
}

export async function* editsBySize() {
  const cases = [WEAVE, TSC].flatMap((command) => [500, 5000].map((files) => [generated(files), command]));
  const [small, large, tscSmall, tscLarge] = await medianEdits(watching, cases);
  const name = "An edit among 5,000 files under --watch, on TypeScript 7";
  yield row(name, "time", large, ["tsc --watch", tscLarge], 2);
  yield row(name, "time", large, ["500 files", small], 1.5);
  yield row("The same edit under tsc --watch", "time", tscLarge, ["500 files", tscSmall]);
}
