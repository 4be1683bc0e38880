// What stands between the parentheses of a designator.
import { designatorNamed, type Contents } from "./designators.js";
import { parseNames, parseWords } from "./parse-name.js";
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
  type TypePattern,
  type UsePattern,
} from "./syntax.js";

type WithoutRange<T> = T extends unknown ? Omit<T, "start" | "end"> : never;
/** Braces in the name of a member give one designator for each alternative. */
type Alternatives = readonly WithoutRange<PointcutSyntax>[];
type PointcutParser = (scanner: Scanner) => PointcutSyntax;

export function anyOf(alternatives: Alternatives, range: Range): PointcutSyntax {
  const operands = alternatives.map((alternative) => ({ ...alternative, ...range }));
  return operands.length === 1 ? operands[0]! : { kind: "or", operands, ...range };
}

/** Parses the parentheses of a designator whose name has just been consumed. */
export function parseDesignator(
  scanner: Scanner,
  name: string,
  start: number,
  parsePointcut: PointcutParser,
): PointcutSyntax {
  if (!scanner.eat("(")) {
    const operand = scanner.textOf({ start: scanner.next, end: endOfOperand(scanner) });
    const range = { start: scanner.position, end: scanner.next + operand.length };
    const corrected = scanner.replacing(range, `(${operand})`);
    scanner.failExpecting('"("', `${name} is a designator, and takes parentheses.`, [corrected]);
  }
  const alternatives = parseContents(scanner, name, designatorNamed(name)!.takes, parsePointcut);
  scanner.expect(")");
  // The table says which names take which contents, and so each of these is one of the syntax tree's shapes.
  return anyOf(alternatives.map((contents) => ({ kind: name, ...contents })) as Alternatives, scanner.rangeFrom(start));
}

function parseContents(scanner: Scanner, name: string, takes: Contents, parsePointcut: PointcutParser): object[] {
  switch (takes) {
    case "signature":
    case "fieldSignature": {
      const isField = takes === "fieldSignature";
      const checkEnd = (): void => {
        if (!scanner.sees(")")) failAfterSignature(scanner, name, isField);
      };
      return parseSignatures(scanner, { isField, isBare: false, checkEnd }).map((signature) => ({ signature }));
    }
    case "type":
      return [{ type: parseOnlyType(scanner, "type") }];
    case "attribute":
      return parseNames(scanner, "the name of an attribute, such as onClick").map((attribute) => ({ attribute }));
    case "declarations":
      return parseUsePatterns(scanner).map((used) => ({ used }));
    case "value":
    case "annotation":
      return [{ operand: parseOnlyType(scanner, takes === "value" ? "type" : takes) }];
    case "values":
    case "annotations":
      return [{ operands: parseArguments(scanner, takes === "values" ? "type" : "annotation") }];
    case "pointcut":
      return [{ pointcut: parsePointcut(scanner) }];
    case "nothing":
      if (name === "if" && !scanner.sees(")")) {
        scanner.failExpecting('")"', "Leave if() empty. The condition is the body of the static @Pointcut method.");
      }
      return [{}];
  }
}

function failAfterSignature(scanner: Scanner, kind: string, isField: boolean): never {
  const { position, next } = scanner;
  if (scanner.peekWord() === "throws") {
    scanner.failExpecting('")"', 'TypeScript declares no exceptions. Use @AfterThrowing with "throwing" instead.');
  }
  if (isField && scanner.sees("(")) {
    const corrected = scanner.replacing({ start: position, end: scanner.endOfBrackets(next) ?? next }, "");
    const fix = `${kind}() picks a field, which has no parameters. call() picks a method.`;
    scanner.failExpecting('")"', fix, [corrected]);
  }
  const [operator] = scanner.peek(/&&|\|\||,/y) ?? [];
  if (!operator) scanner.failExpecting('")"', undefined, scanner.atEnd ? [scanner.inserting(")")] : []);
  const repeated = `) ${operator === "," ? "||" : operator} ${kind}(`;
  const end = next + scanner.peek(/[&|,]+\s*/y)![0].length;
  const corrections = [scanner.replacing({ start: position, end }, repeated), scanner.inserting(")")];
  const isDesignatorNext = designatorNamed(scanner.peek(/!?(@?\w+)\(/y, end)?.[1] ?? "");
  scanner.failExpecting('")"', `${kind}() takes one signature.`, corrections.slice(isDesignatorNext ? 1 : 0));
}

function parseOnlyType(scanner: Scanner, subject: Subject): TypePattern {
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

function parseUsePatterns(scanner: Scanner): UsePattern[] {
  const [modifier, negation] = scanner.peek(/(!\s*)?type(?=\s+[^\s)|&,]|\s*\()/y) ?? [];
  if (modifier) scanner.eat(modifier);
  const isErased = modifier ? !negation : undefined;
  const type = parseOnlyType(scanner, "type");
  const members = scanner.touches(".") && scanner.eat(".") ? parseWords(scanner, "the name of a member") : [undefined];
  if (scanner.sees("(")) {
    const list = { start: scanner.position, end: scanner.endOfBrackets(scanner.next) ?? scanner.next };
    const fix = "uses() takes a name without parameters. call() can tell overloads apart.";
    scanner.failExpecting('")"', fix, [scanner.replacing(list, "")]);
  }
  return members.map((member) => ({ isErased, type, member }));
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
