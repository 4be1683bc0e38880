// Jest over each transformer.
import { expect } from "chai";
import * as shop from "../support/projects/shop.mjs";
import { expectWarmRunsToFollow, runTool, startTool, toolShop, whileServing } from "../support/tools.mjs";

const TESTS = {
  "src/globals.d.ts": "declare function test(name: string, run: () => unknown): void;\ndeclare const process: any;",
  "src/main.test.ts": `test("runs", async () => {
  console.log = (line) => process.stdout.write(line + "\\n");
  await import("./main.js");
});
export {};
`,
};

const swc = shop.recipe("jest.config.mjs");
const over = (options) => ({
  "jest.config.mjs": swc["jest.config.mjs"].replace('{ transformer: "@swc/jest", jsc }', JSON.stringify(options)),
});
const babel = {
  presets: [["@babel/preset-env", { targets: { node: "current" } }], "@babel/preset-typescript"],
  plugins: [["@babel/plugin-proposal-decorators", { version: "2023-11" }]],
};

const transformers = [
  ["@swc/jest", "7", swc],
  ["babel-jest", "6", over({ transformer: ["babel-jest", babel] })],
  ["ts-jest", "5.9", over({ transformer: "ts-jest", tsconfig: { module: "commonjs", moduleResolution: "node10" } })],
];

const JEST = "node node_modules/jest/bin/jest.js --cacheDirectory node_modules/.cache/jest";
const jest = (project, flags = "") => runTool(project, `${JEST} ${flags}`);

for (const [name, typescript, config] of transformers) {
  describe(`Jest over ${name}, on TypeScript ${typescript}`, () => {
    const open = (files) =>
      toolShop({ ...TESTS, ...config, "package.json": {}, ...files }, { typescript, packages: ["jest", "ts-jest"] });

    it("warns once, and follows edits with its cache warm", async () => {
      const project = open();
      await expectWarmRunsToFollow(project, async () => {
        const { status, stdout, output } = await jest(project);
        expect(status, output).to.equal(0);
        expect(output.match(/advice defined in Guard\.misspelt/g), output).to.have.length(1);
        return stdout.split("\n").slice(0, -1);
      });
    });

    it("gives the lines of the sources in stack traces and in coverage", async () => {
      const project = open(shop.THROWING);
      const { stdout, output } = await jest(project, "--coverage --coverageReporters json");
      expect(stdout.split("\n").slice(0, 2), output).to.deep.equal(shop.THROWN);
      const { statementMap, s: counts } = JSON.parse(project.read("coverage/coverage-final.json"))[
        project.path("src/cart.ts")
      ];
      const countsAt = (line) =>
        Object.keys(counts)
          .filter((id) => statementMap[id].start.line === line)
          .map((id) => counts[id]);
      expect([countsAt(6).includes(1), countsAt(7)]).to.deep.equal([true, [0]]);
    });
  });
}

describe("Jest's choice of related tests", () => {
  const open = (files) => toolShop({ ...TESTS, ...swc, "package.json": {}, ...files }, { packages: ["jest"] });
  const related = async (project, name) => (await jest(project, `--listTests --findRelatedTests ${name}`)).stdout;

  it("has the tests of an aspect, also of a new one, and of the config", async () => {
    const project = open({ "weaver.config.json": {} });
    const picked = `${project.path("src/main.test.ts")}\n`;
    expect(await related(project, "src/aspects/guard.ts")).to.equal(picked);
    expect(await related(project, "weaver.config.json")).to.equal(picked);
    expect(await related(project, "src/unbundled.ts")).to.equal("\n");
    shop.EDITS.add[0](project);
    expect(await related(project, "src/aspects/log.ts")).to.equal(picked);
  });

  it("has the tests that import a file for its types alone", async () => {
    const project = open({ "src/kinds.ts": "export interface Kind {}" });
    const test = project.read("src/main.test.ts");
    project.write({ "src/main.test.ts": `import type { Kind } from "./kinds.js";\n${test}` });
    expect(await related(project, "src/kinds.ts")).to.equal(`${project.path("src/main.test.ts")}\n`);
  });

  it("follows an edit to a pointcut under --watch, and tells of a new aspect", async () => {
    const project = open({ "src/aspects/log.ts": shop.aspect("Log", "execution(* Unbundled.run())") });
    const commit =
      "git init -q && git add src *.* && git -c user.name=test -c user.email=test@example.com commit -qm all";
    const watcher = startTool(project.write({ ".gitignore": "node_modules" }), `${commit}\n${JEST} --watch`);
    const output = await whileServing(watcher, /No tests found related/, async () => {
      shop.EDITS.add[0](project);
      await shop.printed(watcher, /Log Till\.open/);
      project.write({ "src/aspects/more.ts": shop.aspect("More", "execution(* Till.open())") });
      await shop.printed(watcher, /more\.ts is a new aspect/);
    });
    expect(output).not.to.include("dependencyExtractor");
  });

  it("warns where the config lacks the extractor", async () => {
    const project = open({ "jest.config.mjs": swc["jest.config.mjs"].replace(/.*dependencyExtractor.*/, "") });
    const { output } = await jest(project, "--findRelatedTests src/cart.ts");
    expect(output.match(/Add this to its config: dependencyExtractor/g), output).to.have.length(1);
  });
});

describe("Jest", () => {
  it("waits for a transformer that is created asynchronously, and keeps the outputs of two apart", async () => {
    const transformer = (word) => `exports.createTransformer = async () => ({
  getCacheKey: (text) => text,
  process: (text) => require("esbuild").transformSync(text.replace("tea", "${word}"), { loader: "ts", format: "cjs", target: "es2022", supported: { "dynamic-import": false } }),
});`;
    const project = toolShop({ ...TESTS, "package.json": {} }, { packages: ["jest", "esbuild"] });
    for (const word of ["milk", "rum"]) {
      project.write({ [`${word}.cjs`]: transformer(word), ...over({ transformer: `<rootDir>/${word}.cjs` }) });
      const { stdout, output } = await jest(project);
      expect(stdout, output).to.equal(`${shop.GUARDED}\n${word}\n`);
    }
  });

  it("fails the tests for an error in an aspect", async () => {
    const { status, output } = await jest(toolShop({ ...TESTS, ...swc, ...shop.BROKEN }, { packages: ["jest"] }));
    expect(status).to.equal(1);
    expect(output).to.match(shop.SYNTAX_ERROR);
  });

  it("names a route that works where ts-jest meets TypeScript 7", async () => {
    const { output } = await jest(toolShop({ ...TESTS, ...over({ transformer: "ts-jest" }) }, { packages: ["jest"] }));
    expect(output).to.match(/ts-jest does not run on TypeScript 7.*@swc\/jest/);
  });
});
