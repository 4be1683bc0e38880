// The arguments of `weave`. This file takes out the weaver's flags, and those that decide which project, and so which
// installed compiler, is meant. The compiler parses all the others.
import path from "node:path";
import { UsageError } from "../diagnostics/levels.js";
import { contentOf, decode } from "../files.js";
import { typedPath } from "../typed-path.js";
import { flagName } from "./flag-names.js";
import { levelsFrom } from "../project/finding/options.js";
import type { WeaverOptions } from "../project/finding/weaver-options.js";

export interface CommandLine {
  readonly build: boolean;
  /** The values of `--project`. */
  readonly projects: readonly string[];
  /** For the compiler, as they were typed. Under `--build` they can name further projects. */
  readonly flags: readonly string[];
  readonly options: WeaverOptions;
  /** The folder for woven sources. */
  readonly outSource?: string | undefined;
}

/** Unlike `tsc`, this takes `--build` in any place, `--project` beside it, and `--project=PATH`. */
export function splitCommandLine(args: readonly string[]): CommandLine {
  const pending = expandResponseFiles(args, []).flatMap(
    (arg) => /^(--(?:project|Xlint|config|outSource))=(.*)$/is.exec(arg)?.slice(1) ?? arg,
  );
  const [projects, flags, Xlint]: [string[], string[], string[]] = [[], [], []];
  let [build, showWeaveInfo] = [false, false];
  let config: string | undefined;
  let outSource: string | undefined;
  const valueOf = (flag: string): string => {
    const value = pending.shift();
    if (value === undefined || value.startsWith("-"))
      throw new UsageError(`${flag} needs a value. See aspect-weaver weave --help.`);
    return value;
  };
  for (let arg = pending.shift(); arg !== undefined; arg = pending.shift()) {
    const name = flagName(arg);
    if (name === "p" || name === "project") projects.push(valueOf(arg));
    else if (name === "b" || name === "build") build = true;
    else if (name === "showweaveinfo") showWeaveInfo = true;
    else if (name === "config") config = path.resolve(typedPath(valueOf(arg)));
    else if (name === "outsource") outSource = path.resolve(typedPath(valueOf(arg)));
    else if (name === "xlint") Xlint.push(valueOf(arg));
    else flags.push(arg);
  }
  const options = { showWeaveInfo, Xlint, config };
  // A mistake in a level is reported before anything is compiled.
  levelsFrom(options);
  return { build, projects: build ? projects : projects.slice(-1), flags, options, outSource };
}

/**
 * Replaces `@args.txt` with the words in that file, which may name the project. Where there is no such file, as for
 * `--types @scope/name`, or a quote in it is not closed, the argument is left for the compiler to judge.
 */
function expandResponseFiles(args: readonly string[], trail: readonly string[]): string[] {
  return args.flatMap((arg) => {
    const content = arg.startsWith("@") ? contentOf(typedPath(arg.slice(1))) : undefined;
    if (!content) return arg;
    if (trail.includes(arg)) throw new UsageError(`The response file ${arg} includes itself. Remove ${arg} from it.`);
    const words = [...decode(content).matchAll(/"([^"]*)"|\S+/g)].map(([bare, quoted]) => quoted ?? bare);
    return words.some((word) => word.startsWith('"')) ? arg : expandResponseFiles(words, [...trail, arg]);
  });
}
