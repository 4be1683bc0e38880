// `aspect-weaver/aspects/log`: a line when a method starts, and one when it returns or throws.
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type JoinPoint,
  type Marker,
  type ProceedingJoinPoint,
} from "aspect-weaver";
import { marker, nameOf, oneOf, optionsOf, PerJoinPoint, Setting, TEXT } from "./markers.js";
import { observe } from "./observe.js";
import { printable, REDACTED, type Limits, type Printable } from "./printable.js";

type Level = "trace" | "debug" | "info" | "warn";

/** A logger whose methods, as in pino, take an object of fields, and then the message. */
export type Logger = { readonly [Name in "info" | "error"]: Log } & { readonly [Name in Level]?: Log } & {
  isLevelEnabled?(level: string): boolean;
};

type Log = (fields: object, message: string) => void;

/** The options of {@link Logged}. */
export interface LoggedOptions {
  /** For the entry and the exit. By default `info`. An error is logged as `error`. */
  readonly level?: Level;
  /** The names of parameters, and of properties at any depth, whose values are left out. `result` is the result. */
  readonly redact?: readonly string[];
}

const loggedOptions = optionsOf<LoggedOptions>("Logged", {
  level: oneOf("trace", "debug", "info", "warn"),
  redact: ["a list of names", (value) => Array.isArray(value) && value.every(TEXT[1])],
});

/** Logs the method's arguments, and then its result or error, and its duration. */
export const Logged: Marker<[options?: LoggedOptions], "inherited" | "required"> = marker(loggedOptions);

/**
 * Sends what {@link Logged} logs there, and not to the console. A function is asked at each call, for the logger of that
 * application. Returns the function that undoes this.
 */
export function useLogger(logger: Logger | ((jp: JoinPoint) => Logger)): () => void {
  if (typeof logger !== "function" && typeof logger?.info !== "function")
    throw new TypeError(
      "useLogger takes a logger that has info and error, as pino's has, or a function that gives one.",
    );
  return LOGGER.use(logger);
}

const LOGGER = new Setting<Parameters<typeof useLogger>[0]>("logger");

const CONSOLE: Logger = {
  debug: (fields, message) => console.debug("%s %j", message, fields),
  info: (fields, message) => console.log("%s %j", message, fields),
  warn: (fields, message) => console.warn("%s %j", message, fields),
  error: (fields, message) => console.error("%s %j", message, fields),
};

/** The aspect behind {@link Logged}. */
@Aspect()
@Order(200)
export class Logging {
  private readonly places = new PerJoinPoint(({ args }, jp) => {
    const { level = "info", redact = [] } = loggedOptions(args);
    const limits: Limits = {
      depth: 5,
      items: 20,
      characters: 500,
      redact: new Set(redact.map((name) => name.toLowerCase())),
    };
    const method = nameOf(jp);
    const isHidden = (name: string): boolean => limits.redact!.has(name.toLowerCase());
    const hiddenArguments = jp.signature.parameterNames.map(isHidden);
    const [called, returned] = [`${method} called`, `${method} returned`];
    return { level, limits, method, called, returned, hiddenArguments, isResultHidden: isHidden("result") };
  });

  /** `logger` comes before that of {@link useLogger}. */
  constructor(private readonly logger?: Logger) {}

  @Around("@annotation(use)")
  log(jp: ProceedingJoinPoint, use: Annotation<typeof Logged>): unknown {
    const {
      level: wanted,
      limits,
      method,
      called,
      returned,
      hiddenArguments,
      isResultHidden,
    } = this.places.get(jp, use);
    const logger = this.loggerFor(jp);
    const level = logger[wanted] ? wanted : "info";
    const isEnabled = logger.isLevelEnabled?.(level) ?? true;
    if (isEnabled) logger[level]!({ method, args: argumentsOf(jp, hiddenArguments, limits) }, called);
    const start = performance.now();
    return observe(jp, {
      returned(value) {
        if (!isEnabled) return;
        const result = isResultHidden ? REDACTED : printable(value, limits);
        logger[level]!({ method, result, durationMs: since(start) }, returned);
      },
      threw: (error) =>
        logger.error({ method, error: printable(error, limits), durationMs: since(start) }, `${method} threw`),
    });
  }

  @Around("execution(public !get !set * (@Logged *).*(..)) && @within(use) && !@annotation(Logged)")
  logInClass(jp: ProceedingJoinPoint, use: Annotation<typeof Logged>): unknown {
    return this.log(jp, use);
  }

  private loggerFor(jp: JoinPoint): Logger {
    const logger = this.logger ?? LOGGER.value ?? CONSOLE;
    return typeof logger === "function" ? logger(jp) : logger;
  }
}

const since = (start: number): number => Math.round((performance.now() - start) * 1000) / 1000;

/** The arguments past the last parameter belong to it, if it is a rest parameter. */
function argumentsOf({ args }: JoinPoint, hidden: readonly boolean[], limits: Limits): Printable[] {
  const shown = args.length > limits.items ? args.slice(0, limits.items) : args;
  return shown.map((value, index) => ((hidden[index] ?? hidden.at(-1)) ? REDACTED : printable(value, limits)));
}
