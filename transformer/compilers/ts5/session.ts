import path from "node:path";
import type TS from "typescript";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { openProject } from "../../frontend/typescript/project.js";
import { weave, type Weaving } from "../../pipeline.js";
import { configFileOf, settingsFrom, type WeaverOptions } from "../options.js";
import type { Session } from "../session.js";
import { sourceLinking } from "../specifiers.js";
import { optionWarnings, rejectUnreadable, type TsconfigProblem } from "../tsconfig-problems.js";
import { ts5Compiler, rootOf } from "./adapter.js";
import { withAnchor } from "./anchor.js";
import { readConfig } from "./build.js";

export function ts5Session(ts: Ts5, tsconfig: string, options: WeaverOptions): Session {
  let program: TS.Program | undefined;
  let weaving: Weaving | undefined;
  let extended: readonly string[] = [];
  let warnings: readonly string[] = [];
  const load = (): Weaving => {
    warnings = [];
    const config = readConfig(ts, tsconfig);
    extended = (config.options.configFile as TS.TsConfigSourceFile | undefined)?.extendedSourceFiles ?? [];
    rejectUnreadable(tsconfig, problemsOf(ts, ts.getConfigFileParsingDiagnostics(config)));
    program = programOf(ts, config, program);
    warnings = optionWarnings(tsconfig, problemsOf(ts, program.getOptionsDiagnostics()));
    const settings = settingsFrom(options, rootOf(program));
    const project = openProject(ts5Compiler(ts, withAnchor(ts, program, settings.config)));
    return weave(project, { ...settings, linking: sourceLinking });
  };
  return {
    weaving: () => (weaving ??= load()),
    configFiles: () => [tsconfig, ...extended, ...(weaving?.inputs ?? [configFileOf(options, path.dirname(tsconfig))])],
    warnings: () => warnings,
    refresh: () => (weaving = undefined),
    close: () => (program = weaving = undefined),
  };
}

function problemsOf(ts: Ts5, diagnostics: readonly TS.Diagnostic[]): TsconfigProblem[] {
  return diagnostics.map(({ code, messageText, file, start = 0 }) => ({
    code,
    text: ts.flattenDiagnosticMessageText(messageText, "\n"),
    place: file && { fileName: file.fileName, ...file.getLineAndCharacterOfPosition(start) },
  }));
}

/** Parses only the files whose text has changed. */
function programOf(ts: Ts5, config: TS.ParsedCommandLine, oldProgram: TS.Program | undefined): TS.Program {
  const { fileNames: rootNames, options, projectReferences } = config;
  // A file is parsed and bound for one target and one way of telling modules from scripts.
  const sameOptions = JSON.stringify(options) === JSON.stringify(oldProgram?.getCompilerOptions());
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile.bind(host);
  host.getSourceFile = (fileName, parseOptions, onError, mustParse) => {
    const old = mustParse ? undefined : oldProgram?.getSourceFile(fileName);
    const format = typeof parseOptions === "object" ? parseOptions.impliedNodeFormat : undefined;
    const isSame = old && sameOptions && old.impliedNodeFormat === format && old.text === host.readFile(fileName);
    return isSame ? old : parse(fileName, parseOptions, onError, mustParse);
  };
  // The old program is not passed on: it would keep resolutions that a new or deleted file has changed.
  return ts.createProgram({ rootNames, options, projectReferences, host });
}
