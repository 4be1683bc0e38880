// The syntax that the code generator needs, as offsets into the source text. This file has that of functions
// and classes, and passes on the rest.
import type { AccessShape, CallShape, ConstructionShape } from "./expression-shapes.js";

export type * from "./expression-shapes.js";
export type * from "./module-shape.js";

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Expression extends Span {
  /** A name or `this`, which can be read twice. */
  readonly isSimple: boolean;
  /** A function or class that would take the name of a variable to which it was assigned. */
  readonly isAnonymous: boolean;
}

/** Consecutive statements of one block. */
export interface Statements extends Span {
  readonly block: Span;
}

export type Shape =
  | FunctionShape
  | HeldFunctionShape
  | OpenFieldShape
  | CallShape
  | AccessShape
  | ConstructionShape
  | ImplicitConstructorShape
  | InitializationShape
  | FieldInitializerShape
  | ParameterPropertyShape
  | HandlerShape
  | StaticInitializationShape;

export interface FunctionShape {
  readonly kind: "function";
  readonly span: Span;
  /** Undefined for any other kind of function. */
  readonly arrow: ArrowShape | undefined;
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
  readonly parameters: readonly ParameterShape[];
  readonly body: Span;
  /** What stays ahead of the advice: `"use strict"` and the like, and in a constructor, all up to `super(...)`. */
  readonly directives: Statements | undefined;
  /** What follows the directives, or the expression of an arrow. Undefined if there is nothing. */
  readonly content: Statements | Expression | undefined;
  readonly returns: readonly Return[];
  readonly returnsInFinally: boolean;
  readonly argumentsUses: readonly (Span & { readonly isShorthand: boolean })[];
  readonly usesSuper: boolean;
  /** The names that an inner function shares with a parameter, a `var` or another: a block would change their meaning. */
  readonly hoistingClashes: readonly string[];
  /** Parameters that the body shares with other code: a closure among the defaults, or a sloppy `arguments`. */
  readonly capturedByDefaults: readonly string[];
  /** The parameters of a constructor that are also fields. */
  readonly properties?: readonly string[];
  /** Why it cannot be woven, as when the body of a constructor cannot be split at `super(...)`. */
  readonly obstacle?: string | undefined;
  /** Whether it has a parameter of that name, or any of its code may refer to a variable of that name. */
  readonly mayUse: (name: string) => boolean;
  readonly ownership: () => Ownership;
  /** The places where its own code may go on to that member of its base class. */
  readonly superUses?: (name: string) => readonly SuperUse[];
  /** The methods of its class through which it gets there. Undefined if it may have a way that is not seen. */
  readonly onlyHelpers?: (name: string) => readonly string[] | undefined;
  /** The functions that it makes with its `this`, and passes to a call or keeps in a variable. */
  readonly closures?: () => readonly Span[];
  /** Gives undefined unless it is a React component or a hook. */
  readonly react?: () => ReactShape | undefined;
}

export type SuperUse = {
  readonly span: Span;
  /** False for another way there, such as a call of a helper method. */
  readonly isSuper: boolean;
} &
  /** `super.name`, whose value is called. */
  (
    | { readonly kind: "function" }
    /** What gets there as it is evaluated: `super.name` for a getter, or the whole of `this.helper()`. */
    | { readonly kind: "evaluation" }
    /** The whole of `super.name = value`. */
    | { readonly kind: "write"; readonly access: Span; readonly value: Span }
  );

/** A function whose code the weaver does not see. Only guards and inherited markers are woven here, around the value. */
export interface HeldFunctionShape {
  readonly kind: "heldFunction";
  readonly value: Expression;
  /** It is given to the `this` of the code around it, and not to a prototype or a class from outside. */
  readonly isForOneObject: boolean;
  /** The `self` of `self.save = value`. In a nested function, `this` is something else. */
  readonly alias?: string | undefined;
}

/** A field to which its class gives no function, although other code may. Only guards are woven here. */
export interface OpenFieldShape {
  readonly kind: "openField";
  /** For a parameter property, unless no statement can be added at the start of its constructor. */
  readonly parameterOf: FunctionShape | undefined;
}

/** `await wire(this)`: code that may store anything on the object. */
export interface SharedObject {
  /** `this`, or a variable that holds it. */
  readonly object: string;
  readonly expression: Expression;
}

/** What tells the calls of one function object, or on one receiver, from those of another with the same code. */
export interface Ownership {
  /** It is a member of a class, or its code uses its own `this`. */
  readonly usesReceiver: boolean;
  readonly made: Making;
}

/** How often a function is made, and where a variable can be declared that is new each time. */
export type Making =
  /** Once in all, or once for each `this`. */
  | { readonly kind: "once" }
  | { readonly kind: "inBlock"; readonly before: number }
  /** There is no such statement, but the function, its object literal or its class can be wrapped in an arrow. */
  | { readonly kind: "inExpression"; readonly span: Span; readonly name: string | undefined; readonly isArrow: boolean }
  | { readonly kind: "unknown" };

export interface ReactShape {
  readonly name: string;
  /** Those in its own body, in order. */
  readonly hookCalls: readonly HookCall[];
  /** What a directive tells React Compiler. */
  readonly memo: "always" | "never" | undefined;
}

export interface HookCall {
  readonly name: string;
  /** `useCart` or `React.useState`. Undefined for a longer expression. */
  readonly callee: string | undefined;
  /** The variables that it declares, and its initial state. After a change to these, a component must start afresh. */
  readonly state: string;
}

export interface ArrowShape {
  /** The `name` that it gets from where it stands, which may be empty. Undefined under a computed key. */
  readonly name: string | undefined;
  /** Once woven, the body may use the `this`, `super`, `arguments` or `new.target` of the code around the arrow. */
  readonly bodyUsesOuterThis: boolean;
  readonly parametersUseOuterThis: boolean;
}

export interface Return {
  readonly span: Span;
  readonly value: Expression | undefined;
  /** It stands where only one statement can, as in `if (a) return;`. */
  readonly isAlone: boolean;
}

export interface ParameterShape {
  /** The name or the pattern. */
  readonly binding: Span;
  readonly isDestructured: boolean;
  /** The variables that it declares. */
  readonly names: readonly string[];
  /** Those of them for which its pattern has a computed key, or a default that is neither a literal nor a function. */
  readonly defaulted: readonly string[];
  readonly initializer: Expression | undefined;
  /** The initializer is made of literals alone, so evaluating it again cannot be noticed. */
  readonly hasInertInitializer: boolean;
  /** Whether the initializer reads a variable of that name as it is evaluated. Absent in a dependency. */
  readonly defaultReads?: (name: string) => boolean;
  readonly isOptional: boolean;
  readonly isRest: boolean;
}

export interface ImplicitConstructorShape {
  readonly kind: "implicitConstructor";
  readonly class: ClassShape;
  readonly isDerived: boolean;
  readonly isDecorated: boolean;
  /** The parameters of the constructor that it inherits. Undefined if they are unknown, or not all names. */
  readonly inherited?: readonly InheritedParameter[] | undefined;
  /** A base constructor may return an object that it has returned before. */
  readonly mayReuseObject?: boolean;
  /** It has a static member named `length`. */
  readonly declaresLength?: boolean;
}

/** An object's field initialisers, and then its constructor. */
export interface InitializationShape {
  readonly kind: "initialization";
  readonly class: ClassShape;
  /** The same object as the shape of the constructor's execution. */
  readonly body: FunctionShape | ImplicitConstructorShape;
  /** Whether any instance field has an initialiser or a decorator. */
  readonly hasInitializers: boolean;
  /** The instance fields that are put off for advice that needs that, in order. */
  readonly fields: readonly DeferrableField[];
  readonly obstacle: string | undefined;
  /** Why the program could notice that the fields are put off. */
  readonly obstacleToDeferring: string | undefined;
}

export interface DeferrableField {
  /** The whole declaration. */
  readonly span: Span;
  readonly name: string;
  /** A quoted name such as `"#text"` is a public one. */
  readonly storage: "public" | "private" | "accessor";
  readonly value: Expression | undefined;
}

export interface InheritedParameter {
  readonly name: string;
  readonly hasDefault: boolean;
  readonly isRest: boolean;
}

export interface ComputedKey {
  /** What is between the brackets. */
  readonly expression: Expression;
  /** The start of the statement that makes the class, if that runs once for each class and can have another before it. */
  readonly statement: number | undefined;
}

export interface FieldInitializerShape {
  readonly kind: "fieldInitializer";
  readonly computedKey: ComputedKey | undefined;
  /** Undefined for a computed name, unless its type is one string. */
  readonly name: string | undefined;
  /** It is written `#name`. A quoted name such as `"#text"` is a public one. */
  readonly isPrivate: boolean;
  /** The whole declaration, if it is a plain one and a base constructor puts a new proxy in place of `this`. */
  readonly onProxy: Span | undefined;
  readonly value: Expression;
}

export interface ParameterPropertyShape {
  readonly kind: "parameterProperty";
  readonly name: string;
  readonly constructor: FunctionShape;
}

/** The whole `try` statement. An empty block has no statements. */
export interface HandlerShape {
  readonly kind: "handler";
  readonly span: Span;
  readonly attempt: readonly Statements[];
  /** A name or a pattern. */
  readonly binding: string | Span | undefined;
  readonly recovery: readonly Statements[];
  readonly cleanup: readonly Statements[] | undefined;
}

export interface StaticInitializationShape {
  readonly kind: "staticInitialization";
  readonly class: ClassShape;
}

/** Where more parameters can be added to a method. */
export interface ParameterList {
  readonly method: Span;
  readonly end: number;
  readonly hasTrailingComma: boolean;
}

export interface ClassShape {
  readonly span: Span;
  /** Just inside the opening brace. */
  readonly membersStart: number;
  /** It is a statement of its module, so none of its code can run before the module has started to. */
  readonly isTopLevel?: boolean;
  /** A function or a loop makes it, and so may make several. */
  readonly isMadeAnew?: () => boolean;
  /** Its constructor, or that of a base, returns another object, such as a proxy. */
  readonly replacesThis?: () => boolean;
  /** What follows `extends`, and how often the class is made. Gives undefined for a class that extends nothing. */
  readonly heritage?: () => { readonly base: Expression; readonly made: Making } | undefined;
}

export interface DecoratorShape {
  /** The name or the call: after an `@`, or in the code of a composed decorator. */
  readonly expression: Span;
  readonly callee: Span;
  /** Undefined for a bare decorator. */
  readonly arguments: readonly (Span & { /** What follows the `...`. */ readonly spread?: Span })[] | undefined;
  /** False after an `@`, and for the call of a marker. */
  readonly mayBeJoinPoint: boolean;
  /** It is inside a function, so it is evaluated anew on each call. */
  readonly isLocal: boolean;
  /** For what is written among the arguments of `marked`: the start of its function. */
  readonly marks?: number | undefined;
}
