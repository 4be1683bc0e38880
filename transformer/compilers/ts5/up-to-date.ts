// Which projects `weave --build` may skip on TypeScript 5 and 6.
//
// The compiler compares the modification times of the project's own files. That would pass the output of plain `tsc`,
// and miss an upgraded aspect library. So a project also needs a build record that still holds.
import path from "node:path";
import type TS from "typescript";
import { contentOf } from "../../files.js";
import { installedManifests, packageNameOf } from "../../frontend/installed-packages.js";
import { packageAt } from "../../frontend/packages.js";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { relativePath } from "../../paths.js";
import type { WeaverOptions } from "../../project/finding/weaver-options.js";
import { writeOutputs } from "../outputs.js";
import { componentNamesOf } from "../../project/finding/components.js";
import { realName } from "../../project/finding/solution.js";
import { isUpToDate, objectIn, readRecord, recordIn, withRecord } from "../../project/inputs/build-record.js";
import { inputFilesOf } from "../../project/inputs/inputs.js";
import { changedBetween, fingerprintOf } from "../../project/inputs/stamps.js";
import { rootOf } from "./adapter.js";
import { buildOf } from "./patch-program.js";
import { AS_SOLUTION_BUILDER, type PrivateSourceFile } from "./private-api.js";
import { recordFileOf, type RecordedInputs, type Ts5Record } from "./record.js";
import { withTrueRoots } from "./staleness.js";
import type { Ts5Weaving } from "./weaving.js";

type Builder = TS.EmitAndSemanticDiagnosticsBuilderProgram;

interface Project {
  readonly root: string;
  readonly recordFile: string;
  /** Everything besides files on which the outputs depend, such as the options. */
  readonly settings: unknown;
}

export interface BuildSettings {
  readonly compilerOptions: TS.CompilerOptions;
  readonly watchOptions: TS.WatchOptions | undefined;
  readonly weaverOptions: WeaverOptions;
  /** A watcher skips no project at its start, since only a weaving tells it what to watch. */
  readonly watch: boolean;
}

/** Reported as the modification time of a tsconfig, this makes the compiler build its project. */
const END_OF_TIME = new Date(8.64e15);

export function skipOnlyWoven(
  ts: Ts5,
  host: TS.SolutionBuilderHostBase<Builder>,
  { compilerOptions, watchOptions, weaverOptions, watch }: BuildSettings,
): void {
  const projects = new Map<unknown, Project>();
  const reader = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: host.reportDiagnostic };
  host.getParsedCommandLine = (tsconfig) => {
    const overrides = { ...compilerOptions, ...AS_SOLUTION_BUILDER };
    const config = ts.getParsedCommandLineOfConfigFile(tsconfig, overrides, reader, undefined, watchOptions);
    if (config) projects.set(tsconfig, projectOf(ts, tsconfig, config, weaverOptions));
    return config;
  };
  host.getModifiedTime = (fileName) => {
    const project = projects.get(fileName);
    return project && (watch || !canSkip(project)) ? END_OF_TIME : ts.sys.getModifiedTime!(fileName);
  };
  if (watch) return;
  const readFile = host.readFile.bind(host);
  host.readFile = (fileName, encoding) => {
    const text = readFile(fileName, encoding);
    return text?.includes('"aspectWeaver":{') ? withTrueRoots(text) : text;
  };
  recordInputs(ts, host, projects);
}

function projectOf(
  ts: Ts5,
  tsconfig: string,
  { options, fileNames, projectReferences }: TS.ParsedCommandLine,
  weaverOptions: WeaverOptions,
): Project {
  const types = ts.getAutomaticTypeDirectiveNames(options, ts.sys);
  // The options are copied, because the build changes them.
  const settings = [
    ts.version,
    weaverOptions,
    { ...options },
    fileNames,
    projectReferences,
    types,
    componentNamesOf(tsconfig),
  ];
  return { root: path.dirname(tsconfig), recordFile: recordFileOf(ts, options)!, settings };
}

function canSkip(project: Project): boolean {
  const { root, recordFile, settings } = project;
  const record = readRecord<Ts5Record>("ts5", recordFile);
  if (!record?.inputs) return false;
  return isUpToDate(root, record, fingerprintOf(root, settings, filesOf(project, record.inputs)));
}

/** Packages are looked up anew, since a link may now lead to another version while the old one is still there. */
function filesOf({ root }: Project, inputs: RecordedInputs): string[] {
  const files = inputs.files.map((name) => path.resolve(root, name));
  const manifests = Object.entries(inputs.packages).flatMap(([folder, names]) =>
    names.flatMap((name) => installedManifests(path.resolve(root, folder), name)),
  );
  return [...new Set([...inputFilesOf(files), ...manifests.map(realName)])];
}

/** Completes the record of each project that builds without an error. */
function recordInputs(
  ts: Ts5,
  host: TS.SolutionBuilderHostBase<Builder>,
  projects: ReadonlyMap<unknown, Project>,
): void {
  const { createProgram, reportDiagnostic } = host;
  let start = 0;
  let hasFailed = false;
  host.createProgram = (...args) => {
    start = Date.now();
    hasFailed = false;
    return createProgram(...args);
  };
  host.reportDiagnostic = (diagnostic) => {
    hasFailed = true;
    reportDiagnostic(diagnostic);
  };
  host.afterProgramEmitAndDiagnostics = (builder) => {
    const project = projects.get(builder.getCompilerOptions().configFilePath);
    if (project && !hasFailed) writeRecord(ts, project, builder.getProgram(), start);
  };
}

function writeRecord(ts: Ts5, project: Project, program: TS.Program, start: number): void {
  const { root, recordFile, settings } = project;
  const { weaving, log } = buildOf(program)!;
  const options = program.getCompilerOptions();
  // Before 5.6, the compiler writes the file only for an incremental project.
  const isCompilers = ts.getTsBuildInfoEmitOutputFilePath(options) !== undefined;
  const info = isCompilers ? objectIn(contentOf(recordFile)) : undefined;
  if (isCompilers ? !info : options.noEmit) return;
  const inputs = inputsToRecord(program, weaving);
  const files = filesOf(project, inputs);
  const fingerprint = fingerprintOf(root, settings, files);
  if (changedBetween(files, start, Date.now())) return;
  const record: Ts5Record = { ...log.record(), root: recordIn<Ts5Record>("ts5", info)?.root, inputs, fingerprint };
  // If this fails, the next build only takes longer.
  writeOutputs(new Map([[recordFile, JSON.stringify(withRecord("ts5", record, info))]]), files, false);
}

function inputsToRecord(program: TS.Program, weaving: Ts5Weaving): RecordedInputs {
  const root = rootOf(program);
  const sources: readonly PrivateSourceFile[] = weaving.sourceFiles;
  const packages = new Map([["", new Set(program.getCompilerOptions().types)]]);
  for (const { fileName, imports = [], typeReferenceDirectives } of sources) {
    const specifiers = [...imports.map(({ text }) => text), ...typeReferenceDirectives.map((one) => one.fileName)];
    const folder = relativePath(root, packageAt(program, path.posix.dirname(fileName))?.folder ?? root);
    const names = specifiers.flatMap((specifier) => packageNameOf(specifier) ?? []);
    if (names.length > 0) packages.set(folder, new Set([...(packages.get(folder) ?? []), ...names]));
  }
  const files = [
    ...weaving.inputs,
    ...(program.getResolvedProjectReferences() ?? []).flatMap((reference) => reference?.sourceFile.fileName ?? []),
    ...[...sources, ...weaving.plan.project.units].map(({ fileName }) => fileName),
  ];
  return {
    files: [...new Set(files.map((fileName) => relativePath(root, fileName)))],
    packages: Object.fromEntries([...packages].map(([folder, names]) => [folder, [...names]])),
  };
}
