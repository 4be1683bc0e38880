// The aspect of `aspect-weaver trace`. It tells the command of each call, which prints it and adds it up.
//
// Each event is written at once, so nothing is lost however the program ends.
import { writeSync } from "node:fs";
import { isPromise } from "node:util/types";
import { getEnvironmentData, threadId } from "node:worker_threads";
import { Around, Aspect, Order, type ProceedingJoinPoint } from "aspect-weaver";
import { isError } from "./shared/inspect.js";
import { printable, printableArgument, printableResult, type Limits, type Printable } from "./printing/printable.js";
import { REDACTED } from "./printing/secret-patterns.js";
import { secretsOf, withoutQuotedSecrets, type Secrets } from "./printing/secrets.js";
import { Clock } from "./tracing/clock.js";
import { Frames } from "./tracing/own-time.js";
import { observe } from "./shared/observe.js";
import { oncePerProcess } from "./shared/process-state.js";

/** The command has opened it. */
const EVENTS = 3;

const LIMITS: Limits = { depth: 2, items: 5, characters: 40 };

/** Set by `aspect-weaver/register`. */
const { hasValues = true } = (getEnvironmentData("aspect-weaver trace") ?? {}) as { hasValues?: boolean };

const state = oncePerProcess("trace", () => {
  const clock = new Clock();
  return { clock, frames: new Frames(clock), count: 0 };
});

function send(event: readonly unknown[]): void {
  try {
    for (let rest = Buffer.from(`${JSON.stringify(event)}\n`); rest.length > 0;)
      rest = rest.subarray(writeSync(EVENTS, rest));
  } catch {
    // The command has gone. The program goes on.
  }
}

/** `copy` is the printable form of the value. */
function shown(value: unknown, copy: Printable, secrets: Secrets): string {
  if (copy === REDACTED) return REDACTED;
  if (isError(value)) {
    const { type, message } = printable(value, { ...LIMITS, characters: 200 }, secrets) as Record<string, string>;
    return `${type}: ${message}`;
  }
  return typeof copy === "string" && typeof value !== "string" ? copy : written(copy);
}

function shownError(error: unknown, secrets: Secrets): string {
  secrets.rememberMessageOf(error);
  return shown(
    error,
    printable(typeof error === "string" ? withoutQuotedSecrets(error) : error, LIMITS, secrets),
    secrets,
  );
}

/** As JSON, which would lose `undefined`, `NaN` and the like. */
function written(copy: Printable): string {
  if (Array.isArray(copy)) return `[${copy.map(written).join()}]`;
  if (typeof copy !== "object" || copy === null) return typeof copy === "string" ? JSON.stringify(copy) : String(copy);
  return `{${Object.entries(copy)
    .map(([key, each]) => `${JSON.stringify(key)}:${written(each)}`)
    .join()}}`;
}

@Aspect()
@Order(-1e15)
export class Tracer {
  /** The command puts its own pointcut in place of this one. */
  @Around("execution(* Tracer.nothing())")
  trace(jp: ProceedingJoinPoint): unknown {
    const { clock } = state;
    const wasRunning = clock.stop();
    try {
      return follow(jp, clock);
    } finally {
      clock.restore(wasRunning);
    }
  }
}

function follow(jp: ProceedingJoinPoint, clock: Clock): unknown {
  const id = `${threadId}.${state.count++}`;
  const { kind, signature, location } = jp;
  const name = `${kind === "field-get" ? "get " : kind === "field-set" ? "set " : ""}${signature.declaringType}.${signature.name}`;
  const secrets = hasValues ? secretsOf(jp) : undefined;
  const args = secrets
    ? jp.args.slice(0, 10).map((value, index) => shown(value, printableArgument(jp, index, LIMITS, secrets), secrets))
    : [];
  const { frames } = state;
  const frame = frames.start(id);
  send(["start", id, clock.read(frame.ahead), frame.caller?.id, name, `${location.file}:${location.line}`, args]);
  const end = (outcome: "return" | "throw", show: (secrets: Secrets) => string): void => {
    const wasRunning = clock.stop();
    frames.end(frame);
    send([outcome, id, clock.read(frame.ahead), secrets ? show(secrets) : "", frame.own * 1000, frame.unknown * 1000]);
    clock.restore(wasRunning);
  };
  return observe(jp, {
    within(step) {
      const interrupted = frames.switchTo(frame);
      try {
        const result = clock.runningFor(step);
        frames.setWaiting(frame, isPromise(result));
        return result;
      } finally {
        frames.switchTo(interrupted);
      }
    },
    yielded: () => frames.setWaiting(frame, false),
    returned: (value) => end("return", (known) => shown(value, printableResult(jp, value, LIMITS, known), known)),
    threw: (error) => end("throw", (known) => shownError(error, known)),
  });
}
