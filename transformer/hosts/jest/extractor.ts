// Jest picks the tests for a changed file by the imports in the text on disk, and no file there imports its aspects.
// This `dependencyExtractor` adds them.
//
// Each file gets all aspects, and not only those that advise it. An edit to a pointcut can give advice to any file or
// take it away, and Jest asks again only about the file that was edited.
import path from "node:path";
import { UsageError } from "../../diagnostics/levels.js";
import { findStart } from "../../project/finding/tsconfig.js";
import type { ProjectOptions } from "../shared/public-types.js";
import { sharedService } from "../shared/shared-services.js";

export interface DependencyExtractor {
  readonly extract: (text: string, fileName: string, importsIn: (text: string) => Iterable<string>) => Set<string>;
  readonly getCacheKey: () => string;
}

/** With these, Jest runs only the tests that depend on certain files. */
const PICKS_TESTS = /^(?:-o|--(?:watch|find-?related-?tests|only-?changed|last-?commit|changed-?[a-z-]+))(?:=|$)/i;

/** Whether Jest has an extractor of ours, or the user has been told that it has none. */
let isSettled = false;

/** Makes Jest's `dependencyExtractor` for a project. Paths start at the working directory. */
export function createExtractor(options: ProjectOptions = {}): DependencyExtractor {
  /** Those that Jest has for every file. Only its main process asks for the key. */
  let known: Set<string> | undefined;
  return {
    getCacheKey() {
      isSettled = true;
      known = new Set(weavingInputs(options));
      return JSON.stringify([...known]);
    },
    extract(text, fileName, importsIn) {
      const inputs = weavingInputs(options);
      if (known && !known.has(fileName) && inputs.includes(fileName)) {
        known.add(fileName);
        const name = path.relative(process.cwd(), fileName);
        console.warn(`aspect-weaver: ${name} is a new aspect. Start Jest again, so that an edit to it picks tests.`);
      }
      return new Set([...importsIn(text), ...typeImportsIn(text), ...inputs]);
    },
  };
}

/** Jest passes over these, but an edit to a type can change what is advised. A false find only picks a test too many. */
function typeImportsIn(text: string): string[] {
  const statements = text.matchAll(/\b(?:import|export)\s+type\s[^"';]*?\bfrom\s*["']([^"']+)["']/g);
  return Array.from(statements, ([, specifier]) => specifier!);
}

function weavingInputs(options: ProjectOptions): string[] {
  if (options.project === undefined && !findStart(process.cwd()))
    throw new UsageError(
      `There is no tsconfig in ${process.cwd()} or above it. As dependencyExtractor, name a file with: module.exports = require("aspect-weaver/jest").createExtractor({ project: "path/to/tsconfig.json" })`,
    );
  const { aspectFiles, configFiles } = sharedService(process.cwd(), options).snapshot;
  return [...aspectFiles, ...configFiles].map((fileName) => path.normalize(fileName));
}

/** Jest's main process creates the transformers too, after it has asked the extractor for its key. */
export function warnOfMissingExtractor(): void {
  if (isSettled || !process.argv.some((argument) => PICKS_TESTS.test(argument))) return;
  isSettled = true;
  console.warn(
    `aspect-weaver: Jest picks no tests for an edit to an aspect. Add this to its config: dependencyExtractor: "aspect-weaver/jest"`,
  );
}
