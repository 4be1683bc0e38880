// Whether a pointcut looks meant for a file that no compiler has read, such as a Vue component.
//
// There are no types and no syntax tree to match against. So this goes by words: a file that does not spell each name
// that the pointcut asks for is taken to have no match. That can miss one, and keeps most projects free of warnings.
import { annotationTypeOf } from "../aspects/annotation-types.js";
import type { Constraint, Pointcut } from "../aspects/aspect.js";
import { segmentsOf } from "../frontend/typescript/names.js";
import { withoutExtension } from "../paths.js";
import { globTest } from "../pointcut/globs.js";
import { boundedTest } from "../pointcut/regular-expressions.js";
import { ELLIPSIS, type AnnotationPattern, type SignaturePattern, type TypePattern } from "../pointcut/syntax.js";
import { matchesWord } from "../pointcut/wildcards.js";

export interface Spelling {
  /** From the project's folder. */
  readonly path: string;
  readonly words: readonly string[];
  /** The names of what may be a function, a method or an accessor. */
  readonly functions: readonly string[];
  /** The names of its classes and their parents, of its objects, and the segments of its path. */
  readonly types: readonly string[];
  readonly annotations: readonly string[];
}

const NAME = String.raw`[\p{ID_Continue}$#]+`;
/** A name counts from its start alone, which keeps the search linear. */
const START = String.raw`(?<![\p{ID_Continue}$#.])`;

export function spellingOf(path: string, text: string): Spelling {
  const found = (...patterns: string[]): string[] => [
    ...new Set(patterns.flatMap((pattern) => [...text.matchAll(new RegExp(pattern, "gu"))].map(([, name]) => name!))),
  ];
  return {
    path,
    words: found(`(${NAME})`),
    functions: found(
      String.raw`\bfunction[\s*]+(${NAME})`,
      String.raw`${START}(${NAME})\s*[:=]\s*(?:async\s*)?(?:function\b|(?:\([^()]*\)[^=;(){}]*|${NAME}\s*)=>)`,
      String.raw`${START}(?!(?:if|for|while|switch|catch|function)\b)(${NAME})\([^()]*\)\s*[:{]`,
    ),
    types: [
      ...found(String.raw`\b(?:class|extends|implements)\s+(${NAME})`, String.raw`\bconst\s+(${NAME})\s*=\s*\{`),
      ...segmentsOf(path),
    ],
    annotations: found(`@(${NAME})`),
  };
}

export function looksMeantFor(pointcut: Pointcut, file: Spelling): boolean {
  switch (pointcut.kind) {
    case "and":
      return pointcut.operands.every((operand) => looksMeantFor(operand, file));
    case "or":
      return pointcut.operands.some((operand) => looksMeantFor(operand, file));
    case "not":
      return !(pointcut.operand.kind === "within" && isPathOf(pointcut.operand.type, file));
    case "kinded":
      if (pointcut.joinPoint === "adviceexecution") return false;
      if (pointcut.joinPoint === "exception-handler") return file.words.includes("catch");
      if (!pointcut.signature) return !pointcut.type || declaresType(pointcut.type, file);
      // A callback's name is that of a variable or a call, and not of a function.
      return pointcut.joinPoint.endsWith("-execution") && !pointcut.isCallback
        ? declaresMember(pointcut.signature, file)
        : usesMember(pointcut.signature, file);
    case "passedto":
      return usesMember(pointcut.signature, file);
    case "withincode":
      return declaresMember(pointcut.signature, file);
    case "within":
      return declaresType(pointcut.type, file);
    case "@annotation":
    case "@within":
    case "@withincode":
      return pointcut.operand.constraints.every((constraint) => hasAnnotation(constraint, file));
    case "this":
    case "target":
    case "@this":
    case "@target":
    case "args":
    case "@args":
    case "cflow":
    case "if":
      return true;
  }
}

function declaresMember(signature: SignaturePattern, file: Spelling): boolean {
  const { member, name, declaringType, annotations, qualifiedName } = signature;
  if (qualifiedName) return qualifiedNamesIn(file).some(boundedTest(qualifiedName));
  return (
    (member === "constructor" ? file.words.includes("class") : has(file.functions, name)) &&
    (!declaringType || declaresType(declaringType, file)) &&
    hasAll(annotations, file)
  );
}

function qualifiedNamesIn({ path, types, functions }: Spelling): string[] {
  const folders = segmentsOf(path.replace(/[^/]*$/, ""));
  return types.flatMap((type) => functions.map((name) => [...folders, type, name].join(".")));
}

/** The receiver's type need not be spelt, but a variable or an import is mostly named after it: `cart`, `useCart`. */
function usesMember({ member, name, declaringType, annotations }: SignaturePattern, file: Spelling): boolean {
  const words = file.words.map((word) => word.toLowerCase());
  const isHinted = (segments: readonly string[]): boolean => has(words, `*${segments.at(-1)!.toLowerCase()}*`);
  return (
    (member === "constructor" || has(file.words, name)) &&
    (!declaringType || isSpelt(declaringType, isHinted, (glob) => isHinted(["*", ...segmentsOf(glob)]))) &&
    hasAll(annotations, file)
  );
}

function declaresType(type: TypePattern, file: Spelling): boolean {
  if (type.kind === "annotated") return declaresType(type.type, file) && hasAll(type.annotations, file);
  const isDeclared = (segments: readonly string[]): boolean =>
    segments.every((segment) => segment === ELLIPSIS || has(file.types, segment));
  return isSpelt(type, isDeclared, (glob) => matchesPath(glob, file));
}

function hasAll(annotations: readonly AnnotationPattern[], file: Spelling): boolean {
  return annotations.every(({ negated, type }) => negated || isAnnotationIn(type, file));
}

function hasAnnotation(constraint: Constraint, file: Spelling): boolean {
  if (constraint.kind === "pattern") return isAnnotationIn(constraint.pattern, file);
  return file.annotations.some((name) => name === annotationTypeOf(constraint.type)?.decorator.name);
}

function isAnnotationIn(type: TypePattern, { annotations }: Spelling): boolean {
  const isUsed = (segments: readonly string[]): boolean => has(annotations, segments.at(-1)!);
  return isSpelt(type, isUsed, () => false);
}

function isSpelt(
  type: TypePattern,
  hasName: (segments: readonly string[]) => boolean,
  hasPath: (glob: string) => boolean,
): boolean {
  const holds = (part: TypePattern): boolean => isSpelt(part, hasName, hasPath);
  switch (type.kind) {
    case "name":
      return hasName(type.segments);
    case "path":
      return hasPath(type.glob);
    case "and":
      return type.operands.every(holds);
    case "or":
    case "union":
      return type.operands.some(holds);
    case "annotated":
      return holds(type.type);
    case "array":
    case "not":
      return true;
  }
}

function isPathOf(type: TypePattern, file: Spelling): boolean {
  return type.kind === "path" && matchesPath(type.glob, file);
}

function matchesPath(glob: string, { path }: Spelling): boolean {
  const matches = globTest(glob.replaceAll("\\", "/").replace(/^\.\/|\/$/g, "") || "**");
  return matches(path) || matches(withoutExtension(path));
}

function has(words: readonly string[], pattern: string): boolean {
  return words.some((word) => matchesWord(pattern, word));
}
