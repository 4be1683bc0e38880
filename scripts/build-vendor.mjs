// Keeps the package small, since it is installed in production for the sake of its runtime.
//
// The libraries that the weaver uses would bring about 10 MB of typings, maps and second builds. So each is bundled into
// one minified file of `dist/vendor/`.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { licensesOf } from "./licenses.mjs";

const LIBRARIES = [
  "@babel/parser",
  "@jridgewell/remapping",
  "@jridgewell/sourcemap-codec",
  "@jridgewell/trace-mapping",
  "chokidar",
  "cjs-module-lexer",
  "diff",
  "fastest-levenshtein",
  "jsonc-parser",
  "picocolors",
  "picomatch",
  "vscode-languageserver/node",
  "vscode-languageserver-textdocument",
];

const fileOf = (library) => `dist/vendor/${library.replace("@", "").replace("/", "-")}.js`;
const read = (fileName) => readFileSync(fileName, "utf8");

function bundle(library) {
  const { metafile } = buildSync({
    stdin: { contents: `module.exports = require(${JSON.stringify(library)});`, resolveDir: "." },
    outfile: fileOf(library),
    bundle: true,
    platform: "node",
    target: "node20",
    minify: true,
    // The main file of this one loads its parts in a way that a bundler cannot follow.
    alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
    metafile: true,
    logLevel: "warning",
  });
  return metafile;
}

writeFileSync("dist/vendor/LICENSES.txt", licensesOf(LIBRARIES.map(bundle)));

const built = ["dist/bin", "dist/transformer"].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)),
);
for (const fileName of built.filter((name) => name.endsWith(".js"))) {
  const vendored = (call, library) => {
    if (!LIBRARIES.includes(library)) return call;
    return call.replace(library, path.relative(path.dirname(fileName), fileOf(library)).replaceAll(path.sep, "/"));
  };
  writeFileSync(fileName, read(fileName).replace(/(?:\brequire|\(__filename\))\("([^"]+)"\)/g, vendored));
}
