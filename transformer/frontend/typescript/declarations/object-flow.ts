// Where an object goes once it is made: into variables, lists and other objects, and out of functions.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { shared } from "../../../lazy.js";
import type { Compiler } from "../compiler.js";
import { searchByName } from "../syntax/compiled-files.js";
import { importBindingsOf } from "../syntax/imports.js";
import { findAncestor, isChoice, isFunction, isReference, nameNodeOf, walk, wrapped } from "../syntax/nodes.js";
import { nameOfMember } from "./members.js";
import { targetsOf } from "./receivers.js";

/** The step from a list to one of its items. Any other step is the name of a property. */
export const ITEM = Symbol("item");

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
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent))
    return callsOf(
      compiler,
      findAncestor(expression, (outer) => isFunction(ts, outer)),
    ).map((call) => at(call));
  const references = referencesTo(compiler, parent).map((reference) => at(reference));
  const isProperty = ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent);
  return isProperty ? [at(parent.parent, nameOfMember(ts, parent)), ...references] : references;
}

function callsOf(compiler: Compiler, code: TS.Node | undefined): TS.Node[] {
  const { ts } = compiler;
  if (!code) return [];
  const declaration = nameNodeOf(code) ? code : wrapped(ts, code).parent;
  return referencesTo(compiler, declaration).flatMap((callee) =>
    ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : [],
  );
}

function referencesTo(compiler: Compiler, declaration: TS.Node): TS.Expression[] {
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

/** The names and the property accesses of a file, by the name that each ends in. */
const referencesIn = shared(({ ts }: Compiler, file: TS.SourceFile): ReadonlyMap<string, readonly TS.Expression[]> => {
  const references: (TS.Identifier | TS.PropertyAccessExpression)[] = [];
  walk(file, (node) => {
    if (isReference(ts, node) || ts.isPropertyAccessExpression(node)) references.push(node);
    return !ts.isImportDeclaration(node);
  });
  return groupBy(references, (each) => (ts.isIdentifier(each) ? each : each.name).text);
});

const filesImporting = searchByName("imported", (compiler, file) => importBindingsOf(compiler, file).keys());
const filesAccessing = searchByName("accessed", (compiler, file) => referencesIn(compiler, file).keys());
