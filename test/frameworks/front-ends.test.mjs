// One aspect on the handlers of a Vue, a Svelte and a React app, in Chromium.
import { SourceMap } from "node:module";
import { expect } from "chai";
import { lint, projectWith } from "../support/projects/build-rules.mjs";
import { eventually } from "../support/projects/shop.mjs";
import { Scratch } from "../support/scratch.mjs";
import { freePort, linesFrom, runTool, startTool, whileServing, withPage } from "../support/tools.mjs";

const compilerOptions = { module: "esnext", moduleResolution: "bundler", jsx: "react-jsx", lib: ["es2022", "dom"] };

const aspect = (word = "noted") => `import { AfterThrowing, Aspect, Before, type JoinPoint } from "aspect-weaver";
@Aspect()
export class Clicks {
  @Before("attribute(on*)")
  note(jp: JoinPoint): void { console.info("${word} " + jp.signature.qualifiedName); }

  @AfterThrowing({ pointcut: "execution(store) && cflow(attribute(button.onClick) && args(event, ..))", throwing: "error" })
  report(event: any, error: Error): void { console.info(error.message + " after " + event.target.id); console.info(error.stack); }
}`;

const API = `/** Each waits until the test lets it go on. */
export const wait = () => new Promise((resolve) => ((globalThis as any).waiting ??= []).push(resolve));
export function store(error: Error): void { throw error; }`;

const handlers = (count) => `async function save() {
  await wait();
  store(new Error("full"));
}
const add = () => { ${count} };
function other() {}`;

const BUTTONS = (on, show) =>
  ["first:save", "second:save", "add:add"]
    .map((each) => each.split(":"))
    .map(([id, name]) => `<button id="${id}" ${on(name)}>${id === "add" ? show : id}</button>`)
    .join("\n");

const APPS = {
  Vue: {
    file: "src/App.vue",
    plugin: 'import framework from "@vitejs/plugin-vue";',
    main: 'import { createApp } from "vue";\nimport App from "./App.vue";\ncreateApp(App).mount("#root");',
    text: `<template>
${BUTTONS((name) => `@click="${name}"`, "A{{ count }}")}
</template>
<script setup lang="ts">
import { ref } from "vue";
import { store, wait } from "./api";
const props = withDefaults(defineProps<{ step?: number }>(), { step: 1 });
const count = ref(0);
${handlers("count.value += props.step;")}
</script>
<style scoped>button { color: red }</style>`,
  },
  Svelte: {
    file: "src/App.svelte",
    plugin: 'import { svelte as framework } from "@sveltejs/vite-plugin-svelte";',
    main: 'import { mount } from "svelte";\nimport App from "./App.svelte";\nmount(App, { target: document.body });',
    text: `<script lang="ts">
import { store, wait } from "./api";
let { step = 1 }: { step?: number } = $props();
let count = $state(0);
${handlers("count += step;")}
</script>
${BUTTONS((name) => `onclick={${name}}`, "A{count}")}`,
  },
  React: {
    file: "src/App.tsx",
    plugin: 'import framework from "@vitejs/plugin-react";',
    main: 'import { createElement } from "react";\nimport { createRoot } from "react-dom/client";\nimport { App } from "./App";\ncreateRoot(document.getElementById("root")!).render(createElement(App));',
    text: `import { useState } from "react";
import { store, wait } from "./api";
export function App() {
const [count, setCount] = useState(0);
${handlers("setCount(count + 1);")}
return <>${BUTTONS((name) => `onClick={${name}}`, "A{count}")}</>;
}`,
  },
};

function open(files, plugin, typescript) {
  const config = `import weaver from "aspect-weaver/vite";\n${plugin ?? "const framework = () => [];"}
export default { plugins: [weaver(), framework()], build: { sourcemap: true } };`;
  const page = '<div id="root"></div><script type="module" src="/src/main.ts"></script>';
  const all = { "index.html": page, "vite.config.mjs": config, "src/console.d.ts": "", ...files };
  return Scratch.with(all, { typescript, hasTools: true, compilerOptions });
}

async function visit(project, command, use) {
  const port = await freePort();
  const output = await whileServing(
    startTool(project, `${command} --host 127.0.0.1 --port ${port}`),
    /127\.0\.0\.1:/,
    () =>
      withPage(async (page) => {
        const [logged, stacks] = [[], []];
        page.on("console", (message) => {
          const text = message.text();
          if (message.type() === "info" && !text.includes("DevTools"))
            (text.startsWith("Error:") ? stacks : logged).push(text);
        });
        await page.goto(`http://127.0.0.1:${port}/`);
        await use({ page, logged, stacks });
      }),
  );
  expect(output).not.to.match(/TS91\d+/);
}

/** The place that the top frame of a stack has in the sources, by the map that the browser is served. */
async function placeOf(stack) {
  const [, url, line, column] = /(http:[^\s)]+):(\d+):(\d+)/.exec(stack);
  const [, mapUrl] = /sourceMappingURL=(\S+)\s*$/.exec(await (await fetch(url)).text());
  const map = new SourceMap(await (await fetch(new URL(mapUrl, url))).json());
  const { originalSource, originalLine } = map.findEntry(line - 1, column - 1);
  return `${originalSource.split("/").at(-1)}:${originalLine + 1}`;
}

for (const [name, { file, plugin, main, text }] of Object.entries(APPS)) {
  describe(`a ${name} app`, () => {
    const files = { [file]: text, "src/main.ts": main, "src/api.ts": API, "src/aspect.ts": aspect() };
    const thrownAt = `${file.slice("src/".length)}:${text.split("\n").findIndex((line) => line.includes("new Error")) + 1}`;

    async function expectFlows({ page, logged, stacks }) {
      for (const id of ["add", "first", "second"]) await page.click(`#${id}`);
      await page.evaluate("waiting.reverse().forEach((resolve) => resolve())");
      const noted = ["add", "save", "save"].map((each) => `noted src.App.${each}`);
      await eventually(async () => [...logged, stacks.length], [...noted, "full after second", "full after first", 2]);
      expect(await page.textContent("#add")).to.equal("A1");
    }

    async function expectAdvised(visited) {
      await expectFlows(visited);
      expect(await placeOf(visited.stacks[0])).to.equal(thrownAt);
    }

    for (const typescript of ["6", "7"]) {
      it(`is advised in a production build, on TypeScript ${typescript}`, () =>
        visit(open(files, plugin, typescript), "vite build && vite preview", expectAdvised));
    }

    it("is advised in a build without source maps", () =>
      visit(open(files, plugin, "7"), "vite build --sourcemap false && vite preview", expectFlows));

    it("is advised in the dev server, and follows edits", async () => {
      const project = open(files, plugin, "7");
      await visit(project, "vite", async (visitor) => {
        const { page, logged } = visitor;
        await expectAdvised(visitor);
        const afterClick = () => page.click("#add", { timeout: 2000 }).then(() => logged.at(-1), String);

        project.write({ [file]: text.replace(">A{", ">B{") });
        // Svelte starts a component afresh after each edit.
        await eventually(() => page.textContent("#add"), name === "Svelte" ? "B0" : "B1");
        project.write({ [file]: text.replace(/(id="add" \S+=["{])add/, "$1other") });
        await eventually(afterClick, "noted src.App.other");
        project.write({ "src/aspect.ts": aspect("seen") });
        await eventually(afterClick, "seen src.App.other");
      });
    });
  });
}

it("a flow goes on into the then of an import() in a production build", async () => {
  const files = {
    "src/editor.ts": "export function show(): void {}",
    "src/main.ts": `const click = (id: string) => import("./editor").then((editor) => editor.show());
void click("first"), click("second");
export {};`,
    "src/aspect.ts": `import { Aspect, Before } from "aspect-weaver";
@Aspect() export class Clicks {
  @Before("execution(show) && cflow(execution(click) && args(id))") note(id: string): void { console.info(id); }
}`,
  };
  await visit(open(files, undefined, "7"), "vite build && vite preview", ({ logged }) =>
    eventually(async () => logged.toSorted(), ["first", "second"]),
  );
});

it("a span that starts after an await has its parent in Chromium, without zone.js", async () => {
  const main = `import { InMemorySpanExporter, SimpleSpanProcessor, WebTracerProvider } from "@opentelemetry/sdk-trace-web";
import { FlowContextManager, Traced } from "aspect-weaver/aspects/telemetry";
const exporter = new InMemorySpanExporter();
new WebTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register({ contextManager: new FlowContextManager() });
const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
class Shop {
  @Traced() async order(): Promise<void> { await pause(20); await this.charge(); }
  @Traced() async refund(): Promise<void> { await pause(1).then(() => this.notify()); }
  @Traced() async charge(): Promise<void> {}
  @Traced() notify(): void {}
}
const shop = new Shop();
void Promise.all([shop.order(), shop.refund()]).then(() => {
  const spans = exporter.getFinishedSpans();
  const nameOf = (id?: string) => spans.find((span) => span.spanContext().spanId === id)?.name;
  console.info(spans.map((span) => span.name + " under " + nameOf(span.parentSpanContext?.spanId)).sort().join());
});`;
  const expected =
    "Shop.charge under Shop.order,Shop.notify under Shop.refund,Shop.order under undefined,Shop.refund under undefined";
  await visit(open({ "src/main.ts": main }, undefined, "7"), "vite build && vite preview", ({ logged }) =>
    eventually(async () => logged, [expected]),
  );
});

for (const typescript of ["6", "7"]) {
  describe(`the commands on TypeScript ${typescript}`, () => {
    const settings = { typescript, hasTools: true, compilerOptions };
    const components = {
      "src/console.d.ts": "",
      "src/api.ts": "export function send(_: string): void {}",
      "src/Form.vue": `\uFEFF<template><form @submit.prevent="submit">ü😀</form><a @click="send('a')" /></template>\r
<script>\r
import { send } from "./api";\r
import Row from "./Row.svelte";\r
export default { components: { Row }, methods: { submit() { send("b"); } } };\r
</script>`,
      "src/Row.svelte": `<script module lang="ts">import { send } from "./api";</script>
<script lang="ts">import Form from "./Form.vue"; function pick(): void { send("c"); }</script>
{#if Form}<button on:click={pick}>Pick</button>{/if}
<style lang="scss">$red: red; a { color: $red; }</style>`,
    };

    it("see the scripts of components", async () => {
      const project = projectWith({ api: "call(send)", ring: "cycles(src/*)" }, components, settings);
      expect((await lint(project)).places).to.deep.equal([
        "src/Form.vue:4 ring",
        "src/Form.vue:5 api",
        "src/Row.svelte:2 api",
        "src/Row.svelte:2 ring",
      ]);
      expect(await linesFrom(project, "aspect-weaver match 'attribute(on*)'")).to.deep.equal([
        "src/Form.vue:5:50  execution(methods.submit(): void)",
        "src/Row.svelte:2:59  execution(Row.pick(): void)",
      ]);
    });

    it("take a handler's name as its template does", async () => {
      const files = {
        "src/console.d.ts": "",
        "src/Options.vue": `<script>function save() {}
export default { methods: { save() {} } };</script><template><a @click="save" /></template>`,
        "src/Loop.vue": `<script setup>function hidden() {}
function key() {}</script>
<template><a v-for="hidden in []" @click="hidden" /><X v-slot="{ key: hidden }"><a @click="hidden" @blur="key" /></X></template>`,
        "src/Twice.svelte": `<script module>const twice = () => {};</script>
<script>const twice = () => {}; function hidden() {}</script><a onfocus={twice}>a</a>
{#each [] as hidden}<a onclick={hidden}>b</a>{/each}{#snippet row(hidden)}<a onclick={hidden}>c</a>{/snippet}
{#if twice}{@const hidden = 1}<a onclick={hidden}>d</a>{/if}`,
      };
      const lines = await linesFrom(Scratch.with(files, settings), "aspect-weaver match 'attribute(on*)'");
      expect(lines.map((line) => line.replace(/:\d+ .*/, ""))).to.deep.equal([
        "src/Loop.vue:2",
        "src/Options.vue:2",
        "src/Twice.svelte:2",
      ]);
    });

    it("tell of a component that does not parse, and of code that is not woven", async () => {
      const project = Scratch.with(
        { ...components, "src/aspect.ts": aspect().replace(/\n\n[^]*(?=\n\})/, "") },
        settings,
      );
      const built = await runTool(project, "aspect-weaver weave --incremental");
      expect(built.output).to.match(/Form\.vue\(1,\d+\): warning TS91012[^]*send\('a'\) is written in the template/);
      expect(built.output).to.match(/Row\.svelte\(1,1\): warning TS91012: this file is not woven/);
      expect(Object.keys(project.readAll("dist"))).to.deep.equal(["api.js", "aspect.js"]);

      project.write({ "src/Open.vue": "<template>\n<div></template>", "src/Open.svelte": "<p>\n{#if}</p>" });
      const { status, output } = await runTool(project, "aspect-weaver weave --incremental");
      expect(status).not.to.equal(0);
      for (const file of ["vue", "svelte"])
        expect(output).to.match(new RegExp(`Open\\.${file}\\(2,\\d+\\): error TS91126`));
    });
  });
}
