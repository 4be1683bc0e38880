// Builds the aspects that come with the package, with the weaver that has just been built, as both kinds of module.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

const FORMATS = {
  "dist/runtime/aspects": [],
  "dist/esm/aspects": ["--module", "es2022", "--moduleResolution", "bundler"],
};

async function build([outDir, flags]) {
  const args = ["weave", "-p", "runtime/aspects", "--outDir", outDir, "--sourceMap", "--inlineSources", ...flags];
  const [status] = await once(
    spawn(process.execPath, ["dist/bin/aspect-weaver.js", ...args], { stdio: "inherit" }),
    "exit",
  );
  if (status !== 0) process.exit(1);
  // The sources import the package by its name, as any aspect does. The output cannot: `dist/esm` has a manifest of its own.
  for (const name of readdirSync(outDir, { recursive: true }).filter((each) => /\.(?:js|d\.ts)$/.test(each))) {
    const text = readFileSync(`${outDir}/${name}`, "utf8");
    const runtime = name.split(path.sep).fill("..").join("/");
    const relative = (_, before, entry = "/index") => `${before}"${runtime}${entry}.js"`;
    writeFileSync(`${outDir}/${name}`, text.replace(/(from |require\(|import\()"aspect-weaver(\/woven)?"/g, relative));
  }
}

await Promise.all(Object.entries(FORMATS).map(build));
