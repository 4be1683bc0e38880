/** Fits a class or a member, with or without `experimentalDecorators`. */
export type Decorator = (target: unknown, context?: unknown, descriptor?: unknown) => void;

/** The weaver reads these decorators and erases them. Left in, all but `@Aspect` do nothing. */
export function inert(): Decorator {
  return () => {};
}

/**
 * Marks a class as an aspect, which has one instance. With `"perthis(P)"` or `"pertarget(P)"` it has one for each object,
 * with `"percflow(P)"` or `"percflowbelow(P)"` for each flow, and with `"pertypewithin(T)"` for each class.
 * In a build without the weaver it throws as the class is defined, since no advice would run.
 */
export const Aspect: (perClause?: string) => Decorator = () => (target) => {
  throw new Error(
    `${(target as { name: string }).name} is an aspect, but this file did not go through aspect-weaver, so no advice would run. ` +
      "Build with `aspect-weaver weave`, or add the weaver to the bundler or test runner.",
  );
};

/** Runs the method before each join point that the pointcut matches. */
export const Before: (pointcut: string) => Decorator = inert;

/** Runs the method after each matching join point, however it ends, like `finally`. */
export const After: (pointcut: string) => Decorator = inert;

/** Runs the method after a normal return. The parameter that `returning` names gets the result. */
export const AfterReturning: (pointcut: string | { pointcut: string; returning?: string }) => Decorator = inert;

/** Runs the method after a throw. The parameter that `throwing` names gets the error, which goes on up. */
export const AfterThrowing: (pointcut: string | { pointcut: string; throwing?: string }) => Decorator = inert;

/** Runs the method in place of each matching join point. `proceed()` runs the join point. */
export const Around: (pointcut: string) => Decorator = inert;

/** Names a pointcut after the method. Without an expression it is abstract, and sub-aspects supply it. */
export const Pointcut: (pointcut?: string) => Decorator = inert;

/** Sets an aspect's precedence. The lower value is further out: first on the way in, last on the way out. */
export const Order: (value: number) => Decorator = inert;

/** Orders aspects, the outermost first: `"Security, *, Logging"`. It overrules `@Order`. */
export const DeclarePrecedence: (aspects: string) => Decorator = inert;

/** On a constant string field: a build warning with that text at each join point that the pointcut matches. */
export const DeclareWarning: (pointcut: string) => Decorator = inert;

/** On a constant string field: a build error with that text at each join point that the pointcut matches. */
export const DeclareError: (pointcut: string) => Decorator = inert;

/** On a static field that holds a marker with its options: puts that on each join point that the pointcut matches. */
export const DeclareAnnotation: (pointcut: string) => Decorator = inert;

/** On a field: gives the mixin's methods, accessors and fields to each class that the type pattern matches. */
export const DeclareParents: (typePattern: string, mixin: abstract new () => object) => Decorator = inert;

/** Silences the named lint rules, or all of them, for one advice or a whole aspect. */
export const SuppressWeaveWarnings: (...rules: string[]) => Decorator = inert;
