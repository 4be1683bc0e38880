// Adds up the calls of each join point.
import { duration, escaped, isLowerBound, type Call, type Output } from "./calls.js";

interface Sum {
  readonly name: string;
  readonly place: string;
  calls: number;
  errors: number;
  total: number;
  own: number;
  unknown: number;
}

/** The program tells a call's own time when that ends. For one that never does, it is the time without a traced callee. */
interface Clock {
  readonly sum: Sum;
  /** It is inside another call of the same join point, whose total covers it. */
  readonly isRecursive: boolean;
  running: number;
  since: number;
  withoutCallee: number;
}

export class Summary implements Output {
  private readonly sums = new Map<string, Sum>();
  private readonly clocks = new WeakMap<Call, Clock>();

  constructor(private readonly write: (text: string) => void) {}

  started(call: Call): void {
    const { name, place, parent, netStart: start } = call;
    const key = `${name} ${place}`;
    const sum =
      this.sums.get(key) ??
      this.sums.set(key, { name, place, calls: 0, errors: 0, total: 0, own: 0, unknown: 0 }).get(key)!;
    let same = parent;
    while (same && (same.name !== name || same.place !== place)) same = same.parent;
    sum.calls++;
    this.clocks.set(call, { sum, isRecursive: same !== undefined, running: 0, since: start, withoutCallee: 0 });
    const caller = parent && this.clocks.get(parent);
    if (caller && caller.running++ === 0) caller.withoutCallee += start - caller.since;
  }

  ended(call: Call, _: number, time: number): void {
    const { sum, isRecursive, running, since, withoutCallee } = this.clocks.get(call)!;
    this.clocks.delete(call);
    sum.own += call.outcome?.ownTime ?? withoutCallee + (running === 0 ? time - since : 0);
    sum.unknown += call.outcome?.unknownTime ?? 0;
    if (!isRecursive) sum.total += time - call.netStart;
    if (call.outcome?.hasThrown) sum.errors++;
    const caller = call.parent && this.clocks.get(call.parent);
    if (caller && --caller.running === 0) caller.since = time;
  }

  close(): void {
    const rows = [...this.sums.values()]
      .sort((a, b) => b.own - a.own)
      .map(({ calls, errors, total, own, name, place }) => [
        `${calls}`,
        `${errors}`,
        duration(total),
        duration(own),
        escaped(`${name} (${place})`),
      ]);
    const line = (cells: readonly string[]): string =>
      `${cells
        .slice(0, -1)
        .map((cell) => cell.padStart(9))
        .join(" ")}  ${cells.at(-1)}\n`;
    this.write([["calls", "errors", "total", "own", "join point"], ...rows].map(line).join(""));
    for (const { name, own, unknown } of this.sums.values()) {
      if (!isLowerBound(own, unknown)) continue;
      this.write(
        `${escaped(name)} may have waited up to ${duration(unknown)} longer, while the tracing of other calls kept ` +
          "the thread busy. To time it, trace fewer functions.\n",
      );
    }
  }
}
