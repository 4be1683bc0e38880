// The places at which a file's code stops and goes on later. In a browser, woven code carries flows across them.
import type { Chain, FunctionShape, Span } from "./shapes.js";

export interface Pauses {
  readonly functions: readonly PausingFunction[];
  /** The arguments of `then`, `catch`, `finally` and timers that may be functions. */
  readonly callbacks: readonly Callback[];
  readonly schedulers: readonly Scheduler[];
}

export interface Callback {
  /** Without the `...` of a spread. */
  readonly span: Span;
  /** For a spread: how many of its values may be callbacks. */
  readonly spreadCount: number | undefined;
}

/** A function that takes work for later, and that woven code wraps so that it is told in which flows it is called. */
export type Scheduler = {
  /** A chain ends with the read of the function, or with its call. There is a `key` for the `f` of `{ f }`. */
  readonly place:
    | { readonly kind: "chain"; readonly chain: Chain }
    | { readonly kind: "expression"; readonly span: Span; readonly key: string | undefined };
} &
  /** One that is handed on, and so may be called under any name. */
  (
    | { readonly kind: "timer" }
    /** A function that the project's code puts in the place of a timer. It stays the same object wherever it is handed on. */
    | { readonly kind: "ownTimer" }
    /** The `then`, `catch` or `finally` of a promise. */
    | { readonly kind: "then" }
    /** What may be an async generator's `next`, `return` or `throw`. The name is given where it is certain. */
    | { readonly kind: "request"; readonly name: string | undefined }
  );

/** An async function, with the places in its own code. */
export interface PausingFunction {
  readonly shape: FunctionShape;
  /** Each `await`, `yield` and `yield*`. */
  readonly expressions: readonly {
    readonly span: Span;
    readonly operand: Span | undefined;
    readonly keyword: "await" | "yield" | "yield*";
  }[];
  /** Each `for await`. The statement takes in the loop's labels. */
  readonly loops: readonly { readonly statement: Span; readonly iterable: Span; readonly body: Span }[];
  /** The blocks of `catch` and `finally`, where the function goes on after a rejection. */
  readonly clauses: readonly { readonly statement: Span; readonly block: Span }[];
  /** The bodies of plain `for...of` loops that have a pause. After a rejection, the loop closes its iterator. */
  readonly pausingBodies: readonly Span[];
  /** Those in the patterns of `catch` and `for await`, which run before the block. */
  readonly defaults: readonly Span[];
  /** The returned values that have a `then` of their own, which the language calls a tick later. */
  readonly lazyResults: readonly Span[];
  /** Of two with the same span, the outer comes first. */
  readonly scopes: readonly ResourceScope[];
  /** The declarations of the functions that the shape's `hoistingClashes` names, with the span of each name. */
  readonly clashingFunctions: readonly { readonly name: string; readonly span: Span }[];
}

/** Code at whose end resources are disposed of. */
export interface ResourceScope {
  /** A block, a `switch` or a `for` with its labels, or the body of a `for...of` that has a declaration in its head. */
  readonly span: Span;
  /** The start of the `try` statement or the function, if it is a block of one. */
  readonly partOf: number | undefined;
  readonly declarations: readonly ResourceDeclaration[];
}

/** `using a = x, b = y`, or the same with `await`. */
export interface ResourceDeclaration {
  readonly span: Span;
  readonly isAsync: boolean;
  /** In the head of a `for...of` there is no value. */
  readonly variables: readonly { readonly name: string; readonly value: Span | undefined }[];
}
