// The main thread. A compiler does not yield while it works, and Node delivers signals only to a main thread that does.
// So the command runs in a worker, and this thread prints for it, shows its progress, and ends it on a signal.
import { constants } from "node:os";
import path from "node:path";
import { inspect } from "node:util";
import { Worker } from "node:worker_threads";
import { isWatchFlag } from "../../transformer/compilers/flag-names.js";
import { Interruption } from "../../transformer/compilers/interruption.js";
import type { Assignment, Message } from "./messages.js";
import { Terminal } from "./terminal.js";

/**
 * Most of what a rebuild allocates is dead when it ends. With less room, the collector copies it several times before.
 * The room raises the peak memory by over 100 MB, so a command that builds only once does not get it.
 */
const YOUNG_GENERATION_MB = 192;

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
type Signal = (typeof SIGNALS)[number];

export function supervise(args: readonly string[]): void {
  new Supervisor().start(args);
}

class Supervisor {
  private readonly interruption = new Interruption();
  private readonly terminal = new Terminal();
  private isOver = false;

  start(args: readonly string[]): void {
    for (const signal of SIGNALS) process.on(signal, this.interrupt);
    process.stdout.on("error", (error: Error) => this.loseOutput(error));
    const isTerminal = { stdout: process.stdout.isTTY === true, stderr: process.stderr.isTTY === true };
    const workerData: Assignment = { args, isTerminal };
    const readsInput = args[0] === "lsp";
    const rebuilds = readsInput || args.some(isWatchFlag);
    const worker = new Worker(path.join(__dirname, "command-thread.js"), {
      workerData,
      stdin: readsInput,
      resourceLimits: rebuilds ? { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB } : {},
    })
      .on("message", (message: Message) => this.afterSignals(() => this.show(message)))
      .on("error", (error) => this.afterSignals(() => this.crash(error)))
      .on("exit", (code) => this.afterSignals(() => this.finish(code)));
    if (!readsInput) return;
    process.stdin.pipe(worker.stdin!);
    worker.on("exit", () => process.stdin.destroy());
  }

  /**
   * Ctrl-C reaches the process of TypeScript 7 too, and the worker's complaint about that can overtake the signal.
   * Node checks for signals between two turns of the event loop, so this waits for two.
   */
  private afterSignals(react: () => void): void {
    setImmediate(() => setImmediate(() => this.isOver || react()));
  }

  private show(message: Message): void {
    if (message.kind === "output") this.terminal.write(message.stream, message.chunk);
    else this.terminal.showProgress(message.activity);
  }

  private readonly interrupt = (signal: Signal): void => {
    const { hasWritten, isExpected } = this.stop();
    const state = hasWritten ? "The output may be incomplete, so run the command again." : "No file was written.";
    this.terminal.close(isExpected ? "" : `aspect-weaver: Interrupted by ${signal}. ${state}\n`, () => endBy(signal));
  };

  /** A reader such as `head` may leave early. Any other failure means that output was lost. */
  private loseOutput({ code, message }: NodeJS.ErrnoException): void {
    if (code !== "EPIPE") this.fail(`aspect-weaver: Cannot write the output: ${message}`);
  }

  private crash(error: unknown): void {
    const isOutOfMemory = (error as NodeJS.ErrnoException | undefined)?.code === "ERR_WORKER_OUT_OF_MEMORY";
    this.fail(isOutOfMemory ? OUT_OF_MEMORY : (error instanceof Error && error.stack) || inspect(error));
  }

  private fail(words: string): void {
    this.stop();
    this.terminal.close(`${words}\n`, () => process.exit(1));
  }

  private finish(code: number): void {
    this.stop();
    this.terminal.showProgress(undefined);
    process.exitCode = code;
  }

  /** Stops the command. From here on, a signal ends the process at once. */
  private stop(): ReturnType<Interruption["stopWork"]> {
    this.isOver = true;
    for (const signal of SIGNALS) process.off(signal, this.interrupt);
    return this.interruption.stopWork();
  }
}

const OUT_OF_MEMORY = "aspect-weaver: Out of memory. Allow more, as with NODE_OPTIONS=--max-old-space-size=8192";

/** Ends the process by the signal itself, since only then does a shell stop its script. */
function endBy(signal: Signal): void {
  if (process.platform !== "win32") process.kill(process.pid, signal);
  // On Windows, and as the first process of a container, a process cannot end itself by a signal.
  process.exit(128 + constants.signals[signal]);
}
