// The thread that `startCheckAside` starts.
import { createRequire } from "node:module";
import { parentPort, workerData } from "node:worker_threads";
import { checkProgram, type CheckRequest } from "./check.js";
import { loadNative, openProgram, startCompiler } from "./program.js";

const { version, manifest, config } = workerData as CheckRequest;
const native = loadNative(version, createRequire(manifest));
const api = startCompiler(native, { isAwaited: true });
try {
  parentPort!.postMessage(checkProgram(native, api, openProgram(api, config).program));
} finally {
  api.close();
}
