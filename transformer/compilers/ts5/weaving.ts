// Weaving for a program of TypeScript 5 or 6, and the transformer that carries it out.
import type TS from "typescript";
import { inFile } from "../../diagnostics/fault.js";
import type { Diagnostic } from "../../diagnostics/levels.js";
import { formatPlain } from "../../diagnostics/plain-format.js";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { weaveInfo } from "../../lint/weave-info.js";
import type { Project, SourceUnit } from "../../model/model.js";
import type { Weaving } from "../../pipeline.js";
import type { Reweaving } from "../../reweave.js";
import { formatForStream } from "../../review/formats/terminal.js";
import { applyToTree, type FrameMapping } from "../../rewrite/apply/apply-to-tree.js";
import type { Linking } from "../../rewrite/module/woven-module.js";
import type { WeaverOptions } from "../../project/finding/weaver-options.js";
import { imitatingLinking, outputLinking } from "../../project/finding/specifiers.js";
import { OpenProject, type ProjectState } from "../../project/open/open-project.js";
import type { ProgramReader } from "../../project/open/program-reader.js";
import { rootOf } from "./adapter.js";
import type { PrivateEmit } from "./private-api.js";
import { ts5Program, type Ts5Program } from "./program.js";

export interface Ts5Weaving extends Reweaving {
  unitOf(file: TS.SourceFile): SourceUnit | undefined;
  /** All that the weaver could see, which includes the aspect packages. */
  readonly sourceFiles: readonly TS.SourceFile[];
  readonly transformer: TS.TransformerFactory<TS.SourceFile>;
  /** What the weaving of a watcher's next program can go on from. */
  state(): ProjectState | undefined;
}

/** For a program that the compiler's own watcher or builder has made. */
export interface Rebuild {
  readonly earlier: ProjectState | undefined;
  /** The program's `emit`, from before it was made to weave. */
  readonly plainEmit: PrivateEmit;
}

/** Marks what has been woven, for a build that lists the weaver twice, perhaps from two copies of it. */
const WOVEN = Symbol.for("aspect-weaver woven");

export function wovenIn(context: TS.TransformationContext): Set<string> {
  return ((context as { [WOVEN]?: Set<string> })[WOVEN] ??= new Set());
}

/** `writesFiles` says that the output goes to disk as it is, instead of into a bundler or a test runner. */
export function weaveProgram(
  ts: Ts5,
  program: TS.Program,
  options: WeaverOptions,
  writesFiles: boolean,
  rebuild?: Rebuild,
  frames?: FrameMapping,
): Ts5Weaving {
  const preservesJsx = program.getCompilerOptions().jsx === ts.JsxEmit.Preserve;
  const linkingOf = (model: Project): Linking =>
    writesFiles
      ? outputLinking(preservesJsx, !program.getCompilerOptions().noEmit)
      : imitatingLinking(model, preservesJsx);
  const build = { keepsState: () => rebuild !== undefined, remembersTypes: true };
  const project = new OpenProject(readerOf(ts, program, rebuild?.plainEmit), { options, linkingOf, build });
  project.resume(rebuild?.earlier);
  const weaving = project.weaving();
  const model = project.model();
  const { sourceFiles } = project.loaded().program;
  const findUnit = (file: TS.SourceFile): SourceUnit | undefined => {
    const own = program.getSourceFile(file.fileName);
    return own?.text === file.text ? model.unitOf(own) : undefined;
  };
  const transformer: TS.TransformerFactory<TS.SourceFile> = (context) => (file) => {
    const done = wovenIn(context);
    const unit = findUnit(file);
    if (!unit || done.has(file.fileName)) return file;
    done.add(file.fileName);
    const edits = weaving.editsFor(unit);
    return edits.length > 0 ? inFile(unit.path, () => applyToTree(ts, context, file, edits, frames)) : file;
  };
  return { ...weaving, unitOf: findUnit, sourceFiles, transformer, state: () => project.state() };
}

/** The host has read the program already, and reports what is wrong with its tsconfig. */
function readerOf(ts: Ts5, program: TS.Program, plainEmit: PrivateEmit | undefined): ProgramReader<Ts5Program> {
  return {
    root: rootOf(program),
    compilerFiles: [],
    tsconfigFiles: () => [program.getCompilerOptions().configFilePath].filter((name) => typeof name === "string"),
    readTsconfig: () => ({
      settings: program.getCompilerOptions(),
      rootFiles: program.getRootFileNames(),
      errors: () => [],
      open: (config) => ts5Program(ts, program, config, plainEmit),
    }),
  };
}

/** The weave info and the warnings. Errors go through each host's own channel, so that they fail its build. */
export function noticesOf(
  { plan, diagnostics }: Weaving,
  options: WeaverOptions,
  stream?: NodeJS.WriteStream,
): string[] {
  const format = (warning: Diagnostic): string =>
    stream ? formatForStream(warning, plan.project, stream) : formatPlain(warning);
  const warnings = diagnostics.filter(({ severity }) => severity === "warning");
  return [...(options.showWeaveInfo ? weaveInfo(plan) : []), ...warnings.map(format)];
}

export function errorMessagesOf({ diagnostics }: Weaving): string[] {
  return diagnostics.filter(({ severity }) => severity === "error").map((error) => formatPlain(error));
}
