import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import { builtInModuleOf } from "../../../model/built-in-aspects.js";
import { PACKAGE } from "../../../model/plain-types.js";
import type { Compiler } from "../compiler.js";
import { originOf } from "./names.js";

/** Follows imports and re-exports to the symbol itself. */
export const aliasTarget = memoized((compiler: Compiler, symbol: TS.Symbol): TS.Symbol => {
  return symbol.flags & compiler.ts.SymbolFlags.Alias ? compiler.checker.getAliasedSymbol(symbol) : symbol;
});

/** The node at which the checker is asked what an expression refers to. */
export function nameIn({ ts }: Compiler, node: TS.Node): TS.Node {
  return ts.isPropertyAccessExpression(node) ? node.name : node;
}

export const symbolAt = memoized((compiler: Compiler, node: TS.Node): TS.Symbol | undefined => {
  const symbol = compiler.checker.getSymbolAtLocation(nameIn(compiler, node));
  return symbol && aliasTarget(compiler, symbol);
});

/** The declarations of the imports and re-exports through which a name gets to what it refers to, the nearest first. */
export function aliasesAt(compiler: Compiler, node: TS.Node): TS.Declaration[] {
  const { ts, checker } = compiler;
  const aliases = new Set<TS.Symbol>();
  let symbol = checker.getSymbolAtLocation(nameIn(compiler, node));
  while (symbol && symbol.flags & ts.SymbolFlags.Alias && !aliases.has(symbol)) {
    aliases.add(symbol);
    symbol = checker.getImmediateAliasedSymbol(symbol);
  }
  return [...aliases].flatMap((alias) => compiler.declarationsOf(alias));
}

/** The name under which this package exports the symbol, if it is this package's. Its built-in aspects do not count. */
export function runtimeExportName(compiler: Compiler, symbol: TS.Symbol | undefined): string | undefined {
  const [declaration] = symbol ? compiler.declarationsOf(symbol) : [];
  if (!declaration || !originOf(compiler, declaration).packages.includes(PACKAGE)) return undefined;
  return builtInModuleOf(declaration.getSourceFile().fileName) ? undefined : symbol?.name;
}
