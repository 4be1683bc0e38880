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

/** One use of a decorator on a parameter. */
export interface ParameterAnnotation<D = unknown> extends Annotation<D> {
  readonly index: number;
}

/**
 * A decorator that `annotation()` has made.
 *
 * The weaver reads its options from the second type argument, which a declaration file keeps.
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export type Marker<Args extends unknown[], _Options extends "inherited" | "required" = never> = (
  ...args: Args
) => Decorator;

export interface NotedAnnotation {
  readonly decorator: unknown;
  readonly annotation: Annotation;
}

/**
 * Makes a decorator that does nothing by itself, for pointcuts to match and advice to read.
 *
 * An `inherited` marker on a class also counts for its subclasses, and on a method for its overrides. A `required` one
 * throws where it is applied in a file that was not woven. Each option must be known to the compiler.
 */
export function annotation<Args extends unknown[] = []>(options: {
  inherited: true;
  required: true;
}): Marker<Args, "inherited" | "required">;
export function annotation<Args extends unknown[] = []>(options: {
  inherited: true;
  required?: false;
}): Marker<Args, "inherited">;
export function annotation<Args extends unknown[] = []>(options: {
  inherited?: false;
  required: true;
}): Marker<Args, "required">;
export function annotation<Args extends unknown[] = []>(options?: {
  inherited?: false;
  required?: false;
}): Marker<Args>;
export function annotation(options?: { inherited?: boolean; required?: boolean }): Marker<unknown[]> {
  // A new function each time: `jp.annotations(X)` tells decorators apart by identity.
  return () => (options?.required ? requireWeaving : inert());
}

/** `context` is an object for a standard decorator. With `experimentalDecorators` it is the member's name, if any. */
function requireWeaving(target: unknown, context?: unknown): void {
  if (state().isInWovenDecorator) return;
  const named = (typeof context === "object" ? context : context === undefined ? target : { name: context }) as {
    name?: unknown;
  };
  throw new Error(
    `The marker on ${String(named.name)} is required, but aspect-weaver has not seen it there, so no advice would run. ` +
      "Build this file with `aspect-weaver weave`, or add the weaver to the bundler or test runner. " +
      "If it has the weaver, do not exclude the file, and write the marker as a decorator, or return it from one.",
  );
}

/** Lets the decorator apply `required` markers. */
export function asWoven<Args extends unknown[]>(decorator: (...args: Args) => unknown): (...args: Args) => unknown {
  return (...args) => {
    const { isInWovenDecorator } = state();
    state().isInWovenDecorator = true;
    try {
      return decorator(...args);
    } finally {
      state().isInWovenDecorator = isInWovenDecorator;
    }
  };
}

/** Keeps a decorator's arguments as they pass, so that they are evaluated once: `@X(...noteAnnotation(.., a))`. */
export function noteAnnotation(key: string, name: string, decorator: unknown, ...args: unknown[]): unknown[] {
  state().annotations.set(key, { decorator, annotation: { name, args } });
  return args;
}

/** Adds to the arguments of what has just been noted. */
export function noteArguments(key: string, ...args: unknown[]): unknown[] {
  notedAnnotation(key)!.args.push(...args);
  return args;
}

/** A composed decorator notes its parts anew on each call. This keeps them as those of the call with that key. */
export function passOnAnnotations<T>(decorator: T, key: string, ...parts: string[]): T {
  const { annotations } = state();
  for (const part of parts) if (annotations.has(part)) annotations.set(`${key} > ${part}`, annotations.get(part)!);
  return decorator;
}

/** Those of the noted uses that are of the decorator. */
export function usesAmong<D>(keys: readonly string[], decorator: D): Annotation<D>[] {
  return keys.flatMap((key) => {
    const noted = state().annotations.get(key);
    return noted && noted.decorator === decorator ? [noted.annotation as Annotation<D>] : [];
  });
}

/** Undefined until the decorator has been evaluated. */
export function notedAnnotation(key: string): Annotation | undefined {
  return state().annotations.get(key)?.annotation;
}

/** A use that is declared in another place than its join point. `_home` is that module, which a bundler must keep. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export function declaredAnnotation(key: string, _home?: unknown): Annotation {
  const use = notedAnnotation(key);
  if (use) return use;
  throw new Error(
    `The options of the marker at ${key} are needed before that code has run. ` +
      "Declare it in a file that imports none of the code that it marks, and import that file first.",
  );
}
