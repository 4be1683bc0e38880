// What the thread that runs a command says to the main thread, which owns the terminal and hears the signals.

export type StreamName = "stdout" | "stderr";

export interface Assignment {
  readonly args: readonly string[];
  readonly isTerminal: Readonly<Record<StreamName, boolean>>;
}

export type Message =
  | { readonly kind: "output"; readonly stream: StreamName; readonly chunk: string | Uint8Array }
  /** Without an activity, the progress is over. */
  | { readonly kind: "progress"; readonly activity: string | undefined };
