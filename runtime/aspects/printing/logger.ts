// The program's logger, which gets the lines of `@Logged` and what the other markers report.
import type { JoinPoint } from "aspect-weaver";
import { nameOf } from "../shared/markers.js";
import { Setting } from "../shared/process-state.js";
import { ignore, isThenable } from "../shared/promises.js";
import { printableError } from "./errors.js";
import { secretsOf } from "./secrets.js";

export type Level = "trace" | "debug" | "info" | "warn";

type Log = (fields: object, message: string) => void;

/** A logger whose methods, as in pino, take an object of fields, and then the message. A winston logger will do too. */
export type Logger = { readonly [Name in "info" | "error"]: Log } & { readonly [Name in Level]?: Log } & {
  isLevelEnabled?(level: string): boolean;
};

export const LOGGER = new Setting<Logger | ((jp: JoinPoint) => Logger)>("logger");

const CONSOLE: Logger = {
  debug: (fields, message) => console.debug("%s %j", message, fields),
  info: (fields, message) => console.log("%s %j", message, fields),
  warn: (fields, message) => console.warn("%s %j", message, fields),
  error: (fields, message) => console.error("%s %j", message, fields),
};

export function loggerFor(jp: JoinPoint): Logger {
  const logger = LOGGER.value ?? CONSOLE;
  try {
    return (typeof logger === "function" ? logger(jp) : logger) ?? CONSOLE;
  } catch {
    return CONSOLE;
  }
}

/** `line` is called only if that level is on. A logger that fails does not change the outcome of the call. */
export function write(logger: Logger, level: Level | "error", message: string, line: () => object): void {
  try {
    if (logger.isLevelEnabled?.(level) === false) return;
    const written: unknown = isWinston(logger) ? logger[level](message, line()) : logger[level]!(line(), message);
    if (isThenable(written)) written.then(undefined, ignore);
  } catch {
    // There is nowhere left to say so.
  }
}

/** winston takes the message first. */
function isWinston(logger: object): logger is Record<Level | "error", (message: string, fields: object) => unknown> {
  return "transports" in logger;
}

export function warningLevelOf(logger: Logger): "warn" | "error" {
  return logger.warn ? "warn" : "error";
}

/** Tells of something that went wrong in a marker, and that the caller does not see. */
export function report(jp: JoinPoint, message: string, error?: unknown): void {
  const logger = loggerFor(jp);
  write(logger, warningLevelOf(logger), message, () => ({
    method: nameOf(jp),
    ...(error !== undefined && { err: printableError(error, secretsOf(jp)) }),
  }));
}
