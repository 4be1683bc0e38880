import path from "node:path";
import { expectInterruption } from "../../transformer/compilers/interruption.js";
import { findSupportedTypeScript, isTs5, loadTs5 } from "../../transformer/compilers/load-typescript.js";
import { levelsFrom } from "../../transformer/compilers/options.js";
import { buildWithTs5, type BuildRequest } from "../../transformer/compilers/ts5/build.js";
import { buildWithTs7 } from "../../transformer/compilers/ts7/build.js";
import { loadTs7 } from "../../transformer/compilers/ts7/program.js";
import { findTsconfig } from "../../transformer/compilers/tsconfig.js";
import { UsageError } from "../../transformer/diagnostics/levels.js";
import { typedPath } from "../../transformer/typed-path.js";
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
  --Xlint LEVEL         Set the lint rules to ignore, warning or error.
  --Xlint RULE=LEVEL    Set one rule. May be repeated.

Other flags, such as --outDir, go to the compiler.
Exits with 0 if there are only warnings, 1 on errors, and 2 on wrong usage.

Example: aspect-weaver weave -p tsconfig.build.json --Xlint adviceDidNotMatch=error`;

export const command: Command = {
  summary: "Compile a project as tsc does, and weave its aspects in",
  help,
  activity: "Compiling",
  run(args) {
    const request = parseRequest(args);
    if (request.watch) expectInterruption();
    const folder = path.dirname(request.projects[0]!);
    const { version, require } = findSupportedTypeScript(folder);
    if (isTs5(version)) return buildWithTs5(loadTs5(folder), request);
    return buildWithTs7(loadTs7(version, require), request);
  },
};

/** No option parser serves here: which of the other flags take a value is for the compiler to know. */
function parseRequest(args: readonly string[]): BuildRequest {
  const pending = args.flatMap((arg) => /^(--(?:project|Xlint|config))=(.*)$/is.exec(arg)?.slice(1) ?? arg);
  const [projects, flags, Xlint]: [string[], string[], string[]] = [[], [], []];
  let [build, watch, showWeaveInfo] = [false, false, false];
  let config: string | undefined;
  const valueOf = (flag: string): string => {
    const value = pending.shift();
    if (value === undefined || value.startsWith("-"))
      throw new UsageError(`${flag} needs a value. See aspect-weaver weave --help.`);
    return value;
  };
  for (let arg = pending.shift(); arg !== undefined; arg = pending.shift()) {
    const flag = arg.toLowerCase();
    if (flag === "-p" || flag === "--project") projects.push(valueOf(arg));
    else if (flag === "-b" || flag === "--build") build = true;
    else if (flag === "-w" || flag === "--watch") watch = true;
    else if (flag === "--showweaveinfo") showWeaveInfo = true;
    else if (flag === "--config") config = path.resolve(typedPath(valueOf(arg)));
    else if (flag === "--xlint") Xlint.push(valueOf(arg));
    else if (build && !arg.startsWith("-") && !isValueOfFlag(flags.at(-1), arg)) projects.push(arg);
    else flags.push(arg);
  }
  if (projects.length > 1 && !build) throw new UsageError("Name one project, or add --build to build several.");
  const options = { showWeaveInfo, Xlint, config };
  // A mistake in a level is reported before anything is compiled.
  levelsFrom(options);
  return {
    projects: projects.length > 0 ? projects.map(findTsconfig) : [findTsconfig(undefined)],
    build,
    watch,
    flags,
    options,
  };
}

/** Under `--build`, the compiler takes few flags that have values. */
function isValueOfFlag(flag: string | undefined, word: string): boolean {
  return (
    word === "true" ||
    word === "false" ||
    /^--(?:locale|generate\w+|watchFile|watchDirectory|fallbackPolling|exclude\w+|\w+Dir)$/i.test(flag ?? "")
  );
}
