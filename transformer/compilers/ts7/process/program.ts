// Opens a tsconfig on TypeScript 7.
import path from "node:path";
import { addedFilesFor, type AnchoredPackages } from "../../../model/library.js";
import { UsageError } from "../../../diagnostics/levels.js";
import { withLazy } from "../../../lazy.js";
import { endOnInterruption } from "../../interruption.js";
import type { InstalledTypeScript } from "../../load-typescript.js";
import type { Api, Ts7 } from "./api.js";
import { withProcesses } from "./private-api.js";
import { filesOf, type ProgramFiles } from "./program-files.js";
import { SourceTexts } from "./source-texts.js";

export function loadTs7({ version, manifest, require }: InstalledTypeScript): Ts7 {
  const runtime = process.versions.deno ? "Deno" : process.versions.bun && "Bun";
  if (runtime) {
    throw new UsageError(
      `The API of TypeScript 7 does not work under ${runtime}. Build with "npx aspect-weaver weave" and run the output, or install typescript@6.`,
    );
  }
  return {
    version,
    manifest,
    ast: require("typescript/ast") as Ts7["ast"],
    fs: require("typescript/fs") as Ts7["fs"],
    sync: require("typescript/sync") as Ts7["sync"],
  };
}

interface CompilerSettings {
  /** Keeps this thread alive until the process ends, which would else stay a zombie. */
  readonly isAwaited?: boolean;
  readonly runExternalCode?: boolean;
  readonly onExit?: () => void;
}

/**
 * A compiler notices that its client is gone only between requests, and one request can be the whole type check. So an
 * interrupt kills it.
 */
export function startCompiler({ sync }: Ts7, settings: CompilerSettings = {}): Api.API {
  const { isAwaited, runExternalCode = false, onExit } = settings;
  const { api, children } = withProcesses(() => new sync.API({ cwd: process.cwd(), runExternalCode }));
  children.forEach(endOnInterruption);
  if (isAwaited) for (const child of children) child.ref();
  if (onExit) for (const child of children) child.once("exit", onExit);
  return api;
}

export interface OpenProgram {
  /** Holds the files as they were read. Disposing of it frees the program. */
  readonly snapshot: Api.Snapshot;
  readonly program: Api.Program;
  /** What the program was made from, unless it was opened from a tsconfig. */
  readonly definition: Api.CreateSnapshotProgramParams | undefined;
  /** What the weaver reads: the same, with the config's aspect packages and the components. It is neither checked nor emitted. */
  readonly anchored: Api.Program;
  /** Those of `anchored`. */
  readonly files: ProgramFiles;
  readonly texts: SourceTexts;
}

/** Reads the files as they are now. The tsconfig is not opened as a project, since that would take no flags. */
export function openProgram(
  api: Api.API,
  config: Api.ParsedCommandLine,
  packages?: AnchoredPackages,
  texts: ReadonlyMap<string, string> = new Map(),
): OpenProgram {
  const { fileNames: rootFiles, options, projectReferences } = config;
  // An editor reads the sources of referenced projects, and `tsc` their declarations.
  const compilerOptions = { ...options, disableSourceOfProjectReferenceRedirect: true };
  const added = packages
    ? addedFilesFor(path.posix.dirname(options.configFilePath!), packages)
    : new Map<string, string>();
  const rootLists = added.size > 0 ? [rootFiles, [...rootFiles, ...added.keys()]] : [rootFiles];
  const definition = { rootFiles, compilerOptions, options: { projectReferences } };
  const known = new SourceTexts(Date.now(), new Map([...texts, ...added]));
  const snapshot = api.createSnapshot({
    createPrograms: rootLists.map((roots) => ({ ...definition, rootFiles: roots })),
    fileSystem: layerOf(new Map([...texts, ...added])),
  });
  const programs = snapshot.operation.createdPrograms;
  const anchored = programs.at(-1)!;
  return withLazy(
    { snapshot, program: programs[0]!, definition, anchored, texts: known },
    { files: () => filesOf(api, anchored) },
  );
}

/** The same program after an edit to some of its sources. The trees of all other files are kept, here and in the compiler. */
export function reopenProgram(
  api: Api.API,
  { snapshot: old, program, anchored, definition, files, texts: known }: OpenProgram,
  changed: readonly string[],
  texts: ReadonlyMap<string, string> = new Map(),
): OpenProgram {
  const fileSystem = layerOf(texts);
  const snapshot = old.update({ fileNotifications: { changed: [...changed] }, fileSystem, ensurePrograms: true });
  const now = { program: snapshot.getProgram(program.id)!, anchored: snapshot.getProgram(anchored.id)! };
  return { ...now, snapshot, definition, files: filesOf(api, now.anchored, files), texts: known.after(changed, texts) };
}

function layerOf(texts: ReadonlyMap<string, string>): { kind: "layer"; files: Record<string, string> } | undefined {
  return texts.size > 0 ? { kind: "layer", files: Object.fromEntries(texts) } : undefined;
}

/** Opens the tsconfig as an editor does, which is slow, but tells more about the file itself. */
export function askProject<T>(api: Api.API, tsconfig: string, ask: (program: Api.Program) => T): T | undefined {
  const snapshot = api.createSnapshot({ openProjects: [tsconfig] });
  try {
    const program = snapshot.getConfiguredProject(tsconfig)?.program;
    return program && ask(program);
  } finally {
    snapshot.dispose();
  }
}
