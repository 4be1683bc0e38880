// `aspect-weaver/aspects/telemetry`: spans, durations and the other markers' events, by OpenTelemetry's conventions for code attributes and errors.
import { context, SpanStatusCode, trace, type Attributes, type Span } from "@opentelemetry/api";
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type JoinPoint,
  type Marker,
  type ProceedingJoinPoint,
} from "aspect-weaver";
import { printableError } from "./printing/errors.js";
import { errorTypeOf, isError } from "./shared/inspect.js";
import { printableArguments, type Limits } from "./printing/printable.js";
import { secretsAtStart, type Secrets } from "./printing/secrets.js";
import { EVENTS, listenToEvents, type Place } from "./shared/events.js";
import { Instruments } from "./shared/instruments.js";
import { marker, nameOf } from "./shared/markers.js";
import { observe } from "./shared/observe.js";
import { either, FLAG, MarkerOptions, NAMES, OBJECT, TEXT } from "./shared/options.js";

export { FlowContextManager } from "./tracing/flow-context-manager.js";

/** The options of {@link Timed}. */
export interface TimedOptions {
  /** The name of the histogram. By default `code.function.duration`. */
  readonly name?: string;
  readonly attributes?: Readonly<Record<string, string | number | boolean>>;
}

/** The options of {@link Traced}. */
export interface TracedOptions {
  /** The name of the span. By default `Class.method`. */
  readonly name?: string;
  readonly attributes?: Readonly<Record<string, string | number | boolean>>;
  /** Records all arguments, or those of these names, as `code.function.argument.NAME`. */
  readonly args?: boolean | readonly string[];
  /** Further names of parameters, and of properties at any depth, whose values are hidden. */
  readonly redact?: readonly string[];
}

const tracedOptions = new MarkerOptions<TracedOptions>("Traced", {
  name: TEXT,
  attributes: OBJECT,
  args: either(FLAG, NAMES),
  redact: NAMES,
});
const timedOptions = new MarkerOptions<TimedOptions>("Timed", { name: TEXT, attributes: OBJECT });

/** Runs the method in a span of its own, which is the parent of those that start inside it. */
export const Traced: Marker<[options?: TracedOptions], "inherited" | "required"> = marker(tracedOptions.check);

/** Records the method's duration, in seconds, in a histogram. */
export const Timed: Marker<[options?: TimedOptions], "inherited" | "required"> = marker(timedOptions.check);

const LIMITS: Limits = { depth: 3, items: 10, characters: 200 };

const instruments = new Instruments();

listenToEvents((event, place, details) => {
  const name = `aspect_weaver.${event}`;
  trace.getActiveSpan()?.addEvent(name, { ...functionOf(place), ...details });
  instruments.counter(name, EVENTS[event]).add(1, functionOf(place));
});

/** The aspect behind {@link Traced} and {@link Timed}. */
@Aspect()
@Order(100)
export class Telemetry {
  @Around("@marked(use)")
  trace(jp: ProceedingJoinPoint, use: Annotation<typeof Traced>): unknown {
    const { name = nameOf(jp), attributes, args, redact } = tracedOptions.of(jp, use);
    const secrets = secretsAtStart(jp, redact);
    const parent = context.active();
    const span = instruments.tracer().startSpan(name, { attributes: Object.assign(placeOf(jp), attributes) }, parent);
    if (args && span.isRecording()) span.setAttributes(argumentsOf(jp, args, secrets()));
    const active = trace.setSpan(parent, span);
    return observe(jp, {
      within: (step) => context.with(active, step),
      returned: () => span.end(),
      threw: (error) => fail(span, error, secrets()),
    });
  }

  @Around("@marked(use)")
  time(jp: ProceedingJoinPoint, use: Annotation<typeof Timed>): unknown {
    const { name = "code.function.duration", attributes } = timedOptions.of(jp, use);
    const start = performance.now();
    const record = (outcome?: Attributes): void => {
      const seconds = (performance.now() - start) / 1000;
      instruments.histogram(name).record(seconds, Object.assign(functionOf(jp), attributes, outcome));
    };
    return observe(jp, {
      returned: () => record(),
      threw: (error) => record({ "error.type": errorTypeOf(error) }),
    });
  }
}

function functionOf({ signature }: Place): Attributes {
  return { "code.function.name": signature.qualifiedName };
}

function placeOf({ signature, location }: JoinPoint): Attributes {
  return {
    "code.function.name": signature.qualifiedName,
    "code.file.path": location.file,
    "code.line.number": location.line,
  };
}

function argumentsOf(jp: JoinPoint, wanted: true | readonly string[], secrets: Secrets): Attributes {
  const entries = Object.entries(printableArguments(jp, wanted, LIMITS, secrets)).map(
    ([name, value]) =>
      [`code.function.argument.${name}`, typeof value === "object" ? JSON.stringify(value) : value] as const,
  );
  return Object.fromEntries(entries);
}

function fail(span: Span, error: unknown, secrets: Secrets): void {
  const copy = printableError(error, secrets);
  const exception = isError(error) ? (copy as { message: string }) : { message: String(JSON.stringify(copy)) };
  span.recordException(exception);
  span.setAttribute("error.type", errorTypeOf(error));
  span.setStatus({ code: SpanStatusCode.ERROR, message: exception.message });
  span.end();
}
