import { describeFailure } from "../transformer/diagnostics/fault.js";
import { UsageError } from "../transformer/diagnostics/levels.js";
import { didYouMean } from "../transformer/diagnostics/spelling.js";
import { version } from "../transformer/version.js";
import { CommandFailure, type Command } from "./command.js";

type Run = (command: Command, args: readonly string[]) => Promise<number | undefined>;

/** Each is loaded when it is needed, so that no command waits for another's libraries. */
const commands = new Map<string, () => Promise<{ command: Command }>>([
  ["weave", () => import("./commands/weave.js")],
  ["lint", () => import("./commands/lint.js")],
  ["match", () => import("./commands/match.js")],
  ["explain", () => import("./commands/explain.js")],
  ["diff", () => import("./commands/diff.js")],
  ["report", () => import("./commands/report.js")],
  ["trace", () => import("./commands/trace.js")],
  ["lsp", () => import("./commands/lsp.js")],
  ["init", () => import("./commands/init.js")],
]);

async function overview(): Promise<string> {
  const rows = await Promise.all(
    [...commands].map(async ([name, load]) => `  ${name.padEnd(10)}${(await load()).command.summary}`),
  );
  return `Usage: aspect-weaver COMMAND [options]

${rows.join("\n")}

For a command's options: aspect-weaver COMMAND --help`;
}

async function main([name, ...args]: readonly string[], run: Run): Promise<number | undefined> {
  const isHelp = (arg: string): boolean => arg === "--help" || arg === "-h";
  if (name === undefined) throw new UsageError(`Name a command.\n\n${await overview()}`);
  if (isHelp(name) || name === "--version") {
    console.log(isHelp(name) ? await overview() : version());
    return 0;
  }
  const load = commands.get(name);
  if (!load)
    throw new UsageError(
      `"${name}" is not a command. ${didYouMean(name, commands.keys()) ?? "See aspect-weaver --help."}`,
    );
  const { command } = await load();
  if (!(command.ownArguments?.(args) ?? args).some(isHelp)) return run(command, args);
  console.log(command.help);
  return 0;
}

/**
 * Finds the command that the arguments name, and passes it to `run`. Returns the exit code, or undefined while a
 * watcher runs.
 */
export async function dispatch(args: readonly string[], run: Run): Promise<number | undefined> {
  try {
    return await main(args, run);
  } catch (error) {
    console.error(error instanceof CommandFailure ? `aspect-weaver: ${error.message}` : describeFailure(error));
    return error instanceof UsageError ? 2 : 1;
  }
}
