// The expressions that refer to a declaration, under whichever name its exports and imports give it.
import type TS from "typescript";
import { addToGroup, groupBy } from "../../../group-by.js";
import { derived, memoized, shared } from "../../../lazy.js";
import type { Compiler, Syntax } from "../compiler.js";
import { searchByName, searchByText, unitOf } from "../syntax/compiled-files.js";
import { keyNodeOf, propertyTakenBy } from "../syntax/destructuring.js";
import { isExportsObject, isModuleExports, isRequire } from "../syntax/commonjs.js";
import { importBindingsOf, isExported } from "../syntax/imports.js";
import { hasModifier, isAssignment, isReference, nameNodeOf, textOfName, walk, wrapped } from "../syntax/nodes.js";
import { symbolAt } from "../syntax/symbols.js";
import { declarationsInOrder, targetsOf } from "./receivers.js";

const DEFAULT = "default";

export function referencesTo(compiler: Compiler, declaration: TS.Node): TS.Expression[] {
  const { ts, checker } = compiler;
  const refers = (node: TS.Expression): boolean => {
    // The symbol at `{ name }` is that of the property.
    const targets: readonly TS.Node[] = ts.isShorthandPropertyAssignment(node.parent)
      ? declarationsInOrder(compiler, checker.getShorthandAssignmentValueSymbol(node.parent))
      : targetsOf(compiler, node);
    return targets.includes(declaration);
  };
  // One compiler declares `exports.users = ...` at the assignment, and another at its left side.
  const atLeft = isAssignment(ts, declaration) ? referencesTo(compiler, declaration.left) : [];
  const found = namesOf(compiler, declaration).flatMap((name) =>
    filesThatMayUse(compiler, declaration, name).flatMap((file) => {
      const { expressions, patterns } = mentionsIn(compiler, file);
      // `const { users } = await import("./users.js")` gives it one more name.
      const takers = (patterns.get(name) ?? []).filter(
        (each) => each !== declaration && isAmong(compiler, declaration, propertyTakenBy(compiler, each)),
      );
      // After `require`, the compiler takes such a name for an import.
      const names = new Set([name, ...takers.map((each) => each.name.getText())]);
      const own = [...names].flatMap((each) => expressions.get(each) ?? []).filter(refers);
      return [...own, ...takers.flatMap((each) => referencesTo(compiler, each))];
    }),
  );
  return [...found, ...atLeft];
}

function isAmong(compiler: Compiler, declaration: TS.Node, symbol: TS.Symbol | undefined): boolean {
  return declarationsInOrder(compiler, symbol).some((each) => each === declaration);
}

function isMember(ts: Syntax, node: TS.Node): boolean {
  return (
    ts.isPropertyAssignment(node) ||
    ts.isShorthandPropertyAssignment(node) ||
    ts.isPropertyDeclaration(node) ||
    ts.isMethodDeclaration(node)
  );
}

/** For `exports.users = ...` and `module.exports = ...`, and for the left side of each. */
function commonJsNameOf(ts: Syntax, node: TS.Node): string | undefined {
  const place = isAssignment(ts, node) ? node.left : node;
  if (isModuleExports(ts, place)) return DEFAULT;
  return ts.isPropertyAccessExpression(place) && isExportsObject(ts, place.expression) ? place.name.text : undefined;
}

function isExport(compiler: Compiler, node: TS.Node): boolean {
  const { ts } = compiler;
  return commonJsNameOf(ts, node) !== undefined || (isLoose(ts, node) && isExported(compiler, node));
}

function isLoose(ts: Syntax, node: TS.Node): boolean {
  return (
    commonJsNameOf(ts, node) !== undefined ||
    ts.isVariableDeclaration(node) ||
    ts.isBindingElement(node) ||
    ts.isParameter(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node) ||
    ts.isExportAssignment(node)
  );
}

/** Whether other files can refer to it. */
export function isShared(compiler: Compiler, declaration: TS.Node): boolean {
  return isMember(compiler.ts, declaration) || isExport(compiler, declaration);
}

export function filesThatMayUse(compiler: Compiler, declaration: TS.Node, name: string): TS.SourceFile[] {
  const others = isShared(compiler, declaration) ? filesMentioning(compiler, name) : [];
  return [...new Set([declaration.getSourceFile(), ...others])];
}

/** Its own name, and those that it gets from `as` and from default exports and imports. */
export const namesOf = memoized((compiler: Compiler, declaration: TS.Node): readonly string[] => {
  const { ts } = compiler;
  if (!(isLoose(ts, declaration) || isMember(ts, declaration)) || !unitOf(compiler, declaration.getSourceFile()))
    return [];
  const name = nameNodeOf(declaration);
  const names = new Set(name && (ts.isIdentifier(name) || ts.isPrivateIdentifier(name)) ? [name.text] : []);
  if (ts.isExportAssignment(declaration) || hasModifier(declaration, ts.SyntaxKind.DefaultKeyword)) names.add(DEFAULT);
  const assigned = commonJsNameOf(ts, declaration);
  if (assigned !== undefined) names.add(assigned);
  if (!isExport(compiler, declaration)) return [...names];
  // A set visits what is added during the loop.
  for (const each of names) for (const other of newNamesFor(compiler, each).get(declaration) ?? []) names.add(other);
  return [...names];
});

/** An import or an export that changes a name. */
interface Renaming {
  readonly from: string;
  readonly to: string;
  /** Where the checker can be asked what is renamed. */
  readonly node: TS.Node;
}

const newNamesFor = memoized((compiler: Compiler, name: string): ReadonlyMap<TS.Node, readonly string[]> => {
  const renamings = filesRenaming(compiler, name).flatMap((file) => renamingsIn(compiler, file).get(name)!);
  compiler.prefetchSymbols?.(renamings.map(({ node }) => node));
  const names = new Map<TS.Node, string[]>();
  for (const { node, to } of renamings)
    for (const declaration of declarationsInOrder(compiler, symbolAt(compiler, node)))
      addToGroup(names, declaration, to);
  return names;
});

const renamingsIn = shared((compiler: Compiler, file: TS.SourceFile): ReadonlyMap<string, readonly Renaming[]> => {
  const { ts } = compiler;
  const imports = [...importBindingsOf(compiler, file)].flatMap(([to, { exported, local }]): Renaming[] => {
    // `import users = require("./users")` gets what `export =` gives, which counts as the default here.
    const from = ts.isImportEqualsDeclaration(local.parent) ? DEFAULT : exported;
    return from === undefined ? [] : [{ from, to, node: local }];
  });
  const others = file.statements.flatMap((statement): Renaming[] => {
    if (ts.isExportAssignment(statement) && ts.isIdentifier(statement.expression))
      return [{ from: statement.expression.text, to: DEFAULT, node: statement.expression }];
    if (ts.isExpressionStatement(statement) && isAssignment(ts, statement.expression)) {
      const { left, right } = statement.expression;
      const to = commonJsNameOf(ts, left);
      return to !== undefined && ts.isIdentifier(right) ? [{ from: right.text, to, node: right }] : [];
    }
    if (ts.isVariableStatement(statement))
      return statement.declarationList.declarations.flatMap(({ name, initializer }) =>
        initializer && isRequire(ts, initializer) && ts.isIdentifier(name)
          ? { from: DEFAULT, to: name.text, node: name }
          : [],
      );
    const clause = ts.isExportDeclaration(statement) ? statement.exportClause : undefined;
    return (clause && ts.isNamedExports(clause) ? clause.elements : []).map(({ name, propertyName = name }) => ({
      from: propertyName.text,
      to: name.text,
      node: name,
    }));
  });
  const changed = [...imports, ...others].filter(({ from, to }) => from !== to);
  return groupBy(changed, ({ from }) => from);
});

const filesRenamingByName = searchByName("renamed", (compiler, file) =>
  [...renamingsIn(compiler, file).keys()].filter((name) => name !== DEFAULT),
);

/** A default import does not spell the name that it takes. */
const filesWithDefaults = searchByText("default import", (text) =>
  /\b(?:default|require)\b|\bimport\s+[^\s{*"']/.test(text) ? [""] : [],
);

function filesRenaming(compiler: Compiler, name: string): readonly TS.SourceFile[] {
  if (name !== DEFAULT) return filesRenamingByName(compiler, name);
  const files = filesWithDefaults(compiler, "").map(({ file }) => file);
  return files.filter((file) => renamingsIn(compiler, file).has(DEFAULT));
}

/** The places where a module that is imported as a whole, as by `import * as users`, is used as a value. */
export const modulesUsedAsValues = derived((compiler: Compiler): readonly TS.Expression[] => {
  const { ts } = compiler;
  return filesWithWholeImports(compiler, "").flatMap(({ file }) =>
    [...importBindingsOf(compiler, file)]
      .flatMap(
        ([name, { exported }]) => (exported === undefined && mentionsIn(compiler, file).expressions.get(name)) || [],
      )
      .filter((each) => ts.isIdentifier(each) && !ts.isPropertyAccessExpression(wrapped(ts, each).parent)),
  );
});

/** Those among them that export the declaration, each with the name of that export. */
export function modulesHolding(compiler: Compiler, declaration: TS.Node): [TS.Expression, string][] {
  const { checker } = compiler;
  if (!isExport(compiler, declaration)) return [];
  return modulesUsedAsValues(compiler).flatMap((module) =>
    namesOf(compiler, declaration)
      .filter((name) =>
        isAmong(compiler, declaration, checker.getPropertyOfType(checker.getTypeAtLocation(module), name)),
      )
      .map((name): [TS.Expression, string] => [module, name]),
  );
}

/** Such an import may have any name, so its files are listed under the empty one. */
const filesWithWholeImports = searchByText("whole import", (text) => (/\*\s*as\s/.test(text) ? [""] : []));

interface Mentions {
  /** The names and the property accesses, by the name that each ends in. */
  readonly expressions: ReadonlyMap<string, readonly TS.Expression[]>;
  /** The parts of object patterns, by the name that each takes. */
  readonly patterns: ReadonlyMap<string, readonly TS.BindingElement[]>;
}

export const mentionsIn = shared(({ ts }: Compiler, file: TS.SourceFile): Mentions => {
  const expressions = new Map<string, TS.Expression[]>();
  const patterns = new Map<string, TS.BindingElement[]>();
  walk(file, (node) => {
    if (isReference(ts, node)) addToGroup(expressions, node.text, node);
    else if (ts.isPropertyAccessExpression(node)) addToGroup(expressions, node.name.text, node);
    else if (ts.isElementAccessExpression(node) && ts.isStringLiteral(node.argumentExpression))
      addToGroup(expressions, node.argumentExpression.text, node);
    else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken)
      addToGroup(patterns, textOfName(ts, keyNodeOf(ts, node)), node);
    return !ts.isImportDeclaration(node) && !ts.isExportDeclaration(node);
  });
  return { expressions, patterns };
});

const filesMentioning = searchByName("mentioned", (compiler, file) => {
  const { expressions, patterns } = mentionsIn(compiler, file);
  return [...expressions.keys(), ...patterns.keys()];
});
