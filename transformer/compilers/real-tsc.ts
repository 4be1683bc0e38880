// Runs the project's own `tsc` command, for work that needs no weaving.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

interface Installation {
  /** The path of the compiler's `package.json`. */
  readonly manifest: string;
}

export function runTsc({ manifest }: Installation, args: readonly string[]): { output: string; succeeded: boolean } {
  const tsc = path.join(manifest, "../bin/tsc");
  const result = spawnSync(process.execPath, [tsc, ...args], { encoding: "utf8", maxBuffer: Infinity });
  if (result.error) throw result.error;
  return { output: result.stdout + result.stderr, succeeded: result.status === 0 };
}

const TURNED_OFF = ["watch", "listFiles", "listEmittedFiles", "explainFiles", "traceResolution"];

/** What `tsc` prints when it checks a project and leaves its outputs alone. Of its reports, only `reports` are on. */
export function checkWithTsc(
  installation: Installation,
  tsconfig: string,
  flags: readonly string[],
  reports: readonly string[],
): string {
  // Even under `--noEmit`, an incremental project has its `.tsbuildinfo` file written.
  const folder = mkdtempSync(path.join(tmpdir(), "aspect-weaver-"));
  const noOutput = ["--noEmit", "--incremental", "--tsBuildInfoFile", path.join(folder, "check.tsbuildinfo")];
  const off = TURNED_OFF.flatMap((name) => [`--${name}`, "false"]);
  try {
    return runTsc(installation, ["--project", tsconfig, ...flags, ...noOutput, ...off, ...reports]).output;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
