// What the text of a file rules out. On TypeScript 7, to fetch and walk a syntax tree costs far more than to search a text.
//
// Each test may say yes where the answer is no, as for a word in a comment, but never the other way round.
import { matchesWord } from "../../../pointcut/wildcards.js";

const ESCAPE = /\\(?:u\{([\da-f]+)\}|u([\da-f]{4})|x([\da-f]{2})|(?:\r\n|[\n\r\u2028\u2029])|([^]))/gi;

/** A name or a quoted key may be spelt with escapes, as in `\u0073ave`. */
function unescaped(text: string): string {
  return text.replace(ESCAPE, (whole, ...groups: (string | undefined)[]) => {
    const [point, unit, byte, character = ""] = groups;
    const digits = point ?? unit ?? byte;
    if (digits === undefined) return character;
    const code = parseInt(digits, 16);
    return code > 0x10ffff ? whole : String.fromCodePoint(code);
  });
}

/** The common escapes that are left out here stand for no character of a name. */
const MAY_HIDE_A_NAME = /\\[^nrt\\"'`/.()[\]{}|?*+^-]/;

/** The text as it is written, and as it reads once escapes are resolved. */
export function readingsOf(text: string): string[] {
  return MAY_HIDE_A_NAME.test(text) ? [text, unescaped(text)] : [text];
}

/** The names that the language or the weaver gives to code that does not spell them. */
const UNWRITTEN = ["default", "new"];

/** Whether the text may spell a name that fits the pattern, in which `*` stands for any characters. */
export function maySpell(text: string, pattern: string, readings = (): string[] => readingsOf(text)): boolean {
  // A number may be written in another base, and a computed name with other spaces.
  const words = pattern.match(/[\p{ID_Start}_$]+/gu) ?? [];
  const isPlain = /^[\p{ID_Start}_$#*][\p{ID_Continue}$#*]*$/u.test(pattern);
  if (!isPlain || UNWRITTEN.some((name) => matchesWord(pattern, name))) return true;
  const hasAll = (reading: string): boolean => words.every((word) => reading.includes(word));
  return hasAll(text) || readings().slice(1).some(hasAll);
}

/** A name, a path or a string that ends its statement or its member, and so is no function. */
const PLAIN_VALUE = String.raw`\s*(?:[\w$.]+|"[^"\\\n]*"|'[^'\\\n]*')[ \t]*(?:[,;})]|\r?\n\s*(?![\s?|&=<(:./]|as\b|satisfies\b))`;

/** The bracket that ends the key in `[KEY]() {}`, `[KEY]: () => {}` and `object[KEY] = () => {}`. */
const COMPUTED_KEY = new RegExp(
  String.raw`\](?<!\[\]|\[Symbol\.\w+\])\s*(?:[(</)]|as\b|satisfies\b|!(?!=)|(?:\?\?|\|\||\?)?\s*(?:[(</]|(?::|=(?![=>]))(?!${PLAIN_VALUE})))`,
);

/** One that has its lines to itself, each with a star. Its examples and links would pass for code. */
const DOC_COMMENT = /^[ \t]*\/\*\*\r?\n(?:[ \t]*\*(?!\/)(?:(?!\*\/).)*\r?\n)*[ \t]*\*\/$/gm;

/** Whether it may have a function whose name fits one of the patterns. Only the checker knows the value of a key. */
export function mayHaveFunctionNamed(text: string, patterns: readonly string[]): boolean {
  if (patterns.includes("*")) return true;
  const code = text.replace(DOC_COMMENT, "");
  return patterns.some((pattern) => maySpell(code, pattern)) || COMPUTED_KEY.test(code);
}

const GAP = String.raw`(?:\s|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/|//.*\n)`;
const NAME = String.raw`[\p{ID_Continue}$]+`;
const KEY = String.raw`(?:"[^"\n]*"|'[^'\n]*'|${NAME})`;
const TOKEN = new RegExp(`${GAP}|(${KEY})`, "gu");
const PATH = String.raw`(?:${NAME}${GAP}*\.${GAP}*)*`;
const ALIAS = new RegExp(String.raw`\bas\b${GAP}*(${KEY})(?=${GAP}*[,}])`, "gu");
const KEY_BEFORE = new RegExp(String.raw`(?<=(${KEY})\s*)`, "uy");
const COMMENT_BEFORE = /(?<=(?:\*\/|\/\/.*\r?\n)\s*)/y;
const IMPORT_ALIAS = new RegExp(
  String.raw`\bimport${GAP}+(?:type${GAP}+)?(${NAME})${GAP}*=${GAP}*${PATH}(${NAME})`,
  "gu",
);
const WHOLE_IMPORT = new RegExp(
  String.raw`\bimport${GAP}*(?:\*${GAP}*as${GAP}+)?(${NAME})(?=${GAP}*(?:[,=]|from\b))`,
  "gu",
);

/** What stands in the braces of an import or an export. It only looks ahead, so that one in a comment cannot hide the next. */
const LIST = new RegExp(
  String.raw`\b(import|export)\b(?=${GAP}*(?:type\b${GAP}*)?(?:${NAME}${GAP}*(?=,))?(?:,${GAP}*)?(\{(?:${GAP}|"[^"\n]*"|'[^'\n]*'|[^}])*\}?))`,
  "gu",
);
const EXPORTED_IMPORT = new RegExp(String.raw`\bexport${GAP}+import\b([^=]*)`, "gu");

/** Stands for an old name that the text does not show, as for a default import. */
export const ANY_NAME = "*";

export type Rename = readonly [old: string, given: string];

/**
 * The names that a file gives to something of another name, each with that old name: `export { a as b }`,
 * `import { a as b }` and `import b = N.a`. `import b from` counts only if other files may get at that `b`.
 */
export function renamesIn(readings: readonly string[]): Rename[] {
  return readings.flatMap((reading): Rename[] => {
    const lists = [...reading.matchAll(LIST)];
    const listed = lists.flatMap(([, , list]) => renamesInList(list!));
    const aliases = [...reading.matchAll(IMPORT_ALIAS)].map(([, given, old]): Rename => [old!, given!]);
    const exported = [
      ...lists.flatMap(([, keyword, list]) => (keyword === "export" ? list! : [])),
      ...[...reading.matchAll(EXPORTED_IMPORT)].map(([, name]) => name!),
    ];
    const passedOn = new Set([...exported.flatMap(keysIn), ...aliases.map(([old]) => old)]);
    const imported = passedOn.size === 0 ? [] : [...reading.matchAll(WHOLE_IMPORT)].map(([, given]) => given!);
    const whole = imported.filter((given) => passedOn.has(given)).map((given): Rename => [ANY_NAME, given]);
    return [...listed, ...aliases, ...whole];
  });
}

/** Without the words of comments. */
function keysIn(code: string): string[] {
  return [...code.matchAll(TOKEN)].flatMap(([, key]) => key ?? []);
}

function renamesInList(list: string): Rename[] {
  const unquoted = (key: string): string => key.replace(/^["']|["']$/g, "");
  return [...list.matchAll(ALIAS)].flatMap(({ 1: given, index }): Rename[] => {
    const old = keyBefore(list, index);
    return old === undefined ? [] : [[unquoted(old), unquoted(given!)]];
  });
}

function keyBefore(text: string, position: number): string | undefined {
  COMMENT_BEFORE.lastIndex = KEY_BEFORE.lastIndex = position;
  return COMMENT_BEFORE.test(text) ? ANY_NAME : KEY_BEFORE.exec(text)?.[1];
}

/** What tools read in comments, and no decorator is named. */
const PRAGMA = /@(?:ts-(?:ignore|expect-error|nocheck|check)|__(?:PURE|NO_SIDE_EFFECTS)__)/y;

/** Whether some `@` may be code: it does not start a string, and is not on a line of JSDoc. */
export function mayHaveDecorator(text: string): boolean {
  for (let at = text.indexOf("@"); at >= 0; at = text.indexOf("@", at + 1)) {
    PRAGMA.lastIndex = at;
    if (PRAGMA.test(text)) continue;
    const before = text.slice(text.lastIndexOf("\n", at) + 1, at);
    // A line that starts with `*` may also hold a generator method, which ends with a brace.
    const isInComment = /^\s*(?:\/\*)?\*/.test(before) && !/\*\/|\)[^]*\}|\r/.test(before);
    if (!isInComment && !/["']$/.test(before)) return true;
  }
  return false;
}

/** Whether a JSDoc comment may have a tag of one of those names. */
export function mayHaveTag(text: string, names: readonly string[]): boolean {
  for (let at = text.indexOf("@"); at >= 0; at = text.indexOf("@", at + 1)) {
    if (!names.some((name) => text.startsWith(name, at + 1))) continue;
    const start = text.lastIndexOf("/**", at);
    if (start >= 0 && !text.slice(start + "/**".length, at).includes("*/")) return true;
  }
  return false;
}
