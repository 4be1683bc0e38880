// The blocks of the guide that need more than being run: woven code, a server, a config.
import { rmSync } from "node:fs";
import { expect } from "chai";
import { linesOf } from "../built-in.mjs";
import { blockWith, pageNamed } from "./manual.mjs";
import { freePort } from "../tools.mjs";
import { cli, Scratch } from "../scratch.mjs";
import { typeCommands } from "./walkthroughs.mjs";

const withoutIndentation = (text) => text.replace(/^ +/gm, "");

/** A `js` block is a part of what the last `ts` block before it is woven into. */
function wovenCodeOn(page) {
  const { blocks } = pageNamed(page);
  const check = async (woven) => {
    const source = blocks.slice(0, blocks.indexOf(woven)).findLast(({ language }) => language === "ts");
    const project = Scratch.with({ "src/main.ts": source.text }, { typescript: "7" });
    expect(await project.weave()).to.include({ status: 0, output: "" });
    expect(withoutIndentation(project.read("dist/main.js"))).to.include(withoutIndentation(woven.text));
  };
  return blocks.filter(({ language }) => language === "js").map((block) => ({ blocks: [block], check }));
}

async function tutorial(...blocks) {
  const port = await freePort();
  const onPort = blocks.map((block) => ({ ...block, text: block.text.replaceAll("3000", port), output: undefined }));
  const [orders, main, trace, request, tree, match, guard, start, requests, lock, lint, ...rest] = onPort;
  expect(rest).to.deep.equal([]);
  const packages = ["express", "@types/express", "@types/node"];
  const project = new Scratch({ typescript: "7", packages }).write({ "package.json": {} });
  const save = ({ fileName, text }) => project.write({ [fileName]: text });
  const whileServing = async ({ text }, use) => {
    const script = text.replaceAll("npx aspect-weaver", 'node "$WEAVER"');
    const server = project.start(["-ec", script], { command: "bash", env: { WEAVER: cli }, isGroup: true });
    try {
      await server.until(/listening/);
      await use(server);
    } finally {
      await server.stop();
    }
  };
  await project.command("init");
  rmSync(project.path("src/tracing.aspect.ts"));
  [orders, main].forEach(save);
  await whileServing(trace, async (server) => {
    await Promise.all([server.until(/Orders\.find.*\n/), typeCommands(project, request)]);
    const withoutTimes = (text) => text.replace(/[\d.]+ m?s$/gm, "");
    expect(withoutTimes(server.output())).to.equal(`listening\n${withoutTimes(tree.text)}`);
  });
  await typeCommands(project, match);
  save(guard);
  await whileServing(start, () => typeCommands(project, requests));
  await typeCommands(project, lock);
  expect(await project.command("lint", "--max-warnings", "0")).to.include({ status: 0 });
  save({ ...main, text: main.text.replace("app.delete", "app.get") });
  await typeCommands(project, lint);
}

async function markersFromConfig(config) {
  const source = `import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { useLogger } from "aspect-weaver/aspects/log";
import { load } from "./services/load.js";
async function main() {
  useLogger({ info: (fields, message) => say(message), error: (fields, message) => say(message) });
  let requests = 0;
  const server = createServer((request, response) => (++requests < 3 ? request.socket.destroy() : response.end("ok")));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  say(await load((server.address() as AddressInfo).port), requests);
  server.close().closeAllConnections();
}`;
  const files = {
    "weaver.config.json": config.text,
    "src/services/load.ts":
      "export async function load(port: number) { return (await fetch(`http://127.0.0.1:${port}`)).text(); }",
  };
  expect(await linesOf(source, { files })).to.deep.equal(["load.load called", "load.load returned", "ok 3"]);
}

/** `check` gets the blocks. */
export const GUIDE = [
  ...wovenCodeOn("docs/concepts.md"),
  { blocks: pageNamed("docs/tutorial.md").blocks, check: tutorial },
  { blocks: [blockWith("docs/recipes.md", '"annotate"')], check: markersFromConfig },
];
