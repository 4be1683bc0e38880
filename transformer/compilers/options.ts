import path from "node:path";
import { CONFIG_NAME } from "../config/config.js";
import { readConfigFile } from "../config/read.js";
import { parseLevels, UsageError, type Levels } from "../diagnostics/levels.js";
import { forwardSlashes } from "../paths.js";
import type { WeaveSettings } from "../pipeline.js";
import { typedPath } from "../typed-path.js";

/** What every host accepts: the plugin's entry in a tsconfig, the transformer's second argument, the flags. */
export interface WeaverOptions {
  /** Prints each join point with its advice. */
  readonly showWeaveInfo?: boolean | undefined;
  /** Lint levels, each `LEVEL` or `RULE=LEVEL`. */
  readonly Xlint?: string | readonly string[] | undefined;
  /** The config to read in place of `weaver.config.json`: absolute, or from the folder of the tsconfig. */
  readonly config?: string | undefined;
}

/**
 * Reads the config anew, and lays the options over it. `root` is the folder of the tsconfig.
 * Every host calls `weave(project, { ...settingsFrom(options, project.root), linking })`.
 */
export function settingsFrom(options: WeaverOptions, root: string): Omit<WeaveSettings, "linking"> {
  const config = readConfigFile(configFileOf(options, root), root, options.config !== undefined);
  return { config, levels: levelsFrom(options, config.lint) };
}

/** Where the config is, or would be. */
export function configFileOf({ config = CONFIG_NAME }: WeaverOptions, root: string): string {
  if (typeof config !== "string") throw new UsageError(`The "config" option must be a path, such as "${CONFIG_NAME}".`);
  return forwardSlashes(path.resolve(root, typedPath(config)));
}

/** Throws for a mistake in the options, so a host can call it before it compiles anything. */
export function levelsFrom({ Xlint = [] }: WeaverOptions, configured: Levels = {}): Levels {
  return parseLevels([Xlint].flat().map(String), configured);
}
