// Functions that an object literal lists by name. In `const repo: Repo = { save }`, `save` implements `Repo.save`.
import type TS from "typescript";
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
    (byName.get(name) ?? byName.set(name, []).get(name)!).push(listing);
  }
  return byName;
});

/** The types of which a function is a method in that way. */
export function typesListing(compiler: Compiler, node: TS.Node, name: string): TypeDeclaration[] {
  const listings = (listingsByName(compiler).get(name) ?? []).filter((listing) => lists(compiler, listing, node));
  const types = listings.flatMap(({ parent }) => {
    const literal = declarationAt(compiler, parent);
    const contracts = literal.supertypes.filter((type) => type.member(name));
    // An object in another file only refers to the function, which stays out of that file's folder.
    return parent.getSourceFile() === node.getSourceFile() ? [literal, ...contracts] : contracts;
  });
  return [...new Set(types)];
}

function lists(compiler: Compiler, listing: Listing, node: TS.Node): boolean {
  const { ts, checker } = compiler;
  const symbol = ts.isShorthandPropertyAssignment(listing)
    ? checker.getShorthandAssignmentValueSymbol(listing)
    : symbolAt(compiler, listing.initializer);
  return symbol !== undefined && compiler.declarationsOf(aliasTarget(compiler, symbol)).some((own) => own === node);
}
