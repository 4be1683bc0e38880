// The time of one thread of a traced program, without what the tracing itself takes.
import { performance } from "node:perf_hooks";

/** From `performance.now()`, which is cheap to read, to the clock that all threads and the command share. */
const OFFSET_MS = Number(process.hrtime.bigint()) / 1e6 - performance.now();

export class Clock {
  /** Undefined while the program's own code runs. */
  private stoppedAt: number | undefined;
  private costMs = 0;

  /** Returns whether it was running, for {@link restore}. */
  stop(): boolean {
    if (this.stoppedAt !== undefined) return false;
    this.stoppedAt = performance.now();
    return true;
  }

  restore(isRunning: boolean): void {
    if (!isRunning) return void this.stop();
    const { stoppedAt } = this;
    this.stoppedAt = undefined;
    if (stoppedAt !== undefined) this.costMs += performance.now() - stoppedAt;
  }

  /** Runs a part of the program. */
  readonly runningFor = <Result>(step: () => Result): Result => {
    const wasRunning = this.stoppedAt === undefined;
    this.restore(true);
    try {
      return step();
    } finally {
      this.restore(wasRunning);
    }
  };

  /** In milliseconds, without the time that the tracing has taken. */
  now(): number {
    return (this.stoppedAt ?? performance.now()) - this.costMs;
  }

  /** In milliseconds: how long the tracing has taken, up to when the clock was last stopped. */
  cost(): number {
    return this.costMs;
  }

  /** In microseconds: when the clock was stopped, and how much to take off that for a call that is `ahead` of the clock. */
  read(ahead: number): [time: number, cost: number] {
    const microseconds = (ms: number): number => Math.round(ms * 1e5) / 100;
    return [microseconds(OFFSET_MS + this.stoppedAt!), microseconds(this.costMs - ahead)];
  }
}
