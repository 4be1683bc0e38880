import { existsSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { checkout, cli, Scratch } from "../support/scratch.mjs";
import { recipe } from "../support/projects/shop.mjs";

const dependencies = { "aspect-weaver": "*" };
const TRACED = ["[trace] execution(string main.greet(string))", "Hello, world!"];
const projectOf = (files, typescript = "7") =>
  new Scratch({ typescript }).write({ "package.json": { dependencies }, ...files });

async function init(project, ...flags) {
  const { status, output } = await project.command("init", ...flags);
  expect(status, output).to.equal(0);
  return output;
}

async function expectOneLine(run, pattern) {
  const { status, stdout, stderr } = await run;
  expect(stderr)
    .to.match(/^aspect-weaver: .*\n$/)
    .and.to.match(pattern);
  expect({ status, stdout }).to.deep.equal({ status: 2, stdout: "" });
}

describe("aspect-weaver init", () => {
  it("makes an empty folder a program whose advice runs, and which notices a build without the weaver", async () => {
    const project = projectOf();
    expect(await init(project)).to.include("  npx aspect-weaver weave\n  node dist/main.js\n");
    expect(await project.weave()).to.include({ status: 0, output: "" });
    expect(await project.run()).to.deep.equal(TRACED);
    await project.node("node_modules/typescript/bin/tsc");
    const unwoven = await project.node("dist/main.js");
    expect(unwoven).to.include({ status: 1, stdout: "" });
    expect(unwoven.stderr).to.include("This file did not go through aspect-weaver");
  });

  it("puts the aspect among the sources, changes no file, and adds nothing the second time", async () => {
    const files = {
      "tsconfig.json": '// mine\n{ "compilerOptions": { "module": "nodenext", "lib": ["es2022"], "types": [] } }',
      "lib/deep/more.ts": "export {};",
      "lib/work.ts": "export function work() {}\nwork();",
    };
    const project = projectOf(files);
    expect(await init(project)).to.match(/^Wrote lib\/tracing.aspect.ts\n\n/);
    project.write({ "lib/tracing.aspect.ts": project.read("lib/tracing.aspect.ts").replace("[trace]", "mine") });
    expect(await init(project)).to.include("has an aspect already");
    for (const [name, text] of Object.entries(files)) expect(project.read(name)).to.equal(text);
    expect(await project.weave()).to.include({ status: 0, output: "" });
    expect(await project.run("lib/work.js")).to.deep.equal(["mine execution(void work.work())"]);
  });

  it("keeps a file of the same name, and says what the project lacks", async () => {
    const project = projectOf({
      "package.json": { devDependencies: dependencies },
      "my app/tsconfig.json": { compilerOptions: { module: "nodenext", verbatimModuleSyntax: true }, files: ["a.ts"] },
      "my app/a.ts": "",
      "my app/tracing.aspect.ts": "// mine",
    });
    const output = await init(project, "-p", "my app");
    expect(project.read("my app/tracing.aspect.ts")).to.equal("// mine");
    expect(output)
      .to.include('Add "tracing.aspect.ts" to "include" in my app/tsconfig.json')
      .and.to.include("npm pkg set type=module")
      .and.to.include('Move it from "devDependencies" to "dependencies"')
      .and.to.include('weave -p "my app/tsconfig.json"');
  });

  it("follows the references of a Vite template", async () => {
    const project = projectOf({
      "package.json": { dependencies, devDependencies: { vite: "*" } },
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }] },
      "tsconfig.app.json": { include: ["src"] },
      "src/page.ts": "export {};",
    });
    const output = await init(project);
    expect(output)
      .to.match(/^Wrote src\/tracing.aspect.ts\n\nFor Vite/)
      .and.not.to.include("npx aspect-weaver weave");
  });

  it("prints the route of each tool in the project, where the compiler allows it", async () => {
    const tools = ["@nestjs/cli", "ts-patch", "vitest", "@rspack/core", "webpack", "rollup", "esbuild", "ts-jest"];
    const manifestOf = (names) => ({
      dependencies,
      devDependencies: Object.fromEntries(names.map((name) => [name, "*"])),
    });
    const on5 = await init(projectOf({ "package.json": manifestOf(tools) }, "5.9"));
    const entries = [...on5.matchAll(/"aspect-weaver\/(\w+)"/g)].map(([, entry]) => entry);
    expect(entries.join(" ")).to.equal("transformer plugin rspack webpack rollup esbuild vite transformer jest");
    const module = {};
    new Function("module", ...Object.values(recipe("jest.config.cjs")))(module);
    expect(JSON.parse(`{${/"transform": \{.*\n.*\n.*/.exec(on5)}}`)).to.deep.equal(module.exports);
    const on7 = await init(projectOf({ "package.json": manifestOf(["ts-patch", "vitest", "ts-loader"]) }));
    expect(on7)
      .to.include("npx aspect-weaver weave")
      .and.to.include("ts-patch cannot weave on TypeScript 7")
      .and.to.include("ts-loader does not run on TypeScript 7")
      .and.to.include("For Vitest");
  });

  it("prints only the routes that the project's scripts use", async () => {
    const routesOf = async (names, scripts, files) => {
      const manifest = { scripts, dependencies, devDependencies: Object.fromEntries(names.map((name) => [name, "*"])) };
      const output = await init(projectOf({ "package.json": manifest, ...files }, "5.9"));
      return [...output.matchAll(/^(?:For (.+?),|(Build) with)/gm)].map(([, tool, plain]) => tool ?? plain).join(", ");
    };
    expect(await routesOf(["next", "webpack", "@swc/jest"], { build: "next build" })).to.equal("Next.js, @swc/jest");
    expect(await routesOf(["react-native", "babel-jest"])).to.equal("Metro, babel-jest");
    expect(await routesOf(["@angular/cli", "vite"], { build: "ng build" })).to.equal("Angular");
    expect(await routesOf(["@nestjs/cli"], {}, { "nest-cli.json": { compilerOptions: { builder: "swc" } } })).to.equal(
      "Nest's swc builder",
    );
    expect(await routesOf(["esbuild", "vite", "vitest"], { build: "tsc", test: "vitest" })).to.equal("Build, Vitest");
    expect(await routesOf(["vite"], { build: "tsc -b && vite build" })).to.equal("Vite");
    expect(await routesOf(["vite", "@vitejs/plugin-vue"], { build: "vite build" })).to.equal("Vite with Vue");
    expect(await routesOf(["vite", "@sveltejs/vite-plugin-svelte"], { dev: "vite" })).to.equal("Vite with Svelte");
    expect(await routesOf(["tsdown", "rolldown"])).to.equal("tsdown");
    expect(await routesOf(["@types/bun"])).to.equal("Bun");
  });

  it("names the entry that the scripts run, and under Next.js puts the aspect in a folder", async () => {
    const output = await init(
      projectOf({
        "package.json": {
          scripts: { worker: "tsx watch jobs/run.ts" },
          dependencies: { ...dependencies, next: "*", tsx: "*" },
        },
        "tsconfig.json": {},
        "jobs/run.ts": "export {};",
        "next.config.ts": "export {};",
      }),
    );
    expect(output)
      .to.match(/^Wrote aspects\/tracing.aspect.ts\n/)
      .and.to.include("aspect-weaver/register jobs/run.ts")
      .and.to.include("Edit or delete it.");
  });

  it("explains wrong usage and a file that it cannot write", async () => {
    await expectOneLine(projectOf().command("init", "--force"), /Unknown option '--force'/);
    await expectOneLine(projectOf({ "package.json": "{" }).command("init"), /package.json cannot be read/);
    const blocked = projectOf({ "tsconfig.json": {}, src: "a file" });
    await expectOneLine(blocked.command("init"), /Could not write src\/main.ts/);
  });
});

describe("a project that cannot be built", () => {
  for (const version of ["5.3.3", "7.0.2"]) {
    it(`is told in one line what to install in place of TypeScript ${version}`, async () => {
      const project = projectOf({ "tsconfig.json": {} });
      rmSync(project.path("node_modules/typescript"));
      project.write({ "node_modules/typescript/package.json": { version } });
      for (const command of ["weave", "init"])
        await expectOneLine(project.command(command), new RegExp(`found ${version}. Run: npm install`));
      expect(existsSync(project.path("src"))).to.equal(false);
    });
  }

  it("is told in one line to install TypeScript", async () => {
    // A copy, since the command also looks beside itself.
    const project = projectOf({ "tsconfig.json": {} });
    for (const name of ["typescript", "aspect-weaver"]) rmSync(project.path("node_modules", name));
    const manifest = JSON.parse(readFileSync(path.join(checkout, "package.json"), "utf8"));
    for (const name of ["package.json", "dist"]) project.copy(path.join(checkout, name), path.join("weaver", name));
    for (const name of Object.keys(manifest.dependencies))
      project.link(name, path.join(checkout, "node_modules", name));
    const run = project.node(path.join("weaver", path.relative(checkout, cli)), "weave");
    await expectOneLine(run, /TypeScript is not installed. Run: npm install/);
  });

  it("is told in one line how to get a tsconfig", async () => {
    await expectOneLine(projectOf().weave(), /no tsconfig in this folder or above it.*aspect-weaver init/);
    await expectOneLine(projectOf().weave("-p", "gone"), /no tsconfig at gone/);
  });
});
