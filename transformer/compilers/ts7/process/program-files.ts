// The names of a program's files on TypeScript 7. Sorting them out takes a question about each, so it is done once for
// all the programs that have the same ones.
import { derived } from "../../../lazy.js";
import { isScriptOfComponent } from "../../../model/components.js";
import type { Api } from "./api.js";

export interface ProgramFiles {
  readonly all: readonly string[];
  has(fileName: string): boolean;
  /** The files for which JavaScript is emitted. */
  readonly sources: readonly string[];
  /** Those, and the scripts of components. */
  readonly readByWeaver: readonly string[];
  /** The index of each among the sources. */
  readonly positions: ReadonlyMap<string, number>;
  readonly javaScriptSources: readonly string[];
  /** All that are not sources. */
  readonly libraries: readonly string[];
}

/** The compiler sends the whole list each time that it is asked. */
export const fileNamesOf = derived((program: Api.Program): readonly string[] => program.getSourceFileNames());

/** Gives `earlier` itself if the program has the same files. */
export function filesOf(api: Api.API, program: Api.Program, earlier?: ProgramFiles): ProgramFiles {
  const all = fileNamesOf(program);
  if (all.length === earlier?.all.length && all.every((name, index) => name === earlier.all[index])) return earlier;
  // JSON has no code, and the compiler emits nothing for a file that a content mapper has translated.
  const candidates = all.filter((name) => /\.[cm]?[jt]sx?$/.test(name) && !/\.d\.(?:[cm]?ts|[^/]+\.ts)$/.test(name));
  const metadata = api.batch(...candidates.map((fileName) => program.getSourceFileMetadata.gen(fileName)));
  const readByWeaver = candidates.filter((_, index) => metadata[index]?.isFromExternalLibrary === false);
  const sources = readByWeaver.filter((name) => !isScriptOfComponent(name));
  const [known, positions] = [new Set(all), new Map(sources.map((name, index) => [name, index]))];
  return {
    all,
    has: (fileName) => known.has(fileName),
    sources,
    readByWeaver,
    positions,
    javaScriptSources: sources.filter((name) => /\.[cm]?jsx?$/.test(name)),
    libraries: all.filter((name) => !positions.has(name) && !isScriptOfComponent(name)),
  };
}
