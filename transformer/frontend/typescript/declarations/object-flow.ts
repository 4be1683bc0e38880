// Where an object goes once it is made: into variables, lists and other objects, and out of functions.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { shared } from "../../../lazy.js";
import type { Compiler, Syntax } from "../compiler.js";
import { searchByName } from "../syntax/compiled-files.js";
import { filesImporting, importBindingsOf } from "../syntax/imports.js";
import { findAncestor, isChoice, isFunction, isReference, nameNodeOf, walk, wrapped } from "../syntax/nodes.js";
import { nameOfMember } from "./members.js";
import { targetsOf } from "./receivers.js";

/** The step from a list to one of its items. Any other step is the name of a property. */
const ITEM = Symbol("item");

/** An expression whose value is the object, or has it at the end of `path`. */
export interface Holder {
  readonly expression: TS.Expression;
  readonly path: readonly (string | typeof ITEM)[];
}

/** A recursive function could otherwise wrap an object without end. */
const LONGEST_PATH = 4;

export function holdersOf(compiler: Compiler, object: TS.Expression): Holder[] {
  const holders: Holder[] = [{ expression: object, path: [] }];
  const seen = new Set([object]);
  // The loop also visits what is added during it.
  for (const holder of holders) {
    for (const next of nextHolders(compiler, holder)) {
      if (seen.has(next.expression) || next.path.length > LONGEST_PATH) continue;
      seen.add(next.expression);
      holders.push(next);
    }
  }
  return holders;
}

function nextHolders(compiler: Compiler, { expression, path }: Holder): Holder[] {
  const { ts } = compiler;
  const Kind = ts.SyntaxKind;
  const { parent } = wrapped(ts, expression);
  const at = (node: TS.Node, ...steps: Holder["path"]): Holder => ({
    expression: node as TS.Expression,
    path: [...steps, ...path],
  });
  if (parent.kind === Kind.AwaitExpression || isChoice(ts, parent)) return [at(parent)];
  if (parent.kind === Kind.SpreadAssignment) return [at(parent.parent)];
  if (ts.isSpreadElement(parent)) return ts.isArrayLiteralExpression(parent.parent) ? [at(parent.parent)] : [];
  if (ts.isArrayLiteralExpression(parent)) return [at(parent, ITEM)];
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
    const code = findAncestor(expression, (outer) => isFunction(ts, outer));
    const taker = code && wrapped(ts, code).parent;
    if (!taker || !ts.isCallExpression(taker)) return code ? callsOf(compiler, code).map((call) => at(call)) : [];
    // A call that is given a callback may give back what that returns, or a list of it.
    const name = methodCalledBy(ts, taker);
    const isItem = name === "map" || name === "from" || (name === "flatMap" && path[0] !== ITEM);
    return [isItem ? at(taker, ITEM) : at(taker)];
  }
  const call = ts.isPropertyAccessExpression(parent) ? parent.parent : parent;
  if (ts.isCallExpression(call) && KEEPS_ITS_OPERANDS.test(methodCalledBy(ts, call))) return [at(call)];
  const references = referencesTo(compiler, parent).map((reference) => at(reference));
  const isProperty = ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent);
  return isProperty ? [at(parent.parent, nameOfMember(ts, parent)), ...references] : references;
}

/** The built-in methods whose result has the items or the members of their receiver and their arguments. */
const KEEPS_ITS_OPERANDS = /^(?:assign|concat|filter|freeze|reverse|seal|slice|sort|toReversed|toSorted)$/;

function methodCalledBy(ts: Syntax, { expression }: TS.CallExpression): string {
  return ts.isPropertyAccessExpression(expression) ? expression.name.text : "";
}

/** The declaration by whose name a function is called. */
export function declarationOfCode(ts: Syntax, code: TS.Node): TS.Node {
  return nameNodeOf(code) ? code : wrapped(ts, code).parent;
}

export function callsOf(compiler: Compiler, code: TS.Node): TS.CallExpression[] {
  const { ts } = compiler;
  return referencesTo(compiler, declarationOfCode(ts, code)).flatMap((callee) =>
    ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : [],
  );
}

export function referencesTo(compiler: Compiler, declaration: TS.Node): TS.Expression[] {
  const { ts } = compiler;
  const isLoose = ts.isVariableDeclaration(declaration) || ts.isFunctionDeclaration(declaration);
  const isMember =
    ts.isPropertyAssignment(declaration) ||
    ts.isShorthandPropertyAssignment(declaration) ||
    ts.isPropertyDeclaration(declaration) ||
    ts.isMethodDeclaration(declaration);
  if (!(isLoose || isMember) || !declaration.name || !ts.isIdentifier(declaration.name)) return [];
  const { text } = declaration.name;
  const others = isLoose ? filesImporting(compiler, text) : filesAccessing(compiler, text);
  return [...new Set([declaration.getSourceFile(), ...others])]
    .flatMap((file) => referencesIn(compiler, file).get(text) ?? [])
    .filter((each) => each !== declaration.name && targetsOf(compiler, each).includes(declaration));
}

/** The places where a module that is imported as a whole, as by `import * as users`, is used as a value. */
export function modulesUsedAsValues(compiler: Compiler, file: TS.SourceFile): TS.Expression[] {
  const { ts } = compiler;
  return [...importBindingsOf(compiler, file)]
    .flatMap(([name, { exported }]) => (exported === undefined && referencesIn(compiler, file).get(name)) || [])
    .filter((each) => ts.isIdentifier(each) && !ts.isPropertyAccessExpression(each.parent));
}

/** The names and the property accesses of a file, by the name that each ends in. */
const referencesIn = shared(({ ts }: Compiler, file: TS.SourceFile): ReadonlyMap<string, readonly TS.Expression[]> => {
  const references: (TS.Identifier | TS.PropertyAccessExpression)[] = [];
  walk(file, (node) => {
    if (isReference(ts, node) || ts.isPropertyAccessExpression(node)) references.push(node);
    return !ts.isImportDeclaration(node);
  });
  return groupBy(references, (each) => (ts.isIdentifier(each) ? each : each.name).text);
});

const filesAccessing = searchByName("accessed", (compiler, file) => referencesIn(compiler, file).keys());
