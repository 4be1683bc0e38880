// What `tsc` does, on TypeScript 7, with weaving.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { UsageError } from "../../diagnostics/levels.js";
import { relativePath } from "../../paths.js";
import { assertNoInputs } from "../input-files.js";
import type { BuildRequest } from "../ts5/build.js";
import { findTsconfig } from "../tsconfig.js";
import type { Api, Ts7 } from "./api.js";
import { Ts7Builder, type OpenBuild } from "./builder.js";
import { formatDiagnostics } from "./diagnostics.js";
import { parseFlags, readConfig, type Ts7Flags } from "./flags.js";
import { askProject, startCompiler } from "./program.js";
import { readSolution, type Solution, type SolutionProject } from "./solution.js";

/** Hears how one pass over the projects goes. */
export interface BuildListener {
  print(text: string): void;
  /** Something has changed, and a project is about to be compiled. */
  compiles?(): void;
  reads?(project: SolutionProject, opened: OpenBuild): void;
}

/** Builds what is out of date, and yields the number of errors. */
export type BuildPass = (listener: BuildListener) => Promise<number>;

interface Build {
  readonly ts7: Ts7;
  readonly api: Api.API;
  readonly request: BuildRequest;
  readonly flags: Ts7Flags;
  readonly builder: Ts7Builder;
}

/** The exit code, or undefined while a watcher runs. */
export async function buildWithTs7(ts7: Ts7, request: BuildRequest): Promise<number | undefined> {
  const api = startCompiler(ts7);
  const flags = parseFlags(api, request);
  const build: Build = { ts7, api, request, flags, builder: new Ts7Builder(ts7, api, request) };
  const pass: BuildPass = (listener) => buildAll(build, listener);
  if (request.watch) {
    const conflict = (["clean", "dry", "force"] as const).find((flag) => flags.buildOptions.has(flag));
    if (conflict) throw new UsageError(`--watch cannot be combined with --${conflict}. Leave one of them out.`);
    const { watchBuild } = await import("./watch.js");
    await watchBuild(request.projects, pass);
    return undefined;
  }
  try {
    if (flags.buildOptions.has("clean")) return clean(build);
    return (await pass({ print: (text) => process.stdout.write(text) })) > 0 ? 1 : 0;
  } finally {
    api.close();
  }
}

/** Weaving adds no output, so the compiler knows them all. */
function clean(build: Build): number {
  const { ts7, request } = build;
  const tsc = path.join(path.dirname(ts7.manifest), "bin/tsc");
  const args = [tsc, "--build", ...request.projects, ...request.flags];
  const listing = spawnSync(process.execPath, [...args, "--dry"], { encoding: "utf8", maxBuffer: Infinity }).stdout;
  const outputs = [...listing.matchAll(/^ \* (.+)$/gm)].map(([, fileName]) => fileName!);
  const inputs = solutionOf(build).projects.flatMap(({ tsconfig, config }) => [tsconfig, ...config.fileNames]);
  assertNoInputs(outputs, inputs);
  return spawnSync(process.execPath, args, { stdio: "inherit" }).status === 0 ? 0 : 1;
}

function solutionOf({ ts7, api, request, flags }: Build): Solution {
  const read = (tsconfig: string): Api.ParsedCommandLine => readConfig(api, tsconfig, flags.compilerOptions);
  if (request.build) return readSolution(ts7, request.projects, read);
  // Under a watcher, the file may have gone.
  const tsconfig = findTsconfig(request.projects[0]);
  return { projects: [{ tsconfig, config: read(tsconfig), references: [] }], errors: [] };
}

async function buildAll(build: Build, listener: BuildListener): Promise<number> {
  const { ts7, api, flags } = build;
  const { projects, errors } = solutionOf(build);
  if (errors.length > 0) {
    listener.print(formatDiagnostics(ts7, api, errors, flags.compilerOptions.pretty));
    return errors.length;
  }
  const failed = new Set<string>();
  let errorCount = 0;
  for (const project of projects) {
    const isBlocked =
      flags.buildOptions.has("stopBuildOnErrors") && project.references.some((reference) => failed.has(reference));
    const count = isBlocked ? 0 : await buildProject(build, project, listener);
    if (isBlocked || count > 0) failed.add(project.tsconfig);
    errorCount += count;
  }
  return errorCount;
}

async function buildProject(build: Build, project: SolutionProject, listener: BuildListener): Promise<number> {
  const { config, tsconfig } = project;
  const { buildOptions } = build.flags;
  const name = relativePath(process.cwd(), tsconfig);
  const explain = (text: string): void => {
    if (buildOptions.has("verbose") || buildOptions.has("dry")) listener.print(`${text}\n`);
  };
  const onlyRefers = config.fileNames.length === 0 && config.errors.length === 0;
  if (onlyRefers) return build.request.build ? 0 : checkReferences(build, tsconfig, listener);
  const opened = build.builder.open(config);
  listener.reads?.(project, opened);
  let record = buildOptions.has("force") ? undefined : opened.current;
  if (record) {
    explain(`Project '${name}' is up to date`);
  } else if (buildOptions.has("dry")) {
    explain(`A non-dry build would build project '${name}'`);
    return 0;
  } else {
    listener.compiles?.();
    explain(`Building project '${name}'...`);
    record = await opened.run();
  }
  listener.print(record.report);
  return record.errorCount;
}

/** Without `--build`, `tsc` compiles nothing for a tsconfig that only has references, but does check it. */
function checkReferences({ ts7, api, flags }: Build, tsconfig: string, listener: BuildListener): number {
  const errors = askProject(api, tsconfig, (program) => program.getProgramDiagnostics()) ?? [];
  listener.print(formatDiagnostics(ts7, api, errors, flags.compilerOptions.pretty));
  return errors.length;
}
