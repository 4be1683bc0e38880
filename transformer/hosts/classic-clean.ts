// `--build --clean` on TypeScript 5 and 6.
import type TS from "typescript";
import type { ClassicTypeScript } from "../project/classic.js";
import { assertNoInputs } from "./input-files.js";

/** Weaving adds no output, so the compiler knows them all. It only lists them, until they have been checked. */
export function clean(
  ts: ClassicTypeScript,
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
    return config;
  };
  const status = ts.createSolutionBuilder(host, projects, options).clean();
  assertNoInputs(outputs, inputs);
  for (const fileName of outputs) ts.sys.deleteFile?.(fileName);
  return status === ts.ExitStatus.Success ? 0 : 1;
}
