// The compiler's flags on TypeScript 7, and a tsconfig with those laid over it.
import path from "node:path";
import { UsageError } from "../../diagnostics/levels.js";
import { forwardSlashes } from "../../paths.js";
import { typedPath } from "../../typed-path.js";
import type { BuildRequest } from "../ts5/build.js";
import type { Api, Ts7Options } from "./api.js";
import { askProject } from "./program.js";

const BUILD_FLAGS = ["clean", "dry", "force", "verbose", "stopBuildOnErrors"] as const;
type BuildFlag = (typeof BUILD_FLAGS)[number];

export interface Ts7Flags {
  /** An option that was given as `null` is present, and undefined. */
  readonly compilerOptions: Ts7Options;
  readonly buildOptions: ReadonlySet<BuildFlag>;
}

/** The `tsc` command carries these out itself, and the API has no part in them. */
const COMMAND_FLAGS = [
  "all",
  "diagnostics",
  "explainFiles",
  "extendedDiagnostics",
  "generateTrace",
  "init",
  "listFilesOnly",
  "showConfig",
  "traceResolution",
  "version",
];

export function parseFlags(api: Api.API, { flags, build }: BuildRequest): Ts7Flags {
  const buildFlag = (flag: string): BuildFlag | undefined =>
    build ? BUILD_FLAGS.find((name) => flag.toLowerCase() === `--${name.toLowerCase()}`) : undefined;
  const { options, errors, fileNames, raw } = api.parseCommandLine(flags.filter((flag) => !buildFlag(flag)));
  if (errors[0]) throw new UsageError(errors[0].text);
  if (fileNames[0])
    throw new UsageError(
      `Unexpected argument "${fileNames[0]}". The weaver works on whole projects: name one with -p.`,
    );
  const given = Object.entries(raw ?? {}) as [string, unknown][];
  const foreign = given.find(([name, value]) => COMMAND_FLAGS.includes(name) && value)?.[0];
  if (foreign) throw new UsageError(`On TypeScript 7 only tsc takes --${foreign}. Run: npx tsc --noEmit --${foreign}`);
  const cleared = given.filter(([, value]) => value === null).map(([name]) => [name, undefined] as const);
  return {
    compilerOptions: { ...options, ...Object.fromEntries(cleared) },
    buildOptions: new Set(flags.flatMap((flag) => buildFlag(flag) ?? [])),
  };
}

/** The options that decide which files `include` finds. */
const FILE_OPTIONS = ["allowJs", "checkJs", "resolveJsonModule", "outDir", "declarationDir"] as const;
const NO_INPUTS = 18003;

export function readConfig(api: Api.API, tsconfig: string, overrides: Ts7Options): Api.ParsedCommandLine {
  const parsed = parseWithSyntaxErrors(api, tsconfig);
  const config = { ...parsed, options: { ...parsed.options, ...overrides } };
  const changed = FILE_OPTIONS.filter((name) => name in overrides);
  if (changed.length === 0) return config;
  const json = api.readConfigFile(tsconfig).config as { compilerOptions?: object } | null;
  const compilerOptions = {
    ...json?.compilerOptions,
    ...Object.fromEntries(changed.map((name) => [name, overrides[name] ?? null])),
  };
  const { fileNames, errors } = api.parseJsonConfigFileContent(
    { ...json, compilerOptions },
    { configFileName: tsconfig },
  );
  return {
    ...config,
    fileNames,
    errors: [
      ...parsed.errors.filter(({ code }) => code !== NO_INPUTS),
      ...errors.filter(({ code }) => code === NO_INPUTS),
    ],
  };
}

/** `parseConfigFile` reports the syntax errors of the files that a tsconfig extends, but not its own. */
function parseWithSyntaxErrors(api: Api.API, tsconfig: string): Api.ParsedCommandLine {
  const parsed = api.parseConfigFile(tsconfig);
  const { error: first } = api.readConfigFile(tsconfig);
  if (!first) return parsed;
  const all = askProject(api, tsconfig, (program) => program.getConfigFileParsingDiagnostics());
  return { ...parsed, errors: all?.length ? [...all] : [first, ...parsed.errors] };
}

/** A tsconfig, and the files that it extends by a path. The API names them only for a program opened as a project. */
export function configChain(api: Api.API, tsconfig: string): string[] {
  const chain = new Set([tsconfig]);
  for (const fileName of chain) {
    const json = api.readConfigFile(fileName).config as { extends?: unknown } | null | undefined;
    for (const base of [json?.extends].flat()) {
      const name = typeof base === "string" ? typedPath(base) : "";
      if (!name.startsWith(".") && !path.isAbsolute(name)) continue;
      chain.add(forwardSlashes(path.resolve(fileName, "..", name.endsWith(".json") ? name : `${name}.json`)));
    }
  }
  return [...chain];
}
