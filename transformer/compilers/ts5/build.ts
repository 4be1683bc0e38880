// The driver's part for TypeScript 5 and 6: the compiler's own builders and watchers, given a program that weaves.
import type TS from "typescript";
import { UsageError } from "../../diagnostics/levels.js";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { forwardSlashes } from "../../paths.js";
import { typedPath } from "../../typed-path.js";
import type { CommandLine } from "../command-line.js";
import { flagName } from "../flag-names.js";
import { isPretty, type Invocation } from "../invocation.js";
import type { WeaverOptions } from "../../project/finding/weaver-options.js";
import { guardDisk } from "./disk.js";
import { pollingInstalledBases } from "./installed-bases.js";
import { patchProgram } from "./patch-program.js";
import { programOfBuilder, type ErrorSummary, type PrivateTs } from "./private-api.js";
import { recordFileOf } from "./record.js";
import { skipOnlyWoven, type BuildSettings } from "./up-to-date.js";

export function ts5Invocation(compiler: Ts5, line: CommandLine): Invocation {
  const ts = compiler as PrivateTs;
  const { options, watchOptions, fileNames, errors } = parseFlags(ts, line);
  if (options.locale) ts.validateLocaleAndSetLanguage(options.locale, ts.sys, errors);
  // Paths on the command line start at the working directory, not at the tsconfig.
  const given = ts.convertToOptionsWithAbsolutePaths(options, (name) =>
    forwardSlashes(ts.sys.resolvePath(typedPath(name))),
  );
  // These do not change what is emitted, so they must not make a project look out of date.
  const { watch, dry, force, verbose, stopBuildOnErrors, ...compilerOptions } = given;
  const buildOptions = { ...compilerOptions, dry, force, verbose, stopBuildOnErrors } as TS.BuildOptions;
  const settings = { compilerOptions, watchOptions, weaverOptions: line.options, watch: watch === true };
  return {
    given,
    operands: fileNames,
    error: errors[0] && ts.flattenDiagnosticMessageText(errors[0].messageText, " "),
    unsupportedReports: [],
    filesOf(tsconfig) {
      const config = readConfig(ts, tsconfig);
      return { sources: config.fileNames, recordFile: recordFileOf(ts, config.options) };
    },
    compile: (tsconfigs) =>
      line.build ? buildSolution(ts, tsconfigs, buildOptions, settings) : buildProject(ts, tsconfigs[0]!, settings),
  };
}

function parseFlags(ts: Ts5, { build, flags }: CommandLine): TS.ParsedCommandLine {
  if (!build) return ts.parseCommandLine(flags);
  // Before 5.6 the compiler lacks this flag, and stops at errors without being asked.
  const known = flags.filter((flag) => flagName(flag) !== "stopbuildonerrors" || !/^5\.[45]\./.test(ts.version));
  const { buildOptions, projects, ...rest } = ts.parseBuildCommand(known);
  // Given no project, the parser supplies ".", whereas `weave` looks for the nearest tsconfig.
  const fileNames = projects.filter((name) => flags.includes(name));
  return { ...rest, options: buildOptions, fileNames };
}

export function readConfig(ts: Ts5, configFile: string, overrides: TS.CompilerOptions = {}): TS.ParsedCommandLine {
  const onUnRecoverableConfigFileDiagnostic = ({ messageText }: TS.Diagnostic): never => {
    throw new UsageError(ts.flattenDiagnosticMessageText(messageText, " "));
  };
  // Given backslashes, the compiler fails an assertion at the first syntax error in the file.
  return ts.getParsedCommandLineOfConfigFile(forwardSlashes(configFile), overrides, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic,
  })!;
}

interface Reporters {
  readonly report: TS.DiagnosticReporter;
  readonly buildStatus: TS.DiagnosticReporter;
  readonly watchStatus: TS.WatchStatusReporter;
  readonly summary: ErrorSummary | undefined;
}

function reportersFor(ts: PrivateTs, options: TS.CompilerOptions): Reporters {
  const { sys } = ts;
  const pretty = isPretty(options.pretty as boolean | undefined);
  return {
    report: ts.createDiagnosticReporter(sys, pretty),
    buildStatus: ts.createBuilderStatusReporter(sys, pretty),
    watchStatus: ts.createWatchStatusReporter(sys, pretty),
    summary: pretty ? (count, files) => sys.write(ts.getErrorSummaryText(count, files, sys.newLine, sys)) : undefined,
  };
}

function buildSolution(
  ts: PrivateTs,
  tsconfigs: readonly string[],
  options: TS.BuildOptions,
  settings: BuildSettings,
): boolean {
  const { report, buildStatus, watchStatus, summary } = reportersFor(ts, settings.compilerOptions);
  const createProgram = builderFactory(ts, settings.weaverOptions);
  const host = ts.createSolutionBuilderWithWatchHost(ts.sys, createProgram, report, buildStatus, watchStatus);
  skipOnlyWoven(ts, host, settings);
  const builder = settings.watch
    ? ts.createSolutionBuilderWithWatch(pollingInstalledBases(ts, host), tsconfigs, options, settings.watchOptions)
    : ts.createSolutionBuilder(Object.assign(host, { reportErrorSummary: summary }), tsconfigs, options);
  return builder.build() === ts.ExitStatus.Success;
}

function buildProject(ts: PrivateTs, tsconfig: string, settings: BuildSettings): boolean {
  const { compilerOptions, watchOptions, weaverOptions } = settings;
  const config = readConfig(ts, tsconfig, compilerOptions);
  const { fileNames: rootNames, options, projectReferences } = config;
  const { report, watchStatus, summary } = reportersFor(ts, options);
  const createProgram = builderFactory(ts, weaverOptions);
  if (settings.watch) {
    const reporting = [report, watchStatus] as const;
    const host = ts.createWatchCompilerHost(
      tsconfig,
      compilerOptions,
      ts.sys,
      createProgram,
      ...reporting,
      watchOptions,
    );
    ts.createWatchProgram(pollingInstalledBases(ts, host));
    return true;
  }
  const configFileParsingDiagnostics = ts.getConfigFileParsingDiagnostics(config);
  const inputs = { rootNames, options, projectReferences, configFileParsingDiagnostics };
  const program =
    options.incremental || options.composite
      ? ts.createIncrementalProgram({ ...inputs, createProgram })
      : wovenProgram(ts, { ...inputs, host: ts.createCompilerHost(options) }, weaverOptions);
  const writeLine = (line: string): void => ts.sys.write(line + ts.sys.newLine);
  return ts.emitFilesAndReportErrorsAndGetExitStatus(program, report, writeLine, summary) === ts.ExitStatus.Success;
}

function builderFactory(
  ts: Ts5,
  weaverOptions: WeaverOptions,
): TS.CreateProgram<TS.EmitAndSemanticDiagnosticsBuilderProgram> {
  return (rootNames = [], options = {}, host, oldBuilder, configFileParsingDiagnostics, projectReferences) => {
    const inputs = { rootNames, options, host, configFileParsingDiagnostics, projectReferences };
    const program = wovenProgram(ts, { ...inputs, oldProgram: programOfBuilder(oldBuilder) }, weaverOptions);
    return ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host!, oldBuilder, configFileParsingDiagnostics);
  };
}

function wovenProgram(ts: Ts5, inputs: TS.CreateProgramOptions, weaverOptions: WeaverOptions): TS.Program {
  const { options, host } = inputs;
  // A compiler that ts-patch has been installed into would otherwise weave first, without the command's flags.
  const plugins = options.plugins as readonly { transform?: string }[] | undefined;
  if (plugins)
    options.plugins = plugins.filter(({ transform }) => transform !== "aspect-weaver/plugin") as TS.PluginImport[];
  guardDisk(ts, host!, options);
  return patchProgram(ts, ts.createProgram(inputs), weaverOptions, true);
}
