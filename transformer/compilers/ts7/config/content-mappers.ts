// Programs for `--runExternalCode`. TypeScript 7 starts a tsconfig's content mappers, which turn other kinds of file into
// TypeScript, only for a program that is opened from a tsconfig. That way takes no flags, so they are written into a
// copy of the tsconfig that exists only in memory.
import path from "node:path";
import { addedFilesFor, type AnchoredPackages } from "../../../model/library.js";
import { runTsc } from "../../real-tsc.js";
import type { Api, Ts7 } from "../process/api.js";
import type { Ts7Flags } from "./flags.js";
import { filesOf } from "../process/program-files.js";
import { SourceTexts } from "../process/source-texts.js";
import type { OpenProgram } from "../process/program.js";

interface Json {
  readonly compilerOptions?: Readonly<Record<string, unknown>>;
}

export function openWithMappers(
  ts7: Ts7,
  api: Api.API,
  { options, fileNames }: Api.ParsedCommandLine,
  flags: Ts7Flags,
  packages: AnchoredPackages,
): OpenProgram {
  const tsconfig = options.configFilePath!;
  const json = api.readConfigFile(tsconfig).config as Json | null;
  // `--showConfig` gives each flag in the form that a tsconfig takes. It fails only for errors that the build reports.
  const shown = runTsc(ts7, ["--project", tsconfig, ...flags.compilerArgs, "--watch", "false", "--showConfig"]);
  const values = shown.succeeded ? (JSON.parse(shown.output) as Json).compilerOptions : {};
  const compilerOptions = {
    ...json?.compilerOptions,
    ...Object.fromEntries(Object.keys(flags.compilerOptions).map((name) => [name, values?.[name] ?? null])),
    noEmitOnError: false,
    disableSourceOfProjectReferenceRedirect: true,
  };
  const copyWith = (files: readonly string[]): string =>
    JSON.stringify({ ...json, compilerOptions, files, include: [] });
  const added = addedFilesFor(path.posix.dirname(tsconfig), packages);
  const anchored = added.size > 0 ? `${tsconfig}.aspect-weaver.json` : tsconfig;
  const files = {
    [tsconfig]: copyWith(fileNames),
    ...(added.size > 0 && { [anchored]: copyWith([...fileNames, ...added.keys()]), ...Object.fromEntries(added) }),
  };
  const openProjects = [...new Set([tsconfig, anchored])];
  const texts = new SourceTexts(Date.now(), new Map());
  const snapshot = api.createSnapshot({ openProjects, fileSystem: { kind: "layer", files } });
  const programOf = (name: string): Api.Program => snapshot.getConfiguredProject(name)!.program;
  return {
    snapshot,
    program: programOf(tsconfig),
    definition: undefined,
    texts,
    anchored: programOf(anchored),
    files: filesOf(api, programOf(anchored)),
  };
}
