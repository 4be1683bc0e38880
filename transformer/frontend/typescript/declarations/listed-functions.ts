// Functions that an object literal lists by name. In `const repo: Repo = { save }`, `save` implements `Repo.save`.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { shared } from "../../../lazy.js";
import type { TypeDeclaration } from "../../../model/model.js";
import type { Compiler } from "../compiler.js";
import { declarationAt } from "./declarations.js";
import { indexOf, type Listing } from "../syntax/file-index.js";
import { textOfName } from "../syntax/nodes.js";
import { aliasTarget, symbolAt } from "../syntax/symbols.js";
import { searchByName } from "../syntax/compiled-files.js";

const listingsIn = shared((compiler: Compiler, file: TS.SourceFile) =>
  groupBy(indexOf(compiler, file).listings, ({ name }) => textOfName(compiler.ts, name)),
);

const filesListing = searchByName("listed", (compiler, file) => listingsIn(compiler, file).keys());

export function listingsNamed(compiler: Compiler, name: string): Listing[] {
  return filesListing(compiler, name).flatMap((file) => listingsIn(compiler, file).get(name)!);
}

/** The types of which a function is a method in that way. */
export function typesListing(compiler: Compiler, node: TS.Node, name: string): TypeDeclaration[] {
  const listings = listingsNamed(compiler, name).filter((listing) =>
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
