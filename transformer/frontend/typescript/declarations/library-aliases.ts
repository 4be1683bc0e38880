// A library may export a class under an alias alone: `type Router = RouterImplementation`. Its users know only that name.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { memoized, shared } from "../../../lazy.js";
import type { TypeDeclaration } from "../../../model/model.js";
import type { Compiler } from "../compiler.js";
import { declarationAt, nodeOfDeclaration } from "./declarations.js";

/** The aliases for a library's type in its own file, also through other aliases. */
export const libraryAliasesOf = memoized((compiler: Compiler, type: TypeDeclaration): readonly TypeDeclaration[] => {
  const node = type.origin.packages.length > 0 ? nodeOfDeclaration(type) : undefined;
  if (!node) return [];
  const byTarget = aliasesIn(compiler, node.getSourceFile());
  // A set visits what is added during the loop.
  const aliases = new Set(byTarget.get(type.name));
  for (const alias of aliases) for (const other of byTarget.get(alias.name.text) ?? []) aliases.add(other);
  return [...aliases].map((alias) => declarationAt(compiler, alias));
});

const aliasesIn = shared(({ ts }: Compiler, file: TS.SourceFile) =>
  groupBy(file.statements.filter(ts.isTypeAliasDeclaration), ({ type }) =>
    ts.isTypeReferenceNode(type) && ts.isIdentifier(type.typeName) ? type.typeName.text : undefined,
  ),
);
