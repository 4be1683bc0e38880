// Aspects, however they were declared.
import type { RuleName } from "../diagnostics/rules.js";
import type { AdviceKind, AspectSource, MemberSource, ParameterUse, Scope, Text } from "../model/aspect-source.js";
import type { AnnotationUse, Location, Member, PlaceKind, Shadow, Type, TypeDeclaration } from "../model/model.js";
import type { Unkinded } from "../pointcut/designators.js";
import type {
  Ellipsis,
  NamePattern,
  PointcutSyntax,
  SignaturePattern,
  TypePattern,
  UsePattern,
} from "../pointcut/syntax.js";

export interface Aspect {
  readonly name: string;
  readonly declaration: TypeDeclaration;
  readonly source: AspectSource;
  /** `Infinity` without `@Order`. */
  readonly order: number;
  /** Its own in the order of declaration, then each ancestor's. */
  readonly advice: readonly Advice[];
  /** Undefined for an aspect that has one instance. */
  readonly perClause: PerClause | undefined;
  readonly precedence: readonly PrecedenceList[];
  readonly rules: readonly BuildRule[];
  readonly introductions: readonly Introduction[];
  readonly annotations: readonly ConfiguredAnnotation[];
}

/** `@DeclareAnnotation`, or an entry of the config's `annotate`. */
export interface ConfiguredAnnotation {
  /** For messages. */
  readonly name: string;
  readonly location: Location;
  readonly pointcut: Pointcut;
  /** Of the decorator that it names, and then of those that this one stands for. */
  readonly uses: readonly AnnotationUse[];
}

/** What each kind of per-clause gives an instance of the aspect to. */
export const INSTANCE_OWNERS = {
  perthis: "object",
  pertarget: "object",
  percflow: "flow",
  percflowbelow: "flow",
  pertypewithin: "class",
} as const;

/** The argument of `@Aspect("perthis(P)")`. */
export interface PerClause {
  readonly kind: keyof typeof INSTANCE_OWNERS;
  /** The join points that make an instance. For `pertypewithin(T)` it is `within(T)`. */
  readonly pointcut: Pointcut;
}

/** Undefined for an aspect that has one instance. */
export function instanceOwnerOf({ perClause }: Aspect): "object" | "flow" | "class" | undefined {
  return perClause && INSTANCE_OWNERS[perClause.kind];
}

/** `@DeclarePrecedence` */
export interface PrecedenceList {
  readonly patterns: readonly TypePattern[];
  readonly text: Text;
  readonly scope: Scope;
}

/** `@DeclareWarning` or `@DeclareError` */
export interface BuildRule {
  readonly name: string;
  readonly severity: "warning" | "error";
  readonly message: string;
  readonly location: Location;
  readonly pointcut: Pointcut;
}

/** `@DeclareParents` */
export interface Introduction {
  readonly name: string;
  readonly location: Location;
  /** The field that the decorator stands on. */
  readonly field: Member;
  readonly pattern: TypePattern;
  readonly scope: Scope;
  readonly mixin: AspectSource;
  /** The mixin's instance members, then those of its base classes. */
  readonly members: readonly MemberSource[];
}

export type { AdviceKind };

export interface Advice {
  readonly aspect: Aspect;
  readonly kind: AdviceKind;
  /** `Admins.letAdminsIn` */
  readonly name: string;
  readonly method: Member;
  /** The shadow of its own body. Undefined if that is not being compiled. */
  readonly execution: Shadow | undefined;
  readonly location: Location;
  readonly text: Text;
  readonly pointcut: Pointcut;
  /** What the method is called with. */
  readonly parameters: readonly (Variable | "joinPoint")[];
  /** The parameter that gets the result or the error. */
  readonly outcome: Variable | undefined;
  /** Undefined if it takes no join point. */
  readonly joinPointUse: ParameterUse | undefined;
  /** After advice that is written to fail, so its error must reach the caller. */
  readonly hasThrow: boolean;
  readonly returnType: Type;
  readonly typeParameters: readonly string[];
  readonly isAsync: boolean;
  /** How many classes above the aspect it is declared. */
  readonly inheritance: number;
  readonly scope: Scope;
  readonly suppressed: readonly RuleName[];
}

/** A parameter that a pointcut binds. Compared by identity. */
export interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly location: Location;
  /** Nothing outside a named pointcut gets it, but the `if()` inside does. */
  readonly isInternal?: boolean;
}

/** What stands in `this(...)`, `args(...)` or `@annotation(...)`. Passing through named pointcuts adds constraints. */
export interface Operand {
  readonly variable: Variable | undefined;
  readonly constraints: readonly Constraint[];
}

export type Constraint = { readonly scope: Scope } & (
  { readonly kind: "type"; readonly type: Type } | { readonly kind: "pattern"; readonly pattern: TypePattern }
);

/** Where a part of a pointcut was written. */
export interface Written {
  readonly syntax: PointcutSyntax;
  readonly text: Text;
  readonly scope: Scope;
}

/** A pointcut with its named pointcuts inlined, and its bindings told from its types. */
export type Pointcut = Written &
  (
    | { readonly kind: "and" | "or"; readonly operands: readonly Pointcut[] }
    | { readonly kind: "not"; readonly operand: Pointcut }
    /** `execution`, `call` and the others that name a kind of join point. */
    | {
        readonly kind: "kinded";
        readonly joinPoint: PlaceKind;
        /** `callback()`, which picks the method executions that `execution()` does not. */
        readonly isCallback?: boolean;
        /** For a method, a constructor or a field. */
        readonly signature?: SignaturePattern;
        /** For a handler, a static initialisation or `cycles()`. */
        readonly type?: TypePattern;
        /** For `uses()`. */
        readonly used?: UsePattern;
      }
    | NarrowingContents
    | { readonly kind: "cflow"; readonly isBelow: boolean; readonly pointcut: Pointcut }
    | ({ readonly kind: "if" } & Condition)
  );

/** The designators that narrow a match by the place, the values or the annotations of a join point. */
type NarrowingContents =
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents -- Empty until the table has such a designator.
  | OneForEach<Exclude<Unkinded<"nothing">, "if">, unknown>
  | OneForEach<"contains" | "reaches", { readonly pointcut: Pointcut }>
  | OneForEach<Unkinded<"attribute">, { readonly attribute: NamePattern }>
  | OneForEach<Unkinded<"type">, { readonly type: TypePattern }>
  | OneForEach<Unkinded<"signature" | "fieldSignature">, { readonly signature: SignaturePattern }>
  | OneForEach<Unkinded<"value" | "annotation">, { readonly operand: Operand }>
  | OneForEach<Unkinded<"values" | "annotations">, { readonly operands: readonly (Operand | Ellipsis)[] }>;

type OneForEach<Kind, Contents> = Kind extends string ? { readonly kind: Kind } & Contents : never;

export type Narrowing = Written & NarrowingContents;

export type CodePointcut = Pointcut & { readonly kind: "contains" | "reaches" };

export type FlowPointcut = Pointcut & { readonly kind: "cflow" };

/** The static method whose body is the test of an `if()`. */
export interface Condition {
  readonly owner: AspectSource;
  readonly method: string;
  readonly parameters: readonly (Variable | "joinPoint")[];
}

export function isAfterKind(kind: AdviceKind): boolean {
  return kind === "after" || kind === "afterReturning" || kind === "afterThrowing";
}
