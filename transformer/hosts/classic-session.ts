import path from "node:path";
import type TS from "typescript";
import { UsageError } from "../lint/levels.js";
import { classicCompiler, rootOf, type ClassicTypeScript } from "../project/classic.js";
import { openProject } from "../project/typescript/project.js";
import { weave, type Weaving } from "../weave.js";
import { withAnchor } from "./classic-anchor.js";
import { readConfig } from "./classic-build.js";
import { configFileOf, settingsFrom, type WeaverOptions } from "./options.js";
import type { Session } from "./session.js";
import { sourceLinking } from "./specifiers.js";

export function classicSession(ts: ClassicTypeScript, tsconfig: string, options: WeaverOptions): Session {
  let program: TS.Program | undefined;
  let weaving: Weaving | undefined;
  const load = (): Weaving => {
    program = programOf(ts, tsconfig, program);
    const settings = settingsFrom(options, rootOf(program));
    const project = openProject(classicCompiler(ts, withAnchor(ts, program, settings.config)));
    return weave(project, { ...settings, linking: sourceLinking });
  };
  return {
    weaving: () => (weaving ??= load()),
    configFiles: () => [
      tsconfig,
      ...extendedBy(program),
      ...(weaving?.inputs ?? [configFileOf(options, path.dirname(tsconfig))]),
    ],
    refresh: () => (weaving = undefined),
    close: () => (program = weaving = undefined),
  };
}

function extendedBy(program: TS.Program | undefined): readonly string[] {
  return (program?.getCompilerOptions().configFile as TS.TsConfigSourceFile | undefined)?.extendedSourceFiles ?? [];
}

/** Parses only the files whose text has changed. */
function programOf(ts: ClassicTypeScript, tsconfig: string, oldProgram: TS.Program | undefined): TS.Program {
  const config = readConfig(ts, tsconfig);
  const { fileNames: rootNames, options, projectReferences } = config;
  const [problem] = ts.getConfigFileParsingDiagnostics(config);
  if (problem) throw new UsageError(`${tsconfig}: ${ts.flattenDiagnosticMessageText(problem.messageText, " ")}`);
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
