// Signatures. What is left out matches anything, so the short spellings give the trees of AspectJ's.
//
//   Users.find*                           =>   * Users.find*(..)
//   export function load(): Promise<*>    =>   public Promise<*> load()
//   Users.constructor                     =>   Users.new(..)
import { parseMemberNames, type MemberName } from "./parse-member.js";
import { parseParameters, parseWrittenType } from "./parse-parameters.js";
import { parseAnnotations, parseType, parseUnaryType, parseUnion } from "./parse-type.js";
import { printSignature } from "./print.js";
import type { Scanner } from "./scanner.js";
import { ELLIPSIS, MODIFIERS, type ModifierPattern, type SignaturePattern, type TypePattern } from "./syntax.js";

interface SignatureContext {
  readonly isField: boolean;
  /** With no designator around it, `&&` and `||` join pointcuts, and no type can stand before the name. */
  readonly isBare: boolean;
  /** Fails unless the signature can end at the scanner's position. */
  readonly checkEnd: () => void;
}

interface ModifierWord {
  readonly word: string;
  readonly negated: boolean;
  readonly end: number;
}

type TypeParser = (scanner: Scanner) => TypePattern;

/** `export` means `public`, and `function` means nothing. */
const TYPESCRIPT_WORDS = ["export", "function"];
/**
 * Modifiers that are also common member names, as in `execution(get)`. `execution(static)` is more likely to lack its
 * name, so that is an error.
 */
const ALSO_NAMES = ["get", "set", "async", "export"];

/**
 * `annotations modifiers Result Type.name(parameters): Result`, of which only the name is required. Braces in the name
 * give one signature for each alternative.
 *
 * A word may be a modifier, a type or the name, and only what follows it tells. So the readings are tried in turn.
 */
export function parseSignatures(scanner: Scanner, context: SignatureContext): SignaturePattern[] {
  const start = scanner.next;
  const annotations = parseAnnotations(scanner);
  const afterAnnotations = scanner.position;
  const words = parseModifierWords(scanner);
  const reading = (count: number, parseLeadingType?: TypeParser) => (): SignaturePattern[] => {
    scanner.position = words[count - 1]?.end ?? afterAnnotations;
    const head = { annotations, modifiers: words.slice(0, count).flatMap(modifierOf), start };
    return parseAfterModifiers(scanner, context, head, parseLeadingType);
  };
  // `parseType` would take the `or` in `* or(string)` for an operator, so `parseUnaryType` is tried too.
  const readings = (count: number): (() => SignaturePattern[])[] =>
    context.isBare ? [reading(count)] : [reading(count), reading(count, parseType), reading(count, parseUnaryType)];
  // To AspectJ's grammar, `export save(..)` is a method that returns the type `export`, and that reading comes first.
  const firstNew = words.findIndex(({ word }) => TYPESCRIPT_WORDS.includes(word));
  const inAspectJ = (firstNew < 0 || context.isBare ? [] : readings(firstNew)).map((read) => () => {
    const signatures = scanner.tryParse(read);
    return signatures && isSpeltAsInAspectJ(scanner.textOf(signatures[0]!), context) ? signatures : undefined;
  });
  const last = words.at(-1);
  const mayBeName = last && !last.negated && (ALSO_NAMES.includes(last.word) || scanner.sees("("));
  return scanner.firstOf([...inAspectJ, ...readings(words.length), ...(mayBeName ? [reading(words.length - 1)] : [])]);
}

/**
 * Whether AspectJ's grammar allows the text: it has a parameter list, and no colon, braces, unquoted path or leading
 * `...`.
 */
function isSpeltAsInAspectJ(signature: string, { isField }: SignatureContext): boolean {
  const unquoted = signature.replace(/"[^"]*"|'[^']*'/g, "_");
  return (isField || unquoted.endsWith(")")) && !/[:{/\\]|[(,]\s*\.\.\./.test(unquoted);
}

function parseModifierWords(scanner: Scanner): ModifierWord[] {
  return scanner.many(() => {
    const negated = scanner.eatOperator("!", "not");
    const word = [...MODIFIERS, ...TYPESCRIPT_WORDS].find((candidate) => candidate === scanner.peekWord());
    if (!word || !scanner.eat(word)) return undefined;
    // In `public.Api.new()` the word is a folder, and in `get{User,Order}` the start of a name.
    const goesOn = scanner.peek(/[.{/\\[<+]/y, scanner.position) !== undefined;
    return goesOn || (negated && word === "function") ? undefined : { word, negated, end: scanner.position };
  });
}

function modifierOf({ word, negated }: ModifierWord): ModifierPattern[] {
  const modifier = word === "export" ? "public" : MODIFIERS.find((candidate) => candidate === word);
  return modifier ? [{ negated, modifier }] : [];
}

function parseAfterModifiers(
  scanner: Scanner,
  { isField, isBare, checkEnd }: SignatureContext,
  head: Pick<SignaturePattern, "annotations" | "modifiers" | "start">,
  parseLeadingType: TypeParser | undefined,
): SignaturePattern[] {
  const leading = parseLeadingType?.(scanner);
  const nameStart = scanner.next;
  const isParenthesised = scanner.sees("(");
  if (leading && (scanner.touches(".") || (!isField && scanner.touches("(")))) scanner.failExpecting("a space");
  if (leading?.kind === "path" && scanner.sees(")")) {
    // In `src/users.ts.save(..)` the member's name was read as part of the path. Moving back before failing lets the
    // reading without a return type report its better error.
    scanner.position = leading.start;
    scanner.failExpecting("a type");
  }
  const names = parseMemberNames(scanner, leading || isBare ? parseUnaryType : parseType);
  const endsInParenthesis = isParenthesised && scanner.text[scanner.position - 1] === ")";
  const hasParameters = !isField && scanner.sees("(");
  if (endsInParenthesis && !hasParameters && !(isField && leading)) {
    // In `save (User)` and `get(string)`, the parentheses hold the parameters.
    scanner.position = nameStart;
    scanner.failExpecting("the name of a member");
  }
  const parameters = isField ? undefined : hasParameters ? parseParameters(scanner) : ([ELLIPSIS] as const);
  const colon = scanner.position;
  const trailing = parseTrailingType(scanner, isBare ? parseUnion : parseType);
  const range = scanner.rangeFrom(head.start);
  const leadingRange = { start: leading?.start ?? nameStart, end: nameStart };
  if (leading && trailing) {
    const corrected = scanner.replacing(leadingRange, "");
    scanner.fail("the signature has a type both before and after the name", leading, "Keep one.", [corrected]);
  }
  const signatures = names.map((name): SignaturePattern => {
    const signature = { ...head, ...name, parameters, ...range };
    const type = leading ?? trailing;
    if (isField || !isConstructor(name, leading)) {
      return { ...signature, member: isField ? "field" : "method", type: type ?? anyTypeAt(nameStart) };
    }
    if (!type) return { ...signature, name: "new", member: "constructor", type };
    const corrected = scanner.replacing(leading ? leadingRange : scanner.rangeFrom(colon), "");
    return scanner.fail("a constructor has no return type", type, "Remove it.", [corrected]);
  });
  checkEnd();
  for (const copy of signatures.slice(1)) scanner.countExpansion(printSignature(copy), range);
  return signatures;
}

function parseTrailingType(scanner: Scanner, parse: TypeParser): TypePattern | undefined {
  const [mistake] = scanner.peek(/::|=>|->/y) ?? [];
  if (mistake) {
    const end = scanner.next + mistake.length;
    const [fix, instead] =
      mistake === "::" ? ["A dot stands before a member.", "."] : ["A colon stands before the return type.", ":"];
    const corrected = scanner.replacing({ start: scanner.position, end }, instead);
    scanner.fail(`"${mistake}" has no meaning in a signature`, { start: scanner.next, end }, fix, [corrected]);
  }
  return scanner.eat(":") ? parseWrittenType(scanner, parse) : undefined;
}

/** After a return type, as in `* constructor(..)`, the word is an ordinary method name, as it is in AspectJ. */
function isConstructor({ name }: MemberName, leadingType: TypePattern | undefined): boolean {
  return name === "new" || (name === "constructor" && !leadingType);
}

function anyTypeAt(position: number): TypePattern {
  return { kind: "name", segments: ["*"], subtypes: false, arguments: undefined, start: position, end: position };
}
