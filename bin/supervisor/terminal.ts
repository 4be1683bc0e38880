// A command's output, and below it a line of progress that is gone when the command ends.
import type { StreamName } from "./messages.js";

const ERASE = "\r\x1b[K";

/** No progress is shown until the command has run for this long. */
const QUIET_MS = 1000;
const FRAME_MS = 120;
const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";

export class Terminal {
  private readonly canErase = process.stderr.isTTY === true && process.env.TERM !== "dumb";
  private activity = "";
  private timer: NodeJS.Timeout | undefined;
  private isShown = false;
  /** Progress is drawn only at the start of a line, or erasing it would also erase unfinished output. */
  private isAtLineStart = true;

  write(stream: StreamName, chunk: string | Uint8Array): void {
    this.erase();
    process[stream].write(chunk);
    if (process[stream].isTTY && chunk.length > 0) this.isAtLineStart = ["\n", 10].includes(chunk.at(-1)!);
  }

  /** Without an activity, the progress is over. */
  showProgress(activity: string | undefined): void {
    if (activity === undefined) {
      clearInterval(this.timer);
      this.erase();
    } else if (this.canErase) {
      this.activity = activity;
      this.timer ??= setInterval(() => this.draw(performance.now()), FRAME_MS);
    }
  }

  /** Prints a final message on a line of its own, in place of the `^C` that the terminal has echoed. */
  close(words: string, then: () => void): void {
    clearInterval(this.timer);
    const start = !this.isAtLineStart ? "\n" : this.canErase ? ERASE : "";
    // Ctrl-C also ends the rest of a pipeline, which may have been the reader.
    process.stderr.on("error", () => {}).write(start + words, then);
  }

  private draw(elapsed: number): void {
    if (elapsed < QUIET_MS || !this.isAtLineStart) return;
    const frame = FRAMES[Math.floor(elapsed / FRAME_MS) % FRAMES.length]!;
    process.stderr.write(ERASE + fitted(`${frame} ${Math.floor(elapsed / 1000)}s ${this.activity}`));
    this.isShown = true;
  }

  private erase(): void {
    if (this.isShown) process.stderr.write(ERASE);
    this.isShown = false;
  }
}

/** A line that wraps cannot be erased. Any character beyond ASCII may take two columns. */
function fitted(text: string): string {
  let room = (process.stderr.columns || 80) - 1;
  return [...text].filter((character) => (room -= character > "~" ? 2 : 1) >= 0).join("");
}
