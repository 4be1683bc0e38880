// What each built-in marker costs for a call, against its library called by hand, and what a decorator package costs.
import { compare } from "./calls.mjs";
import { plain } from "./calls/subjects.mjs";

const TRACING = `import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider } from "@opentelemetry/sdk-trace-base";
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [{ onStart() {}, onEnd() { tally.runs++; } }] }));`;

const METRICS = `import { metrics } from "@opentelemetry/api";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
metrics.setGlobalMeterProvider(new MeterProvider({ readers: [new (class extends MetricReader {})()] }));
const histogram = metrics.getMeter("bench").createHistogram("duration");
const attributes = { "code.function.name": "Service.add" };`;

const POLICIES = `import { circuitBreaker, ConsecutiveBreaker, ExponentialBackoff, handleAll, retry, timeout, TimeoutStrategy, usePolicy } from "cockatiel";`;

/** NestJS runs guards and pipes only for handlers. This makes one of the method, as its GraphQL package does, without HTTP. */
const NEST = `import "reflect-metadata";
import { createParamDecorator, Module, UseGuards, UsePipes } from "@nestjs/common";
import { ROUTE_ARGS_METADATA } from "@nestjs/common/constants.js";
import { ExternalContextCreator, NestFactory } from "@nestjs/core";
async function handlerOf(Service, hasPipes) {
  const Argument = createParamDecorator((index, context) => context.getArgByIndex(index));
  for (const index of hasPipes ? [0, 1] : []) Argument(index)(Service.prototype, "add", index);
  @Module({ providers: [Service] }) class App {}
  const app = await NestFactory.createApplicationContext(App, { logger: false }), service = app.get(Service);
  return { add: app.get(ExternalContextCreator).create(service, service.add, "add", ROUTE_ARGS_METADATA, {}) };
}`;

const SUM = "tally.runs++; return a + b;";

/**
 * `setUp` and `body` serve all three forms. `byHand` replaces the body. A form is its own first lines, its decorator,
 * and any settings of its own.
 * `runs` is what a call adds to the tally, which shows that the work was done.
 */
const MARKERS = [
  {
    marker: ['import { Traced } from "aspect-weaver/aspects/telemetry";', "@Traced()"],
    setUp: `${TRACING}
const tracer = trace.getTracer("bench");
const attributes = { "code.function.name": "Service.add", "code.file.path": "src/service.ts", "code.line.number": 1 };`,
    body: "return a + b;",
    byHand: `return tracer.startActiveSpan("Service.add", { attributes }, (span) => { try { return a + b; } finally { span.end(); } });`,
    library: "OpenTelemetry",
    peers: {
      "nestjs-otel": ['import "reflect-metadata"; import { Span } from "nestjs-otel";', "@Span({ attributes })"],
    },
  },
  {
    marker: ['import { Timed } from "aspect-weaver/aspects/telemetry";', "@Timed()"],
    setUp: METRICS,
    byHand: `const start = performance.now(); try { ${SUM} } finally { histogram.record((performance.now() - start) / 1000, attributes); }`,
    library: "OpenTelemetry",
    peers: {
      Autometrics: [
        // It has a version of the SDK of its own.
        `import { createRequire } from "node:module"; import { AutometricsLegacy, registerExporter } from "@autometrics/autometrics";
const sdk = createRequire(import.meta.resolve("@autometrics/autometrics"))("@opentelemetry/sdk-metrics");
registerExporter({ metricReader: new (class extends sdk.MetricReader {})() });`,
        "@AutometricsLegacy()",
      ],
    },
  },
  {
    marker: ['import { Logged, useLogger } from "aspect-weaver/aspects/log"; useLogger(logger);', "@Logged()"],
    setUp: 'import pino from "pino"; const logger = pino({}, { write() { tally.runs++; } });',
    runs: 2,
    body: "return a + b;",
    byHand: `logger.info({ method: "Service.add" }, "Service.add called");
const start = performance.now(), result = a + b;
logger.info({ method: "Service.add", durationMs: performance.now() - start }, "Service.add returned");
return result;`,
    library: "pino",
    peers: {
      "logger-decorator": [
        'import decorators from "logger-decorator"; const log = new decorators.Decorator({ logger: (level, data) => logger[level](data), paramsLevel: "info" });',
        "@log()",
      ],
    },
  },
  {
    marker: [
      'import { Authorized, useAuthorizer } from "aspect-weaver/aspects/guard"; useAuthorizer(mayCall);',
      '@Authorized("clerk")',
    ],
    setUp: `import { AsyncLocalStorage } from "node:async_hooks";
const roles = new AsyncLocalStorage(), clerk = new Set(["clerk"]);
const mayCall = (needs) => (tally.runs++, needs.every((need) => (roles.getStore() ?? clerk).has(need)));`,
    body: "return a + b;",
    byHand: 'if (!mayCall(["clerk"])) throw new Error("refused"); return a + b;',
    library: "the authorizer",
    isAlsoOnFunction: true,
    peers: {
      "a NestJS guard": [
        NEST,
        '@UseGuards({ canActivate: () => mayCall(["clerk"]) })',
        { make: "return handlerOf(Service, false);" },
      ],
    },
  },
  {
    marker: [
      'import { Authorized, useAuthorizer } from "aspect-weaver/aspects/guard"; useAuthorizer(([action, subject]) => mayCall(action, subject));',
      '@Authorized("read", "Order")',
    ],
    setUp: `import { createMongoAbility } from "@casl/ability";
const ability = createMongoAbility([{ action: "read", subject: "Order" }]);
const mayCall = (action, subject) => (tally.runs++, ability.can(action, subject));`,
    body: "return a + b;",
    byHand: 'if (!mayCall("read", "Order")) throw new Error("refused"); return a + b;',
    library: "CASL",
    variant: "with CASL",
  },
  {
    marker: ['import { Validated } from "aspect-weaver/aspects/guard";', "@Validated(Count, Count)"],
    setUp: 'import { z } from "zod"; const Count = z.number().int().min(0);',
    byHand: `a = Count.parse(a); b = Count.parse(b); ${SUM}`,
    library: "zod",
    isAlsoOnFunction: true,
    peers: {
      "a NestJS pipe": [
        `${NEST} const pipe = { transform: (value) => Count.parse(value) };`,
        "@UsePipes(pipe)",
        { make: "return handlerOf(Service, true);" },
      ],
    },
  },
  {
    marker: ['import { Validated } from "aspect-weaver/aspects/guard";', "@Validated(undefined, User)"],
    setUp: `import { z } from "zod";
const User = z.object({ name: z.string().min(1), email: z.email(), age: z.number().int().min(0) });
const user = { name: "name", email: "name@example.com", age: 30 };`,
    make: "const inner = new Service(); return { add: (a, b) => inner.add(a + b, user) };",
    body: "tally.runs++; return a;",
    byHand: "b = User.parse(b); tally.runs++; return a;",
    library: "zod",
    variant: "with an object",
  },
  {
    marker: ['import { Cached } from "aspect-weaver/aspects/cache";', "@Cached()"],
    setUp: 'import { LRUCache } from "lru-cache"; const cache = new LRUCache({ max: 1000 });',
    // Each call but the first few is a hit.
    make: "const inner = new Service(); return { add: (a, b) => (tally.runs++, a + inner.add(a & 15, b)) };",
    body: "return b;",
    byHand:
      "const key = `${a} ${b}`; let kept = cache.get(key); if (kept === undefined) cache.set(key, (kept = b)); return kept;",
    library: "lru-cache",
    isAlsoOnFunction: true,
    peers: { "typescript-memoize": ['import { Memoize } from "typescript-memoize";', "@Memoize(true)"] },
  },
  {
    marker: ['import { Cached } from "aspect-weaver/aspects/cache";', "@Cached()"],
    setUp: `import { LRUCache } from "lru-cache"; const cache = new LRUCache({ max: 1000 });
const rowsOf = (b) => Array.from({ length: 10 }, (_, id) => ({ id, name: "tea", cents: 450, added: new Date(0), b }));`,
    make: "const inner = new Service(); return { add: (a, b) => (tally.runs++, a + inner.add(a & 15, b)[0].b) };",
    body: "return rowsOf(b);",
    byHand:
      "const key = `${a} ${b}`; let kept = cache.get(key); if (!kept) cache.set(key, (kept = rowsOf(b))); return structuredClone(kept);",
    library: "lru-cache and structuredClone",
    variant: "with a copy of ten rows",
    hasTarget: false,
  },
  {
    marker: ['import { Evicts } from "aspect-weaver/aspects/cache";', '@Evicts({ name: "sums" })'],
    setUp: `import { LRUCache } from "lru-cache"; import { Cached } from "aspect-weaver/aspects/cache";
const cache = new LRUCache({ max: 1000 });
class Sums { @Cached({ name: "sums" }) one() { return 1; } }
new Sums().one();`,
    byHand: "tally.runs++; cache.clear(); return a + b;",
    library: "lru-cache",
    peers: {
      "type-cacheable": [
        'import { CacheClear } from "@type-cacheable/core"; import { LRUCacheAdapter } from "@type-cacheable/lru-cache-adapter";',
        '@CacheClear({ client: new LRUCacheAdapter(cache), cacheKey: ".*", isPattern: true })',
      ],
    },
  },
  {
    marker: ['import { Retry } from "aspect-weaver/aspects/resilience";', "@Retry()"],
    setUp: `${POLICIES} const policy = retry(handleAll, { maxAttempts: 2, backoff: new ExponentialBackoff() });`,
    isAsync: true,
    isAlsoOnFunction: true,
    peers: {
      "typescript-retry-decorator": [
        'import { Retryable } from "typescript-retry-decorator";',
        "@Retryable({ maxAttempts: 2, backOff: 100 })",
      ],
    },
  },
  {
    marker: ['import { CircuitBreaker } from "aspect-weaver/aspects/resilience";', "@CircuitBreaker()"],
    setUp: `${POLICIES} const policy = circuitBreaker(handleAll, { halfOpenAfter: 10_000, breaker: new ConsecutiveBreaker(5) });`,
    isAsync: true,
    peers: { "cockatiel's decorator": ["", "@usePolicy(policy)"] },
  },
  {
    marker: ['import { Timeout } from "aspect-weaver/aspects/resilience";', "@Timeout({ ms: 1000 })"],
    setUp: `${POLICIES} const policy = timeout(1000, { strategy: TimeoutStrategy.Aggressive, abortOnReturn: false });`,
    isAsync: true,
    peers: { "cockatiel's decorator": ["", "@usePolicy(policy)"] },
  },
  {
    marker: [
      'import { Transactional, useTransactions } from "aspect-weaver/aspects/transaction"; useTransactions(transaction);',
      "@Transactional()",
    ],
    // The runner sends nothing to a database, whose time would hide the rest.
    setUp: `import { AsyncLocalStorage } from "node:async_hooks";
const storage = new AsyncLocalStorage(), client = { async query() {} };
async function transaction(work) { await client.query("BEGIN"); const result = await work(client); await client.query("COMMIT"); return result; }`,
    isAsync: true,
    byHand: `return transaction((client) => storage.run(client, async () => { ${SUM} }));`,
    library: "AsyncLocalStorage",
    peers: {
      "@nestjs-cls/transactional": [
        `import "reflect-metadata"; import { Transactional, TransactionHost } from "@nestjs-cls/transactional";
new TransactionHost({ wrapWithTransaction: (options, run, set) => transaction((client) => (set(client), run())), getFallbackInstance: () => client });`,
        "@Transactional()",
      ],
    },
  },
  {
    marker: [
      'import { drizzleAdapter, Transactional, useDatabase } from "aspect-weaver/aspects/transaction"; const db = useDatabase(drizzleAdapter(database));',
      "@Transactional()",
    ],
    setUp: `import { PGlite } from "@electric-sql/pglite"; import { drizzle } from "drizzle-orm/pglite";
const database = drizzle(await PGlite.create());`,
    isAsync: true,
    body: `await db().execute("select 1"); ${SUM}`,
    byHand: `return database.transaction(async (transaction) => { await transaction.execute("select 1"); ${SUM} });`,
    library: "Drizzle",
    variant: "with Drizzle on PGlite",
  },
];

function rowsOf({
  marker,
  variant,
  setUp,
  runs = 1,
  body = SUM,
  isAsync,
  make,
  peers = {},
  library = "cockatiel",
  hasTarget = true,
  isAlsoOnFunction = false,
  ...rest
}) {
  const { byHand = `return policy.execute(async () => { ${SUM} });` } = rest;
  const decorated = ([head, decorators, own]) =>
    plain(runs, { head: `${setUp}\n${head}`, decorators, body, isAsync, make, ...own });
  const shared = { baseline: plain(runs, { head: setUp, body: byHand, isAsync, make }), against: `${library} by hand` };
  const [name] = /@\w+/.exec(marker[1]);
  const onFunction = {
    name: `marked(${name.slice(1)})`,
    subject: plain(runs, { head: `${setUp}\n${marker[0]}`, markers: marker[1].slice(1), body, isAsync, make }),
    baseline: decorated(marker),
    against: "on a method",
  };
  return [
    ...(isAlsoOnFunction ? [onFunction] : []),
    {
      name: variant ? `${name} ${variant}` : name,
      ...(hasTarget && { target: 1.2, allowanceNs: 150 }),
      subject: decorated(marker),
      ...shared,
    },
    ...Object.entries(peers).map(([peer, form]) => ({
      name: `Like ${name}: ${peer}`,
      subject: decorated(form),
      ...shared,
    })),
  ];
}

export function measureMarkers(isWanted = () => true) {
  const telemetry = ["api", "context-async-hooks", "sdk-metrics", "sdk-trace-base"].map(
    (name) => `@opentelemetry/${name}`,
  );
  const wanted = MARKERS.flatMap(rowsOf).filter(({ name }) => isWanted(name));
  return compare(wanted, [
    ...telemetry,
    "@electric-sql/pglite",
    "cockatiel",
    "drizzle-orm",
    "lru-cache",
    "pino",
    "zod",
  ]);
}
