import { expect } from "chai";
import { linesOf } from "../support/built-in.mjs";

const packages = ["api", "context-async-hooks", "sdk-metrics", "sdk-trace-base"].map(
  (name) => `@opentelemetry/${name}`,
);

const SPANS = `import { Traced } from "aspect-weaver/aspects/telemetry";
import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
const exporter = new InMemorySpanExporter();
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
function sayTree() {
  const spans = exporter.getFinishedSpans();
  const nameOf = (id?: string) => spans.find((span) => span.spanContext().spanId === id)?.name ?? "top";
  say(spans.map((span) => span.name + " in " + nameOf(span.parentSpanContext?.spanId)).join(", "));
  exporter.reset();
}`;

describe("@Traced", () => {
  it("is the parent of the spans inside it, after await and in generators", async () => {
    const source = `${SPANS}
@Traced() class Job {
  leaf() { return 1; }
  @Traced({ name: "slow" }) async slow() { await sleep(1); await sleep(1); return this.leaf(); }
  async quick() { await sleep(1); return this.leaf(); }
  *each() { yield this.leaf(); yield this.leaf(); }
  async *stream() { await sleep(1); yield this.leaf(); yield 2; }
}
async function main() {
  const job = new Job();
  await Promise.all([job.slow(), job.quick()]);
  sayTree();
  for (const _ of job.each()) trace.getTracer("own").startSpan("between").end();
  sayTree();
  for await (const _ of job.stream()) break;
  sayTree();
}`;
    expect(await linesOf(source, { packages })).to.deep.equal([
      "Job.leaf in Job.quick, Job.quick in top, Job.leaf in slow, slow in top",
      "Job.leaf in Job.each, between in top, Job.leaf in Job.each, between in top, Job.each in top",
      "Job.leaf in Job.stream, Job.stream in top",
    ]);
  });

  it("follows the conventions for code and errors, and records only the arguments that it is asked for", async () => {
    const source = `class Pay {
  @Traced() plain(card: string) {}
  @Traced({ args: ["amount"], attributes: { team: "shop" } }) async charge(card: string, amount: number) { throw new RangeError("too much"); }
}
async function main() {
  new Pay().plain("4242");
  await failure(() => new Pay().charge("4242", 5));
  for (const { attributes, status, events } of exporter.getFinishedSpans()) say({ attributes, status, events: events.map(({ name }) => name) });
}`;
    const spans = (await linesOf(`${SPANS}\n${source}`, { packages })).map((line) => JSON.parse(line));
    const code = (name, line) => ({
      "code.function.name": `src.Pay.${name}`,
      "code.file.path": "src/main.ts",
      "code.line.number": SPANS.split("\n").length + line,
    });
    expect(spans).to.deep.equal([
      { attributes: code("plain", 2), status: { code: 0 }, events: [] },
      {
        attributes: {
          ...code("charge", 3),
          team: "shop",
          "code.function.argument.amount": 5,
          "error.type": "RangeError",
        },
        status: { code: 2, message: "too much" },
        events: ["exception"],
      },
    ]);
  });
});

describe("@Timed", () => {
  it("records seconds in a histogram, also if the SDK starts after the first call", async () => {
    const source = `import { Timed } from "aspect-weaver/aspects/telemetry";
import { metrics } from "@opentelemetry/api";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
class Reader extends MetricReader { async onForceFlush() {} async onShutdown() {} }
class Job { @Timed() async run(isBad: boolean) { await sleep(30); if (isBad) throw new TypeError("bad"); } }
async function main() {
  await new Job().run(false);
  const reader = new Reader();
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  for (const isBad of [false, false, true]) await failure(() => new Job().run(isBad));
  const { descriptor, dataPoints } = (await reader.collect()).resourceMetrics.scopeMetrics[0]!.metrics[0]!;
  say(descriptor.name, descriptor.unit);
  for (const { attributes, value } of dataPoints as { attributes: object; value: { count: number; min: number } }[])
    say(attributes, value.count, value.min > 0.02 && value.min < 20);
}`;
    expect(await linesOf(source, { packages })).to.deep.equal([
      "code.function.duration s",
      '{"code.function.name":"src.Job.run"} 2 true',
      '{"code.function.name":"src.Job.run","error.type":"TypeError"} 1 true',
    ]);
  });
});
