// Functions that an object literal lists by name. In `const repo: Repo = { save }`, `save` implements `Repo.save`.
import type TS from "typescript";
import { addToGroup } from "../../group-by.js";
import { derived } from "../../lazy.js";
import type { TypeDeclaration } from "../../model/model.js";
import type { Compiler } from "./compiler.js";
import { declarationAt } from "./declarations.js";
import { indexOf, type Listing } from "./file-index.js";
import { textOfName } from "./nodes.js";
import { aliasTarget, symbolAt } from "./symbols.js";

const listingsByName = derived((compiler: Compiler): ReadonlyMap<string, readonly Listing[]> => {
  const byName = new Map<string, Listing[]>();
  for (const listing of compiler.sourceFiles.flatMap((file) => indexOf(compiler, file).listings)) {
    const name = textOfName(compiler.ts, listing.name);
    addToGroup(byName, name, listing);
  }
  return byName;
});

/** The types of which a function is a method in that way. */
export function typesListing(compiler: Compiler, node: TS.Node, name: string): TypeDeclaration[] {
  const listings = (listingsByName(compiler).get(name) ?? []).filter((listing) =>
    declarationsListedBy(compiler, listing).includes(node),
  );
  const types = listings.flatMap(({ parent }) => {
    const literal = declarationAt(compiler, parent);
    const contracts = literal.supertypes.filter((type) => type.member(name));
    // An object in another file only refers to the function, which stays out of that file's folder.
    return parent.getSourceFile() === node.getSourceFile() ? [literal, ...contracts] : contracts;
  });
  return [...new Set(types)];
}

/** The functions and variables that the entry's value refers to. */
export function declarationsListedBy(compiler: Compiler, listing: Listing): TS.Node[] {
  const { ts, checker } = compiler;
  const symbol = ts.isShorthandPropertyAssignment(listing)
    ? checker.getShorthandAssignmentValueSymbol(listing)
    : symbolAt(compiler, listing.initializer);
  const declarations = symbol ? compiler.declarationsOf(aliasTarget(compiler, symbol)) : [];
  return declarations.filter((node) => ts.isFunctionDeclaration(node) || ts.isVariableDeclaration(node));
}
