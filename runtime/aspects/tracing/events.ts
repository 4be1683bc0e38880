// The event that the event loop is handling, and what is known of when it came.
import { performance } from "node:perf_hooks";
import { isPromise } from "node:util/types";
import type { Clock } from "./clock.js";

/** The event loop also counts as idle while it only looks for events that have already come. */
const SHORTEST_SLEEP_MS = 0.2;

/** Times are in milliseconds. */
export interface Event<Asker> {
  /** Whoever asked for it. */
  readonly asker: Asker | undefined;
  /** For a timer: when it was due, in the time of whoever set it. */
  readonly dueAt: number | undefined;
  /** How long the tracing had taken when the event was handled. */
  readonly cost: number;
  /** The same when the event loop last slept. The tracing until then has not held the event up. */
  readonly costAtSleep: number;
}

export class Events<Asker> {
  current: Event<Asker> = { asker: undefined, dueAt: undefined, cost: 0, costAtSleep: 0 };
  private slept = performance.nodeTiming.idleTime;
  private readonly dueTimes = new WeakMap<object, number>();
  /** The callbacks that, like those of promises, belong to the event in which they were queued. */
  private readonly ticks = new WeakSet<object>();

  constructor(private readonly clock: Clock) {}

  /** Takes each new resource of `async_hooks`. `ahead` is how far its maker's time is ahead of the clock. */
  add(type: string, resource: object, ahead: number): void {
    if (type === "TickObject" || type === "Microtask") this.ticks.add(resource);
    if (type !== "Timeout" && type !== "Immediate") return;
    // Node has no public way to read a timer's delay.
    const { _idleTimeout: delay = 0 } = resource as { _idleTimeout?: number };
    this.dueTimes.set(resource, this.clock.now() + ahead + delay);
  }

  isTick(resource: object): boolean {
    return this.ticks.has(resource);
  }

  /** Takes each resource whose callback is about to run. */
  enter(resource: object, asker: Asker | undefined): void {
    if (isPromise(resource) || this.isTick(resource)) return;
    const cost = this.clock.cost();
    const slept = performance.nodeTiming.idleTime;
    const costAtSleep = slept - this.slept > SHORTEST_SLEEP_MS ? cost : this.current.costAtSleep;
    this.current = { asker, dueAt: this.dueTimes.get(resource), cost, costAtSleep };
    this.slept = slept;
    // The time holds only for the first round of an interval.
    this.dueTimes.delete(resource);
  }
}
