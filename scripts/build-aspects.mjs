// Builds the aspects that come with the package, with the weaver that has just been built, as both kinds of module.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { buildSync, transformSync } from "esbuild";

const FORMATS = [
  { outDir: "dist/runtime/aspects", format: "cjs", flags: [] },
  { outDir: "dist/esm/aspects", format: "esm", flags: ["--module", "es2022", "--moduleResolution", "bundler"] },
];

/** Where the output finds what the sources import by name. devalue is bundled, so that a cache needs no second install. */
const FILES = {
  "aspect-weaver": "index.js",
  "aspect-weaver/woven": "woven.js",
  "aspect-weaver/woven/flow": "flow.js",
  devalue: "aspects/caching/devalue.js",
};

async function build({ outDir, format, flags }) {
  const args = ["weave", "-p", "runtime/aspects", "--outDir", outDir, ...flags];
  const [status] = await once(
    spawn(process.execPath, ["dist/bin/aspect-weaver.js", ...args], { stdio: "inherit" }),
    "exit",
  );
  if (status !== 0) process.exit(1);
  // The sources import the package by its name, as any aspect does. The output cannot: `dist/esm` has a manifest of its own.
  for (const name of readdirSync(outDir, { recursive: true }).filter((each) => /\.(?:js|d\.ts)$/.test(each))) {
    const built = readFileSync(`${outDir}/${name}`, "utf8");
    // Users read the comments in the declaration files, so the package need not have them twice.
    const text = name.endsWith(".js") ? transformSync(built, { charset: "utf8" }).code : built;
    const runtime = name.split(path.sep).fill("..").join("/");
    const relative = (whole, before, specifier) =>
      Object.hasOwn(FILES, specifier) ? `${before}"${runtime}/${FILES[specifier]}"` : whole;
    writeFileSync(`${outDir}/${name}`, text.replace(/(from |require\(|import\()"([^"]+)"/g, relative));
  }
  buildSync({
    stdin: { contents: 'export { parse, stringify } from "devalue";', resolveDir: "." },
    outfile: path.join(outDir, "..", FILES.devalue),
    bundle: true,
    format,
    target: "es2022",
    banner: { js: `/*! devalue\n\n${readFileSync("node_modules/devalue/LICENSE", "utf8")}*/` },
  });
}

await Promise.all(FORMATS.map(build));
