// What the markers tell the people who operate a program. The `telemetry` module listens, once it has been loaded.
import type { JoinPoint } from "aspect-weaver";
import { oncePerProcess } from "./process-state.js";

/** The name of each event, and what its counter counts. */
export const EVENTS = {
  retry: "Attempts that were repeated.",
  timeout: "Calls that ran out of time.",
  "circuit.opened": "Times that a circuit has opened.",
  "cache.hit": "Calls that got a cached or shared result.",
  "cache.miss": "Calls that found no cached result.",
  "cache.store_failed": "Reads, writes and evictions that a cache's store has failed.",
} as const;

export type EventName = keyof typeof EVENTS;

/** What differs between events of one name. It goes to spans, and not to counters. */
export type Details = Readonly<Record<string, string | number>>;

/** The method that an event is about. */
export type Place = Pick<JoinPoint, "signature">;

type Listener = (name: EventName, place: Place, details?: Details) => void;

const shared = oncePerProcess("events", (): { listener?: Listener } => ({}));

export function listenToEvents(listener: Listener): void {
  shared.listener = listener;
}

export function emit(name: EventName, place: Place, details?: Details): void {
  try {
    shared.listener?.(name, place, details);
  } catch {
    // A faulty SDK must not change the outcome of the call.
  }
}
