import type { Range } from "./syntax.js";

export const MAX_LENGTH = 20_000;
export const MAX_NESTING = 100;
/** A path is matched by a regular expression, whose worst case is a polynomial of this degree. */
export const MAX_PATH_WILDCARDS = 10;

export class PointcutSyntaxError extends Error {
  constructor(
    message: string,
    readonly range: Range,
    readonly fix?: string,
  ) {
    super(message);
  }
}

const WORD = /[\p{ID_Continue}\p{Join_Control}$#*-]+/uy;
const SPACE = /\s*/y;

/** A position in the text of a pointcut. White space matters inside dotted names, so there is no token stream. */
export class Scanner {
  /** The end of what was consumed last. */
  position = 0;
  private depth = 0;

  constructor(readonly text: string) {}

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
    if (!this.eat(punctuation)) this.failExpecting(`"${punctuation}"`, fix);
  }

  wordAt(position: number): string | undefined {
    WORD.lastIndex = position;
    return WORD.exec(this.text)?.[0];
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
    // `not.a.Keyword` is a name.
    return this.peekWord() === word && this.text[this.next + word.length] !== "." && this.eat(word);
  }

  /** Runs `parse`, and goes back if it yields nothing. */
  attempt<T>(parse: () => T | undefined): T | undefined {
    const start = this.position;
    const result = parse();
    if (result === undefined) this.position = start;
    return result;
  }

  /** `a, b, c` up to and including the closing bracket. */
  list<T>(close: string, parseItem: () => T): T[] {
    const items: T[] = [];
    if (this.eat(close)) return items;
    do items.push(parseItem());
    while (this.eat(","));
    if (!this.eat(close)) this.failExpecting(`"," or "${close}"`);
    return items;
  }

  nested<T>(parse: () => T): T {
    if (++this.depth > MAX_NESTING) {
      this.fail(`the pointcut is nested more than ${MAX_NESTING} deep`, this.nextToken(), "Flatten it.");
    }
    const result = parse();
    this.depth--;
    return result;
  }

  rangeFrom(start: number): Range {
    return { start, end: this.position };
  }

  fail(message: string, range: Range, fix?: string): never {
    throw new PointcutSyntaxError(message, range, fix);
  }

  failExpecting(expected: string, fix?: string): never {
    const token = this.nextToken();
    const found = this.atEnd ? "the end of the pointcut" : JSON.stringify(this.text.slice(token.start, token.end));
    this.fail(`expected ${expected}, but found ${found}`, token, fix);
  }

  private nextToken(): Range {
    const [character = ""] = this.text.slice(this.next, this.next + 2);
    return { start: this.next, end: this.next + (this.peekWord() ?? character).length };
  }
}
