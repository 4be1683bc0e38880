// Phrases that several reasons use.
import { place } from "../../diagnostics/places.js";
import type { Shadow, ShadowKind, Type } from "../../model/model.js";

export const KIND_NAMES: Readonly<Record<ShadowKind, string>> = {
  "method-execution": "method execution",
  callback: "callback",
  "method-call": "method call",
  "constructor-execution": "constructor execution",
  "constructor-call": "constructor call",
  initialization: "object initialization",
  "field-get": "field read",
  "field-set": "field write",
  "exception-handler": "catch clause",
  staticinitialization: "static initialization",
  adviceexecution: "advice execution",
  use: "use of a name",
};

/** `Login.check`, `the call of Login.check` */
export function subjectAt({ kind, signature, member }: Shadow): string {
  const owner = signature.declaringType.name;
  if (kind === "exception-handler") return `the catch clause in ${owner}`;
  if (kind === "staticinitialization") return `the static initialization of ${owner}`;
  if (kind === "initialization") return `the initialization of ${owner}`;
  return `${kind.endsWith("-call") ? "the call of " : ""}${owner}.${member.name}`;
}

/** `Login.check (src/login.ts:12)` */
export function placedSubject(shadow: Shadow): string {
  return `${subjectAt(shadow)} (${place(shadow.location)})`;
}

/** The type as a parameter would be declared with it. */
export function declarable(type: Type): string {
  return type.kind === "primitive" ? type.name : type.text;
}

export function withHint(sentence: string, hint: string | undefined): string {
  return hint ? `${sentence} ${hint}` : sentence;
}
