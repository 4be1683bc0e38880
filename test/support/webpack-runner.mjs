/**
 * A script that runs a config through webpack or Rspack, as their command lines do.
 * Flags: --watch, --cache, --transpile-only, --plugin (adds the weaver's), --esbuild (in place of ts-loader).
 */
export function webpackRunner(bundler, config) {
  const cache = bundler === "webpack" ? "filesystem" : "persistent";
  return {
    "run.mjs": `import path from "node:path";
import bundler from "${bundler}";
import config from "./${config}";

const has = (flag) => process.argv.includes(flag);
const [rule] = config.module.rules;
if (has("--transpile-only")) rule.options = { ...rule.options, transpileOnly: true };
if (has("--esbuild")) rule.loader = path.resolve("esbuild-loader.cjs");
if (has("--plugin")) config.plugins = [(await import("aspect-weaver/webpack")).default()];
const compiler = bundler({
  devtool: false,
  ...config,
  mode: "development",
  optimization: { emitOnErrors: false },
  cache: has("--cache") ? { type: "${cache}" } : has("--watch"),
});
function report(error, stats) {
  console.log(error ?? stats.toString({ all: false, errors: true, warnings: true, modules: has("--cache") }));
  process.exitCode = error || stats.hasErrors() ? 1 : 0;
}
if (has("--watch")) compiler.watch({}, report);
else compiler.run((error, stats) => compiler.close(() => report(error, stats)));
`,
    "esbuild-loader.cjs": `module.exports = function (text, map) {
  const inlined = map ? "\\n//# sourceMappingURL=data:application/json;base64," + Buffer.from(JSON.stringify(map)).toString("base64") : "";
  const options = { loader: "ts", target: "es2022", sourcemap: true, sourcefile: this.resourcePath };
  const result = require("esbuild").transformSync(text + inlined, options);
  this.callback(null, result.code, JSON.parse(result.map));
};
`,
  };
}
