// Parses a text to its end, and turns a mistake into a hint.
import { MAX_LENGTH, PointcutSyntaxError, Scanner, type NamesPointcut } from "./scanner.js";

/** A hint corrects no more mistakes than this at once. */
const MAX_CORRECTIONS = 4;
const MAX_HINT_LENGTH = 300;

/**
 * Returns the result, or the syntax error. If one of the error's corrections parses, only that one is kept, and the
 * hint ends in `Write: <corrected text>`.
 */
export function parseWhole<T>(
  text: string,
  parse: (scanner: Scanner) => T,
  namesPointcut?: NamesPointcut,
): T | PointcutSyntaxError {
  const parseText = (value: string): T | PointcutSyntaxError => parseToEnd(new Scanner(value, namesPointcut), parse);
  const correct = ({ corrections }: PointcutSyntaxError, remaining: number): string | undefined => {
    const tried = corrections.map((correction) => ({ correction, result: parseText(correction) }));
    const sound = tried.find(({ result }) => !(result instanceof PointcutSyntaxError));
    if (sound || !tried[0] || remaining === 1) return sound?.correction;
    return correct(tried[0].result as PointcutSyntaxError, remaining - 1);
  };
  const result = parseText(text);
  if (!(result instanceof PointcutSyntaxError)) return result;
  const correction = text.length > MAX_HINT_LENGTH ? undefined : correct(result, MAX_CORRECTIONS)?.trim();
  if (!correction) return new PointcutSyntaxError(result.message, result.range, result.fix);
  const fix = result.fix ? `${result.fix} Write: ${correction}` : `Write: ${correction}`;
  return new PointcutSyntaxError(result.message, result.range, fix, [correction]);
}

function parseToEnd<T>(scanner: Scanner, parse: (scanner: Scanner) => T): T | PointcutSyntaxError {
  try {
    if (scanner.text.length > MAX_LENGTH) {
      const message = `the pointcut is longer than ${MAX_LENGTH} characters`;
      scanner.fail(message, { start: 0, end: 1 }, "Use wildcards or an annotation in place of a list.");
    }
    const result = parse(scanner);
    if (!scanner.atEnd) failWithoutOperator(scanner);
    return result;
  } catch (error) {
    if (error instanceof PointcutSyntaxError) return error;
    throw error;
  }
}

export function failWithoutOperator(scanner: Scanner): never {
  const token = scanner.nextToken();
  const written = scanner.textOf(token);
  const range = { start: scanner.position, end: token.end };
  const operator = /^(&|AND)$/.test(written) ? " &&" : /^([|,]|OR)$/.test(written) ? " ||" : undefined;
  const corrected =
    operator || /^[);]$/.test(written) ? scanner.replacing(range, operator ?? "") : scanner.inserting(" &&");
  scanner.failExpecting('"&&", "||" or the end of the pointcut', undefined, [corrected]);
}

/** The end of the operand that starts here: the next `&&`, `||` or unmatched `)`. Used only to build hints. */
export function endOfOperand(scanner: Scanner): number {
  let end = scanner.next;
  for (let at = end; !scanner.peek(/\)|&&|\|\||$/y, at);) {
    at = (scanner.text[at] === "(" && scanner.endOfBrackets(at)) || at + 1;
    if (/\S/.test(scanner.text[at - 1]!)) end = at;
  }
  return end;
}
