// Rebuilds of zod's sources in watch mode, from saving an edit to the watcher's report that it has finished.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { row } from "./rows.mjs";
import { checkOutput, SELECTIVE, TSC, WEAVE, zodProject } from "./code-bases.mjs";

const EDITED = "v4/classic/parse";
/** The first edit also has the compiler work out the declarations of the files that depend on the edited one. */
const WARM_UP = 1;
const EDITS = 5;

async function finished(watcher) {
  assert.match(await watcher.until(/Watching for file changes/), /Found 0 errors/);
}

async function medianRebuild(command) {
  const project = zodProject("6", SELECTIVE);
  const source = project.read(`src/${EDITED}.ts`);
  const watcher = project.start([...command, "--watch"]);
  const times = [];
  try {
    await finished(watcher);
    for (let edit = 0; edit < WARM_UP + EDITS; edit++) {
      // The watcher reports before it has set up its watches.
      await setTimeout(300);
      const addition = `function parseNothing() { return "edit ${edit}"; }\nparseNothing();\n`;
      const start = performance.now();
      project.write({ [`src/${EDITED}.ts`]: source + addition });
      await finished(watcher);
      times.push(performance.now() - start);
      assert.ok(project.read(`dist/${EDITED}.js`).includes(`"edit ${edit}"`), "the edit was not emitted");
    }
  } finally {
    await watcher.stop();
  }
  await checkOutput(project, command);
  return { time: times.slice(WARM_UP).sort((a, b) => a - b)[Math.floor(EDITS / 2)] };
}

export async function* rebuilds() {
  const tsc = await medianRebuild(TSC);
  const woven = await medianRebuild(WEAVE);
  yield row("Rebuilding zod after one edit, on TypeScript 6", "time", woven, ["tsc --watch", tsc], 1.25);
}
