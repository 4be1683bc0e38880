// The tracer, histograms and counters of the `telemetry` module, which alone imports this.
import {
  metrics,
  trace,
  type Counter,
  type Histogram,
  type Meter,
  type MeterProvider,
  type Tracer,
  type TracerProvider,
} from "@opentelemetry/api";
import { getOrCreate } from "./maps.js";

const SCOPE = "aspect-weaver";

const DURATION = {
  unit: "s",
  description: "The duration of a call.",
  advice: { explicitBucketBoundaries: [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10] },
};

interface Metrics {
  readonly provider: MeterProvider;
  readonly meter: Meter;
  readonly histograms: Map<string, Histogram>;
  readonly counters: Map<string, Counter>;
}

/**
 * A meter that was made before the SDK started stays without effect, and tests put another provider in place of the
 * first. So the provider is asked for each time.
 */
export class Instruments {
  private tracing: { readonly provider: TracerProvider; readonly tracer: Tracer } | undefined;
  private metrics: Metrics | undefined;

  tracer(): Tracer {
    const provider = trace.getTracerProvider();
    if (this.tracing?.provider !== provider) this.tracing = { provider, tracer: provider.getTracer(SCOPE) };
    return this.tracing.tracer;
  }

  histogram(name: string): Histogram {
    const { meter, histograms } = this.currentMetrics();
    return getOrCreate(histograms, name, () => meter.createHistogram(name, DURATION));
  }

  counter(name: string, description: string): Counter {
    const { meter, counters } = this.currentMetrics();
    return getOrCreate(counters, name, () => meter.createCounter(name, { description }));
  }

  private currentMetrics(): Metrics {
    const provider = metrics.getMeterProvider();
    if (this.metrics?.provider !== provider)
      this.metrics = { provider, meter: provider.getMeter(SCOPE), histograms: new Map(), counters: new Map() };
    return this.metrics;
  }
}
