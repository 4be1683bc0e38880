// The last line of the terminal, which two threads take turns to write.
import { writeSync } from "node:fs";

const STDERR = 2;
const ERASE = "\r\x1b[K";

/** The cells of the shared memory. */
const [LOCK, STATE] = [0, 1];
/** `HELD` keeps the status away, from an unfinished line of other output or for good. */
const [BLANK, SHOWN, HELD] = [0, 1, 2];

export class StatusLine {
  private readonly cells: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT)) {
    this.cells = new Int32Array(memory);
  }

  show(text: string): void {
    this.exclusively(() => {
      if (this.cells[STATE] === HELD) return;
      writeSync(STDERR, ERASE + text);
      this.cells[STATE] = SHOWN;
    });
  }

  /** Erases the status, and shows none until `release`. */
  hold(): void {
    this.exclusively(() => {
      if (this.cells[STATE] === SHOWN) writeSync(STDERR, ERASE);
      this.cells[STATE] = HELD;
    });
  }

  release(): void {
    this.exclusively(() => (this.cells[STATE] = BLANK));
  }

  private exclusively(write: () => void): void {
    while (Atomics.compareExchange(this.cells, LOCK, 0, 1) !== 0) Atomics.wait(this.cells, LOCK, 1);
    try {
      write();
    } catch {
      // A terminal that is busy or gone must not fail the build.
    } finally {
      Atomics.store(this.cells, LOCK, 0);
      Atomics.notify(this.cells, LOCK);
    }
  }
}
