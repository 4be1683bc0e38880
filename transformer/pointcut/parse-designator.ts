// The designators, and what stands between their parentheses.
import { parseSignatures } from "./parse-signature.js";
import { parseType, type Subject } from "./parse-type.js";
import { endOfOperand } from "./parse-whole.js";
import type { Scanner } from "./scanner.js";
import {
  ELLIPSIS,
  type Ellipsis,
  type Operand,
  type PointcutSyntax,
  type Range,
  type SignaturePattern,
  type TypePattern,
} from "./syntax.js";

type WithoutRange<T> = T extends unknown ? Omit<T, "start" | "end"> : never;
/** Braces in the name of a member give one designator for each alternative. */
type Alternatives = readonly WithoutRange<PointcutSyntax>[];
type SignatureKind = Extract<PointcutSyntax, { signature: SignaturePattern }>["kind"];
type PointcutParser = (scanner: Scanner) => PointcutSyntax;

/** Each parses what stands between its parentheses. */
const designators = new Map<string, (scanner: Scanner, parsePointcut: PointcutParser) => Alternatives>([
  ["execution", (scanner) => parseSignaturesOf("execution", scanner)],
  ["callback", (scanner) => parseSignaturesOf("callback", scanner)],
  ["passedto", (scanner) => parseSignaturesOf("passedto", scanner)],
  ["call", (scanner) => parseSignaturesOf("call", scanner)],
  ["get", (scanner) => parseSignaturesOf("get", scanner)],
  ["set", (scanner) => parseSignaturesOf("set", scanner)],
  ["handler", (scanner) => [{ kind: "handler", type: parseOnlyType(scanner) }]],
  ["staticinitialization", (scanner) => [{ kind: "staticinitialization", type: parseOnlyType(scanner) }]],
  ["adviceexecution", () => [{ kind: "adviceexecution" }]],
  ["within", (scanner) => [{ kind: "within", type: parseOnlyType(scanner) }]],
  ["withincode", (scanner) => parseSignaturesOf("withincode", scanner)],
  ["this", (scanner) => [{ kind: "this", operand: parseOnlyType(scanner) }]],
  ["target", (scanner) => [{ kind: "target", operand: parseOnlyType(scanner) }]],
  ["args", (scanner) => [{ kind: "args", operands: parseArguments(scanner, "type") }]],
  ["cflow", (scanner, parsePointcut) => [{ kind: "cflow", pointcut: parsePointcut(scanner) }]],
  ["cflowbelow", (scanner, parsePointcut) => [{ kind: "cflowbelow", pointcut: parsePointcut(scanner) }]],
  ["if", parseCondition],
  ["@annotation", (scanner) => [{ kind: "@annotation", operand: parseOnlyType(scanner, "annotation") }]],
  ["@within", (scanner) => [{ kind: "@within", operand: parseOnlyType(scanner, "annotation") }]],
  ["@withincode", (scanner) => [{ kind: "@withincode", operand: parseOnlyType(scanner, "annotation") }]],
  ["@this", (scanner) => [{ kind: "@this", operand: parseOnlyType(scanner, "annotation") }]],
  ["@target", (scanner) => [{ kind: "@target", operand: parseOnlyType(scanner, "annotation") }]],
  ["@args", (scanner) => [{ kind: "@args", operands: parseArguments(scanner, "annotation") }]],
]);

export const DESIGNATORS: readonly string[] = [...designators.keys()];

/** Designators that came after the first release. Users may have pointcuts of these names, and theirs come first. */
const UNRESERVED = ["callback", "passedto"];

/** The words that cannot name a pointcut. */
export const RESERVED_WORDS: readonly string[] = [
  ...DESIGNATORS.filter((name) => !UNRESERVED.includes(name)),
  ...["and", "or", "not"],
];

/** Designators of AspectJ and Spring that have no meaning here, with what serves instead. */
export const FOREIGN_DESIGNATORS: ReadonlyMap<string, string> = new Map([
  ["initialization", "Use execution(Type.new(..))."],
  ["preinitialization", "Use call(Type.new(..))."],
  ["bean", "Use within(Type), or @within(Injectable)."],
]);

export function anyOf(alternatives: Alternatives, range: Range): PointcutSyntax {
  const operands = alternatives.map((alternative) => ({ ...alternative, ...range }));
  return operands.length === 1 ? operands[0]! : { kind: "or", operands, ...range };
}

/** From after its name. */
export function parseDesignator(
  scanner: Scanner,
  name: string,
  start: number,
  parsePointcut: PointcutParser,
): PointcutSyntax {
  if (!scanner.eat("(")) {
    const operand = scanner.textOf({ start: scanner.next, end: endOfOperand(scanner) });
    const corrected = scanner.replacing(
      { start: scanner.position, end: scanner.next + operand.length },
      `(${operand})`,
    );
    scanner.failExpecting('"("', `${name} is a designator, and takes parentheses.`, [corrected]);
  }
  const alternatives = designators.get(name)!(scanner, parsePointcut);
  scanner.expect(")");
  return anyOf(alternatives, scanner.rangeFrom(start));
}

function parseSignaturesOf(kind: SignatureKind, scanner: Scanner): Alternatives {
  const isField = kind === "get" || kind === "set";
  const checkEnd = (): void => {
    if (!scanner.sees(")")) failAfterSignature(scanner, kind, isField);
  };
  return parseSignatures(scanner, { isField, isBare: false, checkEnd }).map((signature) => ({ kind, signature }));
}

function failAfterSignature(scanner: Scanner, kind: SignatureKind, isField: boolean): never {
  const { position, next } = scanner;
  if (scanner.peekWord() === "throws") {
    scanner.failExpecting('")"', 'TypeScript declares no exceptions. Use @AfterThrowing with "throwing" instead.');
  }
  if (isField && scanner.sees("(")) {
    const corrected = scanner.replacing({ start: position, end: scanner.endOfBrackets(next) ?? next }, "");
    scanner.failExpecting('")"', `${kind}() picks a field, which has no parameters. call() picks a method.`, [
      corrected,
    ]);
  }
  const [operator] = scanner.peek(/&&|\|\||,/y) ?? [];
  if (!operator) scanner.failExpecting('")"', undefined, scanner.atEnd ? [scanner.inserting(")")] : []);
  const repeated = `) ${operator === "," ? "||" : operator} ${kind}(`;
  const end = next + scanner.peek(/[&|,]+\s*/y)![0].length;
  const corrections = [scanner.replacing({ start: position, end }, repeated), scanner.inserting(")")];
  const isDesignatorNext = designators.has(scanner.peek(/!?(@?\w+)\(/y, end)?.[1] ?? "");
  scanner.failExpecting('")"', `${kind}() takes one signature.`, corrections.slice(isDesignatorNext ? 1 : 0));
}

function parseOnlyType(scanner: Scanner, subject: Subject = "type"): TypePattern {
  if (scanner.sees(")")) scanner.failExpecting("a type", 'Name one, or use "*" for any.', [scanner.inserting("*")]);
  const type = parseType(scanner, subject);
  if (type.kind === "path" && !/["']/.test(scanner.textOf(type)) && scanner.peekWord()) {
    const range = { start: type.start, end: endOfOperand(scanner) };
    const corrected = scanner.replacing(range, `"${scanner.textOf(range)}"`);
    scanner.failExpecting('")"', "A path with a space in it needs quotes.", [corrected]);
  }
  if (!scanner.sees(",")) return type;
  const corrected = scanner.replacing({ start: scanner.position, end: scanner.next + 1 }, " ||");
  return scanner.failExpecting('")"', 'A choice of types is joined by "||".', [corrected]);
}

function parseArguments(scanner: Scanner, subject: Subject): (Operand | Ellipsis)[] {
  const operands: (Operand | Ellipsis)[] = [];
  if (scanner.sees(")")) return operands;
  do {
    const start = scanner.next;
    const operand = scanner.eat("...") || scanner.eat(ELLIPSIS) ? ELLIPSIS : parseType(scanner, subject);
    if (operand === ELLIPSIS && operands.includes(ELLIPSIS)) {
      scanner.fail('args() takes ".." only once', scanner.rangeFrom(start), 'Use "*" for each single argument.');
    }
    if (operand === ELLIPSIS ? scanner.peekWord() : scanner.peek(/\??:/y)) {
      const end = scanner.next + scanner.peek(/(?:[^,()<]|<[^<>]*>)*/y)![0].length;
      const fix =
        operand === ELLIPSIS
          ? "The remaining arguments cannot be bound. Read them from jp.args."
          : "A bound name has the type of the advice's parameter.";
      scanner.failExpecting('"," or ")"', fix, [scanner.replacing({ start: scanner.position, end }, "")]);
    }
    operands.push(operand);
  } while (scanner.eat(","));
  return operands;
}

function parseCondition(scanner: Scanner): Alternatives {
  if (!scanner.sees(")")) {
    scanner.failExpecting('")"', "Leave if() empty. The condition is the body of the static @Pointcut method.");
  }
  return [{ kind: "if" }];
}
