// Makes a program weave as it emits, so that `tsc`'s own build, incremental and watch logic can drive it.
import { randomUUID } from "node:crypto";
import type TS from "typescript";
import type { Diagnostic } from "../../diagnostics/levels.js";
import { formatPosition, messageText } from "../../diagnostics/plain-format.js";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { lazy } from "../../lazy.js";
import { installedAspectFiles } from "../../project/inputs/inputs.js";
import type { ProjectState } from "../../project/open/open-project.js";
import { withRecord } from "../../rewrite/library/declaration-record.js";
import { withFramesEnded, withMapChanged } from "../../rewrite/apply/source-maps.js";
import { hashOf } from "../../hash.js";
import { configFilesOf } from "../../project/finding/options.js";
import type { WeaverOptions } from "../../project/finding/weaver-options.js";
import { rootOf } from "./adapter.js";
import { isProbe, type PrivateProgram, type PrivateSourceFile, type PrivateWriteData } from "./private-api.js";
import { ownVersionOf, VERSION_SEPARATOR } from "./program.js";
import { OutputLog } from "./record.js";
import { keepStale, watchInputs } from "./staleness.js";
import { noticesOf, weaveProgram, type Ts5Weaving } from "./weaving.js";
import { failedWrites, guardWrites } from "./writes.js";

const PATCHED = Symbol.for("aspect-weaver patched");

interface Build {
  readonly weaving: Ts5Weaving;
  readonly log: OutputLog;
}

/** What a watcher's last program leaves for the next. */
interface LastBuild {
  readonly state: ProjectState | undefined;
  /** The hash of each source's weaving, by its name. */
  readonly stamps: ReadonlyMap<string, string>;
}

const lastByProject = new Map<unknown, LastBuild>();

const builds = new WeakMap<TS.Program, Build>();

/** The weaving and the outputs of a patched program. Undefined unless an incremental builder writes it to the disk. */
export function buildOf(program: TS.Program): Build | undefined {
  return builds.get(program);
}

export function patchProgram(ts: Ts5, target: TS.Program, options: WeaverOptions, writesFiles: boolean): TS.Program {
  const program = target as PrivateProgram & { [PATCHED]?: true };
  if (program[PATCHED]) return program;
  program[PATCHED] = true;
  if (writesFiles) guardWrites(ts, program, configFilesOf(options, rootOf(program))[0]);
  const emit = program.emit.bind(program);
  const files: readonly PrivateSourceFile[] = program.getSourceFiles();
  const hasBuilder = files.some(({ version }) => version !== undefined);
  const log = hasBuilder && writesFiles ? new OutputLog(ts, program) : undefined;
  const { configFilePath } = program.getCompilerOptions();
  const last = lastByProject.get(configFilePath);
  lastByProject.delete(configFilePath);
  // Weaving comes as late as possible: it can change the order of union members in the checker's messages.
  const weaving = lazy(() => {
    const rebuild = hasBuilder ? { earlier: last?.state, plainEmit: emit } : undefined;
    const result = weaveProgram(ts, program, options, writesFiles, rebuild, writesFiles ? "ended" : "plain");
    const stream = program.getCompilerOptions().pretty === false ? undefined : process.stdout;
    // Warnings are printed directly, because the compiler fails a build for any diagnostic.
    for (const notice of noticesOf(result, options, stream)) ts.sys.write(notice + ts.sys.newLine);
    return result;
  });
  const errorsIn = (file: TS.SourceFile | undefined): TS.Diagnostic[] => errorsOf(ts, program, weaving(), file);
  const getSemanticDiagnostics = program.getSemanticDiagnostics.bind(program);
  const { getBindAndCheckDiagnostics } = program;
  program.getSemanticDiagnostics = (file, ...rest) => [...getSemanticDiagnostics(file, ...rest), ...errorsIn(file)];
  program.getBindAndCheckDiagnostics = (file, ...rest) => [
    ...getBindAndCheckDiagnostics(file, ...rest),
    ...errorsIn(file),
  ];
  program.emit = (file, writeFile, token, onlyDeclarations, transformers, ...rest) => {
    if (weaving().hasErrors && !isProbe(rest)) return { emitSkipped: true, diagnostics: [], emittedFiles: [] };
    const before = [weaving().transformer, ...(transformers?.before ?? [])];
    const given = writeFile ?? program.writeFile;
    const logged = log && !isProbe(rest) ? log.logging(given, program.writeFile) : given;
    const write = recordingWriter(finishingMaps(logged), weaving());
    return emit(file, write, token, onlyDeclarations, { ...transformers, before }, ...rest);
  };
  if (hasBuilder) {
    const stamps = stampVersions(files, weaving(), log?.generation ?? "", last?.stamps);
    lastByProject.set(configFilePath, { stamps, state: weaving().state() });
  }
  if (log) {
    builds.set(program, { weaving: weaving(), log });
    keepStale(program, log);
    watchInputs(program, unwatchedInputs(program, weaving()));
  }
  return program;
}

function finishingMaps(write: TS.WriteFileCallback): TS.WriteFileCallback {
  return (fileName, text, ...rest) => write(fileName, withMapChanged(fileName, text, withFramesEnded), ...rest);
}

/** Adds the record of its aspects to each declaration file. */
function recordingWriter(write: TS.WriteFileCallback, weaving: Ts5Weaving): TS.WriteFileCallback {
  return (fileName, text, writeByteOrderMark, onError, sources, data) => {
    const unit = /\.d\.[cm]?ts$/.test(fileName) && sources?.[0] && weaving.unitOf(sources[0]);
    const recorded = unit ? withRecord(text, weaving.recordFor(unit)) : text;
    const offsets: PrivateWriteData = data;
    if (offsets?.sourceMapUrlPos !== undefined) offsets.sourceMapUrlPos += recorded.length - text.length;
    write(fileName, recorded, writeByteOrderMark, onError, sources, data);
  };
}

function unwatchedInputs(program: TS.Program, { inputs, config, sourceFiles }: Ts5Weaving): string[] {
  const fileNames = sourceFiles.map(({ fileName }) => fileName);
  const outside = inputs.filter((fileName) => !program.getSourceFile(fileName));
  return [...outside, ...installedAspectFiles(rootOf(program), config, fileNames)];
}

/** The builder re-emits a file when its version changes, so the version is made to cover its weaving too. */
function stampVersions(
  files: readonly PrivateSourceFile[],
  weaving: Ts5Weaving,
  generation: string,
  earlier: LastBuild["stamps"] | undefined,
): LastBuild["stamps"] {
  const stamps = new Map<string, string>();
  // The builder would repeat a cached error in the config without its position. A random value defeats that cache.
  const placeOf = ({ location }: Diagnostic): unknown =>
    weaving.inputs.includes(location.fileName) ? randomUUID() : location;
  // After a failed build every file is stale, because the builder takes a skipped emit for a finished one.
  const failure = weaving.hasErrors
    ? weaving.diagnostics.map((diagnostic) => [placeOf(diagnostic), messageText(diagnostic), diagnostic.severity])
    : undefined;
  for (const file of files) {
    const unit = weaving.unitOf(file);
    if (!unit || file.version === undefined) continue;
    const kept = weaving.skipped.has(unit) ? earlier?.get(file.fileName) : undefined;
    const stamp = kept ?? stampOf(failure ?? [...weaving.editsFor(unit), ...weaving.recordFor(unit)]);
    stamps.set(file.fileName, stamp);
    const retry = failedWrites() > 0 ? `${VERSION_SEPARATOR}${failedWrites()}` : "";
    file.version = ownVersionOf(file) + stamp + retry + (generation && VERSION_SEPARATOR + generation);
  }
  return stamps;
}

function stampOf(content: readonly unknown[]): string {
  return content.length > 0 ? VERSION_SEPARATOR + hashOf(JSON.stringify(content)) : "";
}

/** The config, the baseline, a component or a library's declarations, as a file that a diagnostic can point into. */
function fileOutside(ts: Ts5, fileName: string, { config, plan }: Ts5Weaving): TS.SourceFile | undefined {
  const library = plan.project.aspectSources.find(({ unit }) => unit.fileName === fileName)?.unit;
  const read = [config.baseline, ...config.components].find((each) => each.fileName === fileName);
  const text = fileName === config.fileName ? (config.text ?? "") : (read ?? library)?.text;
  if (text === undefined) return undefined;
  return Object.assign(ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest), {
    path: fileName,
    resolvedPath: fileName,
  });
}

/** The errors of one file, or of all. An error outside the sources is reported along with the first source file. */
function errorsOf(
  ts: Ts5,
  program: TS.Program,
  weaving: Ts5Weaving,
  wanted: TS.SourceFile | undefined,
): TS.Diagnostic[] {
  if (!weaving.hasErrors) return [];
  const fallback = program.getSourceFile(
    weaving.plan.project.units.find(({ component }) => !component)?.fileName ?? "",
  );
  const convert = (error: Diagnostic): TS.Diagnostic[] => {
    const { location, code } = error;
    const source = program.getSourceFile(location.fileName);
    if (wanted && wanted !== (source && weaving.unitOf(source) ? source : fallback)) return [];
    const file = source ?? fileOutside(ts, location.fileName, weaving);
    const range = file
      ? { start: location.start, length: location.end - location.start }
      : { start: undefined, length: undefined };
    const text = file ? messageText(error) : `${formatPosition(location)}: ${messageText(error)}`;
    return [{ file, ...range, code, category: ts.DiagnosticCategory.Error, messageText: text }];
  };
  return weaving.diagnostics.filter(({ severity }) => severity === "error").flatMap(convert);
}
