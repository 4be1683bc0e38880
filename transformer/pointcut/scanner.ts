import type { Range } from "./syntax.js";

export const MAX_LENGTH = 20_000;
export const MAX_NESTING = 100;
/** A path is matched by a regular expression, whose worst case is a polynomial of this degree. */
export const MAX_PATH_WILDCARDS = 10;
/** Each pair of braces multiplies the alternatives, as in `{a,b}{c,d}`. This limits their total length. */
const MAX_EXPANDED_LENGTH = 100_000;

export class PointcutSyntaxError extends Error {
  constructor(
    message: string,
    readonly range: Range,
    readonly fix?: string,
    /** The whole text as it may have been meant, the likeliest first. One is shown only if it parses. */
    readonly corrections: readonly string[] = [],
  ) {
    super(message);
  }
}

/** Whether the user has declared a pointcut of that name. If so, the name is read as a reference to it. */
export type NamesPointcut = (path: readonly string[]) => boolean;

type Joined<Kind, T> = Range & { readonly kind: Kind; readonly operands: readonly T[] };

const WORD = /[\p{ID_Continue}\p{Join_Control}$#*-]+/uy;
const SPACE = /\s*/y;
/** After `not`, `and` or `or`, this shows that the word is a name: `not.a.Keyword`, `or{der,bit}`, `call(not(..))`. */
const AFTER_NAME = /[.{/]|\s*(?:\)|\(\s*(?:\)|\.\.(?!\/)))/y;

/** A position in the text of a pointcut. White space matters inside dotted names, so there is no token stream. */
export class Scanner {
  /** The end of what was consumed last. */
  position = 0;
  private depth = 0;
  private expandedLength = 0;

  constructor(
    readonly text: string,
    readonly namesPointcut: NamesPointcut = () => false,
  ) {}

  /** Where the next token starts. */
  get next(): number {
    SPACE.lastIndex = this.position;
    SPACE.test(this.text);
    return SPACE.lastIndex;
  }

  get atEnd(): boolean {
    return this.next === this.text.length;
  }

  sees(punctuation: string): boolean {
    return this.text.startsWith(punctuation, this.next);
  }

  /** Like {@link sees}, with no white space in between. */
  touches(punctuation: string): boolean {
    return this.text.startsWith(punctuation, this.position);
  }

  eat(punctuation: string): boolean {
    if (!this.sees(punctuation)) return false;
    this.position = this.next + punctuation.length;
    return true;
  }

  expect(punctuation: string, fix?: string): void {
    if (this.eat(punctuation)) return;
    const corrections = punctuation === ")" && this.atEnd ? [this.inserting(")")] : [];
    this.failExpecting(`"${punctuation}"`, fix, corrections);
  }

  /** Tries a sticky expression, and consumes nothing. */
  peek(expression: RegExp, position = this.next): RegExpExecArray | undefined {
    expression.lastIndex = position;
    return expression.exec(this.text) ?? undefined;
  }

  wordAt(position: number): string | undefined {
    return this.peek(WORD, position)?.[0];
  }

  peekWord(): string | undefined {
    return this.wordAt(this.next);
  }

  word(expected: string, fix?: string): string {
    const word = this.peekWord() ?? this.failExpecting(expected, fix);
    this.position = this.next + word.length;
    return word;
  }

  /** Eats an operator in either spelling: `&&` or `and`. */
  eatOperator(symbol: string, word: string): boolean {
    if (this.eat(symbol)) return true;
    return this.peekWord() === word && !this.peek(AFTER_NAME, this.next + word.length) && this.eat(word);
  }

  /** Runs `parse`, and goes back if it yields nothing. */
  attempt<T>(parse: () => T | undefined): T | undefined {
    const start = this.position;
    const result = parse();
    if (result === undefined) this.position = start;
    return result;
  }

  /** Runs `parse` until it yields nothing. */
  many<T>(parse: () => T | undefined): T[] {
    const items: T[] = [];
    for (let item = this.attempt(parse); item !== undefined; item = this.attempt(parse)) items.push(item);
    return items;
  }

  /** Runs `parse`, and goes back if it fails. */
  tryParse<T>(parse: () => T): T | undefined {
    return this.firstOf<T | null>([parse, () => null]) ?? undefined;
  }

  /**
   * Tries each parser from the same position, and returns the first result. If all fail, throws the error of the one
   * that got furthest.
   */
  firstOf<T>(readings: readonly (() => T | undefined)[]): T {
    const { position, depth, expandedLength } = this;
    let furthest: { error: PointcutSyntaxError; position: number } | undefined;
    for (const read of readings) {
      try {
        const result = read();
        if (result !== undefined) return result;
      } catch (error) {
        if (!(error instanceof PointcutSyntaxError)) throw error;
        if (!furthest || this.position > furthest.position) furthest = { error, position: this.position };
      }
      [this.position, this.depth, this.expandedLength] = [position, depth, expandedLength];
    }
    this.position = furthest!.position;
    throw furthest!.error;
  }

  /** `a, b, c` up to and including the closing bracket. */
  list<T>(close: string, parseItem: () => T): T[] {
    const items: T[] = [];
    if (this.eat(close)) return items;
    do items.push(parseItem());
    while (this.eat(","));
    if (!this.eat(close)) {
      this.failExpecting(`"," or "${close}"`, undefined, this.atEnd || this.sees(")") ? [this.inserting(close)] : []);
    }
    return items;
  }

  /** `a || b || c` as one node of the given kind. A lone operand is returned as it is. */
  joined<const Kind, T>(kind: Kind, eatOperator: () => boolean, parse: () => T): T | Joined<Kind, T> {
    const start = this.next;
    const operands = [parse()];
    while (eatOperator()) operands.push(parse());
    return operands.length === 1 ? operands[0]! : { kind, operands, ...this.rangeFrom(start) };
  }

  nested<T>(parse: () => T): T {
    if (++this.depth > MAX_NESTING) {
      this.fail(`the pointcut is nested more than ${MAX_NESTING} deep`, this.nextToken(), "Flatten it.");
    }
    const result = parse();
    this.depth--;
    return result;
  }

  /** Counts one of the alternatives that the braces in `range` stand for. */
  countExpansion(alternative: string, range: Range): void {
    this.expandedLength += alternative.length + 1;
    if (this.expandedLength <= MAX_EXPANDED_LENGTH) return;
    const message = `the braces in the pointcut stand for more than ${MAX_EXPANDED_LENGTH} characters`;
    this.fail(message, range, "Use wildcards or an annotation in place of some of them.");
  }

  rangeFrom(start: number): Range {
    return { start, end: this.position };
  }

  textOf({ start, end }: Range): string {
    return this.text.slice(start, end);
  }

  /** The whole text, with one part of it replaced. */
  replacing({ start, end }: Range, replacement: string): string {
    return this.text.slice(0, start) + replacement + this.text.slice(end);
  }

  /** The whole text, with something added after what was consumed last. */
  inserting(addition: string): string {
    return this.replacing(this.rangeFrom(this.position), addition);
  }

  /** The end of the brackets that open at `start`, or undefined if they are never closed. */
  endOfBrackets(start: number): number | undefined {
    let depth = 0;
    for (const { 0: token, index } of this.text.slice(start).matchAll(/"[^"]*"|'[^']*'|[()[\]{}]/g)) {
      if ("([{".includes(token)) depth++;
      else if (")]}".includes(token) && --depth === 0) return start + index + 1;
    }
    return undefined;
  }

  fail(message: string, range: Range, fix?: string, corrections?: readonly string[]): never {
    throw new PointcutSyntaxError(message, range, fix, corrections);
  }

  failExpecting(expected: string, fix?: string, corrections?: readonly string[]): never {
    const token = this.nextToken();
    const found = this.atEnd ? "the end of the pointcut" : JSON.stringify(this.textOf(token));
    this.fail(`expected ${expected}, but found ${found}`, token, fix, corrections);
  }

  nextToken(): Range {
    const [character = ""] = this.text.slice(this.next, this.next + 2);
    return { start: this.next, end: this.next + (this.peekWord() ?? character).length };
  }
}
