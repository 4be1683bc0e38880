// Finds a tsconfig and all the projects that it references. Vite's templates keep their sources only in those.
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { getNodeValue } from "jsonc-parser";
import { CONFIG_NAME } from "../../config/config.js";
import { parseJsonTree } from "../../config/json-tree.js";
import { textOfFile } from "../../files.js";
import { forwardSlashes } from "../../paths.js";
import { typedPath } from "../../typed-path.js";

export interface SolutionMember {
  readonly tsconfig: string;
  /** Also true of a file that does not parse, so that it is opened and its errors are seen. */
  readonly hasSources: boolean;
}

/** A tsconfig, a package.json, or the weaver's config. */
interface RawConfig {
  readonly version?: unknown;
  readonly projects?: unknown;
  readonly aspectPackages?: unknown;
  readonly files?: unknown;
  readonly include?: unknown;
  readonly exclude?: unknown;
  readonly extends?: unknown;
  readonly references?: unknown;
  readonly compilerOptions?: unknown;
  readonly name?: unknown;
  readonly exports?: unknown;
  readonly imports?: unknown;
  readonly tsconfig?: unknown;
}

/** Some hosts follow symbolic links and some do not, so files are compared by this. */
export function realName(fileName: string): string {
  return forwardSlashes(existsSync(fileName) ? realpathSync.native(fileName) : fileName);
}

/** The file that a reference stands for, by the compiler's rule. It need not exist. */
export function tsconfigAt(place: string): string {
  return forwardSlashes(place.endsWith(".json") ? place : path.join(place, "tsconfig.json"));
}

export function configIn(folder: string): string {
  return forwardSlashes(path.join(folder, CONFIG_NAME));
}

/** The "projects" of the weaver's config, as globs of folders. */
export function globsOf(configFile: string): string[] {
  const { projects } = readRaw(configFile).json;
  const entries = Array.isArray(projects) ? projects.filter((entry) => typeof entry === "string") : [];
  return entries.map((entry) => typedPath(entry).replace(/^(!?)\.\/|\/(?:tsconfig\.json)?$/g, "$1"));
}

/** The tsconfig itself comes first. What is wrong with a file is left for the compiler to say. */
export function solutionOf(tsconfig: string): SolutionMember[] {
  const members: SolutionMember[] = [];
  const found = new Set([tsconfig]);
  for (const fileName of found) {
    const { json: config, parses } = readRaw(fileName);
    const isEmpty = Array.isArray(config.files) && config.files.length === 0 && !config.include && !config.extends;
    const references = Array.isArray(config.references) ? (config.references as ({ path?: unknown } | null)[]) : [];
    members.push({ tsconfig: fileName, hasSources: !parses || !isEmpty || references.length === 0 });
    for (const reference of references) {
      if (typeof reference?.path !== "string") continue;
      found.add(realName(tsconfigAt(path.resolve(path.dirname(fileName), typedPath(reference.path)))));
    }
  }
  return members;
}

export function readRaw(fileName: string): { json: RawConfig; parses: boolean } {
  const text = textOfFile(fileName);
  if (text === undefined) return { json: {}, parses: false };
  const { root, errors } = parseJsonTree(text, { allowTrailingComma: true });
  return { json: (root && (getNodeValue(root) as RawConfig | null)) ?? {}, parses: errors.length === 0 };
}
