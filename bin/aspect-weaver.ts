#!/usr/bin/env node
import { readFileSync } from "node:fs";
import path from "node:path";
import { UsageError } from "../transformer/lint/levels.js";
import { didYouMean } from "../transformer/lint/spelling.js";
import type { Command } from "./command.js";

/** Each is loaded when it is needed, so that no command waits for another's libraries. */
const commands = new Map<string, () => Promise<{ command: Command }>>([["weave", () => import("./weave.js")]]);

async function overview(): Promise<string> {
  const rows = await Promise.all(
    [...commands].map(async ([name, load]) => `  ${name.padEnd(10)}${(await load()).command.summary}`),
  );
  return [
    "Usage: aspect-weaver COMMAND [options]",
    "",
    ...rows,
    "",
    "For a command's options: aspect-weaver COMMAND --help",
  ].join("\n");
}

function version(): string {
  return (JSON.parse(readFileSync(path.join(__dirname, "../../package.json"), "utf8")) as { version: string }).version;
}

async function main([name, ...args]: readonly string[]): Promise<number | undefined> {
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
  if (!args.some(isHelp)) return command.run(args);
  console.log(command.help);
  return 0;
}

main(process.argv.slice(2)).then(
  (code) => void (process.exitCode = code),
  (error: unknown) => {
    console.error(error instanceof UsageError ? `aspect-weaver: ${error.message}` : error);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  },
);
