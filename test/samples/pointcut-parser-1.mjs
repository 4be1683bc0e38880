// The pointcut parser of version 0.1.0, compiled and bundled. It stands for what is released, so it must never be changed.
// scanner.ts
var MAX_LENGTH = 2e4;
var MAX_NESTING = 100;
var MAX_PATH_WILDCARDS = 10;
var PointcutSyntaxError = class extends Error {
  constructor(message, range, fix) {
    super(message);
    this.range = range;
    this.fix = fix;
  }
  range;
  fix;
};
var WORD = /[\p{ID_Continue}\p{Join_Control}$#*-]+/uy;
var SPACE = /\s*/y;
var Scanner = class {
  constructor(text) {
    this.text = text;
  }
  text;
  /** The end of what was consumed last. */
  position = 0;
  depth = 0;
  /** Where the next token starts. */
  get next() {
    SPACE.lastIndex = this.position;
    SPACE.test(this.text);
    return SPACE.lastIndex;
  }
  get atEnd() {
    return this.next === this.text.length;
  }
  sees(punctuation) {
    return this.text.startsWith(punctuation, this.next);
  }
  /** Like {@link sees}, with no white space in between. */
  touches(punctuation) {
    return this.text.startsWith(punctuation, this.position);
  }
  eat(punctuation) {
    if (!this.sees(punctuation)) return false;
    this.position = this.next + punctuation.length;
    return true;
  }
  expect(punctuation, fix) {
    if (!this.eat(punctuation)) this.failExpecting(`"${punctuation}"`, fix);
  }
  wordAt(position) {
    WORD.lastIndex = position;
    return WORD.exec(this.text)?.[0];
  }
  peekWord() {
    return this.wordAt(this.next);
  }
  word(expected, fix) {
    const word = this.peekWord() ?? this.failExpecting(expected, fix);
    this.position = this.next + word.length;
    return word;
  }
  /** Eats an operator in either spelling: `&&` or `and`. */
  eatOperator(symbol, word) {
    if (this.eat(symbol)) return true;
    return this.peekWord() === word && this.text[this.next + word.length] !== "." && this.eat(word);
  }
  /** Runs `parse`, and goes back if it yields nothing. */
  attempt(parse) {
    const start = this.position;
    const result = parse();
    if (result === void 0) this.position = start;
    return result;
  }
  /** `a, b, c` up to and including the closing bracket. */
  list(close, parseItem) {
    const items = [];
    if (this.eat(close)) return items;
    do items.push(parseItem());
    while (this.eat(","));
    if (!this.eat(close)) this.failExpecting(`"," or "${close}"`);
    return items;
  }
  nested(parse) {
    if (++this.depth > MAX_NESTING) {
      this.fail(`the pointcut is nested more than ${MAX_NESTING} deep`, this.nextToken(), "Flatten it.");
    }
    const result = parse();
    this.depth--;
    return result;
  }
  rangeFrom(start) {
    return { start, end: this.position };
  }
  fail(message, range, fix) {
    throw new PointcutSyntaxError(message, range, fix);
  }
  failExpecting(expected, fix) {
    const token = this.nextToken();
    const found = this.atEnd ? "the end of the pointcut" : JSON.stringify(this.text.slice(token.start, token.end));
    this.fail(`expected ${expected}, but found ${found}`, token, fix);
  }
  nextToken() {
    const [character = ""] = this.text.slice(this.next, this.next + 2);
    return { start: this.next, end: this.next + (this.peekWord() ?? character).length };
  }
};

// syntax.ts
var ELLIPSIS = "..";
var MODIFIERS = ["public", "protected", "private", "static", "abstract", "readonly", "async", "get", "set"];
function isExact(pattern) {
  return pattern.segments.every((segment) => segment !== ELLIPSIS && !segment.includes("*"));
}

// parse-type.ts
function parseType(scanner) {
  const union = () => joined(scanner, "union", () => !scanner.sees("||") && scanner.eat("|"), parseUnaryType);
  const conjunction = () => joined(scanner, "and", () => scanner.eatOperator("&&", "and"), union);
  return joined(scanner, "or", () => scanner.eatOperator("||", "or"), conjunction);
}
function joined(scanner, kind, eatOperator, parseOperand) {
  const start = scanner.next;
  const first = parseOperand(scanner);
  const operands = [first];
  while (eatOperator()) operands.push(parseOperand(scanner));
  return operands.length === 1 ? first : { kind, operands, ...scanner.rangeFrom(start) };
}
function parseUnaryType(scanner) {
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
function parseDimensions(scanner, element, start) {
  if (!scanner.eat("[")) return element;
  scanner.expect("]");
  const array = { kind: "array", element, ...scanner.rangeFrom(start) };
  return scanner.nested(() => parseDimensions(scanner, array, start));
}
function parsePrimaryType(scanner) {
  if (scanner.eat("(")) {
    const type = parseType(scanner);
    scanner.expect(")");
    return type;
  }
  return scanner.sees('"') || scanner.sees("'") ? parsePath(scanner) : parseNamedType(scanner);
}
function parsePath(scanner) {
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
function parseNamedType(scanner) {
  const name = parseName(scanner, "a type");
  const typeArguments = scanner.eat("<") ? scanner.list(">", () => parseType(scanner)) : void 0;
  const subtypes = scanner.eat("+");
  return { ...name, arguments: typeArguments, subtypes, ...scanner.rangeFrom(name.start) };
}
function parseName(scanner, expected) {
  const start = scanner.next;
  const segments = [scanner.word(expected)];
  while (scanner.touches(".") && !scanner.touches("...")) {
    if (scanner.eat(ELLIPSIS)) segments.push(ELLIPSIS);
    else scanner.eat(".");
    if (!scanner.wordAt(scanner.position)) scanner.failExpecting('a name or "*" right after the dot');
    segments.push(scanner.word("a name"));
  }
  return { kind: "name", segments, subtypes: false, arguments: void 0, ...scanner.rangeFrom(start) };
}
function parseAnnotations(scanner) {
  const annotations = [];
  for (;;) {
    const annotation = scanner.attempt(() => {
      const negated = scanner.eatOperator("!", "not");
      if (!scanner.eat("@")) return void 0;
      return { negated, type: scanner.sees("(") ? parsePrimaryType(scanner) : parseAnnotationName(scanner) };
    });
    if (!annotation) return annotations;
    annotations.push(annotation);
  }
}
function parseAnnotationName(scanner) {
  const name = parseName(scanner, "the name of a decorator");
  if (scanner.touches("(")) {
    const fix = "Leave the arguments out. To read them, bind the annotation with @annotation(name).";
    scanner.fail("a pattern cannot match a decorator's arguments", { start: name.end, end: name.end + 1 }, fix);
  }
  return name;
}

// parse-signature.ts
function parseCodeSignature(scanner) {
  const start = scanner.next;
  const head = { annotations: parseAnnotations(scanner), modifiers: parseModifiers(scanner) };
  const first = parseType(scanner);
  const constructor = scanner.attempt(() => {
    const name2 = finishMemberName(scanner, first);
    return name2?.name === "new" && scanner.sees("(") ? name2 : void 0;
  });
  if (constructor) {
    const parameters2 = parseParameters(scanner);
    return {
      ...head,
      ...constructor,
      member: "constructor",
      type: void 0,
      parameters: parameters2,
      ...scanner.rangeFrom(start),
    };
  }
  if (scanner.touches("(") || scanner.touches(".")) failWithoutType(scanner, first, "return type");
  const name = parseMemberName(scanner);
  if (name.name === "new") scanner.fail("a constructor has no return type", first, "Remove it: Type.new(..).");
  const parameters = parseParameters(scanner);
  if (scanner.peekWord() === "throws") {
    scanner.failExpecting('")"', 'TypeScript declares no exceptions. Use @AfterThrowing with "throwing" instead.');
  }
  return { ...head, ...name, member: "method", type: first, parameters, ...scanner.rangeFrom(start) };
}
function parseFieldSignature(scanner) {
  const start = scanner.next;
  const head = { annotations: parseAnnotations(scanner), modifiers: parseModifiers(scanner) };
  const type = parseType(scanner);
  if (scanner.sees(")") || scanner.touches(".")) failWithoutType(scanner, type, "field's type");
  const name = parseMemberName(scanner);
  return { ...head, ...name, member: "field", type, parameters: void 0, ...scanner.rangeFrom(start) };
}
function failWithoutType(scanner, found, what) {
  const written = scanner.text.slice(found.start, found.end);
  scanner.fail(`the ${what} is missing`, found, `Put it before the name, or "*" for any: * ${written}`);
}
function parseModifiers(scanner) {
  const modifiers = [];
  for (;;) {
    const found = scanner.attempt(() => {
      const negated = scanner.eatOperator("!", "not");
      const modifier = MODIFIERS.find((candidate) => candidate === scanner.peekWord());
      if (!modifier || !scanner.eat(modifier)) return void 0;
      return scanner.touches(".") ? void 0 : { negated, modifier };
    });
    if (!found) return modifiers;
    modifiers.push(found);
  }
}
function parseMemberName(scanner) {
  if (scanner.atEnd || scanner.sees(")")) {
    scanner.failExpecting("the name of a member", "A signature reads: ReturnType Type.name(..)");
  }
  return finishMemberName(scanner, parseUnaryType(scanner)) ?? scanner.failExpecting('"." and the name of a member');
}
function finishMemberName(scanner, type) {
  if (scanner.touches(".") && scanner.eat(".")) {
    return { declaringType: type, name: scanner.word("the name of a member") };
  }
  if (type.kind === "not") {
    const inner = finishMemberName(scanner, type.operand);
    return inner?.declaringType && { name: inner.name, declaringType: { ...type, operand: inner.declaringType } };
  }
  if (type.kind !== "name" || type.subtypes || type.arguments) return void 0;
  const name = type.segments.at(-1);
  const segments = type.segments.slice(0, -1);
  const end = type.end - name.length - (segments.at(-1) === ELLIPSIS ? 0 : 1);
  return { name, declaringType: segments.length > 0 ? { ...type, segments, end } : void 0 };
}
function parseParameters(scanner) {
  scanner.expect("(", "A method pattern ends with its parameters. Write (..) for any.");
  return scanner.list(")", () => {
    if (scanner.sees("..."))
      scanner.failExpecting("a type", 'Write ".." for any parameters, or "string..." for a rest.');
    if (scanner.eat(ELLIPSIS)) return ELLIPSIS;
    const type = parseType(scanner);
    if (scanner.sees(":") || scanner.peekWord()) {
      scanner.failExpecting('"," or ")"', "List only the parameters' types. To get their values, add && args(name).");
    }
    return { type, rest: scanner.eat("...") };
  });
}

// parse.ts
var designators = /* @__PURE__ */ new Map([
  ["execution", (scanner) => ({ kind: "execution", signature: parseCodeSignature(scanner) })],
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
var DESIGNATORS = [...designators.keys()];
var foreignDesignators = /* @__PURE__ */ new Map([
  ["initialization", "Use execution(Type.new(..))."],
  ["preinitialization", "Use call(Type.new(..))."],
  ["bean", "Use within(Type), or @within(Injectable)."],
]);
function parsePointcut(text) {
  return parseWhole(text, parseDisjunction);
}
function parseTypePattern(text) {
  return parseWhole(text, parseType);
}
function parseWhole(text, parse) {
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
function parseDisjunction(scanner) {
  return joined2(scanner, "or", "||", () => joined2(scanner, "and", "&&", () => parseUnary(scanner)));
}
function joined2(scanner, kind, symbol, parse) {
  const start = scanner.next;
  const first = parse();
  const operands = [first];
  while (scanner.eatOperator(symbol, kind)) operands.push(parse());
  return operands.length === 1 ? first : { kind, operands, ...scanner.rangeFrom(start) };
}
function parseUnary(scanner) {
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
function parseDesignator(scanner) {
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
function parseReference(scanner, path, start) {
  const written = path.join(".");
  try {
    return {
      kind: "reference",
      path,
      operands: scanner.list(")", () => parseType(scanner)),
      ...scanner.rangeFrom(start),
    };
  } catch (error) {
    if (!(error instanceof PointcutSyntaxError) || error.fix) throw error;
    const fix = foreignDesignators.get(written) ?? `The designators are: ${DESIGNATORS.join(", ")}.`;
    const message = `"${written}" is not a designator, and what follows it does not suit a named pointcut`;
    return scanner.fail(message, { start, end: start + written.length }, fix);
  }
}
function parseArguments(scanner) {
  const operands = [];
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
function parseCondition(scanner) {
  if (!scanner.sees(")")) {
    scanner.failExpecting('")"', "Leave if() empty. The condition is the body of the static @Pointcut method.");
  }
  return { kind: "if" };
}
export { DESIGNATORS, PointcutSyntaxError, parseDisjunction, parsePointcut, parseTypePattern, parseWhole };
