// The context of a call, which follows it across `await`. It is all that the built-in markers know of each other.
//
// A marker reads the current context, and proceeds in a copy that has one more link at the head of its own list.
import type { ProceedingJoinPoint } from "aspect-weaver";
import { asyncStorage, syncStorage, type Storage } from "aspect-weaver/woven/flow";
import { oncePerProcess } from "./process-state.js";
import { started } from "./promises.js";

export interface CallContext {
  readonly signal?: SignalInForce | undefined;
  readonly timeLimit?: TimeLimit | undefined;
  readonly attempt?: Attempt | undefined;
  readonly trial?: Trial | undefined;
  readonly transactions?: Binding | undefined;
  readonly cachedRun?: CachedRun | undefined;
  readonly eviction?: Eviction | undefined;
}

/** The same kind of thing, in a caller. */
interface Link<Outer> {
  readonly outer: Outer | undefined;
}

/** The signal of a call. It also follows those that were in force when the call began. */
export interface SignalInForce extends Link<SignalInForce> {
  readonly signal: AbortSignal;
  /** The call has ended without an abort. A timer that it has set still sees it, and is not under its signal. */
  hasLapsed: boolean;
}

/** A call under `@Timeout`. */
export interface TimeLimit extends Link<TimeLimit> {
  /** What the caller has been told, once the time has run out. */
  readonly error: Error | undefined;
  /** Has the transaction doomed if the time runs out. */
  enlist(transaction: Transaction): void;
  /** Stops the clock for a commit. Returns the function that starts it again. */
  pause(): (hasCommitted: boolean) => void;
}

/** One attempt of `@Retry`. */
export interface Attempt extends Link<Attempt> {
  /** It has used a transaction that a caller began, which would keep the writes of each attempt. */
  hasUsedOuterTransaction: boolean;
  /** The transactions that were begun under it. Undefined once `@Retry` has no more use for them. */
  begun: BegunTransaction[] | undefined;
  /** A later attempt has begun. */
  isRepeated: boolean;
}

export interface BegunTransaction {
  /** Whether it has stored a part of its caller's work, or still may. */
  mayBeStored(): boolean;
}

/** The call with which an open circuit tries its service again. */
export interface Trial extends Link<Trial> {
  readonly ended: Promise<void>;
}

/** Which transaction a database has, from here on in. It has none under `notSupported`. */
export interface Binding extends Link<Binding> {
  readonly database: object;
  readonly transaction: Transaction | undefined;
}

/** A transaction, or a savepoint in one. */
export interface Transaction {
  readonly state: "running" | "committing" | "committed" | "rolledBack";
  /** Makes sure that it is rolled back. If it returns a promise, the caller must not go on before that settles. */
  doom(error: Error): Promise<unknown> | undefined;
  /** Calls the function after the commit or the rollback, and waits for it before the caller is told. */
  afterEnd(callback: () => unknown): void;
}

/** A run of a `@Cached` method, whose result other callers may get. */
export interface CachedRun extends Link<CachedRun> {
  /** Notes a guard that was asked on the way. It has no `agrees` if it cannot be asked about another caller. */
  noteGuard(question: string, agrees: GuardAgrees | undefined): void;
}

/** Whether a guard gives the current caller the answer that it gave an earlier one. */
export type GuardAgrees = () => boolean | Promise<boolean>;

/** A call under `@Evicts`. */
export interface Eviction extends Link<Eviction> {
  readonly names: readonly string[];
  hasEnded: boolean;
  /** Never fails. */
  readonly evict: () => unknown;
}

interface Shared {
  storage: Storage<CallContext>;
  followsAwait: boolean;
  /** Whether the `transaction` module has been loaded. */
  hasTransactions: boolean;
}

const shared = oncePerProcess("call context", (): Shared => {
  const storage = asyncStorage<CallContext>();
  return { storage: storage ?? syncStorage(), followsAwait: storage !== undefined, hasTransactions: false };
});

const EMPTY: CallContext = {};

export function currentContext(): CallContext {
  return shared.storage.getStore() ?? EMPTY;
}

export function runIn<Result>(context: CallContext, body: () => Result): Result {
  return shared.storage.run(context, body);
}

/** Proceeds with an async method in that context. A lazy promise that it returns is started there too. */
export function proceedIn<T>(context: CallContext, jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
  return runIn(context, () => started(() => jp.proceed()));
}

/** False in a browser, where the context ends at the first `await`. */
export function followsAwait(): boolean {
  return shared.followsAwait;
}

export function hasTransactions(): boolean {
  return shared.hasTransactions;
}

/** A transaction that ended at an `await` would lose writes, so its module brings a storage where none was found. */
export function prepareForTransactions(storage: Storage<CallContext>): void {
  if (!shared.followsAwait) shared.storage = storage;
  shared.followsAwait = true;
  shared.hasTransactions = true;
}

const NONE: readonly never[] = [];

/** The links of a list, from the innermost up to `end`, which is left out. */
export function linksOf<Item extends Link<Item>>(innermost: Item | undefined, end?: Item): readonly Item[] {
  if (innermost === end) return NONE;
  const links: Item[] = [];
  for (let link = innermost; link && link !== end; link = link.outer) links.push(link);
  return links;
}

/** The innermost transaction of each database. */
export function transactionsOf({ transactions }: CallContext): readonly Transaction[] {
  if (!transactions) return NONE;
  const bindings = linksOf(transactions);
  return bindings
    .filter((binding) => binding === bindings.find(({ database }) => database === binding.database))
    .flatMap(({ transaction }) => transaction ?? []);
}
