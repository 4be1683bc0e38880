// A call's own time: that in which its own code runs, and that in which it waits for something other than a traced call.
//
// Calls overlap, so the start and the end of each do not show this. A caller may work while its generator is suspended,
// or while an async callee waits.
//
// The clock leaves out the time that tracing takes. But a timer or a server does not wait for the tracing, so a call that is
// waiting for one meanwhile gets that time back.
import { createHook, executionAsyncResource } from "node:async_hooks";
import { performance } from "node:perf_hooks";
import { isPromise } from "node:util/types";
import type { Clock } from "./clock.js";

/** One call that is being traced. Times are in milliseconds. */
export interface Frame {
  readonly id: string;
  /** Undefined once it has ended. */
  caller: Frame | undefined;
  own: number;
  /** How far this call's time is ahead of the clock, for the tracing that ran while it, a caller or a callee waited. */
  ahead: number;
  /** Its promise is pending. Not so between the steps of a generator. */
  isWaiting: boolean;
  hasEnded: boolean;
  /** How many of its callees are waiting. */
  waitingCallees: number;
  /** The idle time of the thread and the cost of the tracing, as of when `own` was last brought up to date. */
  idleSince: number;
  costSince: number;
}

/** The event whose callback is running, with the promises that this settles. */
interface Event {
  /** The call that asked for it, unless that had ended when it came. */
  readonly frame: Frame | undefined;
  /** For a timer: when it is due, in that call's time. */
  readonly dueAt: number | undefined;
}

/** The event loop also counts as idle while it only looks for events that have already come. */
const SHORTEST_SLEEP_MS = 0.2;

export class Frames {
  /** The call in whose context the running code was started. That call may have ended. */
  current: Frame | undefined;
  /** The time in which no traced call's code has run. */
  private idle = 0;
  private since: number;
  private event: Event | undefined;
  /** How long the event loop has slept in all. */
  private slept = 0;
  /** The cost of the tracing when it last slept. No event was held up by the tracing until then. */
  private costAtSleep = 0;
  private readonly ofResources = new WeakMap<object, Frame>();
  private readonly dueTimes = new WeakMap<object, number>();
  private readonly interrupted: (Frame | undefined)[] = [];

  constructor(private readonly clock: Clock) {
    this.since = clock.now();
    createHook({
      init: (_id, type, _trigger, resource: object) => this.noteResource(type, resource),
      before: () => this.enter(executionAsyncResource()),
      after: () => this.switchTo(this.interrupted.pop()),
    }).enable();
  }

  start(id: string): Frame {
    const { current: caller, idle: idleSince } = this;
    return {
      id,
      caller,
      own: 0,
      ahead: caller?.ahead ?? 0,
      isWaiting: false,
      hasEnded: false,
      waitingCallees: 0,
      idleSince,
      costSince: this.clock.cost(),
    };
  }

  /** Returns the frame that was current. */
  switchTo(frame: Frame | undefined): Frame | undefined {
    const { current } = this;
    if (frame === current) return current;
    this.charge();
    if (current) current.costSince = this.clock.cost();
    if (frame) this.addWait(frame);
    this.current = frame;
    return current;
  }

  setWaiting(frame: Frame, isWaiting: boolean): void {
    if (frame.isWaiting === isWaiting || frame.hasEnded) return;
    this.charge();
    this.addWait(frame);
    frame.isWaiting = isWaiting;
    const { caller } = frame;
    if (!caller) return;
    this.addWait(caller);
    caller.waitingCallees += isWaiting ? 1 : -1;
    caller.ahead = Math.max(caller.ahead, frame.ahead);
  }

  end(frame: Frame): void {
    this.setWaiting(frame, false);
    if (this.current === frame) this.charge();
    frame.hasEnded = true;
    // Calls that each start the next would otherwise form a chain without end.
    frame.caller = undefined;
  }

  private noteResource(type: string, resource: object): void {
    const { current } = this;
    if (!current) return;
    this.ofResources.set(resource, current);
    // Node has no public way to read a timer's delay.
    const delay = type === "Timeout" ? (resource as { _idleTimeout?: number })._idleTimeout : undefined;
    if (delay !== undefined) this.dueTimes.set(resource, this.clock.now() + current.ahead + delay);
  }

  private enter(resource: object): void {
    const frame = this.ofResources.get(resource);
    if (!isPromise(resource)) this.noteEvent(resource, frame);
    this.interrupted.push(this.switchTo(frame));
  }

  private noteEvent(resource: object, frame: Frame | undefined): void {
    this.event = { frame: frame?.hasEnded ? undefined : frame, dueAt: this.dueTimes.get(resource) };
    // The time holds only for the first round of an interval.
    this.dueTimes.delete(resource);
    const slept = performance.nodeTiming.idleTime;
    if (slept - this.slept > SHORTEST_SLEEP_MS) this.costAtSleep = this.clock.cost();
    this.slept = slept;
  }

  /** Gives the time since the last switch to whatever has run. */
  private charge(): void {
    const { current } = this;
    const now = this.clock.now();
    if (current && !current.hasEnded) current.own += now - this.since;
    else this.idle += now - this.since;
    this.since = now;
  }

  private addWait(frame: Frame): void {
    if (frame.isWaiting && frame.waitingCallees === 0) {
      const regained = this.costWithinWait(frame);
      frame.ahead += regained;
      frame.own += this.idle - frame.idleSince + regained;
    }
    frame.idleSince = this.idle;
    frame.costSince = this.clock.cost();
  }

  /** The part of the tracing since a call began to wait that has not made the wait any longer. */
  private costWithinWait(frame: Frame): number {
    const { frame: asker, dueAt } = this.event ?? {};
    // Another call ends the wait, and its tracing has held that up. A caller only lends what it has opened, such as a socket.
    if (asker && !isWithin(frame, asker)) return 0;
    const cost = this.clock.cost() - frame.costSince;
    const isOwnTimer = asker === frame && dueAt !== undefined;
    const within = isOwnTimer ? dueAt - frame.ahead - this.clock.now() : this.costAtSleep - frame.costSince;
    return Math.max(0, Math.min(within, cost));
  }
}

function isWithin(frame: Frame, outer: Frame): boolean {
  for (let each: Frame | undefined = frame; each; each = each.caller) if (each === outer) return true;
  return false;
}
