// The thread that runs a command.
import nodeModule from "node:module";
import path from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { onOneLine } from "../../transformer/diagnostics/plain-format.js";
import { onActivity } from "../../transformer/progress.js";
import type * as Dispatch from "../dispatch.js";
import { CodeCache } from "./code-cache.js";
import type { Assignment, Message, StreamName } from "./messages.js";

const { args, isTerminal } = workerData as Assignment;

function send(message: Message): void {
  parentPort!.postMessage(message);
}

/** A worker's own streams hold output back until the thread yields, lose its order, and are never terminals. */
function forward(stream: StreamName): void {
  const write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    send({ kind: "output", stream, chunk });
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
  Object.assign(process[stream], { write, isTTY: isTerminal[stream] || undefined });
}

async function withProgress<T>(activity: string | undefined, run: () => T | Promise<T>): Promise<T> {
  if (activity === undefined || !isTerminal.stderr) return run();
  send({ kind: "progress", activity });
  const unsubscribe = onActivity((next) => send({ kind: "progress", activity: onOneLine(next) }));
  try {
    return await run();
  } finally {
    unsubscribe();
    send({ kind: "progress", activity: undefined });
  }
}

forward("stdout");
forward("stderr");

// TypeScript 7 is a Go program, and its processes get this thread's environment. With 100, they collect garbage twice as often.
process.env.GOGC ??= "200";

// From Node 22 on, `tsc` keeps its compiled code between runs in this way.
(nodeModule as { enableCompileCache?: () => unknown }).enableCompileCache?.();

const code = new CodeCache();
const { dispatch } = code.load(path.join(__dirname, "../dispatch.js")) as typeof Dispatch;

void dispatch(args, (command, rest) => withProgress(command.activity, () => command.run(rest))).then((status) => {
  code.save();
  // A watcher that has failed to start may have left listeners, which would keep the thread alive and idle.
  if (status !== undefined) process.exit(status);
});
