// What holds for every bundler, each driven with the manual's recipe.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { expect } from "chai";
import * as shop from "../support/shop.mjs";
import { webpackRunner } from "../support/webpack-runner.mjs";

// esbuild's own log shows an error before it has noted the files' state, and an edit in between would go unseen.
const printingErrors = `{ name: "log", setup: (build) => build.onEnd(({ errors }) => errors.forEach(({ text }) => console.log(text))) }`;

const watchingEsbuild = Object.values(shop.recipe("build.mjs"))[0]
  .replace("import { build }", "import { context }")
  .replace("await build({", 'const builder = await context({ logLevel: "silent",')
  .replace("[weaver()]", `[weaver(), ${printingErrors}]`);

// Killed while it waits for Node, esbuild's own process stays, and keeps the output open.
const keepWatching = `process.on("SIGTERM", () => builder.dispose().then(() => process.exit()));
await builder.watch();`;

const viteForNode = `import config from "./vite.config.mjs";
export default { ...config, build: { ssr: "src/main.ts", sourcemap: true, emptyOutDir: false } };`;
const vite = ["node_modules/vite/bin/vite.js", "build", "--config", "vite.node.mjs"];
const rollup = ["node_modules/rollup/dist/bin/rollup", "--config"];

const bundlers = {
  vite: {
    files: { ...shop.recipe("vite.config.mjs"), "vite.node.mjs": viteForNode },
    packages: ["vite"],
    build: vite,
    watch: [...vite, "--watch"],
    // Rolldown cannot watch for a file that does not exist yet.
    watched: { "weaver.config.json": {} },
  },
  esbuild: {
    files: { ...shop.recipe("build.mjs"), "watch.mjs": watchingEsbuild + keepWatching },
    packages: ["esbuild"],
    build: ["build.mjs"],
    watch: ["watch.mjs"],
  },
  rollup: {
    files: shop.recipe("rollup.config.mjs"),
    packages: ["rollup", "rollup-plugin-esbuild", "@rollup/plugin-node-resolve"],
    build: rollup,
    watch: [...rollup, "--watch"],
  },
  webpack: {
    files: { ...shop.recipe("webpack.config.cjs"), ...webpackRunner("webpack", "webpack.config.cjs") },
    packages: ["webpack", "ts-loader", "esbuild"],
    build: ["run.mjs"],
    watch: ["run.mjs", "--watch"],
    on7: ["--esbuild"],
  },
  rspack: {
    files: { ...shop.recipe("rspack.config.mjs"), ...webpackRunner("@rspack/core", "rspack.config.mjs") },
    packages: ["@rspack/core"],
    build: ["run.mjs"],
    watch: ["run.mjs", "--watch"],
  },
};

for (const [name, { files, packages, build, watch, watched = {}, on7 = [] }] of Object.entries(bundlers)) {
  describe(`the ${name} plugin`, () => {
    const open = (more, settings) => shop.shop({ ...files, ...more }, { packages, ...settings });

    for (const typescript of ["5.9", "7"]) {
      it(`weaves on TypeScript ${typescript}, warns once, and maps to the source`, async () => {
        const project = open(shop.THROWING, { typescript });
        shop.expectOneWarning(shop.expectSuccess(await project.node(...build, ...(typescript === "7" ? on7 : []))));
        expect(await project.run("dist/main.js", "--enable-source-maps")).to.deep.equal(shop.THROWN);
      });
    }

    it("fails the build for an error", async () => {
      const project = open(shop.BROKEN, { typescript: "7" });
      const { status, output } = await project.node(...build, ...on7);
      expect(status).to.equal(1);
      expect(output).to.match(shop.SYNTAX_ERROR);
      expect(existsSync(project.path("dist/main.js"))).to.equal(false);
    });

    it("follows edits while it watches", async () => {
      const project = open({}, { typescript: name === "vite" || name === "rspack" ? "7" : "5.9" });
      await shop.followEdits(project.write(watched), project.start(watch), shop.outputWatcher(project));
    });

    it("is the same function to import and to require", async () => {
      const { default: imported } = await import(`aspect-weaver/${name}`);
      expect(imported).to.be.a("function");
      expect(createRequire(import.meta.url)(`aspect-weaver/${name}`)).to.equal(imported);
    });
  });
}
