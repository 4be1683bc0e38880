// Static types.
import type { Declaration, Literal, Member, TypeDeclaration } from "./model.js";

export type PrimitiveName = "string" | "number" | "boolean" | "bigint" | "symbol" | "undefined" | "null" | "void";

export type Type = TypeFacts & TypeStructure;

export interface TypeFacts {
  /** As the compiler prints it. */
  readonly text: string;
  /** The aliases and enums that it was written as. */
  readonly aliases: readonly { readonly declaration: TypeDeclaration; readonly arguments: readonly Type[] }[];
  /** `X`, if it was written as `typeof X`. */
  readonly queried: Declaration | undefined;
  /** For a type that has the methods of `Promise`: what it resolves to, and whether it has other members too. */
  readonly promise?: { readonly value: Type; readonly hasMoreMembers: boolean } | undefined;
  /** It has a method `then`, so `await` waits for it. Absent for a type that no compiler made. */
  readonly hasThen?: boolean;
  /** Gives an earlier build's answer to a question about this type alone, if the type cannot have changed since. */
  readonly recall?: <Answer extends string>(question: string, ask: () => Answer) => Answer;
}

export type TypeStructure =
  | { readonly kind: "any" | "unknown" | "never" }
  | {
      readonly kind: "primitive";
      readonly name: PrimitiveName;
      readonly value: Literal | undefined;
      readonly narrowed: boolean;
    }
  | { readonly kind: "union" | "intersection"; readonly members: readonly Type[] }
  | { readonly kind: "variable"; readonly name: string; readonly constraint: Type }
  | {
      readonly kind: "array";
      readonly element: Type;
      readonly isTuple: boolean;
      /** For each item of a tuple, its name, or "" if it has none. */
      readonly labels?: readonly string[];
    }
  | {
      readonly kind: "object";
      readonly declaration: TypeDeclaration | undefined;
      readonly arguments: readonly Type[];
      readonly isCallable: boolean;
      /** With those that it inherits. Absent for a type that no compiler made. */
      readonly properties?: readonly Property[];
    };

export interface Property {
  readonly name: string;
  readonly type: Type;
  readonly optional: boolean;
  /** Undefined for one that only a mapped type makes. */
  readonly member: Member | undefined;
}
