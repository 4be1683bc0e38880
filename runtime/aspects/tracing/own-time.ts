// A call's own time: that in which its own code runs, and that in which it waits for something other than a traced call.
//
// Calls overlap, so the start and the end of each do not show this. A caller may work while its generator is suspended,
// or while an async callee waits.
//
// The clock leaves out the time that tracing takes. But a timer or a server does not wait for the tracing, so a call that is
// waiting for one meanwhile gets that time back.
import { createHook, executionAsyncResource } from "node:async_hooks";
import type { Clock } from "./clock.js";
import { Events } from "./events.js";

/** One call that is being traced. Times are in milliseconds. */
export interface Frame {
  readonly id: string;
  /** Undefined once it has ended. */
  caller: Frame | undefined;
  own: number;
  /** How far this call's time is ahead of the clock, for the tracing that ran while it, a caller or a callee waited. */
  ahead: number;
  /** How much longer its own waits may have taken. What it waited for came at an unknown time, while the tracing ran. */
  unknown: number;
  /** Its promise is pending. Not so between the steps of a generator. */
  isWaiting: boolean;
  hasEnded: boolean;
  /** How many of its callees are waiting. */
  waitingCallees: number;
  /** How long it has waited beside them since one last went on. If it ends before them, it has not been waiting for them. */
  besideCallees: number;
  /** The idle time of the thread and the cost of the tracing, as of when `own` was last brought up to date. */
  idleSince: number;
  costSince: number;
}

export class Frames {
  /** The call in whose context the running code was started. That call may have ended. */
  current: Frame | undefined;
  /** The time in which no traced call's code has run. */
  private idle = 0;
  private since: number;
  private readonly events: Events<Frame>;
  private readonly ofResources = new WeakMap<object, Frame>();
  /** For each callback that is running: what to do when it has ended. */
  private readonly exits: (() => void)[] = [];

  constructor(private readonly clock: Clock) {
    this.since = clock.now();
    this.events = new Events(clock);
    createHook({
      init: (_id, type, _trigger, resource: object) => this.noteResource(type, resource),
      before: () => this.enter(executionAsyncResource()),
      after: () => this.leave(),
    }).enable();
  }

  start(id: string): Frame {
    const { current: caller, idle: idleSince } = this;
    return {
      id,
      caller,
      own: 0,
      ahead: caller?.ahead ?? 0,
      unknown: 0,
      isWaiting: false,
      hasEnded: false,
      waitingCallees: 0,
      besideCallees: 0,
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
    if (!isWaiting) caller.besideCallees = 0;
    caller.ahead = Math.max(caller.ahead, frame.ahead);
  }

  end(frame: Frame): void {
    this.setWaiting(frame, false);
    if (this.current === frame) this.charge();
    frame.own += frame.besideCallees;
    frame.hasEnded = true;
    // Calls that each start the next would otherwise form a chain without end.
    frame.caller = undefined;
  }

  private noteResource(type: string, resource: object): void {
    const { current } = this;
    if (current) this.ofResources.set(resource, current);
    this.events.add(type, resource, current?.ahead ?? 0);
  }

  private enter(resource: object): void {
    const frame = this.ofResources.get(resource);
    this.events.enter(resource, frame?.hasEnded ? undefined : frame);
    // A tick of Node's own, as when it has spawned a process, is no step of the call, whose wait goes on.
    const costSince = this.events.isTick(resource) ? frame?.costSince : undefined;
    const interrupted = this.switchTo(frame);
    this.exits.push(() => {
      this.switchTo(interrupted);
      if (frame && costSince !== undefined) frame.costSince = costSince;
    });
  }

  /** The callback in which tracing began was never entered. */
  private leave(): void {
    const exit = this.exits.pop();
    if (exit) exit();
    else this.switchTo(undefined);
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
      frame.own += this.idle - frame.idleSince;
      this.giveBackCost(frame);
    } else if (frame.isWaiting) {
      frame.besideCallees += this.idle - frame.idleSince;
    }
    frame.idleSince = this.idle;
    frame.costSince = this.clock.cost();
  }

  /** Adds the part of the tracing since a call began to wait that has not made the wait any longer. */
  private giveBackCost(frame: Frame): void {
    const { asker, dueAt, cost, costAtSleep } = this.events.current;
    const costInWait = cost - frame.costSince;
    // If another call ends the wait, its tracing has held that up. A caller only lends what it has opened, such as a socket.
    if (costInWait <= 0 || (asker && !isWithin(frame, asker))) return;
    const isOwnTimer = asker === frame && dueAt !== undefined;
    const harmless = isOwnTimer ? dueAt - frame.ahead - this.clock.now() : costAtSleep - frame.costSince;
    const regained = Math.max(0, Math.min(harmless, costInWait));
    frame.ahead += regained;
    frame.own += regained;
    if (!isOwnTimer) frame.unknown += costInWait - regained;
  }
}

function isWithin(frame: Frame, outer: Frame): boolean {
  for (let each: Frame | undefined = frame; each; each = each.caller) if (each === outer) return true;
  return false;
}
