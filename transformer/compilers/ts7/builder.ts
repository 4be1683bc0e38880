// Brings the outputs of one project up to date on TypeScript 7.
import path from "node:path";
import { openProject } from "../../frontend/typescript/project.js";
import { relativePath } from "../../paths.js";
import { weave, type Weaving } from "../../pipeline.js";
import { withRecord } from "../../rewrite/declaration-record.js";
import { changedBetween, fingerprintOf, hashOf } from "../build-record.js";
import type { CommandLine } from "../command-line.js";
import { installedAspectFiles, manifestsAbove } from "../input-files.js";
import { configFileOf, settingsFrom } from "../options.js";
import { writeOutputs } from "../outputs.js";
import { outputLinking } from "../specifiers.js";
import { noticesOf } from "../ts5/weaving.js";
import { ts7Compiler } from "./adapter.js";
import type { Api, Ts7 } from "./api.js";
import { checkProgram, startCheckAside, type Checked, type PendingCheck } from "./check.js";
import { configChain } from "./config.js";
import { openWithMappers } from "./content-mappers.js";
import { compilerError, errorsOf, formatInLocale } from "./diagnostics.js";
import { emitWoven } from "./emit.js";
import type { Ts7Flags } from "./flags.js";
import type { Ts7Options } from "./private-api.js";
import { openProgram, type OpenProgram } from "./program.js";
import { audience, isCurrent, readRecord, recordText, type BuildRecord } from "./record.js";

/** One run of the command, which under `--build` or `--watch` compiles many times. */
export interface Build {
  readonly ts7: Ts7;
  readonly api: Api.API;
  readonly line: CommandLine;
  readonly flags: Ts7Flags;
  /** The last build of each project, by its tsconfig. */
  readonly records: Map<string, BuildRecord>;
  lastProgram?: OpenProgram;
}

/** A project as it is on disk now. It can be used until the next one is opened. */
export interface OpenBuild {
  /** Every file on which the outputs depend. Some may not exist. */
  readonly inputs: readonly string[];
  /** The files of the installed aspect packages. */
  readonly aspectFiles: () => readonly string[];
  /** The last build, if nothing has changed since. */
  readonly current: BuildRecord | undefined;
  run(): Promise<BuildRecord>;
}

interface Compilation {
  readonly notices: readonly string[];
  readonly diagnostics: Api.Diagnostic[];
  /** By file name. Empty where an error stops the emit. */
  readonly outputs: ReadonlyMap<string, string>;
}

const COULD_NOT_WRITE = 5033;

export function openBuild(build: Build, config: Api.ParsedCommandLine): OpenBuild {
  const { ts7, api, line, flags, records, lastProgram } = build;
  const options: Ts7Options = config.options;
  const tsconfig = options.configFilePath!;
  const root = path.dirname(tsconfig);
  // `--build` keeps a record of every project.
  const recordFile = api.getTsBuildInfoEmitOutputFilePath(line.build ? { ...options, incremental: true } : options);
  const keepsRecord = recordFile !== undefined || flags.watch;
  const previous = records.get(tsconfig) ?? (recordFile && readRecord(recordFile));
  // With `noEmitOnError`, the compiler would check the woven text too. `compile` applies that option instead.
  const lenient = { ...config, options: { ...options, noEmitOnError: false } };
  const earlyCheck = keepsRecord ? undefined : startCheckAside(ts7, lenient);
  const start = Date.now();
  const weaverConfig = settingsFrom(line.options, root).config;
  const opened = (build.lastProgram = options.runExternalCode
    ? openWithMappers(ts7, api, lenient, flags, weaverConfig)
    : openProgram(api, lenient, weaverConfig));
  // The old program is freed last, so that the files that the two share are not parsed again.
  lastProgram?.snapshot.dispose();
  const configs = [...configChain(api, tsconfig), configFileOf(line.options, root)];
  const files = [...configs, ...opened.anchored.getSourceFileNames()];
  const inputs = [...files, ...manifestsAbove(files)];
  const hash = keepsRecord ? fingerprintOf(root, [ts7.version, line.options, config], inputs) : "";
  // With an empty fingerprint, no later build takes this one for up to date.
  const fingerprint = keepsRecord && !changedBetween(inputs, start, Date.now()) ? hash : "";

  const write = ({ notices, diagnostics, outputs }: Compilation): BuildRecord => {
    const { fileNames, failures } = writeOutputs(outputs, inputs, keepsRecord);
    const listed = options.listFiles ? opened.program.getSourceFileNames() : [];
    const hashes = [...outputs].map(([fileName, text]) => [relativePath(root, fileName), hashOf(text)] as const);
    const report = asLines([...notices, ...listed]);
    const record = {
      fingerprint,
      outputs: Object.fromEntries(hashes),
      report,
      audience: report ? audience() : undefined,
    };
    if (recordFile && diagnostics.length + failures.length === 0) {
      const text = recordText({ ...record, errorCount: 0 });
      failures.push(...writeOutputs(new Map([[recordFile, text]]), inputs, true).failures);
    }
    diagnostics.push(...failures.map((failure) => compilerError(ts7, COULD_NOT_WRITE, failure)));
    const emitted = options.listEmittedFiles ? fileNames.map((name) => `TSFILE: ${name}`) : [];
    const errors = formatInLocale(ts7, api, diagnostics, options, flags.compilerArgs);
    const errorCount = ts7.sync.sortAndDeduplicateDiagnostics(diagnostics).length;
    return { ...record, report: asLines(notices) + errors + asLines([...emitted, ...listed]), errorCount };
  };
  return {
    inputs,
    aspectFiles: () => installedAspectFiles(root, weaverConfig, inputs),
    current: previous && keepsRecord && isCurrent(root, previous, hash) ? previous : undefined,
    async run() {
      const check = earlyCheck ?? startCheckAside(ts7, lenient);
      const record = write(await compile(build, config, opened, check).finally(check?.cancel));
      records.set(tsconfig, record);
      return record;
    },
  };
}

function asLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}

/** Writes nothing. `check` is the type check, if that has been started in another process. */
async function compile(
  { ts7, api, line }: Build,
  config: Api.ParsedCommandLine,
  opened: OpenProgram,
  check: PendingCheck | undefined,
): Promise<Compilation> {
  const { jsx, noEmit, noEmitOnError, emitDeclarationOnly, pretty }: Ts7Options = config.options;
  const linking = outputLinking(jsx === ts7.sync.JsxEmit.Preserve);
  const project = openProject(ts7Compiler(ts7, opened.anchored));
  const weaving = weave(project, { ...settingsFrom(line.options, project.root), linking });
  const scripts = weaving.hasErrors || noEmit || emitDeclarationOnly ? undefined : emitWoven(ts7, opened, weaving);
  const notices = noticesOf(weaving, line.options, pretty === false ? undefined : process.stdout);
  const checked = check ? await check.result : checkProgram(ts7, api, opened.program);
  const diagnostics = [config.errors, checked.diagnostics, scripts?.diagnostics ?? [], errorsOf(ts7, weaving)].flat();
  const isStopped = weaving.hasErrors || (noEmitOnError && diagnostics.length > 0);
  const outputs = new Map(isStopped ? [] : [...(scripts?.files ?? []), ...withRecords(checked, weaving)]);
  return { notices, diagnostics, outputs };
}

/** Adds to each declaration file the comment from which other projects read its aspects. */
function withRecords({ declarations }: Checked, weaving: Weaving): [string, string][] {
  const units = new Map(weaving.plan.project.units.map((unit) => [unit.fileName, unit]));
  return [...declarations].map(([fileName, { text, sourceFileName = "" }]) => {
    const unit = fileName.endsWith(".map") ? undefined : units.get(sourceFileName);
    return [fileName, unit ? withRecord(text, weaving.recordFor(unit)) : text];
  });
}
