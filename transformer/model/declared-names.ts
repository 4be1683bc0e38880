// What a name stands for besides join points. Only the explanation of a miss asks.
import type { Location, Member } from "./model.js";

export interface NameMeaning {
  readonly role:
    | "method"
    | "accessor"
    /** A method without a body: abstract, declared, or in an interface. */
    | "signature"
    | "field"
    | "variable"
    | "enumMember"
    /** A field or a variable that holds what a call made of a function: `debounce(() => {})`. */
    | "wrapper"
    /** An import, an export or a constant that gives the member this other name. */
    | "rename"
    /** The name is that of a decorator, which stands on the member or on one of its parameters. */
    | "fieldDecorator"
    | "parameterDecorator";
  readonly member: Member;
  readonly location: Location;
}

/** A place that uses a method, and may well run it, without being a call of it. */
export interface IndirectUse {
  readonly how: "value" | "relay" | "super" | "untyped" | "tag";
  readonly location: Location;
}
