import { parseNames } from "./parse-name.js";
import { parsePath, seesPath, seesUnquotedPath } from "./parse-path.js";
import { printType } from "./print.js";
import type { Scanner } from "./scanner.js";
import type { AnnotationPattern, TypePattern } from "./syntax.js";

/** In the operand of `@annotation()` and its like, a decorator may keep its `@`. */
export type Subject = "type" | "annotation";

/**
 * What can follow an annotation that has no type after it. `and` and `or` count only where an annotation is expected,
 * since elsewhere they could be the names of types.
 */
const AFTER_ANNOTATION = { type: /[),|&]|$/y, annotation: /[),|&]|(?:and|or)\s+[!@]|$/y };

/** From loosest to tightest: `||`, `&&`, `|`, then `!` and annotations, then `[]`. */
export function parseType(scanner: Scanner, subject: Subject = "type"): TypePattern {
  const union = (): TypePattern => parseUnion(scanner, subject);
  const conjunction = (): TypePattern => scanner.joined("and", () => scanner.eatOperator("&&", "and"), union);
  return scanner.joined("or", () => scanner.eatOperator("||", "or"), conjunction);
}

export function parseUnion(scanner: Scanner, subject: Subject = "type"): TypePattern {
  const eatBar = (): boolean => !scanner.sees("||") && scanner.eat("|");
  return scanner.joined("union", eatBar, () => parseUnaryType(scanner, subject));
}

export function parseUnaryType(scanner: Scanner, subject: Subject = "type"): TypePattern {
  return scanner.nested(() => {
    const start = scanner.next;
    const annotations = parseAnnotations(scanner);
    const [first, second] = annotations;
    if (first && scanner.peek(AFTER_ANNOTATION[subject])) {
      if (subject === "annotation" && !second) {
        return first.negated ? { kind: "not", operand: first.type, ...scanner.rangeFrom(start) } : first.type;
      }
      const corrections = subject === "type" ? [scanner.inserting(" *")] : [];
      scanner.failExpecting("a type", 'An annotation stands before a type, or before "*" for any.', corrections);
    }
    if (first) return { kind: "annotated", annotations, type: parseUnaryType(scanner), ...scanner.rangeFrom(start) };
    if (scanner.eatOperator("!", "not")) {
      return { kind: "not", operand: parseUnaryType(scanner, subject), ...scanner.rangeFrom(start) };
    }
    return parseDimensions(scanner, parsePrimaryType(scanner, subject), start);
  });
}

function parseDimensions(scanner: Scanner, element: TypePattern, start: number): TypePattern {
  if (!scanner.eat("[")) return element;
  scanner.expect("]");
  const array: TypePattern = { kind: "array", element, ...scanner.rangeFrom(start) };
  return scanner.nested(() => parseDimensions(scanner, array, start));
}

function parsePrimaryType(scanner: Scanner, subject: Subject): TypePattern {
  if (scanner.eat("(")) {
    const type = parseType(scanner, subject);
    scanner.expect(")");
    return type;
  }
  return seesPath(scanner) ? parsePath(scanner) : parseNamedType(scanner);
}

function parseNamedType(scanner: Scanner): TypePattern {
  const start = scanner.next;
  const names = parseNames(scanner, "a type");
  const typeArguments = scanner.eat("<") ? scanner.list(">", () => parseType(scanner)) : undefined;
  const subtypes = scanner.eat("+");
  const types = names.map((name) => ({ ...name, arguments: typeArguments, subtypes, ...scanner.rangeFrom(start) }));
  if (typeArguments) for (const copy of types.slice(1)) scanner.countExpansion(printType(copy), copy);
  return anyOf(types);
}

/** Joins the alternatives from one pair of braces with `||`. They all have the range of the braced name. */
export function anyOf(types: readonly TypePattern[]): TypePattern {
  const first = types[0]!;
  return types.length === 1 ? first : { kind: "or", operands: types, start: first.start, end: first.end };
}

/** `@Audited !@Deprecated @(Get || Post)` */
export function parseAnnotations(scanner: Scanner): AnnotationPattern[] {
  return scanner.many(() => {
    const negated = scanner.eatOperator("!", "not");
    // `@acme/shop` is a package.
    if (seesUnquotedPath(scanner) || !scanner.eat("@")) return undefined;
    return { negated, type: parseAnnotationType(scanner) };
  });
}

/** What follows the `@`. */
export function parseAnnotationType(scanner: Scanner): TypePattern {
  if (scanner.sees("(")) return parsePrimaryType(scanner, "type");
  const type = anyOf(parseNames(scanner, "the name of a decorator"));
  if (scanner.touches("(")) {
    const fix = "Leave the parentheses out. To read the arguments, bind the annotation to a parameter of the advice.";
    const corrected = scanner.replacing({ start: type.end, end: scanner.endOfBrackets(type.end) ?? type.end }, "");
    const holdsCall = scanner.peek(/\([^()]*\(/y) !== undefined;
    const parenthesis = { start: type.end, end: type.end + 1 };
    scanner.fail("a pattern cannot match a decorator's arguments", parenthesis, fix, holdsCall ? [] : [corrected]);
  }
  return type;
}
