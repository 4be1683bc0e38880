// The events of a traced program, as calls that start and end.

/** In microseconds: the time, and how much of it the thread has spent on tracing so far. */
type Moment = [time: number, cost: number];

/** One line from `runtime/aspects/tracer.ts`. An id starts with its thread's, and a dot. */
export type TraceEvent =
  | [kind: "start", id: string, at: Moment, parent: string | null, name: string, place: string, args: string[]]
  | [kind: "return" | "throw", id: string, at: Moment, value: string, ownTime: number, unknownTime: number];

export interface Call {
  readonly name: string;
  readonly place: string;
  readonly args: readonly string[];
  readonly start: number;
  /** The same, less the cost of tracing. Such times compare only within one thread. */
  readonly netStart: number;
  /** Undefined at the top, and once the caller has ended. */
  parent: Call | undefined;
  outcome?: Outcome;
}

interface Outcome {
  readonly netEnd: number;
  readonly ownTime: number;
  /** How much longer its waits may have taken, since what they waited for came while the thread was busy with tracing. */
  readonly unknownTime: number;
  readonly hasThrown: boolean;
  readonly value: string;
}

/** Whether a time may be too short by enough to mislead: by more than a tenth, and more than 10 ms. */
export function isLowerBound(time: number, unknownTime: number): boolean {
  return unknownTime > Math.max(time / 10, 10_000);
}

/** What is made of the calls: a tree, a summary or a file. */
export interface Output {
  started(call: Call): void;
  /** Without an outcome, the call was still running when the program ended, or is no longer followed. */
  ended(call: Call, time: number, netTime: number): void;
  close(): void;
}

/** A call may never end, as when its promise never settles. Past this many, the oldest is given up. */
const MOST_RUNNING = 10_000;

export class Calls {
  private readonly running = new Map<string, Call>();
  /** The latest of each thread. */
  private readonly costs = new Map<number, number>();
  private time = 0;

  constructor(private readonly outputs: readonly Output[]) {}

  take(event: TraceEvent): void {
    const [, id, [time, cost]] = event;
    this.costs.set(parseInt(id), cost);
    this.time = Math.max(this.time, time);
    if (event[0] !== "start") {
      const call = this.running.get(id);
      const [kind, , , value, ownTime, unknownTime] = event;
      if (call) call.outcome = { netEnd: time - cost, ownTime, unknownTime, hasThrown: kind === "throw", value };
      return this.end(id, time);
    }
    if (this.running.size >= MOST_RUNNING) this.end(this.running.keys().next().value!, time);
    const [, , , parent, name, place, args] = event;
    const call: Call = {
      name,
      place,
      args,
      start: time,
      netStart: time - cost,
      parent: this.running.get(parent ?? ""),
    };
    this.running.set(id, call);
    for (const output of this.outputs) output.started(call);
  }

  close(): void {
    const time = Math.max(this.time, now());
    for (const id of [...this.running.keys()].reverse()) this.end(id, time);
    for (const output of this.outputs) output.close();
  }

  private end(id: string, time: number): void {
    const call = this.running.get(id);
    if (!call) return;
    this.running.delete(id);
    const netTime = Math.max(call.netStart, time - this.costs.get(parseInt(id))!);
    for (const output of this.outputs) output.ended(call, time, netTime);
    // Calls that each start the next would otherwise form a chain without end.
    call.parent = undefined;
  }
}

/** In microseconds, on the clock of the events. */
export function now(): number {
  return Number(process.hrtime.bigint() / 1000n);
}

export function duration(microseconds: number): string {
  const ms = microseconds / 1000;
  return ms < 1000 ? `${ms.toFixed(ms < 10 ? 2 : ms < 100 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

/** Escapes what a terminal would obey, or what would turn the text around. */
export function escaped(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
