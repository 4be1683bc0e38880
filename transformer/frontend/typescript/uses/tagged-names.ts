// The names of the declarations that have some JSDoc tag. With them, `uses(@deprecated *)` need not resolve every name.
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import { isSignature } from "../annotations/overloads.js";
import type { Compiler } from "../compiler.js";
import { actualNameOf } from "../declarations/members.js";
import { commentDeclaring, overloadCommentsOf } from "../syntax/decorators.js";
import { boundNames, nameNodeOf } from "../syntax/nodes.js";
import { mayHaveTag } from "../syntax/text-scan.js";

/** Stands among the names where a signature has the tag, so that a value of any name may have it when it is called. */
export const ANY_CALLEE = "()";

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
    if (commentDeclaring(compiler.ts, node)) return;
    while (offsets[next]! < node.pos) next++;
    if (!(offsets[next]! < node.end)) return;
    // A node's text starts with the comments before it.
    if (offsets[next]! < node.getStart()) {
      names.push(...namesDeclaredBy(compiler, node));
      if (isSignature(compiler, node) || overloadCommentsOf(compiler.ts, node).length > 0) names.push(ANY_CALLEE);
    }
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
  const isLiteral = ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isClassExpression(node);
  const declaration = isLiteral ? node.parent : ts.isBinaryExpression(node) ? node.left : node;
  return nameNodeOf(declaration) || ts.isFunctionDeclaration(node) ? [actualNameOf(compiler, declaration)] : [];
}
