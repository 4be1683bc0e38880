import path from "node:path";
import type { SourceUnit } from "../model/model.js";
import { relativePath } from "../paths.js";
import { globTest } from "../pointcut/globs.js";
import { typedPath } from "../typed-path.js";
import type { Config } from "./config.js";

/** As in a tsconfig, a glob starts at the config's folder, and a folder stands for all that is in it. */
export function excludedUnits<Unit extends Pick<SourceUnit, "fileName" | "path">>(
  { fileName, exclude }: Config,
  units: readonly Unit[],
): Set<Unit> {
  if (exclude.length === 0) return new Set();
  const folder = path.dirname(fileName);
  const globs = exclude.map(({ value }) => globFrom(folder, value));
  // A leading "!" would exclude every file but those that it names.
  const tests = globs.map((glob) => globTest(glob, { nonegate: true }));
  const isExcluded = (name: string): boolean => tests.some((test) => test(name));
  return new Set(units.filter((unit) => isExcluded(relativePath(folder, unit.fileName).normalize())));
}

/** Normalised, because macOS may store an accent apart from its letter, where an editor writes one character. */
function globFrom(folder: string, entry: string): string {
  const glob = typedPath(entry);
  const relative = path.isAbsolute(glob) ? relativePath(folder, glob) : glob;
  return path.posix.join(relative, ".").replace(/^\.$/, "**").normalize();
}
