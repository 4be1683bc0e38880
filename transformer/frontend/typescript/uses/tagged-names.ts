// The names of the declarations that have some JSDoc tag. With them, `uses(@deprecated *)` need not resolve every name.
import type TS from "typescript";
import { addToGroup } from "../../../group-by.js";
import { memoized, shared } from "../../../lazy.js";
import type { Compiler } from "../compiler.js";
import { actualNameOf } from "../declarations/members.js";
import { unitOf } from "../syntax/compiled-files.js";
import { filesImporting } from "../syntax/imports.js";
import { boundNames, nameNodeOf, walk } from "../syntax/nodes.js";
import { mayHaveTag } from "../syntax/text-scan.js";

/** It may have a few names too many. */
export const namesTaggedWith = memoized((compiler: Compiler, tag: string): ReadonlySet<string> => {
  const files = compiler.fileNames.filter((fileName) => mayHaveTag(compiler.textOf(fileName), [tag]));
  return new Set(files.flatMap((fileName) => [...namesTaggedIn(compiler, compiler.fileNamed(fileName)!, tag)]));
});

export function namesTaggedIn(compiler: Compiler, file: TS.SourceFile, tag: string): ReadonlySet<string> {
  return namesByTag(compiler, file)(compiler, tag);
}

const namesByTag = memoized((_: Compiler, file: TS.SourceFile) =>
  memoized((compiler: Compiler, tag: string) => new Set(namesIn(compiler, file, `@${tag}`))),
);

function namesIn(compiler: Compiler, file: TS.SourceFile, written: string): string[] {
  const offsets: number[] = [];
  for (let at = file.text.indexOf(written); at >= 0; at = file.text.indexOf(written, at + 1)) offsets.push(at);
  const names: string[] = [];
  let next = 0;
  const visit = (node: TS.Node): void => {
    while (offsets[next]! < node.pos) next++;
    if (!(offsets[next]! < node.end)) return;
    // A node's text starts with the comments before it.
    if (offsets[next]! < node.getStart()) names.push(...namesDeclaredBy(compiler, node));
    node.forEachChild(visit);
  };
  file.forEachChild(visit);
  return names;
}

/** A comment on a function literal is about the variable or the property that holds it. */
function namesDeclaredBy(compiler: Compiler, node: TS.Node): string[] {
  const { ts } = compiler;
  if (ts.isVariableStatement(node))
    return node.declarationList.declarations.flatMap(({ name }) => boundNames(ts, name));
  if (ts.isExportDeclaration(node))
    return node.exportClause && ts.isNamedExports(node.exportClause)
      ? node.exportClause.elements.map(({ name }) => name.text)
      : [];
  const { CallSignature, ConstructSignature, Constructor } = ts.SyntaxKind;
  // A subclass or a constant can give a constructor any name.
  if (node.kind === ConstructSignature || node.kind === Constructor) return ["new"];
  if (node.kind === CallSignature) return namesOfCallee(compiler, node.parent);
  const isLiteral = ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isClassExpression(node);
  const declaration = isLiteral ? node.parent : ts.isBinaryExpression(node) ? node.left : node;
  return nameNodeOf(declaration) || ts.isFunctionDeclaration(node) ? [actualNameOf(compiler, declaration)] : [];
}

/** Stands among the names where a value of any name may have the tag when it is called. */
export const ANY_CALLEE = "()";

/**
 * The name of a type that has a call signature, and those of the values of that type in its file. The project may give any
 * value a type that it declares or imports.
 */
function namesOfCallee(compiler: Compiler, owner: TS.Node): string[] {
  const { ts } = compiler;
  const declaration = nameNodeOf(owner) ? owner : owner.parent;
  const name = actualNameOf(compiler, declaration);
  const file = owner.getSourceFile();
  const values = (namesByType(compiler, file).get(name) ?? []).map((node) => actualNameOf(compiler, node));
  const isType = ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration);
  const isOfProject = isType && (unitOf(compiler, file) !== undefined || filesImporting(compiler, name).length > 0);
  return [name, ...values, ...(isOfProject ? [ANY_CALLEE] : [])];
}

/** The variables, properties and interfaces of a file, by the name of their type or base type. */
const namesByType = shared(({ ts }: Compiler, file: TS.SourceFile): ReadonlyMap<string, readonly TS.Node[]> => {
  const groups = new Map<string, TS.Node[]>();
  walk(file, (node) => {
    if (ts.isTypeReferenceNode(node) && ts.isIdentifier(node.typeName) && nameNodeOf(node.parent))
      addToGroup(groups, node.typeName.text, node.parent);
    if (ts.isHeritageClause(node) && node.types[0]) addToGroup(groups, node.types[0].getText(), node.parent);
  });
  return groups;
});
