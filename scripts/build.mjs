// Builds everything as CommonJS, which ts-patch needs of a plugin, and the runtime once more as ES modules.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

// By path: several compilers are installed for the tests, and any of them may own the `tsc` command.
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

rmSync("dist", { recursive: true, force: true });
for (const project of ["tsconfig.json", "runtime/tsconfig.esm.json"]) {
  const { status } = spawnSync(process.execPath, [tsc, "-p", project], { stdio: "inherit" });
  if (status !== 0) process.exit(1);
}
writeFileSync("dist/esm/package.json", '{ "type": "module", "sideEffects": false }\n');
const { configSchema } = await import("../dist/transformer/config/schema.js");
writeFileSync("schema.json", `${JSON.stringify(configSchema, null, 2)}\n`);
await import("./build-page.mjs");
chmodSync("dist/bin/aspect-weaver.js", 0o755);
