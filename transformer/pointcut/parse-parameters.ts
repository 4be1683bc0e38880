// The parameters of a signature. Their names are read and dropped.
//
//   (id: string, limit?: number, ...tags: string[])   =>   (string, number, string...)
//   (...), (...args)                                  =>   (..)
//   (@Body order: Order)                              =>   (@Body (Order))
import { parseAnnotations, parseType } from "./parse-type.js";
import type { Scanner } from "./scanner.js";
import { ELLIPSIS, isAnything, type AnnotationPattern, type ParameterPattern, type TypePattern } from "./syntax.js";

/** `id:`, `limit?:`, `{ id, name }:` */
const NAME_AND_COLON = /([\p{ID_Continue}$]+|\{[^{}]*\}|\[[^[\]]*\])\s*\??\s*:/uy;
const UNTYPED_REST = /[\p{ID_Continue}$]*(?=\s*(?:[,)]|$))/uy;
/** Up to the end of the parameter, with no more than one level of brackets. */
const REST_OF_PARAMETER = /(?:[^,()<]|\([^()]*\)|<[^<>]*>)*/y;

export function parseParameters(scanner: Scanner): ParameterPattern[] {
  scanner.expect("(");
  return scanner.list(")", (): ParameterPattern => {
    if (scanner.eat("...")) return parseRest(scanner);
    if (scanner.eat(ELLIPSIS)) return ELLIPSIS;
    const start = scanner.next;
    if (scanner.sees(")")) {
      const comma = { start: scanner.position - 1, end: start };
      scanner.fail("the last parameter has a comma after it", comma, undefined, [scanner.replacing(comma, "")]);
    }
    const leading = parseOwnAnnotations(scanner);
    if (eatName(scanner) === "this") {
      const fix = "Leave it out. To go by the running object, add && this(Type).";
      scanner.fail('"this" is not one of the parameters', scanner.rangeFrom(start), fix);
    }
    const annotations = leading ?? parseOwnAnnotations(scanner);
    const type = parseWrittenType(scanner, parseType);
    checkEndOfParameter(scanner, start);
    return { type, rest: scanner.eat("..."), ...(annotations && { annotations }) };
  });
}

/** Annotations are the parameter's own if its name follows them, or its whole type in parentheses. */
function parseOwnAnnotations(scanner: Scanner): AnnotationPattern[] | undefined {
  return scanner.attempt(() => {
    const annotations = parseAnnotations(scanner);
    const end = scanner.sees("(") ? scanner.endOfBrackets(scanner.next) : undefined;
    const isOwn = end === undefined ? scanner.peek(NAME_AND_COLON) : scanner.peek(/\s*(?:[,)]|\.\.\.)/y, end);
    return annotations.length > 0 && isOwn ? annotations : undefined;
  });
}

function eatName(scanner: Scanner): string | undefined {
  const [whole, name] = scanner.peek(NAME_AND_COLON) ?? [];
  if (whole) scanner.eat(whole);
  return name;
}

function parseRest(scanner: Scanner): ParameterPattern {
  const [name] = scanner.peek(UNTYPED_REST) ?? [];
  if (name !== undefined) {
    scanner.eat(name);
    return ELLIPSIS;
  }
  eatName(scanner);
  const start = scanner.next;
  const element = elementOf(parseWrittenType(scanner, parseType));
  if (element) return { type: element, rest: true };
  const range = scanner.rangeFrom(start);
  const written = scanner.textOf(range);
  const array = scanner.replacing(range, /[\s|&]/.test(written) ? `(${written})[]` : `${written}[]`);
  return scanner.fail("the type of a rest parameter is an array", range, undefined, [array]);
}

function elementOf(type: TypePattern): TypePattern | undefined {
  if (type.kind === "array") return type.element;
  if (isAnything(type)) return type;
  const isArray = type.kind === "name" && ["Array", "ReadonlyArray"].includes(type.segments.join("."));
  return isArray && type.arguments?.length === 1 ? type.arguments[0] : undefined;
}

/** Parses the type of a parameter or a result, with a hint for TypeScript syntax that patterns lack, such as tuples. */
export function parseWrittenType(scanner: Scanner, parse: (scanner: Scanner) => TypePattern): TypePattern {
  const start = scanner.next;
  const bracketsEnd = scanner.sees("(") || scanner.sees("[") ? scanner.endOfBrackets(start) : undefined;
  const reject = (what: string, end: number, fix: string, instead: string): never => {
    scanner.position = end;
    const range = scanner.rangeFrom(start);
    return scanner.fail(`a pattern cannot spell out ${what}`, range, fix, [scanner.replacing(range, instead)]);
  };
  if (bracketsEnd !== undefined && scanner.peek(/\s*=>/y, bracketsEnd)) {
    const end = bracketsEnd + scanner.peek(REST_OF_PARAMETER, bracketsEnd)![0].length;
    reject("a function type", end, "Function matches any.", "Function");
  }
  if (bracketsEnd !== undefined && scanner.sees("[")) reject("a tuple", bracketsEnd, "Array matches any.", "Array");
  const [readonly] = scanner.peek(/readonly\s+(?!and\b|or\b)(?=[\p{ID_Start}(])/uy) ?? [];
  if (readonly) reject('"readonly"', start + readonly.length, "T[] matches a readonly array too.", "");
  return parse(scanner);
}

function checkEndOfParameter(scanner: Scanner, start: number): void {
  const expected = '"," or ")"';
  const written = scanner.textOf(scanner.rangeFrom(start));
  const token = scanner.nextToken();
  const whole = { start, end: token.end };
  if (scanner.sees("?")) {
    const isType = /^(?:\p{Lu}|(?:string|number|boolean)\b)/u.test(written);
    const corrected = scanner.replacing(whole, isType ? written : `${written}?: *`);
    scanner.failExpecting(expected, 'An optional parameter has a name and a type, as in "id?: string".', [corrected]);
  }
  if (scanner.sees("=")) {
    const end = scanner.next + scanner.peek(REST_OF_PARAMETER)![0].length;
    const corrected = scanner.replacing({ start, end }, written.includes(":") ? written : `${written}: *`);
    scanner.failExpecting(expected, "A pattern has no default values.", [corrected]);
  }
  if (/\b(?:typeof|keyof)$/.test(written) || scanner.sees("&")) {
    scanner.failExpecting(expected, 'A pattern cannot spell out this type. Use the name of its alias, or "*" for any.');
  }
  if (scanner.peekWord() && !written.includes(":")) {
    const corrected = scanner.replacing(whole, `${scanner.textOf(token)}: ${written}`);
    scanner.failExpecting(expected, "A parameter's name comes before its type.", [corrected]);
  }
}
