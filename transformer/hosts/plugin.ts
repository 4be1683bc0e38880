// `aspect-weaver/plugin`, for ts-patch.
//
// It is a program transformer. A source transformer would not run under `--noEmit`, could not warn without failing
// the build, and would leave `--incremental` stale after an edit to an aspect.
import path from "node:path";
import type TS from "typescript";
import { requireTs5 } from "../compilers/load-typescript.js";
import { levelsFrom } from "../project/finding/options.js";
import type { WeaverOptions } from "../project/finding/weaver-options.js";
import { guardDisk } from "../compilers/ts5/disk.js";
import { patchProgram } from "../compilers/ts5/patch-program.js";
import { explained } from "../diagnostics/fault.js";
import { UsageError } from "../diagnostics/levels.js";
import { noteCompiler } from "../diagnostics/tested-compilers.js";

/** The program transformer for ts-patch. List it in the tsconfig, with `"transformProgram": true`. */
function plugin(
  program: TS.Program,
  host: TS.CompilerHost | undefined,
  options: WeaverOptions,
  extras?: { ts?: typeof TS },
): TS.Program {
  const command = path.parse(process.argv[1] ?? "").name;
  const isCompiler = command === "tsc" || command === "tspc";
  // An editor's server emits nothing, and its standard output is its protocol.
  if (command.endsWith("tsserver")) return program;
  try {
    if (!extras?.ts)
      throw new UsageError('Add "transformProgram": true beside "transform": "aspect-weaver/plugin" in your tsconfig.');
    noteCompiler(extras.ts.version);
    requireTs5(extras.ts.version);
    levelsFrom(options);
    if (isCompiler && host) guardDisk(extras.ts, host, program.getCompilerOptions());
    return patchProgram(extras.ts, program, options, isCompiler);
  } catch (error) {
    if (!isCompiler || !(error instanceof UsageError)) throw explained(error);
    console.error(`aspect-weaver: ${error.message}`);
    return process.exit(2);
  }
}

export = plugin;
