// Has the compiler read a program, and notes the versions of what it has read. After an edit, it reads as little as it can.
import type { Config } from "../../config/config.js";
import { hashOf } from "../../hash.js";
import { inputFilesOf, manifestsAbove } from "../inputs/inputs.js";
import { changedBetween, fingerprintOf, hashOfFile } from "../inputs/stamps.js";
import { lazy } from "../../lazy.js";
import { forwardSlashes } from "../../paths.js";
import type { WeaveSettings } from "../../pipeline.js";
import { differingTexts, type DiskChanges, type UnsavedTexts } from "../changes/changes.js";
import { componentNamesOf, componentsOf } from "../finding/components.js";
import { configFilesOf, settingsFrom, type OpeningOptions } from "../finding/options.js";
import type { Program, Tsconfig } from "./program-reader.js";

/** What a program is read from. */
export interface ProgramSource<P extends Program> {
  readonly root: string;
  readonly options: OpeningOptions;
  readonly tsconfig: Tsconfig<P>;
  readonly tsconfigFiles: readonly string[];
  readonly unsaved: UnsavedTexts;
}

export interface LoadedProgram<P extends Program = Program> extends ProgramSource<P> {
  readonly program: P;
  readonly settings: Omit<WeaveSettings, "linking">;
  /** The time before which no file had been read. */
  readonly start: number;
  /** The files on which the program depends, besides those that it tracks. Some may not exist. */
  readonly otherFiles: () => readonly string[];
  /** Undefined for a program that is compared with no other. */
  readonly versions: Versions | undefined;
}

export interface Versions {
  /** Of each tracked file, by its name. */
  readonly files: ReadonlyMap<string, string>;
  /** One hash of the compiler's settings and of the other files. */
  readonly base: string;
  /** A file changed as it was being read, so these may not be the versions that the program has. */
  readonly isUnsure: boolean;
}

/** Whether `last.tsconfig` and the list of files still hold, so that only the text of sources can differ. */
export function hasOnlyEdits<P extends Program>(last: LoadedProgram<P>, changes: DiskChanges): boolean {
  const { versions } = last;
  if (!changes.hasSameFiles || versions?.isUnsure) return false;
  if (writtenSources(last, changes)) return true;
  // Only for files that are tracked on the disk does the base cover the tsconfig and the declaration files.
  if (!versions || "versions" in last.program.tracked) return false;
  return versions.base === baseOf(last, last.program, last.otherFiles());
}

/** Undefined unless it is known that nothing but sources was written. */
export function writtenSources({ versions }: LoadedProgram, { written }: DiskChanges): ReadonlySet<string> | undefined {
  return written && [...written].every((name) => versions?.files.has(name)) ? written : undefined;
}

/** `source.tsconfig` is the very object of `last` only if {@link hasOnlyEdits} has said so. `last` stays open. */
export function loadProgram<P extends Program>(
  source: ProgramSource<P>,
  last: LoadedProgram<P> | undefined,
  changes: DiskChanges,
  needsVersions: boolean,
): LoadedProgram<P> {
  const { root, options, tsconfig, unsaved } = source;
  const start = Date.now();
  const configured = settingsFrom(options, root, unsaved);
  const components = componentsOf(source.tsconfigFiles[0], unsaved);
  const settings = { ...configured, config: { ...configured.config, components } };
  const canKeep = last?.tsconfig === tsconfig && hasSameTexts(last.settings.config, settings.config);
  const edited = canKeep && loadEdits({ ...source, settings, start }, last, changes);
  if (edited) return edited;
  // A file system's clock can be too coarse to show a write during the reading. Hashes from before it do show one.
  const before = hashesOf(needsVersions && last ? sourcesOnDisk(last.program) : [], unsaved);
  const program = tsconfig.open(settings.config, unsaved, last?.program);
  const loaded = { ...source, settings, start, program, otherFiles: otherFilesOf(source, program) };
  return { ...loaded, versions: needsVersions ? versionsOf(loaded, before) : undefined };
}

function hasSameTexts(a: Config, b: Config): boolean {
  const hasSameComponents =
    a.components.length === b.components.length && a.components.every((each, index) => each === b.components[index]);
  return a.text === b.text && a.baseline.text === b.baseline.text && hasSameComponents;
}

/** Undefined if the program must be read in full. */
function loadEdits<P extends Program>(
  source: Omit<LoadedProgram<P>, "program" | "otherFiles" | "versions">,
  last: LoadedProgram<P>,
  changes: DiskChanges,
): LoadedProgram<P> | undefined {
  const { unsaved } = source;
  const typed = differingTexts(last.unsaved, unsaved);
  // The compiler cannot be told to forget an unsaved text.
  if (!last.program.reopen || typed.some((name) => !unsaved.has(name))) return undefined;
  const known = last.versions?.files;
  const suspects = [...(writtenSources(last, changes) ?? known!.keys()), ...typed];
  const edits = new Map([...hashesOf(suspects, unsaved)].filter(([name, hash]) => hash !== known?.get(name)));
  const written = [...edits.keys()].filter((name) => !unsaved.has(name));
  if (written.length + typed.length === 0) return last;
  const program = last.program.reopen(written, new Map(typed.map((name) => [name, unsaved.get(name)!])));
  const hasSameFiles = sourcesOnDisk(program) === sourcesOnDisk(last.program);
  if (last.versions && hasSameFiles && typed.every((name) => known!.has(name))) {
    const files = new Map(known);
    for (const [name, hash] of edits) files.set(name, hash);
    const isUnsure = written.some((name) => hashOfFile(name) !== edits.get(name));
    return { ...source, program, otherFiles: last.otherFiles, versions: { ...last.versions, files, isUnsure } };
  }
  // Without versions from then, only the clock can tell whether a file has changed since the last full reading.
  const start = known ? source.start : last.start;
  const loaded = { ...source, start, program, otherFiles: otherFilesOf(source, program) };
  return { ...loaded, versions: versionsOf(loaded, new Map([...(known ?? []), ...edits])) };
}

/** `expected` has the hashes that some files had before the compiler read them. */
function versionsOf<P extends Program>(
  loaded: Omit<LoadedProgram<P>, "versions">,
  expected: ReadonlyMap<string, string>,
): Versions {
  const { program, unsaved, start } = loaded;
  const { tracked } = program;
  const files = "versions" in tracked ? tracked.versions() : hashesOf(tracked.sourceNames, unsaved);
  const others = loaded.otherFiles();
  const base = baseOf(loaded, program, others);
  const hasMoved = [...expected].some(([name, hash]) => hash !== (files.get(name) ?? hash));
  const isUnsure = hasMoved || changedBetween([...sourcesOnDisk(program), ...others], start, Date.now());
  return { files, base, isUnsure };
}

function sourcesOnDisk({ tracked }: Program): readonly string[] {
  return "sourceNames" in tracked ? tracked.sourceNames : [];
}

function hashesOf(names: readonly string[], unsaved: UnsavedTexts): Map<string, string> {
  return new Map(
    names.map((name) => [name, unsaved.has(name) ? hashOf(unsaved.get(name)!) : (hashOfFile(name) ?? "")]),
  );
}

function otherFilesOf<P extends Program>(
  { root, options, tsconfigFiles }: ProgramSource<P>,
  { tracked, fileNames }: Program,
): () => readonly string[] {
  if ("versions" in tracked) return lazy(() => manifestsAbove(fileNames));
  const { sourceNames } = tracked;
  return lazy(() => {
    const sources = new Set(sourceNames);
    const files = [
      ...tsconfigFiles,
      ...configFilesOf(options, root),
      ...componentNamesOf(tsconfigFiles[0]),
      ...fileNames,
    ];
    return inputFilesOf(files).filter((name) => !sources.has(name));
  });
}

function baseOf<P extends Program>(
  { root, options, tsconfig, unsaved }: ProgramSource<P>,
  { tracked }: Program,
  others: readonly string[],
): string {
  // A hash of a file's text does not say where its imports lead, and a file that comes or goes can change that.
  const names = "sourceNames" in tracked ? [...tsconfig.rootFiles, ...tracked.sourceNames] : [];
  const typed = [...unsaved].flatMap(([name, text]) => (others.includes(name) ? [name, hashOf(text)] : []));
  const portableNames = names.join("\n").replaceAll(`${forwardSlashes(root)}/`, "./");
  return fingerprintOf(root, [options, tsconfig.settings, portableNames, typed], others);
}
