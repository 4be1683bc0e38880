import { splitCommandLine } from "../../transformer/compilers/command-line.js";
import { runCommandLine } from "../../transformer/compilers/driver.js";
import type { WeaverOptions } from "../../transformer/project/finding/weaver-options.js";
import { formatForStream } from "../../transformer/review/formats/terminal.js";
import { XLINT_HELP } from "../arguments.js";
import type { Command } from "../command.js";

const help = `Usage: aspect-weaver weave [-p PROJECT] [options] [compiler flags]
       aspect-weaver weave --build [PROJECT...] [options] [compiler flags]

Compiles a project as tsc does, and weaves its aspects in.

  -p, --project PATH    A tsconfig file, or its folder. By default the nearest tsconfig.json.
  -w, --watch           Build again when a file changes.
  -b, --build           Build referenced projects too, as tsc --build does.
  --noEmit              Check and warn, but write nothing.
  --outSource DIR       Check, and then write woven TypeScript there, with the project's other files.
  --config FILE         Read this in place of the weaver.config.json beside the tsconfig.
  --showWeaveInfo       List each join point with its advice.
${XLINT_HELP}

Any other flag of tsc, such as --outDir or --showConfig, and @FILE work as they do there.
Exits with 0 if there are only warnings, 1 on errors, and 2 on wrong usage.

Example: aspect-weaver weave -p tsconfig.build.json --Xlint adviceDidNotMatch=error`;

export const command: Command = {
  summary: "Compile a project as tsc does, and weave its aspects in",
  help,
  activity: "Compiling",
  async run(args) {
    const line = splitCommandLine(args);
    if (line.outSource !== undefined) return (await import("./out-source.js")).weaveSources(line, line.outSource);
    return runCommandLine(line, (tsconfigs) => checkWorkspace(tsconfigs, line.options));
  },
};

async function checkWorkspace(tsconfigs: readonly string[], options: WeaverOptions): Promise<boolean> {
  const diagnostics = (await import("../../transformer/hosts/shared/unused-advice.js")).unusedAdviceIn(
    tsconfigs,
    options,
  );
  for (const diagnostic of diagnostics) console.log(formatForStream(diagnostic, { units: [] }, process.stdout));
  return diagnostics.every(({ severity }) => severity !== "error");
}
