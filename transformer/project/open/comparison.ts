// Which files an edit can affect. The rule is that of `tsc`: the edited ones, and if their declarations have changed,
// all that import them, however indirectly.
import { addToGroup } from "../../group-by.js";
import { hashOf } from "../../hash.js";
import { forwardSlashes, relativePath } from "../../paths.js";
import type { LoadedProgram, Versions } from "./loaded-program.js";
import type { ImportGraph } from "./program-reader.js";

/** What is kept of a program to compare the next one with. It is JSON, and the same wherever the project lies. */
export interface ProgramState {
  /** See {@link Versions.base}. */
  readonly base: string;
  /** A hash of the weaver's config. */
  readonly config: string;
  readonly files: readonly FileState[];
}

interface FileState {
  /** From the project's folder, if it lies in there. */
  readonly path: string;
  readonly version: string;
  /** Is worked out only for a client that follows imports. */
  readonly isGlobal: boolean;
  /** Known once the file has been edited, unless its declarations do not tell all of its types. */
  readonly signature?: string | undefined;
}

export interface Comparison {
  /** The files whose version has changed. */
  readonly edited: ReadonlySet<string>;
  /** There are the same files, and each shows the others what it did before. */
  readonly keepsDeclarations: boolean;
  /** Whether a file's types may have changed. If so, it must be checked and emitted again. */
  readonly isAffected: (fileName: string) => boolean;
  /** Is worked out from the program, so call it while that is open. */
  readonly state: () => ProgramState;
}

export interface ComparisonSettings {
  /** Without it, a change to any declarations affects every file. That is all that the weaver itself needs to know. */
  readonly followsImports: boolean;
  /** The signatures that edited files had before, where the earlier state lacks them. */
  readonly lastSignatures: ReadonlyMap<string, string | undefined>;
}

/** Each signature costs an emit. After a switch of branches, some will have changed anyway. */
const MOST_SIGNATURES = 10;

/** Without an earlier state, or with one that has another base, every file is affected. */
export function compare(
  loaded: LoadedProgram,
  { files, base }: Versions,
  earlier: ProgramState | undefined,
  { followsImports, lastSignatures }: ComparisonSettings,
): Comparison {
  const { program, root } = loaded;
  const before = statesByName(root, earlier?.base === base ? earlier : undefined);
  const edited = new Set<string>();
  for (const [name, version] of files) if (version !== (before.get(name)?.version ?? version)) edited.add(name);
  const signed = followsImports || edited.size <= MOST_SIGNATURES ? [...edited] : [];
  const signatures = new Map(signed.map((name) => [name, program.signatureOf(name)]));
  const looksTheSame = (name: string): boolean => {
    const signature = signatures.get(name);
    return signature !== undefined && signature === (before.get(name)!.signature ?? lastSignatures.get(name));
  };
  const [names, lastNames] = [[...files.keys()], [...before.keys()]];
  const hasSameFiles = names.length === lastNames.length && names.every((name, index) => name === lastNames[index]);
  const changed = [
    ...[...edited].filter((name) => !looksTheSame(name)),
    ...(hasSameFiles ? [] : names.filter((name) => !before.has(name))),
    ...(hasSameFiles ? [] : lastNames.filter((name) => !files.has(name))),
  ];
  const isOrWasGlobal = (name: string): boolean =>
    before.get(name)?.isGlobal === true || (files.has(name) && program.isGlobal(name));
  /** Undefined stands for all. */
  const findReached = (): ReadonlySet<string> | undefined => {
    if (changed.length === 0) return new Set();
    const graph = followsImports && before.size > 0 ? program.importGraph() : undefined;
    const found = graph && withImporters(changed, graph);
    return found && ![...found].some(isOrWasGlobal) ? found : undefined;
  };
  const reached = findReached();
  const isAffected = (name: string): boolean => !reached || reached.has(name) || edited.has(name);
  const stateOf = (name: string): FileState =>
    isAffected(name)
      ? {
          path: pathOf(root, name),
          version: files.get(name)!,
          isGlobal: followsImports && program.isGlobal(name),
          signature: signatures.get(name),
        }
      : before.get(name)!;
  return {
    edited,
    keepsDeclarations: hasSameFiles && changed.length === 0,
    isAffected,
    state: () => ({ base, config: configHashOf(loaded), files: names.map(stateOf) }),
  };
}

export function configHashOf({ root, settings: { config } }: LoadedProgram): string {
  const text = JSON.stringify([
    relativePath(root, config.fileName),
    config.text,
    config.workspace,
    config.baseline.text,
    config.components.map((each) => [each.fileName, each.text]),
  ]);
  return hashOf(text.replaceAll(forwardSlashes(root), "."));
}

/**
 * The signatures that `now` has replaced, from the program before it. With those, even a file's first edit can be found
 * to keep its declarations.
 */
export function missingSignatures(
  last: LoadedProgram,
  now: LoadedProgram,
  earlier: ProgramState,
): Map<string, string | undefined> {
  const signatures = new Map<string, string | undefined>();
  if (!last.versions || earlier.base !== now.versions?.base) return signatures;
  for (const [name, version] of last.versions.files) {
    if (version === now.versions.files.get(name)) continue;
    const wanted = pathOf(now.root, name);
    const state = earlier.files.find(({ path }) => path === wanted);
    if (state?.version === version && state.signature === undefined)
      signatures.set(name, last.program.signatureOf(name));
  }
  return signatures;
}

function pathOf(root: string, fileName: string): string {
  const folder = `${forwardSlashes(root)}/`;
  return fileName.startsWith(folder) ? `./${fileName.slice(folder.length)}` : fileName;
}

function statesByName(root: string, state: ProgramState | undefined): Map<string, FileState> {
  const folder = forwardSlashes(root);
  return new Map(
    state?.files.map((file) => [file.path.startsWith("./") ? folder + file.path.slice(1) : file.path, file]),
  );
}

function withImporters(names: Iterable<string>, graph: ImportGraph): Set<string> {
  const importers = new Map<string, string[]>();
  for (const [name, imports] of graph) {
    for (const target of imports) addToGroup(importers, target, name);
  }
  // A set visits what is added during the loop.
  const found = new Set(names);
  for (const name of found) for (const importer of importers.get(name) ?? []) found.add(importer);
  return found;
}
