// Decorators and JSDoc tags, and the further annotations that a composed or an inherited one stands for.
import type { ExternalImport } from "./aspect-source.js";
import { isBuiltIn } from "./built-in-aspects.js";
import type { Declaration, Literal, Location, Member, Shadow, SourceUnit, TypeDeclaration } from "./model.js";
import { PACKAGE } from "./plain-types.js";
import type { ComputedKey, DecoratorShape, Span } from "./shapes.js";

export type Json = Literal | readonly Json[] | { readonly [key: string]: Json };

/** One annotation on a declaration. */
export interface AnnotationUse {
  /** Names this use in the running program. */
  readonly key: string;
  readonly name: string;
  /** Of the decorator or the tag that stands on the declaration, or on its ancestor. */
  readonly location: Location;
  /** Undefined for a JSDoc tag. */
  readonly decorator: Declaration | undefined;
  readonly arguments: readonly Argument[];
  /**
   * The calls through which the running program gets at the arguments: of the composed decorators that lead to it, and
   * last its own. Empty for a JSDoc tag, and for a use that the config makes.
   */
  readonly calls: readonly WrittenDecorator[];
  /** For a use that the config makes: the project's file that declares the decorator, or how to import it. */
  readonly configuredFrom?: SourceUnit | ExternalImport;
  /** For a use that is declared away from its join points: the file or the package that evaluates its arguments. */
  readonly home?: SourceUnit | string | undefined;
}

export type Argument =
  /** Woven code can write it out again. */
  | { readonly kind: "literal"; readonly value: Json }
  /** `value` is known for a constant or a member of an enum. `named` gives what a name refers to, such as a class. */
  | {
      readonly kind: "computed";
      readonly value?: Literal | undefined;
      readonly option?: OptionReader;
      readonly named?: () => Declaration | undefined;
    }
  /** An object, an array or a function, which equals no literal. */
  | { readonly kind: "object"; readonly option?: OptionReader }
  | { readonly kind: "spread" }
  /** In a composed decorator: what that was given. */
  | { readonly kind: "parameter"; readonly index: number; readonly fallback?: Argument | undefined }
  | { readonly kind: "rest"; readonly index: number };

/** Gives a property of an object of options: its text, null if there is none, or undefined if only running would tell. */
export type OptionReader = (name: string) => string | null | undefined;

/** Reads an option from the first argument of a use. */
export function optionOf({ arguments: [first] }: AnnotationUse, name: string): ReturnType<OptionReader> {
  if (!first) return null;
  if (first.kind !== "literal") return "option" in first ? first.option?.(name) : undefined;
  const value: unknown = Reflect.get(Object(first.value) as object, name);
  return typeof value === "string" ? value : null;
}

/** `Roles("admin")` or `Admin`: after an `@`, or in the code of a composed decorator. */
export interface WrittenDecorator {
  readonly key: string;
  readonly decorator: Declaration;
  /** The name as its file spells it: `["auth", "Roles"]`. */
  readonly spelling: readonly string[];
  /** Undefined if it is not called. */
  readonly arguments: readonly Argument[] | undefined;
  /** Undefined in a built library, whose code passes on the arguments already. */
  readonly source: { readonly unit: SourceUnit; readonly shape: DecoratorShape } | undefined;
}

export type MarkerOption = "inherited" | "required";

export interface DecoratorFacts {
  /** Set if `annotation()` made it. */
  readonly markerOptions: readonly MarkerOption[] | undefined;
  readonly composition: Composition | undefined;
  /** It is declared in a file that has the record of an aspect library. */
  readonly isOfAspectLibrary?: boolean;
  /** The end of the statement that declares it, if that is at the top level of its file. */
  readonly statementEnd: number | undefined;
  /** Whether its code handles a promise on the side, as one does that logs an error and returns the same promise. */
  readonly watchesPromise?: () => boolean;
}

/** `const AdminOnly = () => Roles("admin")`, or the constant `const Admin = Roles("admin")`. */
export interface Composition {
  readonly isFunction: boolean;
  /** A combiner such as Nest's `applyDecorators` is followed by what it is given. */
  readonly parts: readonly WrittenDecorator[];
}

/** What a decorator or a JSDoc tag stands on. */
export type Annotated =
  | { readonly kind: "type"; readonly declaration: TypeDeclaration }
  | { readonly kind: "member" | "parameter"; readonly declaration: Member }
  /** Any other code, such as a statement or an argument. */
  | { readonly kind: "code"; readonly declaration: TypeDeclaration };

export interface AnnotationSite {
  readonly on: Annotated;
  /** Of all that it stands on. */
  readonly span: { readonly start: number; readonly end: number };
  /** The decorator, then any that it combines. Empty for a JSDoc tag. */
  readonly written: readonly WrittenDecorator[];
  readonly uses: readonly AnnotationUse[];
  /** For a decorator: what follows the `@`. */
  readonly expression?: Span & { readonly isMethod: boolean };
  /** It is an argument of `marked`, and so is never applied as a decorator. */
  readonly isMarking?: boolean;
}

/** A call of `marked`. */
export type Marking = MarkedFunction | { readonly kind: "withoutLiteral" | "reexported"; readonly location: Location };

export interface MarkedFunction {
  readonly kind: "function";
  readonly location: Location;
  readonly span: Span;
  readonly markers: readonly { readonly site: AnnotationSite; readonly location: Location; readonly span: Span }[];
  /** The last argument, which may have a cast around the function. */
  readonly value: Span;
  readonly code: Span;
  /** The `name` that an anonymous function would get in the place of the call. */
  readonly name: string | undefined;
  /** The key that would give it that name, where only the running program knows it. */
  readonly computedKey: ComputedKey | undefined;
}

export interface UnitAnnotations {
  /** With the arguments of `marked`. */
  readonly decorators: readonly AnnotationSite[];
  readonly markings: readonly Marking[];
  /** The decorators that stand on a function, where the language allows none. */
  readonly onFunctions: readonly { readonly text: string; readonly name: string; readonly location: Location }[];
  tagsNamed(names: readonly string[]): readonly AnnotationSite[];
  /** The exported functions and constants that are markers, or have the form of a composed decorator. */
  readonly exported: readonly Member[];
}

export function factsOf(decorator: Declaration | undefined): DecoratorFacts | undefined {
  return decorator && "asDecorator" in decorator ? decorator.asDecorator : undefined;
}

export function hasOption({ decorator }: AnnotationUse, option: MarkerOption): boolean {
  return factsOf(decorator)?.markerOptions?.includes(option) ?? false;
}

/** The arguments, if they are all literals. */
export function literalsOf(use: AnnotationUse): Json[] | undefined {
  const values = use.arguments.flatMap((argument) => (argument.kind === "literal" ? [argument.value] : []));
  return values.length === use.arguments.length ? values : undefined;
}

/** Whether the running program can keep the use's decorator and arguments. This package's own directives are erased. */
export function canBeNoted({ decorator, calls, configuredFrom }: AnnotationUse): boolean {
  if (decorator && isDirective(decorator)) return false;
  return (
    configuredFrom !== undefined ||
    (calls.length > 0 && calls.every(({ source }) => source?.unit.module.format !== "script"))
  );
}

/** Whether the use is written in the call of `marked` around the function whose execution this is. */
export function marksExecution({ calls: [first] }: AnnotationUse, shadow: Shadow): boolean {
  const source = first?.source;
  if (source?.shape.marks === undefined || source.unit !== shadow.unit || shadow.kind !== "method-execution")
    return false;
  return shadow.shape.kind === "function" && shadow.shape.span.start === source.shape.marks;
}

/** `@Before`, `@Aspect` and the like. */
export function isDirective(decorator: Declaration): boolean {
  return decorator.origin.packages.includes(PACKAGE) && !factsOf(decorator)?.markerOptions;
}

/** A use whose arguments the running program does not keep. */
export function plainUse(
  name: string,
  location: Location,
  args: readonly Argument[],
  decorator?: Declaration,
): AnnotationUse {
  return { key: "", name, location, decorator, arguments: args, calls: [] };
}

/** The use itself, and then those that it stands for. `outer` holds the decorators that are being expanded. */
export function usesOf(
  written: WrittenDecorator,
  location: Location,
  outer: readonly Declaration[] = [],
): AnnotationUse[] {
  const { key, decorator, arguments: args } = written;
  if (outer.includes(decorator)) return [];
  const own: AnnotationUse = {
    key,
    name: decorator.name,
    location,
    decorator,
    arguments: args ?? [],
    calls: [written],
  };
  const { isFunction, parts = [] } = factsOf(decorator)?.composition ?? {};
  const expand = (part: WrittenDecorator): AnnotationUse[] => usesOf(part, location, [...outer, decorator]);
  if (!args) return [own, ...(isFunction ? [] : parts.flatMap(expand))];
  // After `const R = Role`, `R("a")` is a call of `Role`. A constant that some factory has made is no composed decorator.
  const [alias] = parts.length === 1 && !parts[0]!.arguments ? parts : [];
  if (!isFunction) return [own, ...(alias ? expand({ ...written, decorator: alias.decorator }) : [])];
  const throughCall = (part: WrittenDecorator): AnnotationUse[] =>
    expand(part).map((use) => (part.arguments && isMadeByCall(use, part) ? calledBy(written, use) : use));
  return [own, ...parts.flatMap(throughCall)];
}

/** False for what comes from a constant, which was evaluated once, before any such call. */
function isMadeByCall({ calls: [first] }: AnnotationUse, part: WrittenDecorator): boolean {
  return first!.key === part.key;
}

function calledBy(call: WrittenDecorator, use: AnnotationUse): AnnotationUse {
  const given = call.arguments!;
  const isPositional = (index: number): boolean =>
    given.slice(0, index).every(({ kind }) => kind !== "spread" && kind !== "rest");
  const substitute = (argument: Argument): readonly Argument[] => {
    if (argument.kind === "rest")
      return isPositional(argument.index) ? given.slice(argument.index) : [{ kind: "spread" }];
    if (argument.kind !== "parameter") return [argument];
    const value = isPositional(argument.index + 1) ? (given[argument.index] ?? argument.fallback) : undefined;
    // What is passed on may turn out to be undefined, and the default would then take its place.
    const isUnsure = value?.kind === "parameter" && argument.fallback !== undefined && !value.fallback;
    return [value && !isUnsure ? value : { kind: "computed" }];
  };
  const calls = [call, ...use.calls];
  return { ...use, key: keyOfCalls(calls), arguments: use.arguments.flatMap(substitute), calls };
}

/** The runtime's `passOnAnnotations` joins keys in the same way. */
export function keyOfCalls(calls: readonly WrittenDecorator[]): string {
  return calls.map(({ key }) => key).join(" > ");
}

/**
 * Adds the `inherited` markers of the ancestors. As in Java, a declaration's own use of a marker hides those. Evictions
 * add up instead, since an override still changes the data that its base's caches hold.
 */
export function withInherited(
  own: readonly AnnotationUse[],
  ancestors: readonly (Declaration | undefined)[],
): readonly AnnotationUse[] {
  let uses = own;
  for (const ancestor of ancestors) {
    const isNew = (use: AnnotationUse): boolean =>
      isBuiltIn(use, "Evicts") ? !uses.includes(use) : !uses.some(({ decorator }) => decorator === use.decorator);
    uses = [...uses, ...(ancestor?.annotations ?? []).filter((use) => hasOption(use, "inherited") && isNew(use))];
  }
  return uses;
}
