// The syntax that the code generator needs of calls, accesses and `new`.
import type { Expression, Span } from "./shapes.js";

/** One step of `a?.b[c](d)`. Its `end` identifies it. */
export type Link = {
  /** Where an engine reports it: at the member's name, or else at its arguments. */
  readonly position: number;
  readonly end: number;
  readonly isOptional: boolean;
} &
  /** `endsShortCircuit` is for the `.b` of `(a?.b)()`: the call keeps its receiver, and is not skipped. */
  (
    | { readonly kind: "member"; readonly key: string | Expression; readonly endsShortCircuit: boolean }
    | { readonly kind: "call"; readonly arguments: readonly Span[] }
    | { readonly kind: "template"; readonly template: Span }
  );

/** A call or an access, with as much of what leads up to it as a rewrite must take apart. */
export interface Chain {
  readonly span: Span;
  readonly base: Expression | "super";
  readonly links: readonly Link[];
  /** In `new a.b()`, a call put in place of `a.b` would need parentheses. */
  readonly isConstructed: boolean;
  /** The base taken apart in its turn, if it is a call or an access. */
  inner(): Chain | undefined;
}

export interface CallShape {
  readonly kind: "call";
  readonly chain: Chain;
  /** It calls a namespace's export by its bare name, which a compiler turns into a call on the namespace. */
  readonly hasHiddenReceiver?: boolean;
}

/** A read or a write of a property. */
export interface AccessShape {
  readonly kind: "access";
  readonly access: "read" | "write";
  readonly key: string | Expression;
  /** The end of the property access itself. */
  readonly end: number;
  readonly use: AccessUse;
}

export type AccessUse = { readonly kind: "read"; readonly chain: Chain } | Store;

export type Store = {
  readonly span: Span;
  /** The `x.f` alone. */
  readonly place: Span;
  readonly object: Expression;
  /** It is in a class or under a `"use strict"`, in a file that is not strict as a whole. */
  readonly isStricterThanFile: boolean;
} &
  /** `x.f = v`, `x.f += v` */
  (
    | { readonly kind: "assignment"; readonly operator: string; readonly value: Expression }
    /** `x.f++` */
    | { readonly kind: "update"; readonly operator: string; readonly isPrefix: boolean }
    /** `x.f ??= v`, `[x.f] = v`, `for (x.f of v)`: the span is that of `x.f`. */
    | { readonly kind: "reference" }
  );

/** `new A(x)` */
export interface ConstructionShape {
  readonly kind: "construction";
  readonly span: Span;
  readonly callee: Expression;
  readonly arguments: readonly Span[];
  readonly isConstructed: boolean;
}
