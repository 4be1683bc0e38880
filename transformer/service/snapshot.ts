// What a workspace knows of its projects at one time, and how that is kept in the cache for other processes.
import { lazy, withLazy } from "../lazy.js";
import type { Weaving } from "../pipeline.js";
import type { Edit } from "../rewrite/edits.js";
import type { Answers } from "./disk-cache.js";
import { workspaceFile, type WorkspaceFile } from "./workspace-file.js";

export interface Snapshot {
  readonly time: number;
  /** By real name. A file that is in several projects is woven by the first. */
  readonly files: ReadonlyMap<string, WorkspaceFile>;
  /** Some of those files are in packages that the config lists. */
  readonly hasDependencies: boolean;
  readonly configFiles: readonly string[];
  readonly weavings: readonly Weaving[];
  /** The warnings, and any weave info. */
  readonly notices: readonly string[];
  readonly errors: readonly string[];
}

interface Summary extends Pick<Snapshot, "configFiles" | "notices"> {
  readonly files: readonly (readonly [realName: string, fileName: string, path: string])[];
}

interface StoredFile {
  readonly text: string;
  readonly edits: readonly Edit[];
}

/** The same snapshot, which now stores each file's edits once they are asked for. It has no errors and no dependencies. */
export function storing(snapshot: Snapshot, answers: Answers): Snapshot {
  const { configFiles, notices } = snapshot;
  const names = [...snapshot.files].map(([name, { unit }]) => [name, unit.fileName, unit.path] as const);
  answers.set("summary", { configFiles, notices, files: names } satisfies Summary);
  const files = [...snapshot.files].map(([name, { unit, edits }]): [string, WorkspaceFile] => [
    name,
    workspaceFile(unit, () => {
      answers.set(name, { text: unit.text, edits: edits() } satisfies StoredFile);
      return edits();
    }),
  ]);
  return { ...snapshot, files: new Map(files) };
}

/** `weave` is called for whatever has not been stored. */
export function storedSnapshot(answers: Answers, time: number, weave: () => Snapshot): Snapshot | undefined {
  const summary = answers.get<Summary>("summary")?.answer;
  const fileOf = ([name, fileName, path]: Summary["files"][number]): [string, WorkspaceFile] => {
    const stored = lazy(() => answers.get<StoredFile>(name)?.answer);
    const woven = (): WorkspaceFile | undefined => weave().files.get(name);
    const text = (): string => stored()?.text ?? woven()?.unit.text ?? "";
    const unit = withLazy<WorkspaceFile["unit"], "text">({ fileName, path, dependency: undefined }, { text });
    return [name, workspaceFile(unit, () => stored()?.edits ?? woven()?.edits() ?? [])];
  };
  return (
    summary &&
    withLazy<Snapshot, "weavings">(
      { ...summary, time, files: new Map(summary.files.map(fileOf)), hasDependencies: false, errors: [] },
      { weavings: () => weave().weavings },
    )
  );
}
