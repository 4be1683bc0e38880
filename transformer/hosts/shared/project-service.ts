// A project that stays open for a host that asks for files one by one: a bundler, a test runner, an editor.
//
// Each project is always woven as a whole. So the result does not depend on which files the host asks for. Until it has
// had to start a compiler, a service takes what other processes have woven from the cache.
import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { ANY_CHANGE, NO_CHANGE } from "../../project/changes/changes.js";
import { configFilesOf, levelsFrom, type OpeningOptions } from "../../project/finding/options.js";
import { realName, solutionOf, type SolutionMember } from "../../project/finding/solution.js";
import { bundlerLinking } from "../../project/finding/specifiers.js";
import { findTsconfig, startForHost } from "../../project/finding/tsconfig.js";
import { membersOf } from "../../project/finding/workspaces.js";
import { outliving } from "../../project/open/recovery.js";
import { UsageError } from "../../diagnostics/levels.js";
import { relativePath } from "../../paths.js";
import { DiskCache } from "../../project/inputs/disk-cache.js";
import { InputCheck } from "../../project/inputs/input-check.js";
import type { Message } from "./messages.js";
import { inputsOf } from "../../project/inputs/inputs.js";
import type { ProjectOptions, WatchList, WeaverProject, WovenText } from "./public-types.js";
import { COMPONENT, isSameText, wovenText, type ServedFile } from "./served-file.js";
import { storedSnapshot, storing, type Snapshot } from "./snapshot.js";
import { watchListOf } from "./watch-list.js";
import type * as Weaver from "./woven-projects.js";

const SCRIPT = /\.[cm]?[jt]sx?$/;
const TYPESCRIPT = /(?<!\.d)\.[cm]?tsx?$/;

/** A tsconfig that leaves out the tests would otherwise give a warning for each. */
const MOST_LISTED = 5;

type Warn = (message: string) => void;

/** `root` is the host's own, from which the `project` option starts. */
export function openService(root: string, options: ProjectOptions = {}): ProjectService {
  return new ProjectService(startForHost(root, options.project), options);
}

export class ProjectService implements WeaverProject {
  readonly root: string;
  private projects: Weaver.WovenProjects | undefined;
  private woven: Snapshot | undefined;
  private stored: Snapshot | undefined;
  private readonly inputs = new InputCheck();
  /** Projects of the same workspace that no tsconfig references, and whose sources the host has asked for. */
  private readonly neighbours = new Set<string>();
  private readonly listed = new Set<string>();
  private readonly unsaved = new Map<string, string>();
  /** What has happened on the disk since the last weaving. */
  private changes = ANY_CHANGE;

  /** `tsconfig` may also be a config with "projects". */
  constructor(
    readonly tsconfig: string,
    readonly options: ProjectOptions & OpeningOptions,
    private readonly linkingOf: Weaver.LinkingRule = bundlerLinking,
  ) {
    this.root = path.dirname(tsconfig);
    levelsFrom(options);
  }

  get snapshot(): Snapshot {
    if (this.projects?.hasExited) this.refresh();
    return this.woven ?? (this.stored ??= this.readCache()) ?? this.weaveAll();
  }

  weave(fileName: string, text?: string, warn: Warn = console.warn): WovenText | undefined {
    const name = path.resolve(fileName);
    if (!this.concerns(name)) return undefined;
    const file = this.fileToWeave(name, text ?? this.textOf(realName(name)), warn);
    return file && wovenText(file, name);
  }

  diagnostics(): readonly Message[] {
    return this.snapshot.messages;
  }

  cacheKey(fileName: string): string {
    return this.outlivingCompiler(() => {
      const file = this.fileNamed(realName(path.resolve(fileName)));
      return this.snapshot.errors.join("\n") || (file?.stamp() ?? "");
    });
  }

  watchList(outDir?: string): WatchList {
    return watchListOf(this.root, this.snapshot, outDir && path.resolve(outDir));
  }

  setText(fileName: string, text: string | undefined): void {
    const name = realName(path.resolve(fileName));
    if (this.unsaved.get(name) === text) return;
    if (text === undefined) this.unsaved.delete(name);
    else this.unsaved.set(name, text);
    this.woven = this.stored = undefined;
  }

  refresh(): void {
    this.woven = this.stored = undefined;
    this.changes = ANY_CHANGE;
  }

  refreshIfChanged(): void {
    const snapshot = this.woven ?? this.stored;
    if (snapshot && this.inputs.haveChanged(snapshot, () => this.watchList())) this.refresh();
  }

  close(): void {
    this.projects?.close();
    this.projects = undefined;
    this.refresh();
  }

  /** Says from the name alone whether a file may need weaving. */
  concerns(fileName: string): boolean {
    if (!SCRIPT.test(fileName)) return false;
    if (!this.isInstalled(fileName)) return true;
    return this.snapshot.hasDependencies && this.snapshot.files.has(realName(fileName));
  }

  /** For a `.vue` or `.svelte` file that a project has. `text` spares reading it. */
  isComponent(fileName: string, text?: string): boolean {
    if (!COMPONENT.test(fileName) || this.isInstalled(fileName) || !existsSync(fileName)) return false;
    const name = realName(fileName);
    // It may have been made since the last weaving.
    if (this.isBehind(name, text ?? this.textOf(name))) this.refresh();
    return this.snapshot.files.has(name);
  }

  /** For a component that the host does not weave. It warns if advice may be meant for that. */
  checkComponent(fileName: string, warn: Warn): void {
    if (!COMPONENT.test(fileName) || this.isInstalled(fileName) || !existsSync(fileName)) return;
    this.checkOutside(realName(fileName), readFileSync(fileName, "utf8"), warn);
  }

  /** The file, if it has edits. Throws where the host's text cannot be given the weaving that it needs. */
  fileToWeave(fileName: string, text: string, warn: Warn): ServedFile | undefined {
    return this.outlivingCompiler(() => this.checkedFile(realName(fileName), text, warn));
  }

  /** A file's edits are worked out on demand, and the compiler's process may be killed just then. */
  private outlivingCompiler<T>(work: () => T): T {
    return outliving({ isDead: () => this.projects?.isDead() === true, close: () => this.close() }, work);
  }

  private checkedFile(name: string, text: string, warn: Warn): ServedFile | undefined {
    if (this.isBehind(name, text)) this.refresh();
    const file = this.fileNamed(name);
    const { errors } = this.snapshot;
    if (errors.length > 0) throw new UsageError(errors.join("\n"));
    if (!file) this.checkOutside(name, text, warn);
    if (!file || file.edits().length === 0) return undefined;
    if (isSameText(file.unit.text, text)) return file;
    throw new UsageError(
      `${file.unit.path} cannot be woven, because another plugin or loader has already changed its text. Make aspect-weaver the first to see it.`,
    );
  }

  private isInstalled(fileName: string): boolean {
    return relativePath(this.root, fileName).split("/").includes("node_modules");
  }

  private textOf(name: string): string {
    return this.unsaved.get(name) ?? readFileSync(name, "utf8");
  }

  private fileNamed(name: string): ServedFile | undefined {
    const known = this.snapshot.files.get(name);
    const home =
      known || !TYPESCRIPT.test(name) || this.isInstalled(name) ? undefined : findTsconfig(path.dirname(name));
    if (home === undefined || !this.isNewNeighbour(realName(home))) return known;
    this.neighbours.add(realName(home));
    this.refresh();
    return this.snapshot.files.get(name);
  }

  private isNewNeighbour(tsconfig: string): boolean {
    const { configFiles } = this.snapshot;
    if (this.neighbours.has(tsconfig) || configFiles.includes(tsconfig)) return false;
    const [config] = configFilesOf({}, path.dirname(tsconfig));
    return existsSync(config) && configFiles.includes(config);
  }

  private checkOutside(name: string, text: string, warn: Warn): void {
    const place = relativePath(this.root, name);
    const isOwn = !place.startsWith("../") && !path.isAbsolute(place);
    if (!isOwn || this.listed.has(name) || this.listed.size >= MOST_LISTED || !existsSync(name)) return;
    const message = this.snapshot.checkOutside(name, text);
    if (!message) return;
    if (message.severity === "error") throw new UsageError(message.text);
    const isLast = this.listed.add(name).size === MOST_LISTED;
    warn(isLast ? `${message.text}\n  Further such files are not listed.` : message.text);
  }

  /** Whether the file has changed since the snapshot. A host can read a change before its watcher reports it. */
  private isBehind(name: string, text: string): boolean {
    const { files, time } = this.snapshot;
    const known = files.get(name)?.unit.text;
    if (known !== undefined && isSameText(known, text)) return false;
    const stats = statSync(name, { throwIfNoEntry: false });
    if (!stats) return false;
    if (known !== undefined) return !isSameText(known, this.textOf(name));
    return stats.ctimeMs >= time && stats.ctimeMs <= Date.now() + 1;
  }

  private cache(): DiskCache | undefined {
    if (this.linkingOf !== bundlerLinking || this.unsaved.size > 0) return undefined;
    const { config, Xlint, showWeaveInfo } = this.options;
    return new DiskCache(this.tsconfig, ["service", config, Xlint, showWeaveInfo, [...this.neighbours].sort()]);
  }

  private readCache(): Snapshot | undefined {
    const time = Date.now();
    const answers = this.projects ? undefined : this.cache()?.read();
    return answers && storedSnapshot(answers, time, () => this.weaveAll());
  }

  private members(): SolutionMember[] {
    const all = [...membersOf(this.tsconfig), ...[...this.neighbours].flatMap(solutionOf)];
    return [...new Map(all.map((member) => [member.tsconfig, member])).values()];
  }

  private weaveAll(): Snapshot {
    if (this.woven) return this.woven;
    // A watcher does not write to the cache after each edit.
    const isFirst = !this.projects;
    const { WovenProjects } = createRequire(__filename)("./woven-projects.js") as typeof Weaver;
    const projects = (this.projects ??= new WovenProjects(this.tsconfig, this.options, this.linkingOf));
    const members = this.members();
    const snapshot = projects.weave(members, { ...this.changes, unsaved: new Map(this.unsaved) });
    this.changes = NO_CHANGE;
    const inputs = (): ReturnType<typeof inputsOf> =>
      inputsOf(
        members.map(({ tsconfig }) => tsconfig),
        projects.filesRead(),
      );
    const isShared = isFirst && snapshot.errors.length === 0 && !snapshot.hasDependencies;
    const answers = isShared ? this.cache()?.begin(inputs, snapshot.time) : undefined;
    return (this.woven = answers ? storing(snapshot, answers) : snapshot);
  }
}
