// Weaves the project for a program that is woven as it loads. This module brings in the weaver and the compiler.
import { openSession } from "../../compilers/session.js";
import { solutionOf } from "../../compilers/solution.js";
import { formatPlain } from "../../diagnostics/plain-format.js";
import type { Answers, DiskCache } from "../../service/disk-cache.js";
import { inputsOf } from "../../service/project-inputs.js";
import { WovenFiles } from "./woven-files.js";

export interface WovenProject {
  readonly notices: readonly string[];
  /** Undefined if the notices include an error. */
  readonly files: WovenFiles | undefined;
  /** Where its answers can be kept for other processes. */
  readonly answers: Answers | undefined;
}

export function weaveForLoading(tsconfig: string, config: string | undefined, cache: DiskCache): WovenProject {
  const start = Date.now();
  const session = openSession(tsconfig, { config });
  try {
    const weaving = session.weaving();
    const notices = [...session.warnings(), ...weaving.diagnostics.map((diagnostic) => formatPlain(diagnostic))];
    if (weaving.hasErrors) return { notices, files: undefined, answers: undefined };
    const files = new WovenFiles(tsconfig, weaving);
    // What is said of woven dependencies depends on which of their files this process loads.
    const isShared = weaving.config.dependencies.length === 0;
    return {
      notices,
      files,
      answers: isShared
        ? cache.begin(
            () =>
              inputsOf(
                solutionOf(tsconfig).map((member) => member.tsconfig),
                session.filesRead(),
              ),
            start,
          )
        : undefined,
    };
  } finally {
    session.close();
  }
}
