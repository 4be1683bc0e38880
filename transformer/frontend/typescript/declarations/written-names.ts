// Whether a call or an access may reach a member of a wanted name. It goes by the syntax, and asks the checker nothing.
//
// Mostly the name that is written is the member's own. It is not after `export { save as store }`, or for a default import.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { derived, memoized, shared } from "../../../lazy.js";
import type { Role } from "../../../model/name-index.js";
import type { CompiledUnit, Compiler } from "../compiler.js";
import { importBindingsOf } from "../syntax/imports.js";
import { isAccess } from "../syntax/nodes.js";
import { nameIn } from "../syntax/symbols.js";
import { ANY_NAME, renamesIn } from "../syntax/text-scan.js";

type Rename = readonly [old: string, given: string];

export function mayReach(compiler: Compiler, node: TS.Expression, wanted: (name: string) => boolean): boolean {
  const { ts } = compiler;
  const key = ts.isElementAccessExpression(node) ? node.argumentExpression : nameIn(compiler, node);
  const isWritten = !ts.isElementAccessExpression(node) || ts.isStringLiteral(key) || ts.isNumericLiteral(key);
  const name = isWritten ? (key as Partial<TS.Identifier>).text : undefined;
  if (name === undefined) return true;
  const names = originalsOf(compiler, name);
  if (names.includes(ANY_NAME) || names.includes("default") || names.some(wanted)) return true;
  if (!hasJavaScript(compiler)) return false;
  const root = isAccess(ts, node) ? node.expression : node;
  return ts.isIdentifier(root) && importBindingsOf(compiler, node.getSourceFile()).has(root.text);
}

/** There, an assignment such as `exports.a = b` renames too. */
const hasJavaScript = derived(({ fileNames }: Compiler) => fileNames.some((name) => /\.[cm]?jsx?$/.test(name)));

/** The name itself, and each that something of that name may have had before it was renamed, in any number of steps. */
export const originalsOf = memoized((compiler: Compiler, name: string): readonly string[] => {
  // A set visits what is added during the loop.
  const names = new Set([name]);
  for (const each of names) for (const [old] of renamesByNewName(compiler).get(each) ?? []) names.add(old);
  return [...names];
});

const RENAMES: Role<CompiledUnit> = {
  name: "renames",
  namesIn: ({ searchText }) => renamesIn(searchText).map((rename) => JSON.stringify(rename)),
};

const renamesByNewName = derived((compiler: Compiler): ReadonlyMap<string, readonly Rename[]> => {
  const own = compiler.names.allIn(RENAMES).map((json) => JSON.parse(json) as Rename);
  return groupBy([...own, ...renamesInLibraries(compiler, compiler.libraryNames)], ([, given]) => given);
});

/** The compiler's own declarations are no modules. */
const DEFAULT_LIBRARY = /\/lib\/lib\.[\w.]+\.d\.ts$/;

const renamesInLibraries = shared((compiler: Compiler, fileNames: readonly string[]): readonly Rename[] =>
  fileNames.filter((name) => !DEFAULT_LIBRARY.test(name)).flatMap((name) => renamesIn(compiler.textOf(name))),
);
