// The arguments in an annotation's pattern: `@Roles("admin", *, ..)`.
import type { Scanner } from "./scanner.js";
import { ELLIPSIS, type ValuePattern } from "./syntax.js";

const STRING = /"([^"]*)"|'([^']*)'/y;
const NUMBER = /-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/y;
const KEYWORDS = new Map(Object.entries({ true: true, false: false, null: null }));

/** Empty unless a parenthesis follows the name at once. After a space it would start the type of a parameter. */
export function parseValues(scanner: Scanner): { values?: ValuePattern[] } {
  if (!scanner.touches("(")) return {};
  const start = scanner.position;
  scanner.eat("(");
  return { values: scanner.list(")", () => parseValue(scanner, start)) };
}

function parseValue(scanner: Scanner, listStart: number): ValuePattern {
  if (scanner.eat("...") || scanner.eat(ELLIPSIS)) return ELLIPSIS;
  if (scanner.eat("*")) return "*";
  const [quoted, double, single] = scanner.peek(STRING) ?? [];
  if (quoted && scanner.eat(quoted)) return { literal: double ?? single! };
  const [number] = scanner.peek(NUMBER) ?? [];
  if (number && Number.isFinite(Number(number)) && scanner.eat(number)) return { literal: Number(number) };
  const word = scanner.peekWord() ?? "";
  if (KEYWORDS.has(word) && scanner.eat(word)) return { literal: KEYWORDS.get(word) as boolean | null };
  const fix =
    "Write the value of a constant or an enum member. To read other arguments, bind the annotation to a parameter of the advice.";
  const withoutList = scanner.replacing({ start: listStart, end: scanner.endOfBrackets(listStart) ?? listStart }, "");
  const holdsCall = scanner.peek(/\([^()]*\(/y, listStart) !== undefined;
  return scanner.failExpecting(
    'a string in quotes, a number, true, false, null, "*" or ".."',
    fix,
    holdsCall ? [] : [withoutList],
  );
}
