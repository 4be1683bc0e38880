import path from "node:path";
import { UsageError } from "../lint/levels.js";
import type { Native, NativeTypeScript } from "../project/native-api.js";
import { nativeCompiler } from "../project/native.js";
import { openProject } from "../project/typescript/project.js";
import { weave, type Weaving } from "../weave.js";
import { configChain } from "./native-flags.js";
import { openProgram, startCompiler, type OpenProgram } from "./native-program.js";
import { configFileOf, settingsFrom, type WeaverOptions } from "./options.js";
import type { Session } from "./session.js";
import { sourceLinking } from "./specifiers.js";

/** The compiler's process starts at the first weaving, and does not keep Node alive. */
export function nativeSession(native: NativeTypeScript, tsconfig: string, options: WeaverOptions): Session {
  let api: Native.API | undefined;
  let opened: OpenProgram | undefined;
  let weaving: Weaving | undefined;
  let tsconfigs = [tsconfig];
  const load = (): Weaving => {
    api ??= startCompiler(native);
    tsconfigs = configChain(api, tsconfig);
    const config = api.parseConfigFile(tsconfig);
    const [problem] = config.errors;
    if (problem) throw new UsageError(`${tsconfig}: ${native.sync.flattenDiagnosticMessage(problem, " ")}`);
    // The old program goes last, so that the files that have not changed are not parsed again.
    const old = opened;
    const settings = settingsFrom(options, path.dirname(tsconfig));
    opened = openProgram(api, config, settings.config.aspectPackages);
    const compiler = nativeCompiler(native, opened.anchored);
    old?.snapshot.dispose();
    return weave(openProject(compiler), { ...settings, linking: sourceLinking });
  };
  return {
    weaving: () => (weaving ??= load()),
    configFiles: () => [...tsconfigs, ...(weaving?.inputs ?? [configFileOf(options, path.dirname(tsconfig))])],
    refresh: () => (weaving = undefined),
    close() {
      api?.close();
      api = opened = weaving = undefined;
    },
  };
}
