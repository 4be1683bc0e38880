export interface Command {
  /** One line, for the list of commands. */
  readonly summary: string;
  readonly help: string;
  /** The progress text that a terminal shows until a more exact one is reported. Without it, no progress is shown. */
  readonly activity?: string;
  /** Those of the arguments that are the command's, if it passes the others on. */
  ownArguments?(args: readonly string[]): readonly string[];
  /** Yields the exit code, or undefined while a watcher runs. Throws a `UsageError` for wrong usage. */
  run(args: readonly string[]): number | undefined | Promise<number | undefined>;
}

/** The command was used rightly, and could not do its work. The message is all that the user needs to see. */
export class CommandFailure extends Error {}
