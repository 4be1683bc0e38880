// This file imports nothing, so that the package's public types do not lead into the weaver's own.

/** What every host accepts: the plugin's entry in a tsconfig, the transformer's second argument, the flags. */
export interface WeaverOptions {
  /** Prints each join point with its advice. */
  readonly showWeaveInfo?: boolean | undefined;
  /** Lint levels, each `LEVEL` or `RULE=LEVEL`. */
  readonly Xlint?: string | readonly string[] | undefined;
  /** The config to read in place of `weaver.config.json`: absolute, or from the folder of the tsconfig. */
  readonly config?: string | undefined;
}
