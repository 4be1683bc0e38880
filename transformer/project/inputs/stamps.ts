// Tells without a compiler whether inputs have changed. "What may be cached" in docs/architecture.md has the rules.
//
// A fingerprint goes by content, so it holds wherever the project lies. A state goes by the times of files where it can,
// which is quicker, and holds only on this machine.
import { readdirSync, readlinkSync, type Stats } from "node:fs";
import path from "node:path";
import { contentOf, entriesOf, statusOf } from "../../files.js";
import { hashOf } from "../../hash.js";
import { lazy } from "../../lazy.js";
import { forwardSlashes, relativePath } from "../../paths.js";

/** By absolute path. They need not exist. */
export interface Inputs {
  readonly files: readonly string[];
  /** Those in which a new entry could change the weaving. */
  readonly folders: readonly string[];
}

/** A file system's clock may be this coarse. A file that changed more recently could change again without a trace. */
export const CLOCK_TICK_MS = 2000;

const settledHashes = new Map<string, { readonly times: string; readonly hash: string }>();

/** A watcher asks again after each edit. It reads a file only if that has been touched since. */
export function hashOfFile(fileName: string): string | undefined {
  const stats = statusOf(fileName);
  const times = identityAndTimesOf(stats);
  const known = settledHashes.get(fileName);
  if (known?.times === times) return known.hash;
  const content = stats && contentOf(fileName);
  const hash = content && hashOf(content);
  if (hash && Date.now() - stats.ctimeMs > CLOCK_TICK_MS) settledHashes.set(fileName, { times, hash });
  else settledHashes.delete(fileName);
  return hash;
}

export function identityAndTimesOf(stats: Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "";
}

export const weaverFiles = lazy((): string[] => {
  const folder = path.join(__dirname, "../..");
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".js"));
  return ["../../package.json", ...names.map(forwardSlashes).sort()].map((name) => path.join(folder, name));
});

/** A hash of the weaver's own code. Its version number would not do: two installations from Git can have the same one. */
export const hashOfWeaver = lazy((): string => hashOf(weaverFiles().map(hashOfFile).join()));

/** One hash of all that a build depends on. `settings` is any JSON. `inputs` are absolute paths, and need not exist. */
export function fingerprintOf(root: string, settings: unknown, inputs: readonly string[]): string {
  const files = inputs.map((fileName) => [fileName, hashOfFile(fileName)]).filter(([, hash]) => hash !== undefined);
  const portable = (_: string, value: unknown): unknown =>
    typeof value === "string" && path.isAbsolute(value) ? relativePath(root, value) : value;
  return hashOf(JSON.stringify([hashOfWeaver(), settings, files], portable));
}

/** The time at which a file or a folder last changed, in milliseconds. Unlike `mtime`, no tool can set it back. */
export function changedAt(name: string): number {
  return Math.floor(statusOf(name)?.ctimeMs ?? 0);
}

/**
 * Whether an input changed while the compiler was reading. The fingerprint might then cover other text than was built.
 * Call it once the inputs have been hashed.
 */
export function changedBetween(inputs: readonly string[], start: number, end: number): boolean {
  return inputs.some((fileName) => {
    // A file whose hash has just been kept has not changed for a while.
    if (settledHashes.has(fileName) && end - start < CLOCK_TICK_MS) return false;
    const time = changedAt(fileName);
    return time > start && time <= end;
  });
}

type Stamps = readonly (readonly [name: string, stamp: string])[];

export interface InputState {
  /** The files that had not changed for a while, and so cannot change again without a trace in their times. */
  readonly byTimes: Stamps;
  readonly byContent: Stamps;
  readonly folders: Stamps;
}

/** Undefined if an input has changed since the time `start`, so that it is not known which state the compiler read. */
export function stateOf({ files, folders }: Inputs, start: number): InputState | undefined {
  const recent = new Set(files.filter((name) => changedAt(name) >= start - CLOCK_TICK_MS));
  const state: InputState = {
    byTimes: files.filter((name) => !recent.has(name)).map((name) => [name, identityAndTimesOf(statusOf(name))]),
    byContent: [...recent].map((name) => [name, hashOfFile(name) ?? ""]),
    folders: folders.map((name) => [name, listingOf(name)]),
  };
  return [...files, ...folders].some((name) => changedAt(name) > start) ? undefined : state;
}

export function isCurrent({ byTimes, byContent, folders }: InputState): boolean {
  return (
    byTimes.every(([name, stamp]) => identityAndTimesOf(statusOf(name)) === stamp) &&
    byContent.every(([name, stamp]) => (hashOfFile(name) ?? "") === stamp) &&
    folders.every(([name, stamp]) => listingOf(name) === stamp)
  );
}

/** Covers what a compiler may read or look into. A package manager may update a package by pointing its link elsewhere. */
function listingOf(folder: string): string {
  const names = entriesOf(folder).flatMap((entry) => {
    if (entry.isSymbolicLink()) return `${entry.name} -> ${targetOf(path.join(folder, entry.name))}`;
    return entry.isDirectory() || /\.(?:[cm]?[jt]sx?|json|vue|svelte)$/.test(entry.name) ? entry.name : [];
  });
  return names.length > 0 ? hashOf(names.sort().join("\n")) : "";
}

function targetOf(link: string): string {
  try {
    return readlinkSync(link);
  } catch {
    return "";
  }
}
