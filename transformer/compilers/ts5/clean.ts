// `--build --clean` on TypeScript 5 and 6.
import type TS from "typescript";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { contentOf, parseBuildInfo, WEAVERS_BUILD_INFO } from "../build-record.js";
import { assertNoInputs } from "../input-files.js";
import { recordFileOf, type BuildInfo } from "./record.js";

/** The compiler only lists the outputs, until they have been checked. Before 5.6 it may not know of the build record. */
export function clean(
  ts: Ts5,
  projects: readonly string[],
  options: TS.BuildOptions,
  report: TS.DiagnosticReporter,
): number {
  const [inputs, outputs]: [string[], string[]] = [[], []];
  const system: TS.System = { ...ts.sys, deleteFile: (fileName) => void outputs.push(fileName) };
  const host = ts.createSolutionBuilderHost(system, undefined, report);
  host.getParsedCommandLine = (tsconfig) => {
    // As in the builder's own reading, `tscBuild` gives every project a `.tsbuildinfo` file.
    const reader = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: report };
    const config = ts.getParsedCommandLineOfConfigFile(tsconfig, { ...options, tscBuild: true }, reader);
    inputs.push(tsconfig, ...(config?.fileNames ?? []));
    const recordFile = config && !options.dry ? recordFileOf(ts, config.options) : undefined;
    if (recordFile && parseBuildInfo<BuildInfo>(contentOf(recordFile))?.version === WEAVERS_BUILD_INFO.version)
      outputs.push(recordFile);
    return config;
  };
  const status = ts.createSolutionBuilder(host, projects, options).clean();
  assertNoInputs(outputs, inputs);
  for (const fileName of outputs) ts.sys.deleteFile?.(fileName);
  return status === ts.ExitStatus.Success ? 0 : 1;
}
