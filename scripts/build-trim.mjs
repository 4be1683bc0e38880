// Takes out of `dist/` what no user needs, since the package is installed in production for the sake of its runtime.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { transformSync } from "esbuild";

const read = (fileName) => readFileSync(fileName, "utf8");
const filesIn = (...folders) =>
  folders.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)));

/** Only the declaration files that an entry leads to are kept. */
function removeUnusedDeclarations() {
  const entries = JSON.stringify(JSON.parse(read("package.json")).exports).match(/dist\/[^"]+\.d\.m?ts/g);
  // A set visits what is added during the loop.
  const needed = new Set(entries.map((name) => path.normalize(name)));
  for (const fileName of needed) {
    for (const [, specifier] of existsSync(fileName) ? read(fileName).matchAll(/"(\.[^"]+)\.js"/g) : [])
      needed.add(path.join(fileName, "..", `${specifier}.d.ts`));
  }
  for (const fileName of filesIn("dist")) if (/\.d\.m?ts$/.test(fileName) && !needed.has(fileName)) rmSync(fileName);
}

/** Takes out the comments. Names and statements stay as they are, so the stack of an internal fault can still be read. */
export function simplifyWeaver() {
  // The script of the report's page is a bundle, which has no comments.
  const isCompiled = (name) => name.endsWith(".js") && path.basename(name) !== "page.js";
  for (const fileName of filesIn("dist/bin", "dist/transformer").filter(isCompiled)) {
    // The commands load through `code-cache.ts`, which has no `import()`. The hosts need the real one for users' modules.
    const supported = { "dynamic-import": fileName.includes(`${path.sep}hosts${path.sep}`) };
    writeFileSync(fileName, transformSync(read(fileName), { charset: "utf8", supported }).code);
  }
}

/** A module of types alone compiles to a file that nothing loads. */
function removeEmptyModules() {
  const modules = filesIn("dist/bin", "dist/transformer").filter((name) => name.endsWith(".js"));
  const loadedBy = (fileName) =>
    [...read(fileName).matchAll(/"(\.[^"]+\.js)"/g)].map(([, specifier]) => path.join(fileName, "..", specifier));
  const loaded = new Set(modules.flatMap(loadedBy));
  const isEmpty = (fileName) => read(fileName).trimEnd().endsWith('"__esModule", { value: true });');
  for (const fileName of modules.filter(isEmpty)) if (!loaded.has(fileName)) rmSync(fileName);
}

export function removeUnusedFiles() {
  removeUnusedDeclarations();
  removeEmptyModules();
}
