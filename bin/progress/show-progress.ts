import path from "node:path";
import { Worker } from "node:worker_threads";
import { onActivity } from "../../transformer/progress.js";
import { StatusLine } from "./status-line.js";
import type { TickerData } from "./ticker.js";

/** Shows what a long run is doing, if stderr is a terminal. The line is gone when the run ends. */
export async function withProgress<T>(activity: string | undefined, run: () => T | Promise<T>): Promise<T> {
  if (activity === undefined || !process.stderr.isTTY || process.env.TERM === "dumb") return run();
  const line = new StatusLine();
  const workerData: TickerData = { memory: line.memory, activity, columns: process.stderr.columns || 80 };
  const ticker = new Worker(path.join(__dirname, "ticker.js"), { workerData, execArgv: [] });
  // Where no thread can be started, the work goes on without progress.
  ticker.on("error", () => {}).unref();
  const undo = [
    onActivity((next) => ticker.postMessage(next)),
    makeRoomFor(process.stdout, line),
    makeRoomFor(process.stderr, line),
  ];
  try {
    return await run();
  } finally {
    for (const step of undo) step();
    line.hold();
    void ticker.terminate();
  }
}

/** The compiler prints for itself, so the stream is the one place where all output can be seen coming. */
function makeRoomFor(stream: NodeJS.WriteStream, line: StatusLine): () => void {
  const write = stream.write.bind(stream);
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    line.hold();
    const result = write(chunk, ...(rest as []));
    if (String(chunk).endsWith("\n")) line.release();
    return result;
  };
  return () => (stream.write = write);
}
