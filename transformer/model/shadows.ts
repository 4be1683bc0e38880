// The places at which join points occur.
import type { JoinPointKind } from "../../runtime/join-point.js";
import type { Location } from "../diagnostics/location.js";
import type { Shape, Span } from "./shapes.js";
import type { AnnotationUse, Form, Member, SourceUnit, TypeDeclaration } from "./model.js";
import type { Type } from "./types.js";
import type { Code, Use } from "./uses.js";

/** A callback's join point is a method execution. Its shadows are searched apart, as `execution()` does not pick them. */
export type ShadowKind = PlaceKind | "callback";

/** A use is no join point. It has a shadow all the same, so that build rules need no matcher of their own. */
export type PlaceKind = JoinPointKind | "use";

/** An expression whose value other code may hold, or may have handled. */
export interface KeptValue {
  /** Undefined for a file that is not being compiled. */
  readonly unit: SourceUnit | undefined;
  readonly span: Span;
  readonly isNoweave: boolean;
  /** A parameter that unknown callers fill is `keptUnlessPassed`, and what the known callers give it is `passed`. */
  readonly mark: "kept" | "keptUnlessPassed" | "passed";
}

/** A member as one of the types that declare or inherit it has it. */
export interface Signature {
  readonly declaringType: TypeDeclaration;
  readonly forms: readonly Form[];
}

/** The static types of a join point's arguments. */
export interface Arguments {
  readonly fixed: readonly Type[];
  /** The type of each further argument, where a rest parameter or a spread leaves their number open. */
  readonly rest: Type | undefined;
  /** The fewest that `proceed` may be given. */
  readonly required: number;
}

/** What one signature of the type that is expected of a function would call it with. */
export type ExpectedArguments = Pick<Arguments, "fixed" | "rest">;

/** The functions among the arguments of a call, also those in wrappers, arrays and object literals. */
export interface Passing {
  /** The project's functions, each with what the call may give it. */
  readonly functions: ReadonlyMap<Member, () => readonly ExpectedArguments[]>;
  readonly lost: () => readonly LostFunction[];
}

/** An attribute whose value is code, in JSX or in a component's template. */
export interface Attribute {
  readonly unit: SourceUnit;
  /** As it is written: `button`, `Dialog.Close` */
  readonly tag: string;
  /** Each spelling by which a pointcut can name it. */
  readonly names: readonly string[];
  readonly noweaveLine?: number | undefined;
  readonly passing: Passing;
}

/** A value that may be a function of the project, though the weaver cannot tell which. */
export interface LostFunction {
  /** The argument of the call. */
  readonly location: Location;
  /** The last expression to which the argument could be followed. */
  readonly text: string;
  /** The function in one of whose parameters the value arrives. */
  readonly helper: Member | undefined;
  /** The argument has been followed, but may also be one of these, whose objects are handed on without their type. */
  readonly candidates?: readonly Member[];
  /** The place is no argument. It takes the method from its object, and `helper` is the variable that then holds that. */
  readonly isDetachedMethod?: boolean;
  /** It is code in a component's template, and no name from its script. */
  readonly isInTemplate?: boolean;
}

/** The place in the source at which join points of one kind occur. */
export interface Shadow {
  readonly kind: PlaceKind;
  readonly unit: SourceUnit;
  readonly location: Location;
  /** The nearest declaration of what runs, is called or is accessed. */
  readonly member: Member;
  /** The member as the join point names it: for a call, through the receiver's static type. */
  readonly signature: Signature;
  /** The member as the supertypes have it. */
  readonly inheritedSignatures: readonly Signature[];
  /** The types around the shadow, the innermost first. Outside any class, the last is the module. */
  readonly enclosingTypes: readonly TypeDeclaration[];
  /** The named functions around the shadow, the innermost first. An execution is not inside itself. */
  readonly enclosingCode: readonly Member[];
  /** Undefined where the join point has no such object. */
  readonly thisType: Type | undefined;
  readonly targetType: Type | undefined;
  readonly arguments: Arguments;
  readonly resultType: Type;
  /** For a callback, which may declare fewer parameters than it gets arguments. */
  readonly expectedArguments?: readonly ExpectedArguments[] | undefined;
  /** For an execution or a call: other code may hold the promise that it returns, or may have handled that. */
  readonly keepsPromise?: boolean | undefined;
  /** Where it may return a new promise too: the expressions from which the kept ones come. */
  readonly keptValues?: readonly KeptValue[] | undefined;
  /** For a call. */
  readonly passing?: Passing | undefined;
  /** Set where they are not all of the member's: a call has those of the overload that it resolves to. */
  readonly annotations?: readonly AnnotationUse[] | undefined;
  /** For a use. */
  readonly use?: Use | undefined;
  /** All of its text, and what `contains()` and `reaches()` look into. Absent where no compiler holds the file. */
  readonly extent?: Span;
  readonly code?: Code;
  /** The line of the `@noweave` comment that takes this shadow's join points away. */
  readonly noweaveLine?: number | undefined;
  /** Why no advice can be woven here, and the fix. Such a shadow has no shape. */
  readonly obstacle?: string | undefined;
  readonly shape: Shape;
}
