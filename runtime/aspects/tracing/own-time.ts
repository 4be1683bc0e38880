// A call's own time: that in which its own code runs, and that in which it waits for something other than a traced call.
//
// Calls overlap, so the start and the end of each do not show this. A caller may work while its generator is suspended,
// or while an async callee waits.
import { createHook, executionAsyncResource } from "node:async_hooks";
import type { Clock } from "./clock.js";

/** One call that is being traced. Times are in milliseconds. */
export interface Frame {
  readonly id: string;
  /** Undefined once it has ended. */
  caller: Frame | undefined;
  own: number;
  /** Its promise is pending. Not so between the steps of a generator. */
  isWaiting: boolean;
  hasEnded: boolean;
  /** How many of its callees are waiting. */
  waitingCallees: number;
  /** The idle time of the thread, as of when `own` was last brought up to date. */
  idleSince: number;
}

export class Frames {
  /** The call in whose context the running code was started. That call may have ended. */
  current: Frame | undefined;
  /** The time in which no traced call's code has run. */
  private idle = 0;
  private since: number;
  private readonly ofResources = new WeakMap<object, Frame>();
  private readonly interrupted: (Frame | undefined)[] = [];

  constructor(private readonly clock: Clock) {
    this.since = clock.now();
    createHook({
      init: (_id, _type, _trigger, resource: object) => this.current && this.ofResources.set(resource, this.current),
      before: () => this.interrupted.push(this.switchTo(this.ofResources.get(executionAsyncResource()))),
      after: () => this.switchTo(this.interrupted.pop()),
    }).enable();
  }

  start(id: string): Frame {
    const { current: caller, idle: idleSince } = this;
    return { id, caller, own: 0, isWaiting: false, hasEnded: false, waitingCallees: 0, idleSince };
  }

  /** Returns the frame that was current. */
  switchTo(frame: Frame | undefined): Frame | undefined {
    const { current } = this;
    if (frame !== current) this.charge();
    this.current = frame;
    return current;
  }

  setWaiting(frame: Frame, isWaiting: boolean): void {
    if (frame.isWaiting === isWaiting || frame.hasEnded) return;
    this.charge();
    this.addWait(frame);
    frame.isWaiting = isWaiting;
    if (!frame.caller) return;
    this.addWait(frame.caller);
    frame.caller.waitingCallees += isWaiting ? 1 : -1;
  }

  end(frame: Frame): void {
    this.setWaiting(frame, false);
    if (this.current === frame) this.charge();
    frame.hasEnded = true;
    // Calls that each start the next would otherwise form a chain without end.
    frame.caller = undefined;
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
    if (frame.isWaiting && frame.waitingCallees === 0) frame.own += this.idle - frame.idleSince;
    frame.idleSince = this.idle;
  }
}
