// What `tsc` does, on TypeScript 5 and 6, with weaving.
import type TS from "typescript";
import { UsageError } from "../../diagnostics/levels.js";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { forwardSlashes } from "../../paths.js";
import { typedPath } from "../../typed-path.js";
import type { WeaverOptions } from "../options.js";
import { clean } from "./clean.js";
import { guardDisk } from "./disk.js";
import { patchProgram } from "./patch-program.js";
import { skipOnlyWoven } from "./up-to-date.js";

export interface BuildRequest {
  /** Paths of tsconfig files. Only `--build` takes more than one. */
  readonly projects: readonly string[];
  readonly build: boolean;
  readonly watch: boolean;
  /** For the compiler, as they were typed. */
  readonly flags: readonly string[];
  readonly options: WeaverOptions;
}

/** The exit code, or undefined while a watcher runs. */
export function buildWithTs5(ts: Ts5, request: BuildRequest): number | undefined {
  const { compilerOptions, buildOptions, watchOptions } = parseFlags(ts, request);
  const isPretty =
    (compilerOptions.pretty as boolean | undefined) ?? (process.stdout.isTTY === true && !process.env.NO_COLOR);
  const report = reporter(ts, isPretty);
  const createProgram = builderFactory(ts, request.options);
  const settings = { ...compilerOptions, ...buildOptions };
  if (buildOptions.clean && !request.watch) return clean(ts, request.projects, settings as TS.BuildOptions, report);
  const solution = { compilerOptions, watchOptions, weaverOptions: request.options, watch: request.watch };
  if (request.build && request.watch) {
    const host = ts.createSolutionBuilderWithWatchHost(ts.sys, createProgram, report);
    skipOnlyWoven(ts, host, solution);
    ts.createSolutionBuilderWithWatch(host, request.projects, settings as TS.BuildOptions, watchOptions).build();
    return undefined;
  }
  if (request.build) {
    const host = ts.createSolutionBuilderHost(ts.sys, createProgram, report);
    skipOnlyWoven(ts, host, solution);
    const builder = ts.createSolutionBuilder(host, request.projects, settings as TS.BuildOptions);
    return builder.build() === ts.ExitStatus.Success ? 0 : 1;
  }
  if (request.watch) {
    ts.createWatchProgram(
      ts.createWatchCompilerHost(
        request.projects[0]!,
        compilerOptions,
        ts.sys,
        createProgram,
        report,
        undefined,
        watchOptions,
      ),
    );
    return undefined;
  }
  const config = readConfig(ts, request.projects[0]!, compilerOptions);
  const diagnostics = compile(ts, config, request.options);
  diagnostics.forEach(report);
  return diagnostics.some(({ category }) => category === ts.DiagnosticCategory.Error) ? 1 : 0;
}

interface Flags {
  readonly compilerOptions: TS.CompilerOptions;
  readonly buildOptions: Readonly<Record<string, boolean>>;
  readonly watchOptions: TS.WatchOptions | undefined;
}

const BUILD_FLAGS = ["--clean", "--dry", "--force", "--verbose", "--stopBuildOnErrors"];

function parseFlags(ts: Ts5, { flags, build, watch }: BuildRequest): Flags {
  const isBuildFlag = (flag: string): boolean => build && BUILD_FLAGS.includes(flag);
  const { options, watchOptions, errors, fileNames } = ts.parseCommandLine(flags.filter((flag) => !isBuildFlag(flag)));
  // `--build` would ignore a flag that it does not take. Before 5.6, it stops at errors without being asked.
  const forBuild = [...flags.filter((flag) => flag !== "--stopBuildOnErrors"), ...(watch ? ["--watch"] : [])];
  const error = errors[0] ?? (build ? ts.parseBuildCommand(forBuild).errors[0] : undefined);
  if (error) throw new UsageError(ts.flattenDiagnosticMessageText(error.messageText, " "));
  if (fileNames[0])
    throw new UsageError(
      `Unexpected argument "${fileNames[0]}". The weaver works on whole projects: name one with -p.`,
    );
  const buildOptions = Object.fromEntries(flags.filter(isBuildFlag).map((flag) => [flag.slice(2), true]));
  return { compilerOptions: withAbsolutePaths(ts, options), buildOptions, watchOptions };
}

const PATH_OPTIONS = ["outDir", "outFile", "rootDir", "declarationDir", "tsBuildInfoFile", "baseUrl"];

/** Paths on the command line start at the working directory, not at the tsconfig. */
function withAbsolutePaths(ts: Ts5, options: TS.CompilerOptions): TS.CompilerOptions {
  const absolute = (value: string): string => forwardSlashes(ts.sys.resolvePath(typedPath(value)));
  const paths = PATH_OPTIONS.flatMap((name) =>
    typeof options[name] === "string" ? [[name, absolute(options[name])]] : [],
  );
  return {
    ...options,
    ...(Object.fromEntries(paths) as TS.CompilerOptions),
    ...(options.typeRoots && { typeRoots: options.typeRoots.map(absolute) }),
  };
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

function reporter(ts: Ts5, isPretty: boolean): TS.DiagnosticReporter {
  const host: TS.FormatDiagnosticsHost = {
    getCurrentDirectory: () => ts.sys.getCurrentDirectory(),
    getCanonicalFileName: (fileName) => fileName,
    getNewLine: () => ts.sys.newLine,
  };
  return (diagnostic) =>
    ts.sys.write(
      isPretty
        ? ts.formatDiagnosticsWithColorAndContext([diagnostic], host) + ts.sys.newLine
        : ts.formatDiagnostic(diagnostic, host),
    );
}

type Builder = TS.EmitAndSemanticDiagnosticsBuilderProgram;

function builderFactory(ts: Ts5, weaverOptions: WeaverOptions): TS.CreateProgram<Builder> {
  return (rootNames = [], options = {}, host, oldBuilder, configFileParsingDiagnostics, projectReferences) => {
    // A builder that was read from a `.tsbuildinfo` file has no program, and its public getter would throw.
    const oldProgram = (
      oldBuilder as { getProgramOrUndefined?: () => TS.Program | undefined } | undefined
    )?.getProgramOrUndefined?.();
    guardDisk(ts, host!, options);
    const program = ts.createProgram({
      rootNames,
      options: withoutPlugin(options),
      host,
      oldProgram,
      configFileParsingDiagnostics,
      projectReferences,
    });
    return ts.createEmitAndSemanticDiagnosticsBuilderProgram(
      patchProgram(ts, program, weaverOptions, true),
      host!,
      oldBuilder,
      configFileParsingDiagnostics,
    );
  };
}

/** A compiler that ts-patch has been installed into would otherwise weave first, without the command's flags. */
function withoutPlugin(options: TS.CompilerOptions): TS.CompilerOptions {
  const plugins = options.plugins as readonly { transform?: string }[] | undefined;
  if (plugins)
    options.plugins = plugins.filter(({ transform }) => transform !== "aspect-weaver/plugin") as TS.PluginImport[];
  return options;
}

function compile(ts: Ts5, config: TS.ParsedCommandLine, weaverOptions: WeaverOptions): readonly TS.Diagnostic[] {
  const { fileNames: rootNames, options, projectReferences } = config;
  const configFileParsingDiagnostics = ts.getConfigFileParsingDiagnostics(config);
  const inputs = { rootNames, options: withoutPlugin(options), projectReferences, configFileParsingDiagnostics };
  const program =
    options.incremental || options.composite
      ? ts.createIncrementalProgram({ ...inputs, createProgram: builderFactory(ts, weaverOptions) })
      : patchProgram(
          ts,
          ts.createProgram({ ...inputs, host: guardDisk(ts, ts.createCompilerHost(options), options) }),
          weaverOptions,
          true,
        );
  // Like `tsc`, this stops at the first stage that finds anything.
  const stages = [
    () => program.getSyntacticDiagnostics(),
    () => [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()],
    () => program.getSemanticDiagnostics(),
    () => (options.noEmit && (options.declaration || options.composite) ? program.getDeclarationDiagnostics() : []),
  ];
  const found = stages.reduce<readonly TS.Diagnostic[]>(
    (earlier, stage) => (earlier.length > 0 ? earlier : stage()),
    [],
  );
  return ts.sortAndDeduplicateDiagnostics([...configFileParsingDiagnostics, ...found, ...program.emit().diagnostics]);
}
