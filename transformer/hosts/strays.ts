// A stray is a TypeScript file that a host compiles, that lies in the project's folder, and that no tsconfig includes.
import { existsSync } from "node:fs";
import path from "node:path";
import { excludedUnits } from "../config/exclusion.js";
import { diagnose, UsageError } from "../lint/levels.js";
import { formatPlain } from "../lint/plain-format.js";
import type { Finding } from "../lint/rules.js";
import { PACKAGE } from "../project/plain-types.js";
import { relativePath } from "../project/paths.js";
import type { Weaving } from "../weave.js";
import { levelsFrom, type WeaverOptions } from "./options.js";

const TYPESCRIPT = /(?<!\.d)\.[cm]?tsx?$/;

/** A tsconfig that leaves out the tests would otherwise give a warning for each. */
const MOST_LISTED = 5;

export class Strays {
  private readonly listed = new Set<string>();

  constructor(
    private readonly tsconfig: string,
    private readonly options: WeaverOptions,
  ) {}

  /** For a file that is in none of the weavings. */
  check(fileName: string, text: string, weavings: readonly Weaving[], warn: (message: string) => void): void {
    const file = { fileName, path: relativePath(path.dirname(this.tsconfig), fileName) };
    const isOwn = TYPESCRIPT.test(fileName) && !file.path.startsWith("../") && !path.isAbsolute(file.path);
    if (!isOwn || this.listed.has(fileName) || this.listed.size >= MOST_LISTED || !existsSync(fileName)) return;
    if (!text.includes(PACKAGE) && weavings.every(({ plan }) => plan.aspects.length === 0)) return;
    if (weavings.some(({ config }) => excludedUnits(config, [file]).size > 0)) return;
    for (const diagnostic of diagnose([this.finding(file)], levelsFrom(this.options, weavings[0]?.config.lint))) {
      if (diagnostic.severity === "error") throw new UsageError(formatPlain(diagnostic));
      warn(formatPlain(diagnostic));
    }
    this.listed.add(fileName);
  }

  private finding(file: { fileName: string; path: string }): Finding {
    return {
      rule: "cannotWeave",
      location: { ...file, start: 0, end: 0, line: 1, column: 1 },
      message: `this file is not woven, because ${path.basename(this.tsconfig)} does not include it`,
      notes: [
        `Add it to the tsconfig's "include". To leave it unwoven, add it to "exclude" in weaver.config.json.`,
        ...(this.listed.size === MOST_LISTED - 1 ? ["Further such files are not listed."] : []),
      ],
    };
  }
}
