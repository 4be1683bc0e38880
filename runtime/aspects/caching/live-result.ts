// A result with objects that all its callers share. Work that the method has left running can still change those, and
// may pass a guard on the way, in the name of the first caller alone.
//
// So, in a program that has guards:
// - While the result holds a pending promise, each caller runs the method for itself. A client is shared at once.
// - Once such work has come to a guard, the entry goes. From then on, the method's results are shared only if clients.
// - If other callers have the result by then, the guard is asked about each. The guarded call fails unless all pass.
//   It also fails if they are no longer all known, unless the result is a client.
import type { Sharer } from "../shared/context.js";
import { hasGuards } from "../shared/asked-guards.js";
import { isPendingPromise, isProxy, valueAt } from "../shared/inspect.js";
import { isObject, kindOf, ownValue } from "../shared/values.js";

const AsyncResource = globalThis.process?.getBuiltinModule?.("node:async_hooks").AsyncResource;

/** A caller's context keeps its whole request in memory, so few are kept, and not for long. */
const MOST_SHARERS = 100;
const KEEP_SHARERS_MS = 10_000;

const MOST_SEARCHED = 10_000;

const CLOSING_METHODS = ["close", "end", "destroy", "dispose", "disconnect", "$disconnect"];

/** `client` is for a result in which only clients can change. */
type Nature = "fixed" | "client" | "changeable";

export class LiveResult {
  /** The later callers that have got it. Undefined once they are no longer all known. */
  sharers: Sharer[] | undefined = [];
  private isNotingSharers = true;
  /** Is known from the time that it holds no pending promise. */
  private nature: Nature | undefined;

  constructor(private readonly objects: readonly object[]) {}

  /**
   * Whether the current caller may have it too. A promise in it may yet reach a guard, so that has to settle first.
   * With `expectsLateGuard`, only clients and what cannot change are shared.
   */
  admit(expectsLateGuard: boolean): boolean {
    if (!hasGuards()) return true;
    if (this.nature === undefined) {
      const parts = partsOf(this.objects);
      if (parts.some(isPendingPromise)) return false;
      this.nature = parts.some(canChange) ? "changeable" : parts.some(isClient) ? "client" : "fixed";
    }
    if (this.nature === "changeable" && expectsLateGuard) return false;
    // A promise in a private field or a closure cannot be seen. If that reaches a guard, it is asked about each sharer.
    if (this.nature !== "fixed" && this.isNotingSharers) this.noteSharer();
    return true;
  }

  private noteSharer(): void {
    const { sharers } = this;
    if (!sharers || !AsyncResource) return;
    const context = new AsyncResource("aspect-weaver");
    sharers.push((ask) => context.runInAsyncScope(ask));
    if (sharers.length === 1) setTimeout(() => this.forgetSharers(), KEEP_SHARERS_MS).unref?.();
    if (sharers.length > MOST_SHARERS) this.forgetSharers();
  }

  /** The events of a client come in the context of its run for as long as it is open, and must not be refused for good. */
  private forgetSharers(): void {
    this.isNotingSharers = false;
    this.sharers = this.nature === "client" ? [] : undefined;
  }
}

/** The objects and what they hold, the shallowest first, without the workings of a client. */
function partsOf(objects: readonly object[]): object[] {
  const parts = new Set(objects);
  // A set visits what is added during the loop.
  for (const part of parts) {
    if (parts.size > MOST_SEARCHED) break;
    if (!isClient(part)) for (const item of contentsOf(part)) if (isObject(item)) parts.add(item);
  }
  return [...parts];
}

/** No getter or proxy trap runs, since one might start a query. */
function contentsOf(object: object): unknown[] {
  if (typeof object === "function" || isProxy(object) || ArrayBuffer.isView(object)) return [];
  if (object instanceof Map || object instanceof Set) return [...object.values()];
  // Node keeps the async context of a promise on it, under a symbol.
  if (object instanceof Promise) return [];
  return Object.getOwnPropertyNames(object).map((key) => ownValue(object, key));
}

/** What can be closed, as a pool can, is made to be shared, and may hold a promise for as long as it is open. */
function isClient(object: object): boolean {
  return CLOSING_METHODS.some((name) => typeof valueAt(object, name) === "function");
}

function canChange(object: object): boolean {
  if (isClient(object)) return contentsOf(object).some(isPendingPromise);
  if (isProxy(object) || !Object.isFrozen(object)) return true;
  const kind = kindOf(object);
  return kind !== "Object" && kind !== "Array";
}
