// An object can stand for a type without declaring so. This finds the places where it does.
//
//   interface Controller { list(): void }
//   class Users { list() {} }
//   register(new Users());      Users.list now implements Controller.list
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import type { Compiler } from "../compiler.js";
import { searchByName, sourceFilesOf } from "../syntax/compiled-files.js";
import { indexOf } from "../syntax/file-index.js";
import { importBindingsOf } from "../syntax/imports.js";
import { isClass, isReference, walk, wrapped } from "../syntax/nodes.js";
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
  return [object, ...referencesTo(compiler, object)].some((expression) => {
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
function referencesTo(compiler: Compiler, object: TS.Expression): TS.Identifier[] {
  const { ts } = compiler;
  const { parent: variable } = wrapped(ts, object);
  if (!ts.isVariableDeclaration(variable) || !ts.isIdentifier(variable.name)) return [];
  const { text } = variable.name;
  const files = new Set([object.getSourceFile(), ...filesImporting(compiler, text)]);
  const namesakes: TS.Identifier[] = [];
  for (const file of files) {
    walk(file, (node) => {
      if (isReference(ts, node) && node.text === text && node !== variable.name) namesakes.push(node);
      return !ts.isImportDeclaration(node);
    });
  }
  return namesakes.filter((each) => targetsOf(compiler, each).includes(variable));
}

const filesImporting = searchByName("imported", (compiler, file) => importBindingsOf(compiler, file).keys());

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
