import { parseAnnotations, parseType, parseUnaryType } from "./parse-type.js";
import type { Scanner } from "./scanner.js";
import {
  ELLIPSIS,
  MODIFIERS,
  type ModifierPattern,
  type ParameterPattern,
  type SignaturePattern,
  type TypePattern,
} from "./syntax.js";

type MemberName = Pick<SignaturePattern, "declaringType" | "name">;

/** `modifiers Result Type.name(parameters)` or `modifiers Type.new(parameters)` */
export function parseCodeSignature(scanner: Scanner): SignaturePattern {
  const start = scanner.next;
  const head = { annotations: parseAnnotations(scanner), modifiers: parseModifiers(scanner) };
  const first = parseType(scanner);
  const constructor = scanner.attempt(() => {
    const name = finishMemberName(scanner, first);
    return name?.name === "new" && scanner.sees("(") ? name : undefined;
  });
  if (constructor) {
    const parameters = parseParameters(scanner);
    return { ...head, ...constructor, member: "constructor", type: undefined, parameters, ...scanner.rangeFrom(start) };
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

/** `modifiers FieldType Type.name` */
export function parseFieldSignature(scanner: Scanner): SignaturePattern {
  const start = scanner.next;
  const head = { annotations: parseAnnotations(scanner), modifiers: parseModifiers(scanner) };
  const type = parseType(scanner);
  if (scanner.sees(")") || scanner.touches(".")) failWithoutType(scanner, type, "field's type");
  const name = parseMemberName(scanner);
  return { ...head, ...name, member: "field", type, parameters: undefined, ...scanner.rangeFrom(start) };
}

function failWithoutType(scanner: Scanner, found: TypePattern, what: string): never {
  const written = scanner.text.slice(found.start, found.end);
  scanner.fail(`the ${what} is missing`, found, `Put it before the name, or "*" for any: * ${written}`);
}

function parseModifiers(scanner: Scanner): ModifierPattern[] {
  const modifiers: ModifierPattern[] = [];
  for (;;) {
    const found = scanner.attempt(() => {
      const negated = scanner.eatOperator("!", "not");
      const modifier = MODIFIERS.find((candidate) => candidate === scanner.peekWord());
      if (!modifier || !scanner.eat(modifier)) return undefined;
      // In `public.Api.new()` the word is a folder.
      return scanner.touches(".") ? undefined : { negated, modifier };
    });
    if (!found) return modifiers;
    modifiers.push(found);
  }
}

function parseMemberName(scanner: Scanner): MemberName {
  if (scanner.atEnd || scanner.sees(")")) {
    scanner.failExpecting("the name of a member", "A signature reads: ReturnType Type.name(..)");
  }
  return finishMemberName(scanner, parseUnaryType(scanner)) ?? scanner.failExpecting('"." and the name of a member');
}

/** The member's name either follows the type, as in `Item+.copy`, or was read as its last segment: `Item.copy`. */
function finishMemberName(scanner: Scanner, type: TypePattern): MemberName | undefined {
  if (scanner.touches(".") && scanner.eat(".")) {
    return { declaringType: type, name: scanner.word("the name of a member") };
  }
  if (type.kind === "not") {
    const inner = finishMemberName(scanner, type.operand);
    return inner?.declaringType && { name: inner.name, declaringType: { ...type, operand: inner.declaringType } };
  }
  if (type.kind !== "name" || type.subtypes || type.arguments) return undefined;
  const name = type.segments.at(-1)!;
  const segments = type.segments.slice(0, -1);
  const end = type.end - name.length - (segments.at(-1) === ELLIPSIS ? 0 : 1);
  return { name, declaringType: segments.length > 0 ? { ...type, segments, end } : undefined };
}

function parseParameters(scanner: Scanner): ParameterPattern[] {
  scanner.expect("(", "A method pattern ends with its parameters. Write (..) for any.");
  return scanner.list(")", (): ParameterPattern => {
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
