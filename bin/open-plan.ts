import path from "node:path";
import { levelsFrom } from "../transformer/compilers/options.js";
import { openSession, type Session } from "../transformer/compilers/session.js";
import { realName } from "../transformer/compilers/solution.js";
import { findTsconfig } from "../transformer/compilers/tsconfig.js";
import { UsageError } from "../transformer/diagnostics/levels.js";
import { didYouMean } from "../transformer/diagnostics/spelling.js";
import type { Project } from "../transformer/model/model.js";
import { relativePath } from "../transformer/paths.js";
import type { Weaving } from "../transformer/pipeline.js";
import { formatForStream } from "../transformer/review/formats/terminal.js";
import { typedPath } from "../transformer/typed-path.js";
import type { ProjectValues } from "./arguments.js";

/** The plan queries the compiler lazily, and the compiler is closed afterwards. So read the plan only within `use`. */
export function withWeaving<T>(values: ProjectValues, use: (weaving: Weaving, session: Session) => T): T {
  const options = { Xlint: values.Xlint, config: values.config && path.resolve(typedPath(values.config)) };
  // A mistake in a level is reported before anything is compiled.
  levelsFrom(options);
  const tsconfig = findTsconfig(values.project);
  const session = openSession(tsconfig, options);
  try {
    const weaving = session.weaving();
    for (const warning of session.warnings()) console.error(warning);
    // A tsconfig that only has references would otherwise pass every check.
    if (weaving.plan.project.units.length === 0)
      throw new UsageError(
        `${relativePath(process.cwd(), tsconfig)} compiles no files itself. Name a project that does with -p.`,
      );
    return use(weaving, session);
  } finally {
    session.close();
  }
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

/** Which of `fileNames` the user means by a path from the working directory, or else from the project's folder. */
export function fileNamed(typed: string, fileNames: readonly string[], { root }: Project): string {
  const name = typedPath(typed);
  const byRealName = new Map(fileNames.map((fileName) => [realName(fileName), fileName]));
  const candidates = [path.resolve(name), path.resolve(root, name)];
  const found = candidates.map((candidate) => byRealName.get(realName(candidate))).find(Boolean);
  if (found) return found;
  const known = fileNames.map((fileName) => relativePath(process.cwd(), fileName));
  const sameNamed = known.find((candidate) => path.basename(candidate) === path.basename(name));
  const fix = sameNamed ? `Did you mean "${sameNamed}"?` : didYouMean(name, known);
  throw new UsageError(
    `${typed} is not among the files that the project compiles. ${fix ?? 'Check the path, and the "include" of the tsconfig.'}`,
  );
}
