// Makes sure that each file that TypeScript 5 or 6 writes is complete. This wraps the compiler host, not the program,
// because under `--build` TypeScript 5.4 collects the output and writes it later, straight through the host.
import { statSync, utimesSync } from "node:fs";
import type TS from "typescript";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { uninterrupted } from "../interruption.js";

interface Build {
  readonly buildInfoFile: string | undefined;
  hasFailed: boolean;
}

const currentBuilds = new WeakMap<TS.CompilerHost, Build>();

/** Call it for each program that the host makes. */
export function guardDisk(ts: Ts5, host: TS.CompilerHost, options: TS.CompilerOptions): TS.CompilerHost {
  const isGuarded = currentBuilds.has(host);
  currentBuilds.set(host, { buildInfoFile: ts.getTsBuildInfoEmitOutputFilePath(options), hasFailed: false });
  if (isGuarded) return host;
  const write = host.writeFile.bind(host);
  host.writeFile = (fileName, text, writeByteOrderMark, onError, sources, data) => {
    const build = currentBuilds.get(host)!;
    if (build.hasFailed && fileName === build.buildInfoFile) return;
    const fail = (reason: string): void => {
      build.hasFailed = true;
      backdate(fileName);
      onError?.(reason);
    };
    uninterrupted(() => {
      let failure: string | undefined;
      write(fileName, text, writeByteOrderMark, (reason) => (failure = reason), sources, data);
      failure ??= shortfallOf(fileName, Buffer.byteLength(writeByteOrderMark ? `\uFEFF${text}` : text));
      if (failure !== undefined) fail(failure);
    });
  };
  return host;
}

/** The write that fills a disk reports no error, only a smaller count, which the compiler ignores. */
function shortfallOf(fileName: string, length: number): string | undefined {
  const stats = statSync(fileName, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size >= length) return undefined;
  return `only ${stats.size} of its ${length} bytes fit on the disk`;
}

/**
 * Makes a half-written file look old. Without a `.tsbuildinfo` file, `--build` skips outputs newer than the sources.
 */
function backdate(fileName: string): void {
  try {
    if (statSync(fileName).isFile()) utimesSync(fileName, new Date(), new Date(0));
  } catch {
    // A file that is missing, or that could not be touched at all, does not look new.
  }
}
