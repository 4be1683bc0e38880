// Builds everything as CommonJS, which ts-patch needs of a plugin, and the runtime once more as ES modules.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

// By path: several compilers are installed for the tests, and any of them may own the `tsc` command.
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

rmSync("dist", { recursive: true, force: true });
const mapped = ["-p", "runtime/tsconfig.esm.json", "--sourceMap", "--inlineSources"];
const asCommonJs = ["--module", "commonjs", "--moduleResolution", "node10", "--target", "es2022"];
// Only the runtime shows in the stack of a user's program, so only it is built again with source maps.
for (const args of [["-p", "tsconfig.json"], mapped, [...mapped, ...asCommonJs, "--outDir", "dist/runtime"]]) {
  const { status } = spawnSync(process.execPath, [tsc, ...args], { stdio: "inherit" });
  if (status !== 0) process.exit(1);
}
// To load the telemetry module is what turns the other markers' events on.
writeFileSync("dist/esm/package.json", '{ "type": "module", "sideEffects": ["./aspects/telemetry.js"] }\n');
const { configSchema } = await import("../dist/transformer/config/schema.js");
writeFileSync("schema.json", `${JSON.stringify(configSchema, null, 2)}\n`);
await import("./build-page.mjs");
await import("./build-vendor.mjs");
const { removeUnusedFiles, simplifyWeaver } = await import("./build-trim.mjs");
simplifyWeaver();
await import("./build-aspects.mjs");
removeUnusedFiles();
await import("./build-ignore-lists.mjs");
chmodSync("dist/bin/aspect-weaver.js", 0o755);
