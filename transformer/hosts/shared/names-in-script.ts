// Whether a pointcut looks meant for a script that no compiler has read, such as a Vue component.
//
// There are no types and no syntax tree, so this only asks whether the script spells the names that the pointcut has.
// That can miss a match, and keeps most projects free of warnings.
import { annotationTypeOf } from "../../aspects/annotation-types.js";
import type { Constraint, Pointcut } from "../../aspects/aspect.js";
import { restrictedTo } from "../../match/designators/kinds.js";
import type { JoinPointKind } from "../../model/model.js";
import { segmentsOf, withoutExtension } from "../../paths.js";
import { globTest } from "../../pointcut/globs.js";
import type { AnnotationPattern, SignaturePattern, TypePattern } from "../../pointcut/syntax.js";
import { matchesQualifiedName, matchesWord } from "../../pointcut/wildcards.js";
import { typedPath } from "../../typed-path.js";

/** Something that a type pattern can name: a class, a module or an annotation. */
interface Named {
  readonly segments: readonly string[];
  /** Of its file, or the specifier of its package. */
  readonly path?: string;
}

export interface ScriptNames {
  readonly words: ReadonlySet<string>;
  readonly functions: ReadonlySet<string>;
  readonly annotations: readonly Named[];
  /** The script's module and its classes. */
  readonly ownTypes: readonly Named[];
  /** Those, the packages that it imports, and the types that its words suggest. */
  readonly usedTypes: readonly Named[];
}

const NAME = String.raw`[\p{ID_Continue}$#]+`;
/** A name counts from its start alone, which keeps the search linear. */
const START = String.raw`(?<![\p{ID_Continue}$#.])`;

const FUNCTIONS = [
  String.raw`\bfunction[\s*]+(${NAME})`,
  String.raw`${START}(${NAME})\s*[:=]\s*(?:async\s*)?(?:function\b|(?:\([^()]*\)[^=;(){}]*|${NAME}\s*)=>)`,
  String.raw`${START}(?!(?:if|for|while|switch|catch|function)\b)(${NAME})\([^()]*\)\s*[:{]`,
];
const TYPES = [String.raw`\b(?:class|extends|implements)\s+(${NAME})`, String.raw`\bconst\s+(${NAME})\s*=\s*\{`];
const PACKAGES = String.raw`\bfrom\s*["']([^."'][^"']*)`;

/** `path` is from the project's folder. */
export function namesIn(path: string, text: string): ScriptNames {
  const found = (...patterns: string[]): string[] => [
    ...new Set(patterns.flatMap((pattern) => [...text.matchAll(new RegExp(pattern, "gu"))].map(([, name]) => name!))),
  ];
  const words = found(`(${NAME})`);
  const folders = segmentsOf(path.replace(/[^/]*$/, ""));
  const ownTypes = [
    { segments: segmentsOf(withoutExtension(path)), path },
    ...found(...TYPES).map((name) => ({ segments: [...folders, name], path })),
  ];
  return {
    words: new Set(words),
    functions: new Set(found(...FUNCTIONS)),
    annotations: found(`@(${NAME})`).map((name) => ({ segments: [name] })),
    ownTypes,
    usedTypes: [
      ...ownTypes,
      ...found(PACKAGES).map((name) => ({ segments: segmentsOf(name), path: name })),
      ...[...new Set(words.flatMap(typeNamesSuggestedBy))].map((name) => ({ segments: [name] })),
    ],
  };
}

/** A variable or an import is mostly named after its type: `cart` and `useCart` after `Cart`. */
function typeNamesSuggestedBy(word: string): string[] {
  const capitalised = word.charAt(0).toUpperCase() + word.slice(1);
  return [word, ...[...capitalised.matchAll(/\p{Lu}/gu)].slice(0, 4).map(({ index }) => capitalised.slice(index))];
}

export function looksMeantFor(pointcut: Pointcut, script: ScriptNames): boolean {
  const atSome = (words: Iterable<string>, test: WordTest): boolean => [...words].some((word) => test(word) !== false);
  // A branch without a designator such as `call` is only about the functions that the script declares.
  const beyondFunctions = restrictedTo("callback", pointcut);
  return (
    atSome(script.functions, testOf(pointcut, script)) ||
    (beyondFunctions !== undefined && atSome(script.words, testOf(beyondFunctions, script)))
  );
}

/** Whether a word of the script could stand at a matching join point. Undefined where names cannot tell. */
type WordTest = (word: string) => boolean | undefined;

/** The word that stands at a join point which has no name of its own. */
const KEYWORDS: Partial<Record<JoinPointKind, string>> = {
  "constructor-execution": "class",
  initialization: "class",
  staticinitialization: "class",
  "constructor-call": "new",
  "exception-handler": "catch",
};

function testOf(pointcut: Pointcut, script: ScriptNames): WordTest {
  const always =
    (answer: boolean | undefined): WordTest =>
    () =>
      answer;
  switch (pointcut.kind) {
    case "and":
    case "or": {
      const tests = pointcut.operands.map((operand) => testOf(operand, script));
      const decisive = pointcut.kind === "or";
      return (word) => {
        const answers = tests.map((test) => test(word));
        if (answers.includes(decisive)) return decisive;
        return answers.includes(undefined) ? undefined : !decisive;
      };
    }
    case "not": {
      const test = testOf(pointcut.operand, script);
      return (word) => (test(word) === undefined ? undefined : !test(word));
    }
    case "kinded":
      return pointcut.joinPoint === "use"
        ? always(false)
        : joinPointTest(pointcut.joinPoint, pointcut.signature, script);
    case "passedto":
      return joinPointTest("method-call", pointcut.signature, script);
    case "within":
      return always(namesOneOf(pointcut.type, script.ownTypes, script));
    case "withincode":
      return always([...script.functions].some(joinPointTest("method-execution", pointcut.signature, script)));
    case "@annotation":
    case "@marked":
    case "@within":
    case "@withincode":
    case "@this":
    case "@target":
      return always(pointcut.operand.constraints.every((constraint) => hasAnnotation(constraint, script)));
    default:
      return always(undefined);
  }
}

function joinPointTest(kind: JoinPointKind, signature: SignaturePattern | undefined, script: ScriptNames): WordTest {
  const isDeclaredHere = kind.endsWith("-execution") || kind === "initialization";
  const { name = "*", declaringType, annotations = [] } = signature ?? {};
  const types = isDeclaredHere ? script.ownTypes : script.usedTypes;
  const hasType = !declaringType || namesOneOf(declaringType, types, script);
  if (kind === "adviceexecution" || !hasType || !hasAnnotations(annotations, script)) return () => false;
  const keyword = KEYWORDS[kind];
  if (keyword) return (word) => word === keyword;
  return (word) => (!isDeclaredHere || script.functions.has(word)) && matchesWord(name, word);
}

function hasAnnotation(constraint: Constraint, script: ScriptNames): boolean {
  if (constraint.kind === "pattern") return namesOneOf(constraint.pattern, script.annotations, script);
  const name = annotationTypeOf(constraint.type)?.decorator?.name;
  return script.annotations.some(({ segments }) => segments[0] === name);
}

/** Any annotation of the script may be that of any of its members and classes. */
function hasAnnotations(patterns: readonly AnnotationPattern[], script: ScriptNames): boolean {
  return patterns.every(({ negated, type }) => namesOneOf(type, script.annotations, script) !== negated);
}

function namesOneOf(pattern: TypePattern, candidates: readonly Named[], script: ScriptNames): boolean {
  return candidates.some((candidate) => isNamedBy(pattern, candidate, script));
}

function isNamedBy(pattern: TypePattern, candidate: Named, script: ScriptNames): boolean {
  const names = (part: TypePattern): boolean => isNamedBy(part, candidate, script);
  switch (pattern.kind) {
    case "name":
      return matchesQualifiedName(pattern.segments, candidate.segments);
    case "path": {
      const paths = candidate.path === undefined ? [] : [candidate.path, withoutExtension(candidate.path)];
      const glob = typedPath(pattern.glob).replace(/^\.\/|\/$/g, "") || "**";
      return paths.some((path) => globTest(glob)(path));
    }
    case "annotated":
      return names(pattern.type) && hasAnnotations(pattern.annotations, script);
    case "and":
      return pattern.operands.every(names);
    case "or":
    case "union":
      return pattern.operands.some(names);
    case "not":
      return !names(pattern.operand);
    case "subtypes":
      return names(pattern.operand);
    case "array":
      return false;
  }
}
