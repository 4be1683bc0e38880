// The names of the declarations that have some JSDoc tag. With them, `uses(@deprecated *)` need not resolve every name.
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import type { Compiler } from "../compiler.js";
import { actualNameOf } from "../declarations/members.js";
import { boundNames, nameNodeOf } from "../syntax/nodes.js";
import { mayHaveTag } from "../syntax/text-scan.js";

/** It may have a few names too many. */
export const namesTaggedWith = memoized((compiler: Compiler, tag: string): ReadonlySet<string> => {
  const files = compiler.fileNames.filter((fileName) => mayHaveTag(compiler.textOf(fileName), [tag]));
  return new Set(files.flatMap((fileName) => namesIn(compiler, compiler.fileNamed(fileName)!, `@${tag}`)));
});

function namesIn(compiler: Compiler, file: TS.SourceFile, written: string): string[] {
  const { ts } = compiler;
  const offsets: number[] = [];
  for (let at = file.text.indexOf(written); at >= 0; at = file.text.indexOf(written, at + 1)) offsets.push(at);
  const names: string[] = [];
  let next = 0;
  // A node's text starts with the comments before it. Whatever holds the tag in its text may be what it is about.
  const visit = (node: TS.Node): void => {
    while (offsets[next]! < node.pos) next++;
    if (!(offsets[next]! < node.end)) return;
    if (nameNodeOf(node)) names.push(actualNameOf(compiler, node));
    if (ts.isVariableStatement(node))
      names.push(...node.declarationList.declarations.flatMap(({ name }) => boundNames(ts, name)));
    node.forEachChild(visit);
  };
  file.forEachChild(visit);
  return names;
}
