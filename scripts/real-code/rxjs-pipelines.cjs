// Runs pipelines on the rxjs that is built in the working directory, and prints what each emitted.
const path = require("node:path");

const rx = require(path.resolve("dist/index.js"));
const { TestScheduler } = require(path.resolve("dist/testing/index.js"));

const fail = (message) => {
  throw new Error(message);
};

const pipelines = {
  transform: () =>
    rx.range(1, 20).pipe(
      rx.filter((n) => n % 3),
      rx.map((n) => n * n),
      rx.scan((a, b) => a + b),
      rx.pairwise(),
    ),
  flatten: () =>
    rx.of(1, 2, 3).pipe(
      rx.mergeMap((n) => rx.range(0, n)),
      rx.concatMap((n) => [n, -n]),
      rx.switchMap((n) => rx.of(n)),
    ),
  group: () =>
    rx.range(0, 12).pipe(
      rx.groupBy((n) => n % 3),
      rx.mergeMap((group) => group.pipe(rx.toArray())),
    ),
  combine: () =>
    rx.forkJoin([rx.zip(rx.of("a", "b"), rx.of(1, 2)), rx.combineLatest({ x: rx.of(1), y: Promise.resolve(2) })]),
  recover: () =>
    rx.range(1, 5).pipe(
      rx.map((n) => (n === 3 ? fail("three") : n)),
      rx.retry(2),
      rx.catchError(({ message }) => rx.of(message)),
    ),
  error: () => rx.EMPTY.pipe(rx.first()),
  badInput: () => rx.defer(() => rx.from(42)),
  unsubscribe: () => rx.defer(() => rx.of(new rx.Subscription(() => fail("teardown")).unsubscribe())),
  expand: () =>
    rx.of(1).pipe(
      rx.expand((n) => (n < 100 ? rx.of(n * 3) : rx.EMPTY)),
      rx.bufferCount(2),
      rx.distinctUntilChanged(),
    ),
  schedulers: () =>
    rx.merge(
      ...[rx.queueScheduler, rx.asapScheduler, rx.asyncScheduler].map((scheduler, n) =>
        rx.scheduled([n, n], scheduler),
      ),
    ),
  stream: () => rx.from(new Blob(["woven"]).stream()).pipe(rx.map((bytes) => bytes.length)),
  asyncIterable: () =>
    rx
      .from(
        (async function* () {
          yield* [1, 2, 3];
        })(),
      )
      .pipe(rx.take(2)),
  subjects() {
    const [replay, behavior] = [new rx.ReplaySubject(2), new rx.BehaviorSubject(0)];
    const shared = rx.range(1, 4).pipe(rx.shareReplay(1));
    shared.subscribe(replay);
    behavior.next(behavior.value + 1);
    return rx.concat(replay, shared, behavior.pipe(rx.take(1)));
  },
  virtualTime() {
    const frames = [];
    new TestScheduler((actual) => frames.push(actual)).run(({ cold, expectObservable }) => {
      expectObservable(
        cold("a-b---c-d-----e|").pipe(rx.debounceTime(3), rx.delay(2), rx.throttleTime(5), rx.timeout(50)),
      ).toBe("");
    });
    return rx.from(frames);
  },
};

async function main() {
  const results = {};
  for (const [name, pipeline] of Object.entries(pipelines)) {
    const events = await rx.lastValueFrom(pipeline().pipe(rx.materialize(), rx.toArray()));
    results[name] = JSON.stringify(events.map(({ kind, value, error }) => [kind, value, error?.name, error?.message]));
  }
  console.log(JSON.stringify({ results, counts: globalThis.adviceCounts ?? { before: 0 } }));
}

void main();
