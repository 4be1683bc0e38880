// An object can stand for a type without declaring so. This finds the places where it does.
//
//   interface Controller { list(): void }
//   class Users { list() {} }
//   register(new Users());      Users.list now implements Controller.list
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { memoized, shared } from "../../../lazy.js";
import type { Compiler } from "../compiler.js";
import { searchByName, sourceFilesOf } from "../syntax/compiled-files.js";
import { indexOf } from "../syntax/file-index.js";
import { importBindingsOf } from "../syntax/imports.js";
import { findAncestor, isClass, isFunction, isReference, nameNodeOf, walk, wrapped } from "../syntax/nodes.js";
import { nameOfMember } from "./members.js";
import { targetsOf } from "./receivers.js";

/** Whether the object is given to a place whose type has `declaration` as its property of that name. */
export function isUsedAsOwnerOf(
  compiler: Compiler,
  object: TS.Expression,
  name: string,
  declaration: TS.Node,
): boolean {
  const { checker } = compiler;
  return expressionsFor(compiler, object).some((expression) => {
    const expected = expectedTypeAt(compiler, expression);
    const property = expected && checker.getPropertyOfType(checker.getNonNullableType(expected), name);
    return property !== undefined && compiler.declarationsOf(property).includes(declaration as TS.Declaration);
  });
}

/** `Object.assign` copies its further arguments into the first. */
function expectedTypeAt({ ts, checker }: Compiler, expression: TS.Expression): TS.Type | undefined {
  const { parent } = wrapped(ts, expression);
  const isCopied = ts.isCallExpression(parent) && parent.expression.getText() === "Object.assign";
  return isCopied ? checker.getTypeAtLocation(parent.arguments[0]!) : checker.getContextualType(expression);
}

/** After `const route = { handler }`, the object gets its type only where `route` is used. */
const expressionsFor = memoized((compiler: Compiler, object: TS.Expression): readonly TS.Expression[] => {
  // A set visits what is added during the loop, and each node only once.
  const found = new Set([object]);
  for (const expression of found) for (const next of nextExpressions(compiler, expression)) found.add(next);
  return [...found];
});

/** The expressions that get their value, or its members, directly from this one. */
function nextExpressions(compiler: Compiler, expression: TS.Expression): TS.Expression[] {
  const { ts } = compiler;
  const { parent } = wrapped(ts, expression);
  if (parent.kind === ts.SyntaxKind.AwaitExpression) return [parent as TS.Expression];
  if (parent.kind === ts.SyntaxKind.SpreadAssignment) return [parent.parent as TS.Expression];
  if (!ts.isReturnStatement(parent) && !ts.isArrowFunction(parent)) return referencesTo(compiler, parent);
  const returning = findAncestor(expression, (outer) => isFunction(ts, outer));
  if (!returning) return [];
  const declaration = nameNodeOf(returning) ? returning : wrapped(ts, returning).parent;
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

/** For a member of an interface or of an object type: that of each class whose objects are used as that type. */
export const structuralImplementationsOf = memoized((compiler: Compiler, declaration: TS.Node): TS.Declaration[] => {
  const { ts, checker } = compiler;
  const { MethodSignature, PropertySignature } = ts.SyntaxKind;
  if (declaration.kind !== MethodSignature && declaration.kind !== PropertySignature) return [];
  const name = nameOfMember(ts, declaration);
  if (filesWithClassMember(compiler, name).length === 0) return [];
  const members = sourceFilesOf(compiler)
    .flatMap((file) => indexOf(compiler, file).constructions)
    .flatMap((construction) => {
      const property = checker.getPropertyOfType(checker.getTypeAtLocation(construction), name);
      const own = property ? compiler.declarationsOf(property).filter(({ parent }) => isClass(ts, parent)) : [];
      return own.length > 0 && isUsedAsOwnerOf(compiler, construction, name, declaration) ? own : [];
    });
  return [...new Set(members)];
});

const filesWithClassMember = searchByName("class member", (compiler, file) =>
  indexOf(compiler, file).classes.flatMap(({ members }) => members.map((each) => nameOfMember(compiler.ts, each))),
);
