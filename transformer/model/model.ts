// The program as the weaver sees it. Nothing here belongs to a compiler. This file has the sources and what they declare,
// and passes on the rest of the model.
//
// Declarations and members are compared by identity. Properties that need the type checker are computed when they
// are first read, so a matcher that asks for kind, then name, then types pays only for what it reaches.
import type { JoinPointKind } from "../../runtime/join-point.js";
import type { Location } from "../diagnostics/location.js";
import type { Modifier } from "../pointcut/syntax.js";
import type { AnnotationUse, DecoratorFacts, UnitAnnotations } from "./annotations.js";
import type { Component } from "./components.js";
import type { Pauses } from "./pauses.js";
import type { Routines } from "./routines.js";
import type { Attribute, Shadow, ShadowKind } from "./shadows.js";
import type { ClassShape, ModuleShape, SharedObject } from "./shapes.js";
import type { Type } from "./types.js";
import type { Waiver } from "./uses.js";

export type * from "./project.js";
export type * from "./shadows.js";
export type * from "./types.js";
export type * from "./uses.js";
export type { AnnotationUse, JoinPointKind, Location };

/**
 * With `"local"`, the name is known to be that of a local variable or a parameter of the file that is being searched. With
 * `"tagged"`, only the patterns that ask for a tag count, and the name may be the tag itself, as in `@deprecated`.
 */
export type Wanted = (name: string, scope?: "local" | "tagged") => boolean;

export interface SourceUnit {
  /** Absolute, with forward slashes. */
  readonly fileName: string;
  /** Relative to the project's root. */
  readonly path: string;
  readonly text: string;
  /** That of its project. Absent for a dependency. */
  readonly packageName?: string | undefined;
  /** That of all it declares. Absent for a dependency. */
  readonly origin?: Origin;
  readonly module: ModuleShape;
  /** Its package, if it is published JavaScript instead of one of the project's sources. */
  readonly dependency?: Installation | undefined;
  /** The compiled files that this one loads as it starts, in order. */
  readonly imports: readonly Import[];
  /** What its code runs, and when. Absent where no compiler holds the file. */
  readonly routines?: Routines;
  /** Absent where no compiler holds the file. */
  readonly annotations?: UnitAnnotations;
  /** All of its text on which the join points of other files can depend. Absent where no compiler holds the file. */
  readonly outline?: string;
  /** False if its text shows that it has no shadow of that kind whose member's name fits one of the patterns. */
  mayHave?(kind: ShadowKind, patterns: readonly string[]): boolean;
  /**
   * The shadows of one kind. Those whose member's name is not `wanted` cost nothing, and may be left out. `withUnwoven` adds
   * those that tools find by their spelling, such as `process.env`, and those in decorators.
   */
  shadows(kind: ShadowKind, wanted: Wanted, withUnwoven?: boolean): readonly Shadow[];
  /** Absent where no compiler holds the file. */
  pauses?(): Pauses;
  /** Those of its JSX, or of its template. */
  attributes?(): readonly Attribute[];
  /** Set for a `.vue` or `.svelte` file. Its `text` is that of the whole file. */
  readonly component?: Component | undefined;
  readonly waivers?: readonly Waiver[];
  /** The assignments to a member of a class or of its prototype. Like `fieldValues`, they are only for guards. */
  replacedMembers?(): readonly Shadow[];
  addedFunctions?(): readonly AddedFunction[];
  /** The exported variables and the public fields and properties whose value is not written as a function. */
  publicValues?(wanted: (name: string) => boolean): readonly Shadow[];
  /** The exports that give a function or a value another name, or another module, than it is declared with. */
  exportAliases?(wanted: (name: string) => boolean): readonly Shadow[];
  /** Its import of this package, if it has decorators and the compiler cannot find the package. */
  unresolvedPackage?(): Location | undefined;
  /** The places where a method is taken from its object, as by `bind`. */
  detachedMethods?(wanted: (name: string) => boolean): readonly Shadow[];
  /** A hint that the types of these shadows are about to be printed, where one request for all is cheaper. */
  prefetchSignatures?(shadows: readonly Shadow[]): void;
}

/** One copy of a package. There may be several, of different versions. */
export interface Installation {
  readonly name: string;
  /** Real and absolute, with forward slashes. */
  readonly folder: string;
  /** The packages that the project can import, and that may load this one. */
  readonly reachedThrough: ReadonlySet<string>;
}

export interface Import {
  readonly unit: SourceUnit;
  readonly location: Location;
}

/** Where a declaration comes from, for quoted patterns. */
export interface Origin {
  readonly path: string;
  /** From the folder of a config that the project shares with others. Undefined for an installed package. */
  readonly workspacePath?: string | undefined;
  /** For one of the project's own files: the name of its package, unless a folder of the project has that name too. */
  readonly ownPackage?: string | undefined;
  /** The specifiers under which it is imported, if it is in a package: `["fs", "node:fs"]`. */
  readonly packages: readonly string[];
  /** Undefined for code that is not being compiled. */
  readonly unit: SourceUnit | undefined;
}

interface Named {
  readonly name: string;
  /** The qualified name: `["src", "shop", "Cart"]`. */
  readonly segments: readonly string[];
  readonly origin: Origin;
  readonly location: Location;
}

export type Declaration = TypeDeclaration | Member;

/** Anything that can declare members or be named as a type. */
export interface TypeDeclaration extends Named {
  readonly kind: "class" | "interface" | "alias" | "enum" | "object" | "module";
  /** By `extends` or `implements`, at any distance, the nearest first. */
  readonly supertypes: readonly TypeDeclaration[];
  /** The class that it extends. */
  readonly baseClass: TypeDeclaration | undefined;
  /** The same, and where that is the result of a mixin, the other classes in it. */
  readonly extended?: readonly TypeDeclaration[];
  readonly annotations: readonly AnnotationUse[];
  /** The type of its instances, with any type arguments left open. */
  readonly type: Type;
  /** Names it in the running program. */
  readonly key: string;
  /** Undefined for anything but a class that is being compiled. */
  readonly shape: ClassShape | undefined;
  /** True for a class that is reached through the global object, such as `Error`. */
  readonly isGlobal: boolean;
  /** Those that a class itself declares. Absent where no compiler holds the file. */
  readonly staticMembers?: readonly Member[];
  /** Those that it declares or inherits, with a getter and a setter apart. Absent where no compiler holds the file. */
  readonly instanceMembers?: readonly Member[];
  /**
   * Set where the running program may give a class another base than its type says: the result of a `mixin` function,
   * or any other `value`, such as a parameter.
   */
  readonly computedBase?: "mixin" | "value" | undefined;
  /** The places where a compiled class gives one of its fields a value that is not written as a function. */
  readonly fieldValues?: readonly Shadow[];
  /** The places where it may give a member a function, and no guard can be woven. */
  readonly unseenStores?: readonly UnseenStore[];
  /** The fields of a compiled class that get their value from a parameter or from other code. */
  readonly openFields?: readonly Shadow[];
  readonly sharedObjects?: readonly SharedObject[];
  /** What the name after `extends` refers to. That may be a constant or a parameter. */
  readonly namedBase?: Declaration | undefined;
  /** What a namespace of the same name exports, and so adds to a compiled class. */
  readonly namespaceMembers?: readonly Member[];
  /** The instance member that it declares or inherits. */
  member(name: string): Member | undefined;
}

/** `Object.assign(this, given)`, for one member that `given` may have a function for. */
export interface UnseenStore {
  readonly member: Member;
  readonly location: Location;
}

/** `Object.assign(Users, { save })`, for one function. Unless it `isOnClass`, it goes on the prototype. */
export interface AddedFunction {
  readonly type: TypeDeclaration;
  readonly isOnClass: boolean;
  readonly name: string;
  readonly location: Location;
}

export interface Member extends Named {
  /** Whatever holds a function counts as a method. */
  readonly kind: "method" | "constructor" | "field";
  /** It is written as a function, or is initialised with one. */
  readonly isFunction: boolean;
  /** It stands for a function literal that no declaration names directly, such as an argument. */
  readonly isCallback?: boolean;
  /** What a name pattern is matched against, where that is not the name: `get`, for the callback `get("/users")`. */
  readonly patternName?: string;
  /** For a function that is assigned or wrapped: the variable, field or property that gives it its name. */
  readonly declaredAs?: Member | undefined;
  /** For a variable, a field or a property: the project's functions that its value is, or wraps. */
  readonly heldFunctions?: readonly Member[];
  /** It is abstract, marked `declare`, or a member of an interface. */
  readonly isTypeOnly?: boolean;
  /** For a field: whether its type can be called. It is `maybe` for `any`, `unknown` and a type parameter. */
  readonly holdsFunction?: "yes" | "maybe" | "no";
  /** It is a field that a parameter of the constructor declares. */
  readonly isParameter?: boolean;
  readonly declaringType: TypeDeclaration;
  readonly modifiers: readonly (Modifier | "callback")[];
  readonly annotations: readonly AnnotationUse[];
  /** What it means to use it as a decorator. */
  readonly asDecorator?: DecoratorFacts;
  /** For a function: the objects that list it by name, as `{ save }` does, and the types that they implement with it. */
  readonly listedBy?: readonly TypeDeclaration[];
  /** The implementation first, then any overloads. A field has one, without parameters. */
  readonly forms: readonly Form[];
}

export interface Form {
  readonly parameters: readonly Parameter[];
  readonly returnType: Type;
}

export interface Parameter {
  readonly name: string;
  /** As declared: `x?: string` is a `string`, and `...xs: string[]` an array. */
  readonly type: Type;
  readonly optional: boolean;
  readonly rest: boolean;
  /** Absent if it has no decorators. */
  readonly annotations?: readonly AnnotationUse[];
}

export type Literal = string | number | boolean | null;

/** A use of a decorator whose code calls something in a way that the weaver cannot follow. That may be a decorator too. */
export interface WrappedDecorator {
  readonly decorated: Declaration;
  readonly wrapper: Member;
  readonly inner: Member;
  readonly location: Location;
}
