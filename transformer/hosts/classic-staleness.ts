// The compiler's `--build` and `--watch` know nothing of the config. Both decide that nothing has changed before they
// make a program, which is the first moment at which ts-patch lets the weaver in. This makes them look again.
import { createHash } from "node:crypto";
import { unwatchFile, utimesSync, watchFile, type Stats } from "node:fs";
import path from "node:path";
import type TS from "typescript";
import { settingsFrom, type WeaverOptions } from "./options.js";

interface BuildInfo {
  /** Files by their place in the list of all, or by name if the project is not incremental. */
  root?: unknown[];
  /** Up to TypeScript 5.5, the rest is in here. */
  program?: BuildInfo;
  fileInfos?: unknown[];
  aspectWeaver?: { readonly project: string; readonly settings: string; readonly root: unknown[] };
}

function fingerprintOf(options: WeaverOptions, root: string): string {
  const { config, levels } = settingsFrom(options, root);
  const settings = [path.relative(root, config.fileName), config.text, config.findings.length, levels];
  return createHash("sha256").update(JSON.stringify(settings)).digest("base64url");
}

/**
 * Has the `.tsbuildinfo` list root files that the project lacks. `--build` then always makes the program, and the
 * incremental builder, which does not read that list, emits just the files whose weaving has changed.
 */
export function keepStale(program: TS.Program, options: WeaverOptions, root: string, buildInfoFile: string): void {
  const aspectWeaver = {
    project: path.relative(path.dirname(buildInfoFile), root),
    settings: fingerprintOf(options, root),
  };
  const marked = (info: BuildInfo): BuildInfo => {
    const holder = info.program ?? info;
    if (!holder.root) return info;
    const trueRoot = holder.root;
    // The range of all files takes in the standard library.
    holder.root = holder.fileInfos ? [[1, holder.fileInfos.length]] : [...trueRoot, "./aspect-weaver"];
    return { ...info, aspectWeaver: { ...aspectWeaver, root: trueRoot } };
  };
  // The builder assigns this function after the program has been made.
  let original: ((...args: unknown[]) => BuildInfo) | undefined;
  Object.defineProperty(program, "getBuildInfo", {
    configurable: true,
    get: () => original && ((...args: unknown[]) => marked(original!(...args))),
    set: (value: typeof original) => (original = value),
  });
}

/** The command runs before the compiler, so it can undo {@link keepStale} where the settings are as they were. */
export function skippingUnchanged(system: TS.System, options: WeaverOptions): TS.System {
  const readFile = (fileName: string, encoding?: string): string | undefined => {
    const text = system.readFile(fileName, encoding);
    const info = text?.includes('"aspectWeaver":{"project":') ? parseBuildInfo(text) : undefined;
    if (!info?.aspectWeaver) return text;
    const { project, settings, root } = info.aspectWeaver;
    if (settings !== fingerprintOf(options, path.resolve(path.dirname(fileName), project))) return text;
    (info.program ?? info).root = root;
    return JSON.stringify(info);
  };
  return { ...system, readFile };
}

function parseBuildInfo(text: string): BuildInfo | undefined {
  try {
    return JSON.parse(text) as BuildInfo;
  } catch {
    // A source file that happens to hold those words.
    return undefined;
  }
}

const POLL_MS = 250;
const RELOAD_MARK = "\n// aspect-weaver";
const watched = new Map<string, { readonly fileNames: readonly string[]; readonly listener: Listener }>();
type Listener = (current: Stats, previous: Stats) => void;

/** Passes a change of one of the files on to a watching compiler, as a new modification time of the tsconfig. */
export function watchInputs(program: TS.Program, fileNames: readonly string[]): void {
  const { configFile } = program.getCompilerOptions() as { configFile?: { fileName: string; text: string } };
  if (!configFile) return;
  // The compiler keeps its program if the tsconfig's text is the same as before.
  if (!configFile.text.endsWith(RELOAD_MARK)) configFile.text += RELOAD_MARK;
  const tsconfig = path.resolve(configFile.fileName);
  const earlier = watched.get(tsconfig);
  const listener: Listener = earlier?.listener ?? ((now, before) => now.mtimeMs !== before.mtimeMs && touch(tsconfig));
  for (const name of earlier?.fileNames ?? []) if (!fileNames.includes(name)) unwatchFile(name, listener);
  for (const name of fileNames.filter((fileName) => !earlier?.fileNames.includes(fileName)))
    watchFile(name, { persistent: false, interval: POLL_MS }, listener);
  watched.set(tsconfig, { fileNames, listener });
}

function touch(tsconfig: string): void {
  try {
    utimesSync(tsconfig, new Date(), new Date());
  } catch (error) {
    console.error(`aspect-weaver: restart the watcher to take up the new config (${(error as Error).message}).`);
  }
}
