// The checker of TypeScript 7 under the method names of version 5. Each question is a round trip, so none is
// asked twice.
import type TS from "typescript";
import type { Checker } from "../../frontend/typescript/compiler.js";
import { memoized } from "../../lazy.js";
import type { Ast, Api, Ts7 } from "./api.js";

export interface Ts7Checker {
  readonly checker: Checker;
  readonly prefetchSymbols: (nodes: readonly TS.Node[]) => void;
}

/** Remembers the answer for each first argument. */
export function remembered<Key, Result>(ask: (key: Key) => Result): (key: Key) => Result {
  const cached = memoized((_: object, key: Key) => ask(key));
  return (key) => cached(ask, key);
}

function rememberedPairs<First, Second, Result>(
  ask: (first: First, second: Second) => Result,
): (first: First, second: Second) => Result {
  const askerFor = remembered((first: First) => remembered((second: Second) => ask(first, second)));
  return (first, second) => askerFor(first)(second);
}

export function ts7Checker({ sync }: Ts7, remote: Api.Checker): Ts7Checker {
  const symbols = new Map<Ast.Node, Api.Symbol | undefined>();
  const prefetchSymbols = (nodes: readonly Ast.Node[]): void => {
    const unknown = nodes.filter((node) => !symbols.has(node));
    if (unknown.length === 0) return;
    remote.getSymbolAtLocation(unknown).forEach((symbol, index) => symbols.set(unknown[index]!, symbol));
  };
  const checker: Record<keyof Checker, unknown> = {
    getAliasedSymbol: remembered(remote.getAliasedSymbol),
    getApparentType: remembered(remote.getApparentType),
    getBaseConstraintOfType: remembered(remote.getBaseConstraintOfType),
    // A declaration with an error in it may have any type, and the server takes only these.
    getBaseTypes: remembered((type: Api.Type) => (sync.isClassOrInterfaceType(type) ? remote.getBaseTypes(type) : [])),
    getContextualType: remembered(remote.getContextualType),
    getDeclaredTypeOfSymbol: remembered(remote.getDeclaredTypeOfSymbol),
    getNonNullableType: remembered(remote.getNonNullableType),
    getPropertiesOfType: remembered(remote.getPropertiesOfType),
    getPropertyOfType: rememberedPairs(remote.getPropertyOfType),
    getResolvedSignature: remembered(remote.getResolvedSignature),
    getReturnTypeOfSignature: remembered(remote.getReturnTypeOfSignature),
    getShorthandAssignmentValueSymbol: remembered(remote.getShorthandAssignmentValueSymbol),
    getSignatureFromDeclaration: remembered(remote.getSignatureFromDeclaration),
    getSignaturesOfType: rememberedPairs(remote.getSignaturesOfType),
    getSymbolAtLocation(node: Ast.Node) {
      prefetchSymbols([node]);
      return symbols.get(node);
    },
    getTypeArguments: remembered(remote.getTypeArguments),
    getTypeAtLocation: remembered((node: Ast.Node) => remote.getTypeAtLocation(node)),
    getTypeFromTypeNode: remembered(remote.getTypeFromTypeNode),
    getTypeOfSymbol: remembered((symbol: Api.Symbol) => remote.getTypeOfSymbol(symbol)),
    isArrayType: remembered(remote.isArrayType),
    isTupleType: remembered(remote.isTupleType),
    isTypeAssignableTo: rememberedPairs(remote.isTypeAssignableTo),
  };
  return { checker, prefetchSymbols } as unknown as Ts7Checker;
}
