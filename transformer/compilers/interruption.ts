// Lets the command line's main thread stop its worker threads on a signal, without leaving a half-written file or a
// running compiler. Outside the command line, as in a bundler, no thread listens, and these functions do nothing extra.
import type { ChildProcess } from "node:child_process";
import { BroadcastChannel, getEnvironmentData, receiveMessageOnPort, setEnvironmentData } from "node:worker_threads";

const NAME = "aspect-weaver interruption";

/** The cells of the shared memory. Each holds 0 or 1. */
const [STOPPING, WRITING, WRITTEN, EXPECTED] = [0, 1, 2, 3];
const CELLS = 4;

/** How long a signal waits for the current write, which on a stalled disk might never end. */
const PATIENCE_MS = 2000;

interface ProcessNews {
  readonly pid: number;
  readonly isRunning: boolean;
}

function sharedCells(): Int32Array | undefined {
  return getEnvironmentData(NAME) as Int32Array | undefined;
}

/** Runs `write` to its end even if a signal arrives. After a signal, it blocks instead until the process ends. */
export function uninterrupted<T>(write: () => T): T {
  const cells = sharedCells();
  if (!cells) return write();
  Atomics.store(cells, WRITING, 1);
  try {
    if (Atomics.load(cells, STOPPING) === 0) {
      Atomics.store(cells, WRITTEN, 1);
      return write();
    }
  } finally {
    Atomics.store(cells, WRITING, 0);
    Atomics.notify(cells, WRITING);
  }
  for (;;) Atomics.wait(cells, STOPPING, 1);
}

/** Says that a signal is the normal way to end this command, as for a watcher, so that no message is printed. */
export function expectInterruption(): void {
  const cells = sharedCells();
  if (cells) Atomics.store(cells, EXPECTED, 1);
}

/** Kills `child` when the command is interrupted. It can be killed at any moment, so it must not write files. */
export function endOnInterruption(child: ChildProcess): void {
  const { pid } = child;
  if (!sharedCells() || pid === undefined) return;
  const tell = (news: ProcessNews): void => {
    const channel = new BroadcastChannel(NAME);
    channel.postMessage(news);
    channel.close();
  };
  tell({ pid, isRunning: true });
  child.once("exit", () => tell({ pid, isRunning: false }));
}

/** The main thread's side. It must be made before the threads that it is to stop. */
export class Interruption {
  private readonly cells = new Int32Array(new SharedArrayBuffer(CELLS * Int32Array.BYTES_PER_ELEMENT));
  private readonly channel = new BroadcastChannel(NAME);
  private readonly running = new Set<number>();

  constructor() {
    setEnvironmentData(NAME, this.cells);
    this.channel.onmessage = (event) => this.note((event as { data: ProcessNews }).data);
    this.channel.unref();
  }

  /** Lets the current write finish and no other begin, and kills the compilers' processes. */
  stopWork(): { hasWritten: boolean; isExpected: boolean } {
    const { cells } = this;
    Atomics.store(cells, STOPPING, 1);
    Atomics.wait(cells, WRITING, 1, PATIENCE_MS);
    this.catchUp();
    this.running.forEach(kill);
    return { hasWritten: Atomics.load(cells, WRITTEN) === 1, isExpected: Atomics.load(cells, EXPECTED) === 1 };
  }

  private note({ pid, isRunning }: ProcessNews): void {
    if (isRunning) this.running.add(pid);
    else this.running.delete(pid);
  }

  private catchUp(): void {
    // The typings allow only a port here.
    const receive = (): ProcessNews | undefined => receiveMessageOnPort(this.channel as never)?.message as ProcessNews;
    for (let news = receive(); news; news = receive()) this.note(news);
  }
}

function kill(pid: number): void {
  try {
    process.kill(pid, "SIGKILL");
  } catch {
    // It has just ended by itself.
  }
}
