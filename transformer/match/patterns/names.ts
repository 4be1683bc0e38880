// Patterns against declarations.
import { derived } from "../../lazy.js";
import type { Argument } from "../../model/annotations.js";
import type { Scope } from "../../model/aspect-source.js";
import type { AnnotationUse, Declaration, Origin } from "../../model/model.js";
import { withoutExtension } from "../../paths.js";
import { globTest } from "../../pointcut/globs.js";
import {
  ELLIPSIS,
  isAnything,
  isExact,
  type AnnotationPattern,
  type NamePattern,
  type TypePattern,
  type ValuePattern,
} from "../../pointcut/syntax.js";
import { matchesQualifiedName, matchesSequence, matchesWord } from "../../pointcut/wildcards.js";

/** Evaluates `!`, `&&` and `||`, and leaves the other patterns to `matches`. */
export function matchesLogic(pattern: TypePattern, matches: (leaf: TypePattern) => boolean): boolean {
  switch (pattern.kind) {
    case "and":
      return pattern.operands.every((operand) => matchesLogic(operand, matches));
    case "or":
      return pattern.operands.some((operand) => matchesLogic(operand, matches));
    case "not":
      return !matchesLogic(pattern.operand, matches);
    default:
      return matches(pattern);
  }
}

export function matchesDeclaration(pattern: TypePattern, declaration: Declaration, scope: Scope): boolean {
  return matchesLogic(pattern, (leaf) => {
    switch (leaf.kind) {
      case "name": {
        if (matchesName(leaf, declaration, scope)) return true;
        const supertypes = leaf.subtypes && "supertypes" in declaration ? declaration.supertypes : [];
        return supertypes.some((supertype) => matchesName(leaf, supertype, scope));
      }
      case "path":
        return originMatcher(leaf)(declaration.origin);
      case "annotated":
        return (
          matchesDeclaration(leaf.type, declaration, scope) && matchesAnnotations(leaf.annotations, declaration, scope)
        );
      case "subtypes": {
        const supertypes = "supertypes" in declaration ? declaration.supertypes : [];
        return [declaration, ...supertypes].some((type) => matchesDeclaration(leaf.operand, type, scope));
      }
      case "union":
        return leaf.operands.some((operand) => matchesDeclaration(operand, declaration, scope));
      default:
        return false;
    }
  });
}

/** The one declaration that an exact simple name stands for, if the aspect's file declares or imports it. */
export function localMeaning(pattern: NamePattern, scope: Scope): Declaration | undefined {
  return pattern.segments.length === 1 && isExact(pattern) ? scope.resolve(pattern.segments[0]!) : undefined;
}

function matchesName(pattern: NamePattern, declaration: Declaration, scope: Scope): boolean {
  if (isAnything(pattern)) return true;
  const local = localMeaning(pattern, scope);
  // A function or a constant of the same name does not hide a type, just as in TypeScript.
  if (local && "supertypes" in local === "supertypes" in declaration) return isSame(local, declaration);
  return matchesQualifiedName(pattern.segments, declaration.segments);
}

/** A module that is imported whole stands for what it re-exports from its own package. */
function isSame(local: Declaration, declaration: Declaration): boolean {
  if (local === declaration || describes(local, declaration)) return true;
  if (local.kind !== "module" || declaration.kind !== "module") return false;
  return local.origin.packages.some((name) => declaration.origin.packages.includes(name));
}

export function globOf({ glob }: TypePattern & { kind: "path" }): string {
  return glob.replaceAll("\\", "/").replace(/^\.\//, "").replace(/\/$/, "") || "**";
}

/** For a pattern that has only paths. */
export function matchesOrigin(pattern: TypePattern, origin: Origin): boolean {
  return matchesLogic(pattern, (leaf) => leaf.kind === "path" && originMatcher(leaf)(origin));
}

export function hasOnlyPaths(pattern: TypePattern): boolean {
  if (pattern.kind === "and" || pattern.kind === "or") return pattern.operands.every(hasOnlyPaths);
  return pattern.kind === "not" ? hasOnlyPaths(pattern.operand) : pattern.kind === "path";
}

const originMatcher = derived((pattern: TypePattern & { kind: "path" }): ((origin: Origin) => boolean) => {
  const glob = globOf(pattern);
  const matches = globTest(glob);
  const matchesFile = (path: string | undefined): boolean =>
    path !== undefined && (matches(path) || matches(withoutExtension(path)));
  // A glob for folders, such as `**/domain/**`, is not taken for one of the project's package.
  const namesPackage = (name: string | undefined): boolean =>
    name !== undefined && (name === glob || (glob.startsWith("@") && matches(name)));
  return ({ path, packages, workspacePath, ownPackage }) =>
    matchesFile(workspacePath) ||
    (packages.length > 0 ? packages.some((name) => matches(name)) : matchesFile(path) || namesPackage(ownPackage));
});

export function matchesAnnotations(
  patterns: readonly AnnotationPattern[],
  decorated: { readonly annotations?: readonly AnnotationUse[] },
  scope: Scope,
): boolean {
  return patterns.every(
    ({ negated, type }) => (decorated.annotations ?? []).some((use) => matchesUse(type, use, scope)) !== negated,
  );
}

export function matchesUse(pattern: TypePattern, use: AnnotationUse, scope: Scope): boolean {
  return matchesLogic(pattern, (leaf) => {
    if (!namesUse(leaf, use, scope)) return false;
    return leaf.kind !== "name" || !leaf.values || use.arguments === ANY_ARGUMENTS || matchesValues(leaf.values, use);
  });
}

/** The arguments of a use that is only tried out, to see whether some arguments would make a pointcut match. */
export const ANY_ARGUMENTS: readonly Argument[] = [{ kind: "spread" }];

/** Whether the pattern names the annotation, whatever its arguments are. */
export function namesUse(leaf: TypePattern, { name, decorator }: AnnotationUse, scope: Scope): boolean {
  if (!decorator) return leaf.kind === "name" && leaf.segments.length === 1 && matchesWord(leaf.segments[0]!, name);
  if (matchesDeclaration(leaf, decorator, scope)) return true;
  // A decorator is a function, but is thought of as a type: `util.Audited` serves as well as `util.markers.Audited`.
  const isQualified = leaf.kind === "name" && leaf.segments.length > 1;
  return isQualified && matchesQualifiedName(leaf.segments, [...decorator.segments.slice(0, -2), decorator.name]);
}

/** Only `..` is sure to match a spread, which may hold any number of values. */
function matchesValues(patterns: readonly ValuePattern[], use: AnnotationUse): boolean {
  const matches = (pattern: ValuePattern, argument: Argument): boolean =>
    typeof pattern === "string"
      ? argument.kind !== "spread"
      : "value" in argument && argument.value === pattern.literal;
  return matchesSequence(patterns, use.arguments, (pattern) => pattern === ELLIPSIS, matches);
}

/**
 * An aspect that imports a name from a package gets the declaration in its typings, while what runs is declared in its
 * JavaScript. Only the package and the name connect the two.
 */
export function describes(typed: Declaration, published: Declaration): boolean {
  const name = published.origin.unit?.dependency?.name;
  const isTopLevel = !("declaringType" in published) || published.declaringType.kind === "module";
  return name !== undefined && isTopLevel && typed.name === published.name && typed.origin.packages.includes(name);
}
