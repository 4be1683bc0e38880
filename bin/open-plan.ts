import path from "node:path";
import { levelsFrom, type OpeningOptions } from "../transformer/project/finding/options.js";
import { withProject } from "../transformer/compilers/open-for-host.js";
import type { OpenProject } from "../transformer/project/open/open-project.js";
import { realName } from "../transformer/project/finding/solution.js";
import { findStart, tsconfigForCommand } from "../transformer/project/finding/tsconfig.js";
import { assertProjectsExist, membersOf } from "../transformer/project/finding/workspaces.js";
import { UsageError } from "../transformer/diagnostics/levels.js";
import { didYouMean } from "../transformer/diagnostics/spelling.js";
import { relativePath } from "../transformer/paths.js";
import type { Weaving } from "../transformer/pipeline.js";
import { formatForStream } from "../transformer/review/formats/terminal.js";
import { typedPath } from "../transformer/typed-path.js";
import type { ProjectValues } from "./arguments.js";

export interface Projects {
  /** The folder in which the command has started out. */
  readonly root: string;
  readonly tsconfigs: readonly string[];
  readonly options: OpeningOptions;
}

/** Every project under the nearest tsconfig. A project that `-p` names stands for itself, if it has sources. */
export function projectsFor(values: ProjectValues): Projects {
  const options = { Xlint: values.Xlint, config: values.config && path.resolve(typedPath(values.config)) };
  // A mistake in a level is reported before anything is compiled.
  levelsFrom(options);
  const start = findStart(process.cwd(), values.project) ?? tsconfigForCommand(values.project);
  const tsconfigs = membersOf(start)
    .filter(({ hasSources }) => hasSources)
    .map(({ tsconfig }) => tsconfig);
  const isAlone = values.project !== undefined && tsconfigs.includes(start);
  if (!isAlone) assertProjectsExist(start);
  return { root: path.dirname(start), tsconfigs: isAlone ? [start] : tsconfigs, options };
}

/** Opens one project after the other. A plan asks its compiler as it is read, so read it only within `use`. */
export function mapWeavings<T>(
  { root, tsconfigs, options }: Projects,
  use: (weaving: Weaving, tsconfig: string, opened: OpenProject) => T,
): T[] {
  const results = tsconfigs.flatMap((tsconfig) =>
    withProject(tsconfig, options, (opened) => {
      const weaving = opened.weaving();
      for (const warning of opened.warnings) console.error(warning);
      return weaving.plan.project.units.length > 0 ? [use(weaving, tsconfig, opened)] : [];
    }),
  );
  // Without any file, a project would pass every check.
  if (results.length > 0) return results;
  throw new UsageError(
    `${relativePath(process.cwd(), tsconfigs[0] ?? root)} compiles no files. Name a project that does with -p.`,
  );
}

/** Advice with a mistake in it is missing from the plan, so whatever shows the plan must show the errors too. */
export function printErrors({ diagnostics, plan }: Weaving): void {
  for (const diagnostic of diagnostics) {
    if (diagnostic.severity === "error") console.error(formatForStream(diagnostic, plan.project, process.stderr));
  }
}

export function printLines(lines: readonly string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join("\n")}\n`);
}

/** Which of `fileNames` the user means by a path from the working directory, or else from `root`. */
export function fileNamed(typed: string, fileNames: readonly string[], root: string): string | undefined {
  const byRealName = new Map(fileNames.map((fileName) => [realName(fileName), fileName]));
  const candidates = [path.resolve(typedPath(typed)), path.resolve(root, typedPath(typed))];
  return candidates.map((candidate) => byRealName.get(realName(candidate))).find(Boolean);
}

export function noSuchFile(typed: string, fileNames: readonly string[]): UsageError {
  const name = typedPath(typed);
  const known = fileNames.map((fileName) => relativePath(process.cwd(), fileName));
  const sameNamed = known.find((candidate) => path.basename(candidate) === path.basename(name));
  const fix = sameNamed ? `Did you mean "${sameNamed}"?` : didYouMean(name, known);
  return new UsageError(
    `${typed} is not among the files that the project compiles. ${fix ?? 'Check the path, and the "include" of the tsconfig.'}`,
  );
}
