// The cache of one method: finds a result, joins a run that is under way, or runs the method and keeps what it gives.
import type { JoinPoint } from "aspect-weaver";
import { report } from "../printing/logger.js";
import { asNewRound, currentContext, holdsConnection, linksOf, type GuardAgrees } from "../shared/context.js";
import { emit } from "../shared/events.js";
import { nameOf } from "../shared/markers.js";
import { andThen, isThenable, keepFlows, type Eventually } from "../shared/promises.js";
import { signalsOf, untilAborted } from "../shared/signals.js";
import { copyOf } from "./copy.js";
import { Entries } from "./entries.js";
import { Incomparable, tagOf } from "./keys.js";
import { addToName, type Evictable } from "./named-caches.js";
import { requestOf, type Call, type Request } from "./request.js";
import { allAgree, Run } from "./run.js";
import { snapshotOf, type Snapshot } from "./snapshot.js";
import { StoredResults } from "./stored-results.js";

interface Result extends Snapshot {
  readonly tag: string;
  readonly isPromise: boolean;
  readonly expiresAt: number;
  readonly guards: readonly GuardAgrees[];
}

export class MethodCache implements Evictable {
  private readonly results: Entries<Result>;
  private readonly stored: StoredResults;
  /** An eviction takes a run out of here, since that may have read what was then changed. Its result is then not kept. */
  private readonly runs = new Map<string, Run>();
  private readonly names = new Set<string>();
  private readonly reported = new Set<string>();
  /** Work that a run had left running has come to a guard. So the next run's may, and write to the objects of its result. */
  private hasLateGuards = false;

  /** A marker that `isOfClass` also lands on methods that are called for their effect, which must run each time. */
  constructor(
    max: number,
    private readonly isOfClass: boolean,
  ) {
    this.results = new Entries(max);
    this.stored = new StoredResults(max);
  }

  resultOf(call: Call): unknown {
    if (this.isOfClass && returnsNothing(call.jp)) return call.jp.proceed();
    const request = this.requestOf(call);
    if (!request) return call.jp.proceed();
    if (request.options.store) return this.fromStore(request);
    const result = this.results.get(request.key);
    if (!result || (result.expiresAt !== Infinity && Date.now() >= result.expiresAt)) return this.joinOrRun(request);
    if (result.guards.length === 0) return this.share(request, result);
    const agree = allAgree(result.guards);
    if (!isThenable(agree)) return agree ? this.share(request, result) : this.run(request);
    if (!result.isPromise) return this.run(request);
    return andThen(agree, (agrees) =>
      agrees ? this.share(request, result) : this.later(request, () => this.run(request)),
    );
  }

  evict(tags: readonly string[] | undefined): void {
    this.results.evict(tags);
    this.stored.free(tags);
    for (const [key, { tag }] of this.runs) if (!tags || tags.includes(tag)) this.runs.delete(key);
  }

  private requestOf(call: Call): Request | undefined {
    try {
      return requestOf(call);
    } catch (error) {
      if (!(error instanceof Incomparable)) throw error;
      this.reportOnce(call.jp, `A call of ${nameOf(call.jp)} was not cached, since ${error.message}. ${error.fix}`);
      return undefined;
    }
  }

  /** After a wait the caller may have changed the arguments, and their result must not go under the old key. */
  private later(request: Request, next: () => unknown): unknown {
    return this.requestOf(request)?.key === request.key ? next() : request.jp.proceed();
  }

  private fromStore(request: Request): unknown {
    const lookup = this.stored.find(request);
    return andThen(lookup, (found) => {
      if (!found) {
        emit("cache.miss", request.jp);
        return request.jp.proceed();
      }
      if (found.hit) return hit(request, found.hit, false);
      const next = (): unknown => this.joinOrRun(request, found.stamp);
      return isThenable(lookup) ? this.later(request, next) : next();
    });
  }

  /** With a store, `stamp` tells of evictions in other processes: only a run that has the same one is joined. */
  private joinOrRun(request: Request, stamp = ""): unknown {
    const context = currentContext();
    const run = this.runs.get(request.key + stamp);
    const signals = signalsOf(request.jp.args, context);
    if (signals.some(({ aborted }) => aborted)) return request.jp.proceed();
    const canJoin =
      run?.ended &&
      !run.isAborted() &&
      Date.now() - run.startedAt < (request.options.ttlMs ?? Infinity) &&
      !linksOf(context.cachedRun).includes(run) &&
      // The run may be waiting for the connection that this caller holds.
      !holdsConnection(context);
    return canJoin ? this.join(run, signals, request, stamp) : this.run(request, stamp);
  }

  private async join(run: Run, signals: readonly AbortSignal[], request: Request, stamp: string): Promise<unknown> {
    const inFlows = keepFlows();
    await untilAborted(run.ended!, [...signals, ...run.signals]);
    for (const signal of signals) signal.throwIfAborted();
    const { outcome } = run;
    if (!outcome && run.isAborted()) return inFlows(() => this.resultOf(request));
    if (!outcome || !(await inFlows(() => allAgree([...run.guards.values()]))))
      return inFlows(() => this.later(request, () => this.run(request, stamp)));
    if ("error" in outcome) throw outcome.error;
    return inFlows(() => this.share(request, { ...outcome, isPromise: false }));
  }

  /** A caller who may not have the result gets one of its own, which is not kept: the entry may serve again later. */
  private share(request: Request, result: Snapshot & Pick<Result, "isPromise">): unknown {
    const { jp } = request;
    if (!result.live || result.live.admit(this.hasLateGuards)) return hit(request, result);
    const reason = "work that the method has left running may yet pass a guard. Await that work in the method";
    this.reportOnce(jp, `A result of ${nameOf(jp)} was not shared, since ${reason}.`);
    emit("cache.miss", jp);
    return jp.proceed();
  }

  private run(request: Request, stamp = ""): unknown {
    const { jp, options } = request;
    const key = request.key + stamp;
    emit("cache.miss", jp);
    this.answerTo(options.name);
    return asNewRound(jp, () => {
      const run = new Run(jp, tagOf(request.values));
      this.runs.set(key, run);
      return run.start(
        jp,
        (value, isPromise) => this.keep(request, run, stamp, value, isPromise),
        () => this.runs.get(key) === run && this.runs.delete(key),
      );
    });
  }

  /** A method that has been aborted may have returned only a part. */
  private keep(request: Request, run: Run, stamp: string, value: unknown, isPromise: boolean): Eventually<void> {
    const { jp, options, key } = request;
    if (run.isAborted() || (this.isOfClass && (value === undefined || value === jp.target))) return;
    const copy = snapshotOf(request, value);
    const notKept = (reason: string, error?: unknown): void =>
      this.reportOnce(jp, `A result of ${nameOf(jp)} was not cached, since ${reason}.`, error);
    if (!copy) return notKept("it holds a promise or an async iterable, whose outcome is not known yet");
    if (run.isPersonal)
      return notKept("it has passed a guard that goes by the object or the arguments. Cache the guarded method itself");
    run.outcome = copy;
    // A copy of plain data is beyond the reach of whatever the method has left running.
    if (copy.live) run.onLateGuard = () => this.noteLateGuard(run);
    if (this.runs.get(key + stamp) !== run) return;
    const { tag } = run;
    const guards = [...run.guards.values()];
    const expiresAt = Date.now() + (options.ttlMs ?? Infinity);
    if (!options.store) return this.results.set(key, { ...copy, tag, isPromise, expiresAt, guards });
    if (guards.length > 0)
      return notKept("it has passed a guard, which a store cannot keep. Cache the guarded method itself");
    return this.stored.keep(request, { tag, value, isPromise, expiresAt, stamp }, notKept);
  }

  private noteLateGuard(run: Run): void {
    this.hasLateGuards = true;
    this.evict([run.tag]);
  }

  private answerTo(name: string | undefined): void {
    if (name === undefined || this.names.has(name)) return;
    this.names.add(name);
    addToName(name, this);
  }

  private reportOnce(jp: JoinPoint, message: string, error?: unknown): void {
    if (!this.reported.has(message)) report(jp, message, error);
    this.reported.add(message);
  }
}

/** Behind a type alias this shows only in the result. */
function returnsNothing({ signature: { returnType } }: JoinPoint): boolean {
  return /^(?:void|undefined|Promise(?:Like)?<(?:void|undefined)>)$/.test(returnType);
}

function hit({ jp, options }: Request, result: Pick<Result, "value" | "isPromise">, isShared = true): unknown {
  emit("cache.hit", jp);
  const value = isShared && options.copy !== false ? copyOf(result.value) : result.value;
  return result.isPromise ? Promise.resolve(value) : value;
}
