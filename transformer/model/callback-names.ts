// How the names of callbacks are spelt. They hold no counters, so that the lock does not change as code moves.
import type { Member } from "./model.js";

export interface CallbackName {
  /** `get("/users/:id")` */
  readonly name: string;
  /** `get`, which is what a pointcut's name pattern is matched against. */
  readonly patternName: string;
}

export const ANONYMOUS: CallbackName = { name: "anonymous", patternName: "anonymous" };

/** For an argument of a call. `literal` is the call's first argument, if that is a string. */
export function nameAfterCall(callee: string | undefined, literal: string | undefined): CallbackName {
  if (callee === undefined) return ANONYMOUS;
  return { name: `${callee}(${literal === undefined ? "" : JSON.stringify(literal)})`, patternName: callee };
}

/** For what a function returns. */
export function nameOfReturned(maker: Pick<Member, "name" | "patternName">): CallbackName {
  return { name: `${maker.name}()`, patternName: patternNameOf(maker) };
}

export function patternNameOf({ name, patternName }: Pick<Member, "name" | "patternName">): string {
  return patternName ?? name;
}
