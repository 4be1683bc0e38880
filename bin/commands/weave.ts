import { runCommandLine } from "../../transformer/compilers/driver.js";
import { XLINT_HELP } from "../arguments.js";
import type { Command } from "../command.js";

const help = `Usage: aspect-weaver weave [-p PROJECT] [options] [compiler flags]
       aspect-weaver weave --build [PROJECT...] [options] [compiler flags]

Compiles a project as tsc does, and weaves its aspects in.

  -p, --project PATH    A tsconfig file, or its folder. By default the nearest tsconfig.json.
  -w, --watch           Build again when a file changes.
  -b, --build           Build referenced projects too, as tsc --build does.
  --noEmit              Check and warn, but write nothing.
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
  run: runCommandLine,
};
