import { parseCodeSignature, parseFieldSignature } from "./parse-signature.js";
import { parseName, parseType } from "./parse-type.js";
import { MAX_LENGTH, PointcutSyntaxError, Scanner } from "./scanner.js";
import { ELLIPSIS, isExact, type Ellipsis, type Operand, type PointcutSyntax, type TypePattern } from "./syntax.js";

export { PointcutSyntaxError };

type WithoutRange<T> = T extends unknown ? Omit<T, "start" | "end"> : never;

/** Each parses what stands between its parentheses. */
const designators = new Map<string, (scanner: Scanner) => WithoutRange<PointcutSyntax>>([
  ["execution", (scanner) => ({ kind: "execution", signature: parseCodeSignature(scanner) })],
  ["callback", (scanner) => ({ kind: "callback", signature: parseCodeSignature(scanner) })],
  ["passedto", (scanner) => ({ kind: "passedto", signature: parseCodeSignature(scanner) })],
  ["call", (scanner) => ({ kind: "call", signature: parseCodeSignature(scanner) })],
  ["get", (scanner) => ({ kind: "get", signature: parseFieldSignature(scanner) })],
  ["set", (scanner) => ({ kind: "set", signature: parseFieldSignature(scanner) })],
  ["handler", (scanner) => ({ kind: "handler", type: parseType(scanner) })],
  ["staticinitialization", (scanner) => ({ kind: "staticinitialization", type: parseType(scanner) })],
  ["adviceexecution", () => ({ kind: "adviceexecution" })],
  ["within", (scanner) => ({ kind: "within", type: parseType(scanner) })],
  ["withincode", (scanner) => ({ kind: "withincode", signature: parseCodeSignature(scanner) })],
  ["this", (scanner) => ({ kind: "this", operand: parseType(scanner) })],
  ["target", (scanner) => ({ kind: "target", operand: parseType(scanner) })],
  ["args", (scanner) => ({ kind: "args", operands: parseArguments(scanner) })],
  ["cflow", (scanner) => ({ kind: "cflow", pointcut: parseDisjunction(scanner) })],
  ["cflowbelow", (scanner) => ({ kind: "cflowbelow", pointcut: parseDisjunction(scanner) })],
  ["if", parseCondition],
  ["@annotation", (scanner) => ({ kind: "@annotation", operand: parseType(scanner) })],
  ["@within", (scanner) => ({ kind: "@within", operand: parseType(scanner) })],
  ["@withincode", (scanner) => ({ kind: "@withincode", operand: parseType(scanner) })],
  ["@this", (scanner) => ({ kind: "@this", operand: parseType(scanner) })],
  ["@target", (scanner) => ({ kind: "@target", operand: parseType(scanner) })],
  ["@args", (scanner) => ({ kind: "@args", operands: parseArguments(scanner) })],
]);

export const DESIGNATORS: readonly string[] = [...designators.keys()];

/** Designators of AspectJ and Spring that have no meaning here, with what serves instead. */
const foreignDesignators = new Map([
  ["initialization", "Use execution(Type.new(..))."],
  ["preinitialization", "Use call(Type.new(..))."],
  ["bean", "Use within(Type), or @within(Injectable)."],
]);

export function parsePointcut(text: string): PointcutSyntax | PointcutSyntaxError {
  return parseWhole(text, parseDisjunction);
}

export function parseTypePattern(text: string): TypePattern | PointcutSyntaxError {
  return parseWhole(text, parseType);
}

export function parseWhole<T>(text: string, parse: (scanner: Scanner) => T): T | PointcutSyntaxError {
  const scanner = new Scanner(text);
  try {
    if (text.length > MAX_LENGTH) {
      const message = `the pointcut is longer than ${MAX_LENGTH} characters`;
      scanner.fail(message, { start: 0, end: 1 }, "Use wildcards or an annotation in place of a list.");
    }
    const result = parse(scanner);
    if (!scanner.atEnd) scanner.failExpecting('"&&", "||" or the end of the pointcut');
    return result;
  } catch (error) {
    if (error instanceof PointcutSyntaxError) return error;
    throw error;
  }
}

export function parseDisjunction(scanner: Scanner): PointcutSyntax {
  return joined(scanner, "or", "||", () => joined(scanner, "and", "&&", () => parseUnary(scanner)));
}

function joined(scanner: Scanner, kind: "and" | "or", symbol: string, parse: () => PointcutSyntax): PointcutSyntax {
  const start = scanner.next;
  const first = parse();
  const operands = [first];
  while (scanner.eatOperator(symbol, kind)) operands.push(parse());
  return operands.length === 1 ? first : { kind, operands, ...scanner.rangeFrom(start) };
}

function parseUnary(scanner: Scanner): PointcutSyntax {
  return scanner.nested(() => {
    const start = scanner.next;
    if (scanner.eatOperator("!", "not")) {
      return { kind: "not", operand: parseUnary(scanner), ...scanner.rangeFrom(start) };
    }
    if (!scanner.eat("(")) return parseDesignator(scanner);
    const pointcut = parseDisjunction(scanner);
    scanner.expect(")");
    return pointcut;
  });
}

function parseDesignator(scanner: Scanner): PointcutSyntax {
  const start = scanner.next;
  const at = scanner.eat("@") ? "@" : "";
  const name = parseName(scanner, "a pointcut, such as execution(* *(..))");
  const written = at + name.segments.join(".");
  const parse = designators.get(written);
  if (!parse && (at || !isExact(name))) {
    const fix = at ? `To match a decorator, write @annotation(${written.slice(1)}).` : "Put it inside execution(...).";
    scanner.fail(`"${written}" is not a pointcut designator`, scanner.rangeFrom(start), fix);
  }
  scanner.expect("(", `Write ${written}(...).`);
  if (!parse) return parseReference(scanner, name.segments, start);
  const pointcut = parse(scanner);
  scanner.expect(")");
  return { ...pointcut, ...scanner.rangeFrom(start) };
}

function parseReference(scanner: Scanner, path: readonly string[], start: number): PointcutSyntax {
  const written = path.join(".");
  try {
    return {
      kind: "reference",
      path,
      operands: scanner.list(")", () => parseType(scanner)),
      ...scanner.rangeFrom(start),
    };
  } catch (error) {
    // Operands that do not parse usually follow a misspelt designator, which is the better thing to report.
    if (!(error instanceof PointcutSyntaxError) || error.fix) throw error;
    const fix = foreignDesignators.get(written) ?? `The designators are: ${DESIGNATORS.join(", ")}.`;
    const message = `"${written}" is not a designator, and what follows it does not suit a named pointcut`;
    return scanner.fail(message, { start, end: start + written.length }, fix);
  }
}

function parseArguments(scanner: Scanner): (Operand | Ellipsis)[] {
  const operands: (Operand | Ellipsis)[] = [];
  if (scanner.sees(")")) return operands;
  do {
    const start = scanner.next;
    const operand = scanner.eat(ELLIPSIS) ? ELLIPSIS : parseType(scanner);
    if (operand === ELLIPSIS && operands.includes(ELLIPSIS)) {
      scanner.fail('args() takes ".." only once', scanner.rangeFrom(start), 'Write "*" for each single argument.');
    }
    operands.push(operand);
  } while (scanner.eat(","));
  return operands;
}

function parseCondition(scanner: Scanner): { kind: "if" } {
  if (!scanner.sees(")")) {
    scanner.failExpecting('")"', "Leave if() empty. The condition is the body of the static @Pointcut method.");
  }
  return { kind: "if" };
}
