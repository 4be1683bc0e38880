import path from "node:path";
import { openProject } from "../../frontend/typescript/project.js";
import { weave, type Weaving } from "../../pipeline.js";
import { configFileOf, settingsFrom, type WeaverOptions } from "../options.js";
import type { Session } from "../session.js";
import { sourceLinking } from "../specifiers.js";
import { optionWarnings, rejectUnreadable, type TsconfigProblem } from "../tsconfig-problems.js";
import { ts7Compiler } from "./adapter.js";
import type { Api, Ts7 } from "./api.js";
import { optionDiagnostics } from "./check.js";
import { configChain, readConfig } from "./config.js";
import { openProgram, startCompiler, type OpenProgram } from "./program.js";

/** The compiler's process starts at the first weaving, and does not keep Node alive. */
export function ts7Session(ts7: Ts7, tsconfig: string, options: WeaverOptions): Session {
  let api: Api.API | undefined;
  let opened: OpenProgram | undefined;
  let weaving: Weaving | undefined;
  let tsconfigs = [tsconfig];
  let warnings: readonly string[] = [];
  const load = (): Weaving => {
    warnings = [];
    api ??= startCompiler(ts7);
    tsconfigs = configChain(api, tsconfig);
    const config = readConfig(api, tsconfig, {});
    rejectUnreadable(tsconfig, problemsOf(ts7, config.errors));
    // The old program goes last, so that the files that have not changed are not parsed again.
    const old = opened;
    const settings = settingsFrom(options, path.dirname(tsconfig));
    opened = openProgram(api, config, settings.config.aspectPackages);
    const compiler = ts7Compiler(ts7, opened.anchored);
    old?.snapshot.dispose();
    warnings = optionWarnings(tsconfig, problemsOf(ts7, optionDiagnostics(api, opened.program)));
    return weave(openProject(compiler), { ...settings, linking: sourceLinking });
  };
  return {
    weaving: () => (weaving ??= load()),
    configFiles: () => [...tsconfigs, ...(weaving?.inputs ?? [configFileOf(options, path.dirname(tsconfig))])],
    warnings: () => warnings,
    refresh: () => (weaving = undefined),
    close() {
      api?.close();
      api = opened = weaving = undefined;
    },
  };
}

function problemsOf({ sync }: Ts7, diagnostics: readonly Api.Diagnostic[]): TsconfigProblem[] {
  return diagnostics.map((diagnostic) => {
    const { code, fileName, startPosition } = diagnostic;
    const place = fileName && startPosition ? { fileName, ...startPosition } : undefined;
    return { code, text: sync.flattenDiagnosticMessage(diagnostic, "\n"), place };
  });
}
