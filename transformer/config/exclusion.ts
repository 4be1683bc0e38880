import path from "node:path";
import { globTest } from "../pointcut/globs.js";
import type { SourceUnit } from "../project/model.js";
import { relativePath } from "../project/paths.js";
import type { Config } from "./config.js";

/** As in a tsconfig, a glob starts at the config's folder, and a folder stands for all that is in it. */
export function excludedUnits<Unit extends Pick<SourceUnit, "fileName" | "path">>(
  { fileName, exclude }: Config,
  units: readonly Unit[],
): Set<Unit> {
  if (exclude.length === 0) return new Set();
  const globs = exclude.map(({ value }) => path.posix.join(value.replaceAll("\\", "/"), ".").replace(/^\.$/, "**"));
  // A leading "!" would exclude every file but those that it names.
  const tests = globs.map((glob) => globTest(glob, { nonegate: true }));
  const folder = path.dirname(fileName);
  return new Set(units.filter((unit) => tests.some((test) => test(relativePath(folder, unit.fileName)))));
}
