// Brings the outputs of projects up to date on TypeScript 7, one project at a time.
import path from "node:path";
import type { Config } from "../../config/config.js";
import { relativePath } from "../../paths.js";
import { changedBetween, fingerprintOf, hashOf } from "../build-record.js";
import type { CommandLine } from "../command-line.js";
import { installedAspectFiles, manifestsAbove } from "../input-files.js";
import { isPretty } from "../invocation.js";
import { configFileOf, settingsFrom } from "../options.js";
import { checkWithTsc } from "../real-tsc.js";
import type { Api, Ts7Options, Ts7 } from "./api.js";
import { startCheckAside, type PendingCheck } from "./check.js";
import { compile } from "./compile.js";
import { configChain } from "./config.js";
import { openWithMappers } from "./content-mappers.js";
import { compilerError, formatDiagnostics } from "./diagnostics.js";
import type { Ts7Flags } from "./flags.js";
import { writeOutputs } from "./outputs.js";
import { openProgram, type OpenProgram } from "./program.js";
import { audience, isCurrent, readRecord, recordText, type BuildRecord } from "./record.js";

/** A project as it is on disk now. It holds until the builder opens the next. */
export interface OpenBuild {
  /** Every file on which the outputs depend. Some may not exist. */
  readonly inputs: readonly string[];
  /** The files of the installed aspect packages. */
  readonly aspectFiles: () => readonly string[];
  /** The last build, if nothing has changed since. */
  readonly current: BuildRecord | undefined;
  run(): Promise<BuildRecord>;
}

interface Job {
  readonly config: Api.ParsedCommandLine;
  readonly opened: OpenProgram;
  readonly inputs: readonly string[];
  readonly check: PendingCheck | undefined;
  /** Empty where the build must not be taken for current later. */
  readonly fingerprint: string;
  readonly recordFile: string | undefined;
}

const COULD_NOT_WRITE = 5033;

export class Ts7Builder {
  private readonly records = new Map<string | undefined, BuildRecord>();
  private last: OpenProgram | undefined;

  constructor(
    private readonly ts7: Ts7,
    private readonly api: Api.API,
    private readonly line: CommandLine,
    private readonly flags: Ts7Flags,
  ) {}

  open(config: Api.ParsedCommandLine): OpenBuild {
    const { ts7, line } = this;
    const recordFile = this.recordFileOf(config);
    const keepsRecord = recordFile !== undefined || this.flags.watch;
    const previous = this.records.get(config.options.configFilePath) ?? (recordFile && readRecord(recordFile));
    // With `noEmitOnError`, the compiler would check the woven text too. That option is applied here instead.
    const lenient = { ...config, options: { ...config.options, noEmitOnError: false } };
    const earlyCheck = keepsRecord ? undefined : startCheckAside(ts7, lenient);
    const start = Date.now();
    const root = path.dirname(config.options.configFilePath!);
    const weaverConfig = settingsFrom(line.options, root).config;
    const opened = this.replaceProgram(lenient, weaverConfig);
    const inputs = this.inputsOf(config.options.configFilePath!, opened.anchored);
    const hash = keepsRecord ? fingerprintOf(root, [ts7.version, line.options, config], inputs) : "";
    const fingerprint = keepsRecord && !changedBetween(inputs, start, Date.now()) ? hash : "";
    return {
      inputs,
      aspectFiles: () => installedAspectFiles(root, weaverConfig, inputs),
      current: previous && keepsRecord && isCurrent(root, previous, hash) ? previous : undefined,
      run: async () => {
        const check = earlyCheck ?? startCheckAside(ts7, lenient);
        try {
          const record = await this.run({ config, opened, inputs, check, fingerprint, recordFile });
          this.records.set(config.options.configFilePath, record);
          return record;
        } finally {
          check?.cancel();
        }
      },
    };
  }

  private recordFileOf({ options }: Api.ParsedCommandLine): string | undefined {
    // `--build` keeps a record of every project.
    return this.api.getTsBuildInfoEmitOutputFilePath(this.line.build ? { ...options, incremental: true } : options);
  }

  /** The old program goes last, so that the files that the two share are not parsed again. */
  private replaceProgram(config: Api.ParsedCommandLine, { aspectPackages }: Config): OpenProgram {
    const old = this.last;
    this.last = this.flags.compilerOptions.runExternalCode
      ? openWithMappers(this.ts7, this.api, config, this.flags, aspectPackages)
      : openProgram(this.api, config, aspectPackages);
    old?.snapshot.dispose();
    return this.last;
  }

  private inputsOf(tsconfig: string, program: Api.Program): string[] {
    const files = [
      ...configChain(this.api, tsconfig),
      configFileOf(this.line.options, path.dirname(tsconfig)),
      ...program.getSourceFileNames(),
    ];
    return [...files, ...manifestsAbove(files)];
  }

  private async run({ config, opened, inputs, check, fingerprint, recordFile }: Job): Promise<BuildRecord> {
    const { ts7, api, line } = this;
    const { noEmitOnError, listFiles, listEmittedFiles }: Ts7Options = config.options;
    const compilation = await compile(ts7, api, opened, line.options, check);
    const diagnostics = [...config.errors, ...compilation.diagnostics];
    const outputs = noEmitOnError && diagnostics.length > 0 ? new Map<string, string>() : compilation.outputs;
    const sources = opened.program.getSourceFileNames();
    const written = writeOutputs(outputs, inputs, recordFile !== undefined || this.flags.watch);
    const notices = compilation.notices.map((notice) => `${notice}\n`).join("");
    const listed = listFiles ? sources.map((name) => `${name}\n`).join("") : "";
    const root = path.dirname(config.options.configFilePath!);
    const record: BuildRecord = {
      fingerprint,
      outputs: Object.fromEntries([...outputs].map(([fileName, text]) => [relativePath(root, fileName), hashOf(text)])),
      report: notices + listed,
      audience: notices + listed === "" ? undefined : audience(),
      errorCount: 0,
    };
    const failures = [...written.failures];
    if (recordFile && diagnostics.length + failures.length === 0)
      failures.push(...writeOutputs(new Map([[recordFile, recordText(record)]]), inputs, true).failures);
    diagnostics.push(...failures.map((failure) => compilerError(ts7, COULD_NOT_WRITE, failure)));
    const emitted = listEmittedFiles ? written.fileNames.map((name) => `TSFILE: ${name}\n`).join("") : "";
    return {
      ...record,
      report: notices + this.format(diagnostics, config) + emitted + listed,
      errorCount: ts7.sync.sortAndDeduplicateDiagnostics(diagnostics).length,
    };
  }

  /** The API speaks only English. So under `--locale`, `tsc` words the errors that it finds too. */
  private format(diagnostics: readonly Api.Diagnostic[], { options }: Api.ParsedCommandLine): string {
    const { ts7, api, flags } = this;
    const { pretty, locale, configFilePath }: Ts7Options = options;
    const translated =
      locale && diagnostics.length > 0
        ? checkWithTsc(ts7, configFilePath!, flags.compilerArgs, ["--pretty", String(isPretty(pretty))])
        : "";
    const others = diagnostics.filter(({ code }) => !translated.includes(` TS${code}: `));
    return translated + formatDiagnostics(ts7, api, others, pretty);
  }
}
