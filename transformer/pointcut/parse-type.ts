import { parseNames } from "./parse-name.js";
import { parsePath, seesPath, seesUnquotedPath } from "./parse-path.js";
import { parseValues } from "./parse-values.js";
import { printType } from "./print.js";
import type { Scanner } from "./scanner.js";
import type { AnnotationPattern, NamePattern, TypePattern } from "./syntax.js";

/**
 * What the names stand for. An annotation may have arguments. In the operand of `@annotation()` and its like it may keep
 * its `@`, and in `@(Get || Post)` it may not.
 */
export type Subject = "type" | "annotation" | "annotationAfterAt";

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
    if (first && scanner.peek(AFTER_ANNOTATION[subject === "annotation" ? subject : "type"])) {
      if (subject === "annotation" && !second) {
        return first.negated ? { kind: "not", operand: first.type, ...scanner.rangeFrom(start) } : first.type;
      }
      const corrections = subject !== "annotation" ? [scanner.inserting(" *")] : [];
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
  const start = scanner.next;
  if (scanner.eat("(")) {
    const operand = parseType(scanner, subject);
    scanner.expect(")");
    return scanner.eat("+") ? { kind: "subtypes", operand, ...scanner.rangeFrom(start) } : operand;
  }
  return seesPath(scanner) ? parsePath(scanner) : parseNamedType(scanner, subject);
}

function parseNamedType(scanner: Scanner, subject: Subject): TypePattern {
  const start = scanner.next;
  const names = parseNames(scanner, "a type");
  if (subject !== "type" && scanner.touches("(")) return withValues(scanner, names);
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
  if (scanner.sees("(")) return parsePrimaryType(scanner, "annotationAfterAt");
  return withValues(scanner, parseNames(scanner, "the name of a decorator"));
}

function withValues(scanner: Scanner, names: readonly NamePattern[]): TypePattern {
  const values = parseValues(scanner);
  const types = names.map((name) => ({ ...name, ...values }));
  if (values.values) for (const copy of types.slice(1)) scanner.countExpansion(printType(copy), copy);
  return anyOf(types);
}
