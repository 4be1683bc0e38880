// `aspect-weaver/aspects/log`: a line when a method starts, and one when it returns or throws.
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type JoinPoint,
  type Marker,
  type ProceedingJoinPoint,
  type Signature,
} from "aspect-weaver";
import { printableError } from "./printing/errors.js";
import { LOGGER, loggerFor, warningLevelOf, write, type Level, type Logger } from "./printing/logger.js";
import { printableArguments, printableResult, type Limits } from "./printing/printable.js";
import { secretsAtStart } from "./printing/secrets.js";
import { isCallersError } from "./shared/callers-errors.js";
import { getOrCreate } from "./shared/maps.js";
import { marker, nameOf } from "./shared/markers.js";
import { observe } from "./shared/observe.js";
import { either, FLAG, MarkerOptions, NAMES, oneOf } from "./shared/options.js";

export type { Logger };

/** The options of {@link Logged}. */
export interface LoggedOptions {
  /** For the entry and the exit. By default `info`. An error is logged as `error`, and the caller's own as `warn`. */
  readonly level?: Level;
  /** Logs all arguments, or those of these names. By default none. */
  readonly args?: boolean | readonly string[];
  /** Logs the result. */
  readonly result?: boolean;
  /** Further names of parameters, and of properties at any depth, whose values are hidden. */
  readonly redact?: readonly string[];
}

const loggedOptions = new MarkerOptions<LoggedOptions>("Logged", {
  level: oneOf("trace", "debug", "info", "warn"),
  args: either(FLAG, NAMES),
  result: FLAG,
  redact: NAMES,
});

/** Logs that the method was called, and then that it returned or threw, with its duration. */
export const Logged: Marker<[options?: LoggedOptions], "inherited" | "required"> = marker(loggedOptions.check);

/**
 * Sends what {@link Logged} logs, and what the other markers report, there and not to the console. A function is asked
 * at each call, for the logger of that application. Returns the function that undoes this.
 */
export function useLogger(logger: Logger | ((jp: JoinPoint) => Logger)): () => void {
  if (typeof logger !== "function" && typeof logger?.info !== "function")
    throw new TypeError(
      "useLogger takes a logger that has info and error, as pino's has, or a function that gives one.",
    );
  return LOGGER.use(logger);
}

const LIMITS: Limits = { depth: 5, items: 20, characters: 500 };

type Messages = Readonly<Record<"method" | "called" | "returned" | "threw", string>>;

/** The aspect behind {@link Logged}. */
@Aspect()
@Order(200)
export class Logging {
  private readonly messages = new WeakMap<Signature, Messages>();

  /** `logger` comes before that of {@link useLogger}. */
  constructor(private readonly logger?: Logger) {}

  @Around("@marked(use)")
  log(jp: ProceedingJoinPoint, use: Annotation<typeof Logged>): unknown {
    const { level: wanted = "info", args, result, redact } = loggedOptions.of(jp, use);
    const logger = this.logger ?? loggerFor(jp);
    const level = logger[wanted] ? wanted : "info";
    const { method, called, returned, threw } = getOrCreate(this.messages, jp.signature, () => messagesOf(jp));
    const secrets = secretsAtStart(jp, redact);
    write(logger, level, called, () =>
      args ? { method, args: printableArguments(jp, args, LIMITS, secrets()) } : { method },
    );
    const start = performance.now();
    return observe(jp, {
      returned: (value) =>
        write(logger, level, returned, () =>
          result
            ? { method, result: printableResult(jp, value, LIMITS, secrets()), durationMs: since(start) }
            : { method, durationMs: since(start) },
        ),
      threw(error) {
        const err = printableError(error, secrets());
        const severity = isCallersError(error, jp.args) ? warningLevelOf(logger) : "error";
        write(logger, severity, threw, () => ({ method, err, durationMs: since(start) }));
      },
    });
  }
}

function messagesOf(jp: JoinPoint): Messages {
  const method = nameOf(jp);
  return { method, called: `${method} called`, returned: `${method} returned`, threw: `${method} threw` };
}

function since(start: number): number {
  return Math.round((performance.now() - start) * 1000) / 1000;
}
