// Whether a call or an access may reach a member of a wanted name. It goes by the syntax, and asks the checker nothing.
//
// Mostly the name that is written is the member's own. It is not after `export { save as store }`, or for a default import.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { derived, memoized, shared } from "../../../lazy.js";
import type { Role } from "../../../model/name-index.js";
import type { CompiledUnit, Compiler } from "../compiler.js";
import { readingsOfUnit } from "../syntax/compiled-files.js";
import { importBindingsOf } from "../syntax/imports.js";
import { ambientFlag, findAncestor, isAccess, isAfterDot } from "../syntax/nodes.js";
import { nameIn } from "../syntax/symbols.js";
import { ANY_NAME, readingsOf, renamesIn, type Rename } from "../syntax/text-scan.js";

export function mayReach(compiler: Compiler, node: TS.Expression, wanted: (name: string) => boolean): boolean {
  const { ts } = compiler;
  const key = ts.isElementAccessExpression(node) ? node.argumentExpression : nameIn(compiler, node);
  const isWritten = !ts.isElementAccessExpression(node) || ts.isStringLiteral(key) || ts.isNumericLiteral(key);
  const name = isWritten ? (key as Partial<TS.Identifier>).text : undefined;
  return name === undefined || mayReachAs(compiler, node, name, wanted);
}

/** The same where the name at the node is known, as is that of a constant key. */
export function mayReachAs(
  compiler: Compiler,
  node: TS.Expression,
  name: string,
  wanted: (name: string) => boolean,
): boolean {
  const { ts } = compiler;
  if (originalsOf(compiler, name).some((each) => each === ANY_NAME || each === "default" || wanted(each))) return true;
  if (ts.isIdentifier(node) && !isAfterDot(ts, node) && mayBeWholeImport(compiler, node)) return true;
  if (!hasJavaScript(compiler)) return false;
  const root = isAccess(ts, node) ? node.expression : node;
  return ts.isIdentifier(root) && importBindingsOf(compiler, node.getSourceFile()).has(root.text);
}

/** `import b from` and `import * as b` do not show the old name. A `declare module` has imports of its own. */
function mayBeWholeImport(compiler: Compiler, node: TS.Identifier): boolean {
  const { ts } = compiler;
  const binding = importBindingsOf(compiler, node.getSourceFile()).get(node.text);
  if (binding && (binding.exported === undefined || binding.exported === "default")) return true;
  const isAmbientModule = (outer: TS.Node): outer is TS.ModuleDeclaration =>
    ts.isModuleDeclaration(outer) && ts.isStringLiteral(outer.name);
  return (node.flags & ambientFlag(ts)) !== 0 && findAncestor(node, isAmbientModule) !== undefined;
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
  namesIn: (unit) => renamesIn(readingsOfUnit(unit)).map((rename) => JSON.stringify(rename)),
};

const renamesByNewName = derived((compiler: Compiler): ReadonlyMap<string, readonly Rename[]> => {
  const own = compiler.names.allIn(RENAMES).map((json) => JSON.parse(json) as Rename);
  return groupBy([...own, ...renamesInLibraries(compiler, compiler.libraryNames)], ([, given]) => given);
});

/** The compiler's own declarations are no modules. */
const DEFAULT_LIBRARY = /\/lib\/lib\.[\w.]+\.d\.ts$/;

const renamesInLibraries = shared((compiler: Compiler, fileNames: readonly string[]): readonly Rename[] =>
  fileNames
    .filter((name) => !DEFAULT_LIBRARY.test(name))
    .flatMap((name) => renamesIn(readingsOf(compiler.textOf(name)))),
);
