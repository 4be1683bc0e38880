// The places at which a file's code stops and goes on later. In a browser, woven code carries flows across them.
import type { FunctionShape, Span } from "./shapes.js";

export interface Pauses {
  readonly functions: readonly PausingFunction[];
  /** The arguments of `then`, `catch`, `finally` and timers that may be functions. */
  readonly callbacks: readonly Span[];
}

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
}
