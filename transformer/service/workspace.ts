// The projects behind a host that asks for files one by one: a bundler, a test runner, a loader.
//
// Each project is always woven as a whole, from the disk. So the result does not depend on which files the host asks for.
// Until it has had to start a compiler, a workspace takes what other processes have woven from the cache.
import { existsSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { levelsFrom, type WeaverOptions } from "../compilers/options.js";
import { openSession, type Session } from "../compilers/session.js";
import { realName, solutionOf } from "../compilers/solution.js";
import { bundlerLinking } from "../compilers/specifiers.js";
import { errorMessagesOf, noticesOf } from "../compilers/ts5/weaving.js";
import { explainsItself, inFile } from "../diagnostics/fault.js";
import { UsageError } from "../diagnostics/levels.js";
import type { Project, SourceUnit } from "../model/model.js";
import { relativePath } from "../paths.js";
import type { Reweaving } from "../reweave.js";
import type { Edit } from "../rewrite/edits.js";
import { rewriteUnit } from "../rewrite/rewrite.js";
import type { Linking } from "../rewrite/woven-module.js";
import { DiskCache } from "./disk-cache.js";
import { COMPONENT, OutsideFiles } from "./outside-files.js";
import { inputsOf } from "./project-inputs.js";
import { storedSnapshot, storing, type Snapshot } from "./snapshot.js";
import { isSameText, workspaceFile, type WorkspaceFile } from "./workspace-file.js";

export interface WorkspaceOptions extends WeaverOptions {
  /** The tsconfig, or its folder. By default, the nearest to the tool's root. */
  readonly project?: string | undefined;
}

export type LinkingRule = (unit: SourceUnit, project: Project) => Linking;

const SCRIPT = /\.[cm]?[jt]sx?$/;

export class Workspace {
  readonly root: string;
  private readonly sessions = new Map<string, Session>();
  private readonly outsideFiles: OutsideFiles;
  private readonly cache: DiskCache | undefined;
  /** By a project's tsconfig and a file's name, the edits that have been worked out and still hold. */
  private readonly edits = new Map<string, Map<string, readonly Edit[]>>();
  private woven: Snapshot | undefined;
  private stored: Snapshot | undefined;

  constructor(
    readonly tsconfig: string,
    readonly options: WeaverOptions,
    private readonly linkingOf: LinkingRule = bundlerLinking,
  ) {
    this.root = path.dirname(tsconfig);
    this.outsideFiles = new OutsideFiles(tsconfig, options);
    levelsFrom(options);
    const { config, Xlint, showWeaveInfo } = options;
    if (linkingOf === bundlerLinking) this.cache = new DiskCache(tsconfig, ["workspace", config, Xlint, showWeaveInfo]);
  }

  get snapshot(): Snapshot {
    return this.woven ?? (this.stored ??= this.readCache()) ?? this.weave();
  }

  /** Cheap: the work is done when the result is next needed. */
  refresh(): void {
    this.woven = this.stored = undefined;
  }

  /** Frees the compilers. They are started again if the workspace is used again. */
  close(): void {
    for (const session of this.sessions.values()) session.close();
    this.sessions.clear();
    this.refresh();
  }

  /** Says from the name alone whether a file may need weaving. */
  concerns(fileName: string): boolean {
    if (!SCRIPT.test(fileName)) return false;
    if (!this.isInstalled(fileName)) return true;
    return this.snapshot.hasDependencies && this.snapshot.files.has(realName(fileName));
  }

  /**
   * Warns if the file is a component, such as a `.vue` file, that advice may be meant for. Components are never woven.
   */
  checkComponent(fileName: string, warn: (message: string) => void): void {
    if (!COMPONENT.test(fileName) || this.isInstalled(fileName) || !existsSync(fileName)) return;
    this.outsideFiles.check(realName(fileName), readFileSync(fileName, "utf8"), () => this.snapshot.weavings, warn);
  }

  private isInstalled(fileName: string): boolean {
    return relativePath(this.root, fileName).split("/").includes("node_modules");
  }

  /** A value that changes whenever the file's weaving does. A host adds it to its cache key. */
  stampOf(fileName: string): string {
    const { errors, files } = this.snapshot;
    return errors.length > 0 ? errors.join("\n") : (files.get(realName(fileName))?.stamp() ?? "");
  }

  /** The file, if it has edits. Throws where the host's text cannot be given the weaving that it needs. */
  fileToWeave(fileName: string, text: string, warn: (message: string) => void): WorkspaceFile | undefined {
    const name = realName(fileName);
    if (this.isBehind(name, text)) this.refresh();
    const { errors, files } = this.snapshot;
    if (errors.length > 0) throw new UsageError(errors.join("\n"));
    const file = files.get(name);
    if (!file) this.outsideFiles.check(name, text, () => this.snapshot.weavings, warn);
    if (!file || file.edits().length === 0) return undefined;
    if (isSameText(file.unit.text, text)) return file;
    throw new UsageError(
      `${file.unit.path} cannot be woven, because another plugin or loader has already changed its text. Make aspect-weaver the first to see it.`,
    );
  }

  /** Whether the file has changed since the snapshot. A host can read a change before its watcher reports it. */
  private isBehind(name: string, text: string): boolean {
    const { files, time } = this.snapshot;
    const known = files.get(name)?.unit.text;
    if (known !== undefined && isSameText(known, text)) return false;
    const stats = statSync(name, { throwIfNoEntry: false });
    if (!stats) return false;
    if (known !== undefined) return !isSameText(known, readFileSync(name, "utf8"));
    return stats.ctimeMs >= time && stats.ctimeMs <= Date.now() + 1;
  }

  private readCache(): Snapshot | undefined {
    const time = Date.now();
    const answers = this.sessions.size === 0 ? this.cache?.read() : undefined;
    return answers && storedSnapshot(answers, time, () => this.weave());
  }

  private weave(): Snapshot {
    if (this.woven) return this.woven;
    // A watcher does not write to the cache after each edit.
    const isFirst = this.sessions.size === 0;
    const snapshot = this.load();
    const read = (): string[] => [...this.sessions.values()].flatMap((session) => session.filesRead());
    const isShared = isFirst && snapshot.errors.length === 0 && !snapshot.hasDependencies;
    const answers = isShared ? this.cache?.begin(() => inputsOf(this.tsconfig, read()), snapshot.time) : undefined;
    return (this.woven = answers ? storing(snapshot, answers) : snapshot);
  }

  private load(): Snapshot {
    const time = Date.now();
    const members = solutionOf(this.tsconfig);
    const tsconfigs = members.filter(({ hasSources }) => hasSources).map(({ tsconfig }) => tsconfig);
    const projects = tsconfigs.map((tsconfig) => this.weavingOf(tsconfig));
    const files = projects.map((result, index) =>
      typeof result === "string" ? [] : this.filesOf(tsconfigs[index]!, result),
    );
    const weavings = projects.filter((result) => typeof result !== "string");
    const errors = projects.flatMap((result) => (typeof result === "string" ? result : errorMessagesOf(result)));
    const configFiles = members.flatMap(({ tsconfig }) => this.sessions.get(tsconfig)?.configFiles() ?? tsconfig);
    const warnings = members.flatMap(({ tsconfig }) => this.sessions.get(tsconfig)?.warnings() ?? []);
    return {
      time,
      files: new Map(files.toReversed().flat()),
      hasDependencies: weavings.some(({ config }) => config.dependencies.length > 0),
      configFiles: [...new Set(configFiles)],
      weavings,
      notices: [...new Set([...warnings, ...weavings.flatMap((weaving) => noticesOf(weaving, this.options))])],
      errors: [...new Set(errors)],
    };
  }

  /** A broken tsconfig or an internal fault gives its message, so that a watcher outlives it. */
  private weavingOf(tsconfig: string): Reweaving | string {
    try {
      const session = this.sessions.get(tsconfig) ?? openSession(tsconfig, this.options);
      this.sessions.set(tsconfig, session);
      session.refresh();
      return session.weaving();
    } catch (error) {
      if (explainsItself(error)) return error.message;
      throw error;
    }
  }

  private filesOf(tsconfig: string, weaving: Reweaving): [string, WorkspaceFile][] {
    const { project } = weaving.plan;
    const skipped = new Set([...weaving.skipped].map(({ fileName }) => fileName));
    const known = new Map([...(this.edits.get(tsconfig) ?? [])].filter(([fileName]) => skipped.has(fileName)));
    this.edits.set(tsconfig, known);
    const editsOf = (unit: SourceUnit): readonly Edit[] => {
      const edits =
        known.get(unit.fileName) ??
        inFile(unit.path, () => rewriteUnit(weaving.planFor(unit), unit, this.linkingOf(unit, project)));
      known.set(unit.fileName, edits);
      return edits;
    };
    return project.units.map((unit) => [realName(unit.fileName), workspaceFile(unit, () => editsOf(unit))]);
  }
}
