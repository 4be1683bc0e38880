import path from "node:path";
import { baselineBeside, readBaseline } from "../../config/baseline.js";
import { CONFIG_NAME, type Config } from "../../config/config.js";
import { readConfigFile } from "../../config/read.js";
import { parseLevels, UsageError, type Levels } from "../../diagnostics/levels.js";
import { ABOUT_UNUSED_ADVICE } from "../../diagnostics/rules.js";
import { TRACER } from "../../model/built-in-aspects.js";
import { forwardSlashes } from "../../paths.js";
import type { WeaveSettings } from "../../pipeline.js";
import { typedPath } from "../../typed-path.js";
import { configForProject } from "./shared-config.js";
import type { WeaverOptions } from "./weaver-options.js";
import { findConfig } from "./workspaces.js";

export interface OpeningOptions extends WeaverOptions {
  /** The pointcut of the `trace` command. */
  readonly traced?: string | undefined;
  /** The host shows diagnostics and the plan, and emits nothing. */
  readonly emitsNothing?: boolean | undefined;
  /** The host shows only mistakes in the config, so the plan is not checked. */
  readonly skipsLint?: boolean | undefined;
}

/**
 * Reads the config anew, and lays the options over it. `root` is the folder of the tsconfig.
 * Every host calls `weave(project, { ...settingsFrom(options, project.root), linking })`.
 */
export function settingsFrom(
  options: OpeningOptions,
  root: string,
  unsaved?: ReadonlyMap<string, string>,
): Omit<WeaveSettings, "linking"> {
  const { fileName, searched } = placeOfConfig(options, root);
  const isNamed = options.config !== undefined;
  const written = { ...readConfigFile(fileName, root, isNamed, unsaved?.get(fileName)), searched };
  const baseline = readBaseline(fileName, root, unsaved);
  const config = { ...withTracer(configForProject(written, root, isNamed), options.traced), baseline };
  // Whether the advice of an aspect package is of use can be told only from the whole workspace.
  const waived = config.workspace?.isAspectPackage ? ABOUT_UNUSED_ADVICE : [];
  const levels = { ...levelsFrom(options, config.lint), ...Object.fromEntries(waived.map((rule) => [rule, "ignore"])) };
  const { showWeaveInfo: listsJoinPoints, emitsNothing, skipsLint } = options;
  return { config, levels, listsJoinPoints, emitsNothing, skipsLint };
}

function withTracer(config: Config, traced: string | undefined): Config {
  if (traced === undefined) return config;
  const location = { fileName: config.fileName, path: CONFIG_NAME, start: 0, end: 0, line: 1, column: 1 };
  return { ...config, traced, aspectPackages: [...config.aspectPackages, { value: TRACER, location }] };
}

/** Where the config is, or would be, then the other files that decide that, and the baseline. */
export function configFilesOf(options: WeaverOptions, root: string): [string, ...string[]] {
  const { fileName, searched } = placeOfConfig(options, root);
  return [fileName, ...searched, baselineBeside(fileName)];
}

function placeOfConfig({ config }: WeaverOptions, root: string): Pick<Config, "fileName" | "searched"> {
  if (config === undefined) return findConfig(root);
  if (typeof config !== "string") throw new UsageError(`The "config" option must be a path, such as "${CONFIG_NAME}".`);
  return { fileName: forwardSlashes(path.resolve(root, typedPath(config))), searched: [] };
}

/** Throws for a mistake in the options, so a host can call it before it compiles anything. */
export function levelsFrom({ Xlint = [] }: WeaverOptions, configured: Levels = {}): Levels {
  return parseLevels([Xlint].flat().map(String), configured);
}
