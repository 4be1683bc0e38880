export interface Command {
  /** One line, for the list of commands. */
  readonly summary: string;
  readonly help: string;
  /** Yields the exit code, or undefined while a watcher runs. Throws a `UsageError` for wrong usage. */
  run(args: readonly string[]): number | undefined | Promise<number | undefined>;
}
