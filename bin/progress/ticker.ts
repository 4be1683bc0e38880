// Draws the progress from a thread of its own, because a compiler does not yield while it works.
import { parentPort, workerData } from "node:worker_threads";
import { onOneLine } from "../../transformer/lint/plain-format.js";
import { StatusLine } from "./status-line.js";

export interface TickerData {
  readonly memory: SharedArrayBuffer;
  readonly activity: string;
  readonly columns: number;
}

/** A run that is shorter shows nothing. */
const QUIET_MS = 1000;
const FRAME_MS = 120;
const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";

const data = workerData as TickerData;
const line = new StatusLine(data.memory);
const start = performance.now();
let { activity } = data;

/** A line that wraps cannot be erased. Any character beyond ASCII may take two columns. */
function fitted(text: string): string {
  let room = data.columns - 1;
  return [...text].filter((character) => (room -= character > "~" ? 2 : 1) >= 0).join("");
}

parentPort!.on("message", (next: string) => (activity = next));
setInterval(() => {
  const elapsed = performance.now() - start;
  const frame = FRAMES[Math.floor(elapsed / FRAME_MS) % FRAMES.length]!;
  if (elapsed >= QUIET_MS) line.show(fitted(`${frame} ${Math.floor(elapsed / 1000)}s ${onOneLine(activity)}`));
}, FRAME_MS);
