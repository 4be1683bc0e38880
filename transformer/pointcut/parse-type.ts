import { MAX_PATH_WILDCARDS, type Scanner } from "./scanner.js";
import { ELLIPSIS, type AnnotationPattern, type NamePattern, type TypePattern } from "./syntax.js";

/** From loosest to tightest: `||`, `&&`, `|`, then `!` and annotations, then `[]`. */
export function parseType(scanner: Scanner): TypePattern {
  const union = (): TypePattern =>
    joined(scanner, "union", () => !scanner.sees("||") && scanner.eat("|"), parseUnaryType);
  const conjunction = (): TypePattern => joined(scanner, "and", () => scanner.eatOperator("&&", "and"), union);
  return joined(scanner, "or", () => scanner.eatOperator("||", "or"), conjunction);
}

function joined(
  scanner: Scanner,
  kind: "and" | "or" | "union",
  eatOperator: () => boolean,
  parseOperand: (scanner: Scanner) => TypePattern,
): TypePattern {
  const start = scanner.next;
  const first = parseOperand(scanner);
  const operands = [first];
  while (eatOperator()) operands.push(parseOperand(scanner));
  return operands.length === 1 ? first : { kind, operands, ...scanner.rangeFrom(start) };
}

export function parseUnaryType(scanner: Scanner): TypePattern {
  return scanner.nested(() => {
    const start = scanner.next;
    const annotations = parseAnnotations(scanner);
    if (annotations.length > 0) {
      return { kind: "annotated", annotations, type: parseUnaryType(scanner), ...scanner.rangeFrom(start) };
    }
    if (scanner.eatOperator("!", "not")) {
      return { kind: "not", operand: parseUnaryType(scanner), ...scanner.rangeFrom(start) };
    }
    return parseDimensions(scanner, parsePrimaryType(scanner), start);
  });
}

function parseDimensions(scanner: Scanner, element: TypePattern, start: number): TypePattern {
  if (!scanner.eat("[")) return element;
  scanner.expect("]");
  const array: TypePattern = { kind: "array", element, ...scanner.rangeFrom(start) };
  return scanner.nested(() => parseDimensions(scanner, array, start));
}

function parsePrimaryType(scanner: Scanner): TypePattern {
  if (scanner.eat("(")) {
    const type = parseType(scanner);
    scanner.expect(")");
    return type;
  }
  return scanner.sees('"') || scanner.sees("'") ? parsePath(scanner) : parseNamedType(scanner);
}

function parsePath(scanner: Scanner): TypePattern {
  const start = scanner.next;
  const quote = scanner.text.charAt(start);
  const close = scanner.text.indexOf(quote, start + 1);
  if (close < 0) scanner.fail("this path is never closed", { start, end: start + 1 }, `End it with ${quote}.`);
  scanner.position = close + 1;
  if (close === start + 1) scanner.fail("this path is empty", scanner.rangeFrom(start), 'Write a glob: "src/**".');
  const glob = scanner.text.slice(start + 1, close);
  if ((glob.match(/\*+|[{(]/g)?.length ?? 0) > MAX_PATH_WILDCARDS) {
    const message = `this path has more than ${MAX_PATH_WILDCARDS} wildcards and groups`;
    scanner.fail(message, scanner.rangeFrom(start), 'Write several paths, joined by "||".');
  }
  return { kind: "path", glob, ...scanner.rangeFrom(start) };
}

function parseNamedType(scanner: Scanner): NamePattern {
  const name = parseName(scanner, "a type");
  const typeArguments = scanner.eat("<") ? scanner.list(">", () => parseType(scanner)) : undefined;
  const subtypes = scanner.eat("+");
  return { ...name, arguments: typeArguments, subtypes, ...scanner.rangeFrom(name.start) };
}

/** `shop..model.*Item`. Stops before the `...` of a rest parameter. */
export function parseName(scanner: Scanner, expected: string): NamePattern {
  const start = scanner.next;
  const segments = [scanner.word(expected)];
  while (scanner.touches(".") && !scanner.touches("...")) {
    if (scanner.eat(ELLIPSIS)) segments.push(ELLIPSIS);
    else scanner.eat(".");
    if (!scanner.wordAt(scanner.position)) scanner.failExpecting('a name or "*" right after the dot');
    segments.push(scanner.word("a name"));
  }
  return { kind: "name", segments, subtypes: false, arguments: undefined, ...scanner.rangeFrom(start) };
}

/** `@Audited !@Deprecated @(Get || Post)` */
export function parseAnnotations(scanner: Scanner): AnnotationPattern[] {
  const annotations: AnnotationPattern[] = [];
  for (;;) {
    const annotation = scanner.attempt(() => {
      const negated = scanner.eatOperator("!", "not");
      if (!scanner.eat("@")) return undefined;
      return { negated, type: scanner.sees("(") ? parsePrimaryType(scanner) : parseAnnotationName(scanner) };
    });
    if (!annotation) return annotations;
    annotations.push(annotation);
  }
}

function parseAnnotationName(scanner: Scanner): NamePattern {
  const name = parseName(scanner, "the name of a decorator");
  if (scanner.touches("(")) {
    const fix = "Leave the arguments out. To read them, bind the annotation with @annotation(name).";
    scanner.fail("a pattern cannot match a decorator's arguments", { start: name.end, end: name.end + 1 }, fix);
  }
  return name;
}
