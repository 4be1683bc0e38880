// Brings the outputs of one project up to date on TypeScript 7.
import path from "node:path";
import { lazy } from "../../lazy.js";
import { relativePath } from "../../paths.js";
import { hashOf } from "../../hash.js";
import { changedBetween, hashOfFile, fingerprintOf } from "../build-record.js";
import type { CommandLine } from "../command-line.js";
import { installedAspectFiles, manifestsAbove } from "../input-files.js";
import { configFileOf, settingsFrom } from "../options.js";
import { writeOutputs } from "../outputs.js";
import { sourcesOf } from "./adapter.js";
import { signatureOf } from "./affected.js";
import type { Api, Ts7 } from "./api.js";
import { startCheckAside, type PendingCheck } from "./check.js";
import { compile } from "./compile.js";
import { configChain } from "./config.js";
import { openWithMappers } from "./content-mappers.js";
import { compilerError, formatInLocale } from "./diagnostics.js";
import type { Ts7Flags } from "./flags.js";
import type { Ts7Options } from "./private-api.js";
import { openProgram, reopenProgram, type OpenProgram } from "./program.js";
import { audience, isCurrent, readRecord, recordText, type BuildRecord } from "./record.js";

/** One run of the command, which under `--build` or `--watch` compiles many times. */
export interface Build {
  readonly ts7: Ts7;
  readonly api: Api.API;
  readonly line: CommandLine;
  readonly flags: Ts7Flags;
  /** The last build of each project, by its tsconfig. */
  readonly records: Map<string, BuildRecord>;
  /** The programs that are open, by tsconfig. Only a watcher keeps more than one. */
  readonly readings: Map<string, Reading>;
  readonly events?: FileEvents | undefined;
}

/** What a watcher has seen since the last pass. */
export interface FileEvents {
  /** No file has come or gone. */
  readonly hasSameFiles: boolean;
  /** The files that were written to. It is given only if another pass follows, which looks at all files. */
  readonly touched: ReadonlySet<string> | undefined;
}

/** A program, with the inputs as they were when it was opened. */
interface Reading {
  readonly config: Api.ParsedCommandLine;
  readonly opened: OpenProgram;
  readonly fileNames: readonly string[];
  /** The hash of each source's text, by its name. The hashes are empty where no record is kept. */
  readonly sources: ReadonlyMap<string, string>;
  /** Every other file on which the outputs depend. Some may not exist. */
  readonly others: readonly string[];
  /** A hash of the settings, of the names of the sources, and of the other files. */
  readonly base: string;
  /** A file changed as it was being read, so the hashes may not be of the text that the program has. */
  readonly isUnsure: boolean;
  /** The signatures that the edited sources had in the program before this one, where no record has them. */
  readonly signatures: ReadonlyMap<string, string | undefined>;
}

/** A project as it is on disk now. It can be used until the next one is opened. */
export interface OpenBuild {
  /** Every file on which the outputs depend. Some may not exist. */
  readonly inputs: readonly string[];
  /** The files of the installed aspect packages. */
  readonly aspectFiles: () => readonly string[];
  /** The last build, if nothing has changed since. */
  readonly current: BuildRecord | undefined;
  /** It has the same inputs as in the last pass, apart from their text. */
  readonly hasSameFiles: boolean;
  run(): Promise<BuildRecord>;
}

const COULD_NOT_WRITE = 5033;

/** The tsconfig as the last pass read it, if neither it nor any other input but a source has changed since. */
export function unchangedConfig(build: Build, tsconfig: string): Api.ParsedCommandLine | undefined {
  const last = build.readings.get(tsconfig);
  if (!last || last.isUnsure || !build.events?.hasSameFiles) return undefined;
  return touchedSources(build, last) || last.base === baseOf(build, last) ? last.config : undefined;
}

/** The sources that a watcher saw written, if that is all that it saw. Among several projects, outputs are inputs too. */
function touchedSources({ events, line }: Build, last: Reading | undefined): ReadonlySet<string> | undefined {
  const touched = events?.hasSameFiles && !line.build ? events.touched : undefined;
  return touched && [...touched].every((name) => last?.sources.has(name)) ? touched : undefined;
}

function baseOf(
  { ts7, line }: Build,
  { config, sources, others }: Pick<Reading, "config" | "sources" | "others">,
): string {
  const root = path.dirname(config.options.configFilePath!);
  return fingerprintOf(
    root,
    [
      ts7.version,
      line.options,
      config.options,
      config.projectReferences,
      config.errors,
      namesIn(root)([...config.fileNames, ...sources.keys()]),
    ],
    others,
  );
}

const namesIn =
  (root: string) =>
  (fileNames: readonly string[]): string =>
    fileNames.join("\n").replaceAll(`${root}/`, "./");

function read(build: Build, config: Api.ParsedCommandLine, keepsRecord: boolean): Reading {
  const { ts7, api, line, flags, readings } = build;
  const options: Ts7Options = config.options;
  const tsconfig = options.configFilePath!;
  const root = path.dirname(tsconfig);
  const start = Date.now();
  const hashesOf = (names: Iterable<string>): Map<string, string> =>
    new Map([...names].map((name) => [name, keepsRecord ? (hashOfFile(name) ?? "") : ""]));
  const last = readings.get(tsconfig);
  // The very same object comes from `unchangedConfig`.
  const isReopened = last?.config === config && last.opened.definition !== undefined;
  const hashes = isReopened
    ? new Map([...last.sources, ...hashesOf(touchedSources(build, last) ?? last.sources.keys())])
    : undefined;
  const edited = [...(hashes ?? [])].flatMap(([name, hash]) => (hash === last!.sources.get(name) ? [] : name));
  if (hashes && edited.length === 0) return last!;
  const weaverConfig = settingsFrom(line.options, root).config;
  const open = (): OpenProgram =>
    options.runExternalCode
      ? openWithMappers(ts7, api, lenient(config), flags, weaverConfig)
      : openProgram(api, lenient(config), weaverConfig);
  const opened = hashes ? reopenProgram(last!.opened, edited) : open();
  const recorded = build.records.get(tsconfig)?.progress?.sources ?? {};
  const lacksSignature = (name: string): boolean => {
    const record = recorded[relativePath(root, name)];
    return record !== undefined && record.hash === last!.sources.get(name) && record.signature === undefined;
  };
  const signatures = new Map(
    edited.filter(lacksSignature).map((name) => [name, signatureOf(last!.opened.program, name)]),
  );
  // The old programs are freed last, so that the files that they share with this one are not parsed again.
  for (const [name, old] of readings) {
    if (name !== tsconfig && flags.watch) continue;
    old.opened.snapshot.dispose();
    readings.delete(name);
  }
  const fileNames = opened.anchored.getSourceFileNames();
  const hasSameFiles =
    hashes &&
    fileNames.length === last!.fileNames.length &&
    fileNames.every((name, index) => name === last!.fileNames[index]);
  if (hasSameFiles)
    return {
      ...last!,
      opened,
      signatures,
      sources: hashes,
      isUnsure: edited.some((name) => hashOfFile(name) !== hashes.get(name)),
    };
  const sources = hashesOf(sourcesOf(api, opened.anchored));
  const files = [...configChain(api, tsconfig), configFileOf(line.options, root), ...fileNames];
  const others = [...files.filter((name) => !sources.has(name)), ...manifestsAbove(files)];
  const base = keepsRecord ? baseOf(build, { config, sources, others }) : "";
  const isUnsure = keepsRecord && changedBetween([...sources.keys(), ...others], start, Date.now());
  return { config, opened, fileNames, sources, others, base, isUnsure, signatures };
}

/** With `noEmitOnError`, the compiler would check the woven text too. `compile` applies that option instead. */
function lenient(config: Api.ParsedCommandLine): Api.ParsedCommandLine {
  return { ...config, options: { ...config.options, noEmitOnError: false } };
}

export function openBuild(build: Build, config: Api.ParsedCommandLine): OpenBuild {
  const { ts7, api, line, flags, records, readings } = build;
  const options: Ts7Options = config.options;
  const tsconfig = options.configFilePath!;
  const root = path.dirname(tsconfig);
  // `--build` keeps a record of every project.
  const recordFile = api.getTsBuildInfoEmitOutputFilePath(line.build ? { ...options, incremental: true } : options);
  const keepsRecord = recordFile !== undefined || flags.watch;
  const previous = records.get(tsconfig) ?? (recordFile ? readRecord(recordFile) : undefined);
  let aside: PendingCheck | undefined;
  const checkAside = lazy(() => (aside = startCheckAside(ts7, lenient(config))));
  if (!previous && !flags.buildOptions.dry) checkAside();
  const lastOthers = readings.get(tsconfig)?.others;
  const trustsOutputs = touchedSources(build, readings.get(tsconfig)) !== undefined;
  const reading = read(build, config, keepsRecord);
  readings.set(tsconfig, reading);
  const { opened, sources, others, base, isUnsure, signatures } = reading;
  const inputs = [...sources.keys(), ...others];
  const fingerprint = hashOf([base, ...sources.values()].join());

  const run = async (): Promise<BuildRecord> => {
    const progress = previous?.progress?.base === base && !flags.buildOptions.force ? previous.progress : undefined;
    const earlier = progress && { ...progress, outputs: previous!.outputs };
    const outputs = { ...earlier?.outputs };
    const [written, failures]: [string[], string[]] = [[], []];
    const write = (texts: ReadonlyMap<string, string>): void => {
      const result = writeOutputs(texts, inputs, keepsRecord);
      written.push(...result.fileNames);
      failures.push(...result.failures);
      for (const [fileName, text] of keepsRecord ? texts : []) outputs[relativePath(root, fileName)] = hashOf(text);
    };
    const job = {
      ts7,
      api,
      options: line.options,
      config,
      opened,
      sources,
      signatures,
      keepsRecord,
      isWatched: flags.watch,
      earlier,
      trustsOutputs,
      checkAside,
      write,
    };
    const compiled = await compile(job).finally(() => aside?.cancel());
    const { notices, diagnostics } = compiled;
    const listed = options.listFiles ? opened.program.getSourceFileNames() : [];
    const report = asLines([...notices, ...listed]);
    const record = {
      // With an empty fingerprint, no later build takes this one for up to date.
      fingerprint: keepsRecord && !isUnsure ? fingerprint : "",
      outputs,
      report,
      audience: report ? audience() : undefined,
      progress: isUnsure ? undefined : compiled.progress && { ...compiled.progress, base },
    };
    if (recordFile && diagnostics.length + failures.length === 0) {
      const text = recordText({ ...record, errorCount: 0 });
      failures.push(...writeOutputs(new Map([[recordFile, text]]), inputs, true).failures);
    }
    diagnostics.push(...failures.map((failure) => compilerError(ts7, COULD_NOT_WRITE, failure)));
    const emitted = options.listEmittedFiles ? written.map((name) => `TSFILE: ${name}`) : [];
    const errors = formatInLocale(ts7, api, diagnostics, options, flags.compilerArgs);
    const errorCount = ts7.sync.sortAndDeduplicateDiagnostics(diagnostics).length;
    return { ...record, report: asLines(notices) + errors + asLines([...emitted, ...listed]), errorCount };
  };
  return {
    inputs,
    aspectFiles: () => installedAspectFiles(root, settingsFrom(line.options, root).config, inputs),
    current: previous && keepsRecord && isCurrent(root, previous, fingerprint) ? previous : undefined,
    hasSameFiles: others === lastOthers,
    async run() {
      // After a fault, nothing is known of what has been written.
      records.delete(tsconfig);
      return records.set(tsconfig, await run()).get(tsconfig)!;
    },
  };
}

function asLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}
