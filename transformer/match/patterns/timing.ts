// When a join point is over, and what it has produced by then.
import type { Shadow, Type } from "../../model/model.js";
import {
  alternativesOf,
  isCallable,
  isOpen,
  isPlainPromise,
  isPromiseType,
  mayBeExtendedPromise,
  unionType,
  UNKNOWN,
} from "../../model/plain-types.js";
import { possibilitiesOf } from "./overlap.js";

export type Timing =
  | "value"
  /** It may return a promise, which only the value can tell. */
  | "maybePromise"
  /** It always returns a promise, without being the body of an async function. */
  | "promise"
  /** It always returns a promise that has more members, which an async function around it would lose. */
  | "extendedPromise"
  | "async"
  | "generator";

export function timingOf(shadow: Shadow): Timing {
  const { shape } = shadow;
  if (shape.kind === "function" && shape.isGenerator) return "generator";
  if (shape.kind === "function" && shape.isAsync) return "async";
  if (!shadow.kind.startsWith("method") && shadow.kind !== "adviceexecution") return "value";
  const { resultType } = shadow;
  return resultType.recall?.("timing", () => timingOfResult(resultType)) ?? timingOfResult(resultType);
}

function timingOfResult(result: Type): Timing {
  const possibilities = possibilitiesOf(result);
  if (possibilities.every(isPromiseType)) return mayBeExtendedPromise(result) ? "extendedPromise" : "promise";
  return possibilities.some((type) => type.kind === "any" || isPromiseType(type)) ? "maybePromise" : "value";
}

/** `asAdmin<T>(work: () => T): T` returns a promise when it is given an async function. */
export function mayRelayPromise({ kind, signature, resultType }: Shadow): boolean {
  if (!kind.startsWith("method") || !possibilitiesOf(resultType).some(isOpen)) return false;
  return signature.forms.some(({ parameters }) => parameters.some(({ type }) => alternativesOf(type).some(isCallable)));
}

/** Whether every result is a promise or another thenable. Given less than a shadow, it goes by the member's declaration. */
export function returnsPromise(subject: Shadow | Pick<Shadow, "kind" | "member" | "signature">): boolean {
  if (!subject.kind.startsWith("method") && subject.kind !== "adviceexecution") return false;
  if ("shape" in subject && subject.shape.kind === "function") {
    const { isAsync, isGenerator } = subject.shape;
    if (isAsync || isGenerator) return !isGenerator;
  }
  const result = "shape" in subject ? subject.resultType : subject.signature.forms[0]!.returnType;
  if (result.text === "any") return subject.member.modifiers.includes("async");
  const ask = (): "yes" | "no" => (isThenable(result) ? "yes" : "no");
  return (result.recall?.("thenable", ask) ?? ask()) === "yes";
}

function isThenable(type: Type): boolean {
  if (type.kind === "union") return type.members.every(isThenable);
  if (type.kind === "variable") return isThenable(type.constraint);
  if (type.kind === "intersection") return type.members.some(isThenable);
  if (type.kind !== "object") return false;
  return isPlainPromise(type) || type.hasThen === true;
}

/** True where woven code can wait for advice, because the caller expects no more than a promise. */
export function canAwaitAdvice(timing: Timing): boolean {
  return timing === "async" || timing === "promise";
}

/** The type of what `returning` gets: a promise's value, or what a generator's body returns. */
export function settledTypeOf(shadow: Shadow): Type {
  const timing = timingOf(shadow);
  if (timing === "value") return shadow.resultType;
  if (timing === "generator") return UNKNOWN;
  const settled = (type: Type): Type =>
    isPlainPromise(type) ? (type.arguments[0] ?? UNKNOWN) : (type.promise?.value ?? type);
  return unionType(possibilitiesOf(shadow.resultType).map(settled));
}
