// Writes what TypeScript 7 has emitted.
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";

export interface Written {
  readonly fileNames: readonly string[];
  /** A sentence for each file that could not be written. */
  readonly failures: readonly string[];
}

/** `skipsUnchanged` leaves a file alone that already has its text, for the sake of whatever watches it. */
export function writeOutputs(
  outputs: ReadonlyMap<string, string>,
  inputs: readonly string[],
  skipsUnchanged: boolean,
): Written {
  // The compiler compares names, and so misses an output that is a link to a source.
  const sources = new Set(inputs.flatMap((fileName) => identityOf(fileName) ?? []));
  const [fileNames, failures]: [string[], string[]] = [[], []];
  for (const [fileName, text] of outputs) {
    try {
      const identity = identityOf(fileName);
      if (identity && sources.has(identity)) throw new Error("it is an input file. Set outDir to another folder");
      if (identity && skipsUnchanged && readFileSync(fileName, "utf8") === text) continue;
      mkdirSync(path.dirname(fileName), { recursive: true });
      writeFileSync(fileName, text);
      fileNames.push(fileName);
    } catch (error) {
      failures.push(`Could not write file '${fileName}': ${(error as Error).message}.`);
    }
  }
  return { fileNames, failures };
}

/** The same for every name of one file. Some file systems number no files. */
function identityOf(fileName: string): string | undefined {
  const stats = statSync(fileName, { bigint: true, throwIfNoEntry: false });
  return stats && (stats.ino === 0n ? fileName : `${stats.dev}:${stats.ino}`);
}
