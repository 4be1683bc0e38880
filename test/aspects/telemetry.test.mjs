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

  it("is the parent of what a lazy query does when its caller awaits it, and not of the caller's handler", async () => {
    const source = `${SPANS}
const mark = (name: string) => trace.getTracer("own").startSpan(name).end();
const query = { then: (done: (value: number) => void) => (mark("query"), done(1)) } as PromiseLike<number>;
class Users { @Traced() some() { return query; } @Traced() outer() { return this.some(); } }
async function main() {
  await new Users().some().then(() => mark("handler"));
  sayTree();
  say(new Users().outer() === query, await query);
  sayTree();
}`;
    expect(await linesOf(source, { packages })).to.deep.equal([
      "query in Users.some, Users.some in top, handler in top",
      "true 1",
      "query in Users.some, Users.some in Users.outer, Users.outer in top",
    ]);
  });

  it("keeps secrets out of attributes, the status and the exception", async () => {
    const source = `${SPANS}
class Accounts {
  @Traced({ args: true, redact: ["iban"] }) open(user: object, password: string, iban: string) { throw new Error("no " + password + " for " + iban); }
}
async function main() {
  await failure(() => new Accounts().open({ name: "ada", apiKey: "hush-1" }, "hush-2", "hush-3"));
  const { attributes, status, events } = exporter.getFinishedSpans()[0]!;
  say(JSON.stringify([attributes, status, events]).includes("hush"), attributes["code.function.argument.user"], status.message);
  say(events[0]!.attributes!["exception.type"], String(events[0]!.attributes!["exception.stacktrace"]).includes("main.js"));
}`;
    expect(await linesOf(source, { packages })).to.deep.equal([
      'false {"name":"ada","apiKey":"[redacted]"} no [redacted] for [redacted]',
      "Error true",
    ]);
  });
});

describe("the events of the other markers", () => {
  it("go to the active span, and to counters", async () => {
    const source = `${SPANS}
import { metrics } from "@opentelemetry/api";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { Cached } from "aspect-weaver/aspects/cache";
import { CircuitBreaker, Retry, Timeout } from "aspect-weaver/aspects/resilience";
class Reader extends MetricReader { async onForceFlush() {} async onShutdown() {} }
class Api {
  @Retry({ attempts: 2, delayMs: 1 }) @CircuitBreaker({ failures: 2 }) @Timeout({ ms: 1 }) hang() { return new Promise<void>(() => {}); }
  @Cached() one() { return 1; }
  @Cached({ store: { get() { throw new Error("down"); }, set() {} } }) two() { return 2; }
  @Traced() async all() { await failure(() => this.hang()); this.one(); this.one(); this.two(); }
}
async function main() {
  const reader = new Reader();
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  await new Api().all();
  const { events } = exporter.getFinishedSpans()[0]!;
  say(events.map(({ name }) => name.replace("aspect_weaver.", "")).join(" "));
  say(events[1]!.attributes);
  for (const { descriptor, dataPoints } of (await reader.collect()).resourceMetrics.scopeMetrics[0]!.metrics)
    for (const { attributes, value } of dataPoints) say(descriptor.name, attributes["code.function.name"], value);
}`;
    expect(await linesOf(source, { packages })).to.deep.equal([
      "timeout retry timeout circuit.opened cache.miss cache.hit cache.store_failed cache.miss",
      '{"code.function.name":"src.Api.hang","aspect_weaver.attempt":2,"error.type":"TaskCancelledError"}',
      "aspect_weaver.timeout src.Api.hang 2",
      "aspect_weaver.retry src.Api.hang 1",
      "aspect_weaver.circuit.opened src.Api.hang 1",
      "aspect_weaver.cache.miss src.Api.one 1",
      "aspect_weaver.cache.miss src.Api.two 1",
      "aspect_weaver.cache.hit src.Api.one 1",
      "aspect_weaver.cache.store_failed src.Api.two 1",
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
