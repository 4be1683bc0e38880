// Brings the outputs of one project up to date on TypeScript 7.
import path from "node:path";
import { hashOf } from "../../hash.js";
import { lazy } from "../../lazy.js";
import { forwardSlashes, relativePath } from "../../paths.js";
import { outputLinking } from "../../project/finding/specifiers.js";
import { tsconfigChain } from "../../project/finding/tsconfig-chain.js";
import { readRecord, withRecord } from "../../project/inputs/build-record.js";
import { installedAspectFiles } from "../../project/inputs/inputs.js";
import { OpenProject } from "../../project/open/open-project.js";
import { writeOutputs } from "../outputs.js";
import type { Build, BuiltProject } from "./build-state.js";
import { startCheckAside } from "./check.js";
import { compile } from "./compile.js";
import { compilerError, formatInLocale } from "./config/diagnostics.js";
import type { Ts7Options } from "./process/private-api.js";
import { emittingDespiteErrors, readTs7Tsconfig } from "./reader.js";
import { isCurrent, terminalKey, type Ts7Record } from "./record.js";

/** A project as it is on disk now. It can be used until the next one is opened. */
export interface OpenBuild {
  /** Every file on which the outputs depend. Some may not exist. */
  readonly inputs: readonly string[];
  /** The files of the installed aspect packages. */
  readonly aspectFiles: () => readonly string[];
  /** The last build, if nothing has changed since. */
  readonly current: Ts7Record | undefined;
  /** It has the same inputs as in the last pass, apart from their text. */
  readonly hasSameFiles: boolean;
  run(): Promise<Ts7Record>;
}

const COULD_NOT_WRITE = 5033;

/** Each tsconfig has one for the whole run. */
export function projectIn(build: Build, tsconfig: string): BuiltProject {
  const { ts7, api, line, flags, projects } = build;
  const known = projects.get(tsconfig);
  if (known) return known;
  const reader = {
    root: forwardSlashes(path.dirname(tsconfig)),
    compilerFiles: [ts7.manifest],
    tsconfigFiles: () => tsconfigChain(tsconfig),
    readTsconfig: () => readTs7Tsconfig(ts7, api, tsconfig, flags),
  };
  const open: BuiltProject["open"] = new OpenProject(reader, {
    options: line.options,
    linkingOf: () =>
      outputLinking(
        open.tsconfig().parsed.options.jsx === ts7.sync.JsxEmit.Preserve,
        !open.tsconfig().parsed.options.noEmit,
      ),
    build: {
      keepsState: () => flags.watch || recordFileOf(build, open.tsconfig().parsed.options) !== undefined,
      preparesForEdits: flags.watch,
    },
  });
  return projects.set(tsconfig, { open }).get(tsconfig)!;
}

/** `--build` keeps a record of every project. */
function recordFileOf({ api, line }: Build, options: Ts7Options): string | undefined {
  return api.getTsBuildInfoEmitOutputFilePath(line.build ? { ...options, incremental: true } : options);
}

export function openBuild(build: Build, built: BuiltProject): OpenBuild {
  const { ts7, api, line, flags } = build;
  const project = built.open;
  const config = project.tsconfig().parsed;
  const options: Ts7Options = config.options;
  const root = path.dirname(options.configFilePath!);
  const recordFile = recordFileOf(build, options);
  const previous = built.record ?? (recordFile ? readRecord<Ts7Record>("ts7", recordFile) : undefined);
  const checkAside = lazy(() => startCheckAside(ts7, emittingDespiteErrors(config)));
  if (!previous && !flags.buildOptions.dry) void checkAside();
  const trustsOutputs = previous?.errorCount === 0 && project.hasOnlyWrittenSources();
  const lastWork = flags.buildOptions.force ? undefined : previous?.work;
  project.resume(lastWork?.state);
  const { program, versions, otherFiles, settings } = project.loaded();
  const { opened } = program;
  // The programs of earlier projects are freed last, so that the files that they share with this one are not parsed again.
  if (!flags.watch) for (const other of build.projects.values()) if (other !== built) other.open.release();
  const hasSameFiles = built.woven?.files === opened.files;
  if (!hasSameFiles && flags.watch) {
    built.woven?.program?.snapshot.dispose();
    built.woven = { files: opened.files };
  }
  const keepsRecord = versions !== undefined;
  const inputs = [...opened.files.sources, ...otherFiles()];
  const fingerprint = versions ? hashOf([versions.base, ...versions.files.values()].join()) : "";

  const run = async (): Promise<Ts7Record> => {
    const isComparable = versions !== undefined && lastWork?.state.program.base === versions.base;
    const earlier = isComparable ? { ...lastWork, outputs: previous!.outputs } : undefined;
    const outputs = { ...earlier?.outputs };
    const [written, failures]: [string[], string[]] = [[], []];
    const write = (texts: ReadonlyMap<string, string>): void => {
      // The last build has made sure that none of its outputs is an input, and no file has been replaced since.
      const isKnown = (fileName: string): boolean => earlier?.outputs[relativePath(root, fileName)] !== undefined;
      const result = writeOutputs(texts, trustsOutputs && [...texts.keys()].every(isKnown) ? [] : inputs, keepsRecord);
      written.push(...result.fileNames);
      failures.push(...result.failures);
      for (const [fileName, text] of keepsRecord ? texts : []) {
        const hash = (outputs[relativePath(root, fileName)] = hashOf(text));
        build.written?.set(fileName, hash);
      }
    };
    const { woven } = built;
    const job = {
      ts7,
      api,
      options: line.options,
      project,
      keepsRecord,
      woven,
      earlier,
      trustsOutputs,
      checkAside,
      write,
    };
    const { notices, diagnostics, work } = await compile(job);
    const listed = options.listFiles ? opened.program.getSourceFileNames() : [];
    const report = asLines([...notices, ...listed]);
    const record = {
      fingerprint: versions?.isUnsure ? undefined : fingerprint,
      outputs,
      report,
      terminal: report ? terminalKey() : undefined,
      work,
    };
    if (recordFile && diagnostics.length + failures.length === 0) {
      const kept: Ts7Record = { ...record, errorCount: 0 };
      const text = JSON.stringify(withRecord("ts7", kept));
      build.written?.set(recordFile, hashOf(text));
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
    aspectFiles: () => installedAspectFiles(root, settings.config, inputs),
    current: previous && keepsRecord && isCurrent(root, previous, fingerprint) ? previous : undefined,
    hasSameFiles,
    async run() {
      // After a fault, nothing is known of what has been written.
      built.record = undefined;
      return (built.record = await run());
    },
  };
}

function asLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}
