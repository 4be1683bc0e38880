// What a browser's program pays: for an `await` that carries a flow, and for a Vite build of components.
import assert from "node:assert/strict";
import { Scratch } from "../../test/support/scratch.mjs";
import { runTool } from "../../test/support/tools.mjs";
import { TSC, WEAVE } from "./code-bases.mjs";
import { inTurns, row } from "./rows.mjs";

const compilerOptions = { module: "esnext", moduleResolution: "bundler", lib: ["es2022", "dom"] };

const aspect = (pointcut) => `import { Aspect, Before } from "aspect-weaver";
@Aspect() export class Count { @Before(${JSON.stringify(pointcut)}) count(): void { (globalThis as any).advised = true; } }`;

const AWAITING = `function done(): void {}
async function run(): Promise<number> {
  const start = performance.now();
  for (let step = 0; step < 1_000_000; step++) await step;
  done();
  return performance.now() - start;
}
const time = Math.min(await run(), await run(), await run());
console.log(JSON.stringify({ time, isAdvised: "advised" in globalThis }));
export {};`;

export async function* carriedAwaits() {
  const cases = [];
  for (const command of [TSC, WEAVE]) {
    const files = {
      "src/main.ts": AWAITING,
      "src/console.d.ts": "",
      "src/aspect.ts": aspect("execution(done) && cflow(execution(run))"),
    };
    const project = Scratch.with(files, { typescript: "7", compilerOptions });
    assert.equal((await project.node(...command)).output, "");
    cases.push(async () => {
      const sample = JSON.parse(
        await project.run("dist/main.js", "--import", "data:text/javascript,delete process.getBuiltinModule"),
      );
      assert.equal(sample.isAdvised, command === WEAVE);
      return sample;
    });
  }
  const [plain, woven] = await inTurns(7, cases);
  yield row("A million awaits that carry a flow", "time", woven, ["plain", plain], 1.5);
}

const component = (index) => `<script setup lang="ts">
import { ref } from "vue";
const count = ref(${index});
function add(): void { count.value++; }
async function save(): Promise<void> { await fetch("/save/" + count.value); }
</script>
<template><p>{{ count }}<button @click="add">Add</button><button @click="save">Save</button></p></template>`;

export async function* componentBuilds() {
  const names = Array.from({ length: 200 }, (_, index) => `Part${index}`);
  const config = (plugins) => `import weaver from "aspect-weaver/vite";
import vue from "@vitejs/plugin-vue";
export default { plugins: [${plugins}] };`;
  const files = {
    ...Object.fromEntries(names.map((name, index) => [`src/${name}.vue`, component(index)])),
    "src/main.ts": `${names.map((name) => `import ${name} from "./${name}.vue";`).join("\n")}\nconsole.log(${names.join()});`,
    "src/aspect.ts": aspect("attribute(on*)"),
    "src/console.d.ts": "",
    "index.html": '<script type="module" src="/src/main.ts"></script>',
    "plain.mjs": config("vue()"),
    "woven.mjs": config("weaver(), vue()"),
  };
  const project = Scratch.with(files, { typescript: "7", hasTools: true, compilerOptions });
  const building = (name, cache) => async () => {
    const start = performance.now();
    const { status, output } = await runTool(project, `vite build -c ${name}.mjs`, {
      env: { ASPECT_WEAVER_CACHE: cache },
    });
    const time = performance.now() - start;
    assert.equal(status, 0, output);
    assert.equal(Object.values(project.readAll("dist")).join().includes("advised"), name === "woven");
    return { time };
  };
  const [plain, cold, warm] = await inTurns(6, [building("plain"), building("woven", "off"), building("woven")]);
  yield row("A Vite build of 200 components", "time", cold, ["unwoven", plain]);
  yield row("The same with a warm cache, which reads no types", "time", warm, ["unwoven", plain], 1.3);
}
