// One project with its compiler, from one edit to the next. Builds, hosts and the editor are all clients of this.
//
// A client calls `update` when something has changed, and `weaving` when it wants the result. That takes three steps,
// each done once and only when it is asked for: read the program, compare it with the last, and weave what may differ.
import { usingCompiler } from "../../diagnostics/fault.js";
import { UsageError } from "../../diagnostics/levels.js";
import { modelOf, type CompiledProject } from "../../frontend/typescript/project.js";
import type { Project } from "../../model/model.js";
import { relativePath } from "../../paths.js";
import { reweave, UNKNOWN_CHANGE, type Change, type Reweaving, type WeavingMemo } from "../../reweave.js";
import type { Linking } from "../../rewrite/module/woven-module.js";
import {
  ANY_CHANGE,
  combined,
  differingTexts,
  isNoChange,
  NO_CHANGE,
  type Changes,
  type UnsavedTexts,
} from "../changes/changes.js";
import { configFilesOf, type OpeningOptions } from "../finding/options.js";
import { compare, configHashOf, missingSignatures, type Comparison, type ProgramState } from "./comparison.js";
import { keptTypes, memoryOf, type InferredTypes } from "./inferred-types.js";
import { hasOnlyEdits, loadProgram, writtenSources, type LoadedProgram } from "./loaded-program.js";
import type { Program, ProgramReader, Tsconfig, TsconfigProblem } from "./program-reader.js";
import { outliving, type CompilerLifetime } from "./recovery.js";

export interface Client {
  readonly options: OpeningOptions;
  readonly linkingOf: (project: Project) => Linking;
  /** Given by a client that also checks and emits. It reports the tsconfig's problems, and keeps the state, by itself. */
  readonly build?: BuildNeeds;
}

export interface BuildNeeds {
  /** Whether it will ask for {@link OpenProject.state}. If so, even the first program's versions are noted. */
  keepsState(): boolean;
  /** Each weaving takes a little longer, so that even the first edit to a file can skip the others. */
  readonly preparesForEdits?: boolean;
  /** Only for a compiler that keeps its syntax trees in this process. The state is then no longer JSON. */
  readonly remembersTypes?: boolean;
}

/** What a weaving leaves for the next, which may run in another process. */
export interface ProjectState {
  readonly program: ProgramState;
  readonly memo: WeavingMemo | undefined;
  readonly types: InferredTypes | undefined;
}

/** The results of the steps that have been done since the last change. */
interface Steps<T> {
  tsconfig?: T;
  isLoaded?: boolean;
  lastSignatures?: ReadonlyMap<string, string | undefined>;
  comparison?: Comparison;
  woven?: Woven;
}

interface Woven {
  readonly model: CompiledProject;
  readonly weaving: Reweaving;
  readonly types: InferredTypes | undefined;
}

/** Two outputs, or an output and a source, have one name. That does not matter where nothing is written. */
const OUTPUT_COLLISIONS = [5055, 5056];

export class OpenProject<P extends Program = Program, T extends Tsconfig<P> = Tsconfig<P>> implements CompilerLifetime {
  /** About options that conflict or are deprecated. They fail `tsc`, but a bundler may well build with them. */
  warnings: readonly string[] = [];
  /** What has happened on the disk since `last` was read. */
  private changes = ANY_CHANGE;
  private unsaved: UnsavedTexts = new Map();
  private tsconfigFiles: readonly string[] = [];
  /** The one program that is open. */
  private last: LoadedProgram<P> | undefined;
  private steps: Steps<T> = {};
  /** Gives the state to compare with. It may ask `last`, so it is called before that is freed. */
  private earlier: () => ProjectState | undefined = () => undefined;

  constructor(
    private readonly reader: ProgramReader<P, T>,
    private readonly client: Client,
  ) {}

  /** Only takes note. If it makes a difference, the last weaving must not be used afterwards. */
  update({ unsaved = new Map<string, string>(), ...changes }: Changes = ANY_CHANGE): void {
    const typed = differingTexts(this.unsaved, unsaved);
    this.unsaved = unsaved;
    // A keystroke leaves a project that has not read its file as it is.
    if (isNoChange(changes) && this.steps.woven && !this.filesRead().some((name) => typed.includes(name))) return;
    this.changes = combined(this.changes, changes);
    if (this.steps.woven && !this.client.build) this.earlier = this.stateReader();
    this.steps = {};
  }

  /** For a build: has the next weaving go on from the one that its outputs come from. */
  resume(state: ProjectState | undefined): void {
    this.earlier = () => state;
    this.steps = { tsconfig: this.steps.tsconfig };
  }

  /** A plan asks the compiler as it is read, so it can be used only until the next update. */
  weaving(): Reweaving {
    return this.woven().weaving;
  }

  /** The one that the weaving has read. */
  model(): CompiledProject {
    return this.woven().model;
  }

  tsconfig(): T {
    if (this.steps.tsconfig) return this.steps.tsconfig;
    if (this.last && hasOnlyEdits(this.last, this.changes)) return (this.steps.tsconfig = this.last.tsconfig as T);
    this.tsconfigFiles = this.reader.tsconfigFiles();
    return (this.steps.tsconfig = this.reader.readTsconfig());
  }

  /** Whether it is known that only sources have been written since the last program was read. */
  hasOnlyWrittenSources(): boolean {
    return this.last !== undefined && this.changes.hasSameFiles && !!writtenSources(this.last, this.changes);
  }

  loaded(): LoadedProgram<P> {
    const { last, unsaved } = this;
    if (this.steps.isLoaded) return last!;
    const { options, build } = this.client;
    const tsconfig = this.tsconfig();
    const earlier = this.settleEarlier();
    const source = { root: this.reader.root, options, tsconfig, tsconfigFiles: this.tsconfigFiles, unsaved };
    // A host that never has a change does not pay for the versions.
    const loaded = loadProgram(source, last, this.changes, build ? build.keepsState() : last !== undefined);
    if (last && last !== loaded) {
      if (earlier && build?.preparesForEdits)
        this.steps.lastSignatures = missingSignatures(last, loaded, earlier.program);
      // The old program is freed last, so that the files that it shares with the new one are not parsed again.
      last.program.dispose?.();
    }
    this.last = loaded;
    this.changes = NO_CHANGE;
    this.steps.isLoaded = true;
    return loaded;
  }

  /** Undefined if no versions are kept, and then every file counts as affected. */
  comparison(): Comparison | undefined {
    const loaded = this.loaded();
    const { versions } = loaded;
    if (!versions) return undefined;
    const earlier = versions.isUnsure ? undefined : this.earlier()?.program;
    const { lastSignatures = new Map<string, undefined>() } = this.steps;
    const followsImports = this.client.build !== undefined;
    return (this.steps.comparison ??= compare(loaded, versions, earlier, { followsImports, lastSignatures }));
  }

  /** Call it once no more edits will be asked for. Undefined if nothing can go on from this weaving. */
  state(): ProjectState | undefined {
    return this.stateReader()();
  }

  /** The files outside the sources on which the weaving depends, such as the tsconfig. */
  configFiles(): string[] {
    const own = this.steps.woven?.weaving.inputs ?? configFilesOf(this.client.options, this.reader.root);
    return [...this.tsconfigFiles, ...own];
  }

  /** Those, and every file that the compiler has read. */
  filesRead(): string[] {
    return [...this.reader.compilerFiles, ...this.configFiles(), ...(this.last?.program.fileNames ?? [])];
  }

  /** Whether the compiler's process has ended. The last weaving asks it as it is read, and so is then of no use. */
  get hasExited(): boolean {
    return this.reader.compilerProcess?.hasExited === true;
  }

  isDead(): boolean {
    return this.reader.compilerProcess?.isDead() === true;
  }

  /** Frees the program, if there is one. A later use reads it anew. */
  release(): void {
    if (!this.last) return;
    this.last.program.dispose?.();
    this.forget();
  }

  /** Also ends the compiler's process, if that is this project's own. A later use starts another. */
  close(): void {
    const { compilerProcess } = this.reader;
    usingCompiler(() => (compilerProcess ? compilerProcess.close() : this.release()));
    this.forget();
  }

  private forget(): void {
    this.last = undefined;
    this.changes = ANY_CHANGE;
    this.steps = {};
    this.earlier = () => undefined;
  }

  /** Works the state out, once. If that fails, the next attempt goes without it. */
  private settleEarlier(): ProjectState | undefined {
    const read = this.earlier;
    this.earlier = () => undefined;
    const state = read();
    this.earlier = () => state;
    return state;
  }

  private woven(): Woven {
    // A new compiler replaces `steps`, so that is read again afterwards.
    const woven = this.steps.woven ?? usingCompiler(() => outliving(this, () => this.weave()));
    return (this.steps.woven = woven);
  }

  private weave(): Woven {
    const { build, linkingOf } = this.client;
    this.warnings = [];
    // A tsconfig that cannot be read in full may lack files or options on which the weaving depends.
    const errors = build ? [] : this.tsconfig().errors();
    if (errors.length > 0) throw new UsageError(errors.map((one) => this.format("error", one)).join("\n"));
    const loaded = this.loaded();
    const { program, settings } = loaded;
    const problems = build ? [] : program.problems().filter(({ code }) => !OUTPUT_COLLISIONS.includes(code));
    this.warnings = problems.map((one) => this.format("warning", one));
    const compiler = program.compiler();
    const comparison = this.comparison();
    const earlier = this.earlier();
    const types =
      comparison && build?.remembersTypes
        ? keptTypes(program.fileNames, earlier?.types, comparison.isAffected)
        : undefined;
    const model = modelOf(
      { ...compiler, memory: types && memoryOf(types) },
      settings.config.workspace?.folder,
      settings.config.components,
    );
    const change = changeSince(earlier, loaded, comparison);
    return { model, types, weaving: reweave(model, { ...settings, linking: linkingOf(model) }, change) };
  }

  /** A host goes on asking for edits until it next wants a weaving, so its state is worked out only then. */
  private stateReader(): () => ProjectState | undefined {
    const { weaving, types } = this.woven();
    const comparison = this.loaded().versions?.isUnsure ? undefined : this.comparison();
    const coversAll = this.client.build?.preparesForEdits;
    return () =>
      comparison && {
        program: comparison.state(),
        memo: weaving.hasErrors ? undefined : weaving.memo(coversAll),
        types,
      };
  }

  private format(severity: string, { code, text, place }: TsconfigProblem): string {
    const position = place ? `(${place.line + 1},${place.character + 1})` : "";
    const fileName = place?.fileName ?? this.tsconfigFiles[0]!;
    return `${relativePath(process.cwd(), fileName)}${position}: ${severity} TS${code}: ${text}`;
  }
}

function changeSince(
  earlier: ProjectState | undefined,
  loaded: LoadedProgram,
  comparison: Comparison | undefined,
): Change {
  if (!earlier || !comparison || earlier.program.base !== loaded.versions?.base) return UNKNOWN_CHANGE;
  const { edited, keepsDeclarations } = comparison;
  return {
    memo: earlier.program.config === configHashOf(loaded) ? earlier.memo : undefined,
    edited,
    keepsDeclarations,
  };
}
