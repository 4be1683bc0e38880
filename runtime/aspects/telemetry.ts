// `aspect-weaver/aspects/telemetry`: spans and durations, by OpenTelemetry's conventions for code attributes and errors.
import {
  context,
  metrics,
  SpanStatusCode,
  trace,
  type Attributes,
  type Histogram,
  type MeterProvider,
  type Span,
  type Tracer,
  type TracerProvider,
} from "@opentelemetry/api";
import {
  Around,
  Aspect,
  Order,
  type Annotation,
  type JoinPoint,
  type Marker,
  type ProceedingJoinPoint,
} from "aspect-weaver";
import { FLAG, marker, nameOf, OBJECT, optionsOf, PerJoinPoint, TEXT } from "./markers.js";
import { observe } from "./observe.js";
import { classNameOf, printable } from "./printable.js";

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
}

const tracedOptions = optionsOf<TracedOptions>("Traced", {
  name: TEXT,
  attributes: OBJECT,
  args: ["true, false or a list of names", (value) => FLAG[1](value) || (Array.isArray(value) && value.every(TEXT[1]))],
});
const timedOptions = optionsOf<TimedOptions>("Timed", { name: TEXT, attributes: OBJECT });

/** Runs the method in a span of its own, which is the parent of those that start inside it. */
export const Traced: Marker<[options?: TracedOptions], "inherited" | "required"> = marker(tracedOptions);

/** Records the method's duration, in seconds, in a histogram. */
export const Timed: Marker<[options?: TimedOptions], "inherited" | "required"> = marker(timedOptions);

const SCOPE = "aspect-weaver";
const BUCKETS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

interface Timer {
  readonly name: string;
  readonly attributes: Attributes;
  provider?: MeterProvider;
  histogram?: Histogram;
}

/** The aspect behind {@link Traced} and {@link Timed}. */
@Aspect()
@Order(100)
export class Telemetry {
  private tracing: { readonly provider: TracerProvider; readonly tracer: Tracer } | undefined;

  private readonly spans = new PerJoinPoint(({ args }, jp) => {
    const { name = nameOf(jp), attributes, args: recorded } = tracedOptions(args);
    const place = { "code.file.path": jp.location.file, "code.line.number": jp.location.line };
    return { name, recorded, options: { attributes: { ...functionOf(jp), ...place, ...attributes } } };
  });

  private readonly timers = new PerJoinPoint(({ args }, jp): Timer => {
    const { name = "code.function.duration", attributes } = timedOptions(args);
    return { name, attributes: { ...functionOf(jp), ...attributes } };
  });

  @Around("@annotation(use)")
  trace(jp: ProceedingJoinPoint, use: Annotation<typeof Traced>): unknown {
    const { name, recorded, options } = this.spans.get(jp, use);
    const parent = context.active();
    const span = this.tracer().startSpan(name, options, parent);
    if (recorded && span.isRecording()) span.setAttributes(argumentsOf(jp, recorded));
    const active = trace.setSpan(parent, span);
    return observe(jp, {
      within: (step) => context.with(active, step),
      returned: () => span.end(),
      threw: (error) => fail(span, error),
    });
  }

  @Around("execution(public !get !set * (@Traced *).*(..)) && @within(use) && !@annotation(Traced)")
  traceInClass(jp: ProceedingJoinPoint, use: Annotation<typeof Traced>): unknown {
    return this.trace(jp, use);
  }

  @Around("@annotation(use)")
  time(jp: ProceedingJoinPoint, use: Annotation<typeof Timed>): unknown {
    const timer = this.timers.get(jp, use);
    const start = performance.now();
    const record = (attributes: Attributes): void =>
      histogramOf(timer).record((performance.now() - start) / 1000, attributes);
    return observe(jp, {
      returned: () => record(timer.attributes),
      threw: (error) => record({ ...timer.attributes, "error.type": typeOf(error) }),
    });
  }

  @Around("execution(public !get !set * (@Timed *).*(..)) && @within(use) && !@annotation(Timed)")
  timeInClass(jp: ProceedingJoinPoint, use: Annotation<typeof Timed>): unknown {
    return this.time(jp, use);
  }

  /** Tests put another provider in place of the first. */
  private tracer(): Tracer {
    const provider = trace.getTracerProvider();
    if (this.tracing?.provider !== provider) this.tracing = { provider, tracer: provider.getTracer(SCOPE) };
    return this.tracing.tracer;
  }
}

function functionOf({ signature }: JoinPoint): Attributes {
  return { "code.function.name": signature.qualifiedName };
}

function argumentsOf({ signature, args }: JoinPoint, recorded: true | readonly string[]): Attributes {
  const entries = signature.parameterNames.flatMap((name, index) => {
    if (recorded !== true && !recorded.includes(name)) return [];
    const value = printable(args[index], { depth: 3, items: 10, characters: 200 });
    return [[`code.function.argument.${name}`, typeof value === "object" ? JSON.stringify(value) : value] as const];
  });
  return Object.fromEntries(entries);
}

/** `_OTHER` is the conventions' word for an error that has no type. */
function typeOf(error: unknown): string {
  return typeof error === "object" && error !== null ? classNameOf(error) : "_OTHER";
}

function fail(span: Span, error: unknown): void {
  const message =
    error instanceof Error ? error.message : JSON.stringify(printable(error, { depth: 2, items: 5, characters: 200 }));
  span.recordException(error instanceof Error ? error : String(message));
  span.setAttribute("error.type", typeOf(error)).setStatus({ code: SpanStatusCode.ERROR, message }).end();
}

/** Unlike a tracer, a meter that was made before the SDK started stays without effect. So the provider is asked each time. */
function histogramOf(timer: Timer): Histogram {
  const provider = metrics.getMeterProvider();
  if (provider !== timer.provider) {
    const options = {
      unit: "s",
      description: "The duration of a call.",
      advice: { explicitBucketBoundaries: BUCKETS },
    };
    Object.assign(timer, { provider, histogram: provider.getMeter(SCOPE).createHistogram(timer.name, options) });
  }
  return timer.histogram!;
}
