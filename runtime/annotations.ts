import { inert, type Decorator } from "./decorators.js";
import { state } from "./state.js";

/** One use of a decorator: `@PolicyScope("user:read")` is `{ name: "PolicyScope", args: ["user:read"] }`. */
export interface Annotation<D = unknown> {
  readonly name: string;
  readonly args: ArgumentsOf<D>;
}

/** A decorator that is used bare, as in `@sealed`, returns no decorator and has no arguments of its own. */
type ArgumentsOf<D> = D extends (...args: infer Args) => infer Result
  ? [Result] extends [void]
    ? []
    : Args
  : unknown[];

export type Marker<Args extends unknown[]> = (...args: Args) => Decorator;

export interface NotedAnnotation {
  readonly decorator: unknown;
  readonly annotation: Annotation;
}

/** Makes a decorator that does nothing by itself, for pointcuts to match and advice to read. */
export function annotation<Args extends unknown[] = []>(): Marker<Args> {
  // A new function each time: `jp.annotations(X)` tells decorators apart by identity.
  return () => inert();
}

/** Keeps a decorator's arguments as they pass, so that they are evaluated once: `@X(...noteAnnotation(.., a))`. */
export function noteAnnotation(key: string, name: string, decorator: unknown, ...args: unknown[]): unknown[] {
  state().annotations.set(key, { decorator, annotation: { name, args } });
  return args;
}

/** Undefined until the decorator has been evaluated. */
export function notedAnnotation(key: string): Annotation | undefined {
  return state().annotations.get(key)?.annotation;
}
