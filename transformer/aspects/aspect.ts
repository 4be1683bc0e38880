// Aspects, however they were declared.
import type { RuleName } from "../lint/rules.js";
import type { Ellipsis, PointcutSyntax, SignaturePattern, TypePattern } from "../pointcut/syntax.js";
import type { AspectSource, ParameterUse, Scope, Text } from "../project/aspect-source.js";
import type { JoinPointKind, Location, Member, Type, TypeDeclaration } from "../project/model.js";

export interface Aspect {
  readonly name: string;
  readonly declaration: TypeDeclaration;
  readonly source: AspectSource;
  /** `Infinity` without `@Order`. */
  readonly order: number;
  /** Its own in the order of declaration, then each ancestor's. */
  readonly advice: readonly Advice[];
}

export type AdviceKind = "around" | "before" | "after" | "afterReturning" | "afterThrowing";

export interface Advice {
  readonly aspect: Aspect;
  readonly kind: AdviceKind;
  /** `Admins.letAdminsIn` */
  readonly name: string;
  readonly method: Member;
  readonly location: Location;
  readonly text: Text;
  readonly pointcut: Pointcut;
  /** What the method is called with. */
  readonly parameters: readonly (Variable | "joinPoint")[];
  /** The parameter that gets the result or the error. */
  readonly outcome: Variable | undefined;
  /** Undefined if it takes no join point. */
  readonly joinPointUse: ParameterUse | undefined;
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
    | { readonly kind: "kinded"; readonly joinPoint: JoinPointKind; readonly signature: SignaturePattern }
    | { readonly kind: "within"; readonly type: TypePattern }
    | { readonly kind: "withincode"; readonly signature: SignaturePattern }
    | { readonly kind: "this" | "target" | "@annotation" | "@within" | "@withincode"; readonly operand: Operand }
    | { readonly kind: "args"; readonly operands: readonly (Operand | Ellipsis)[] }
  );

export function isAfterKind(kind: AdviceKind): boolean {
  return kind === "after" || kind === "afterReturning" || kind === "afterThrowing";
}
