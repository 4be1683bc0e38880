// The checker of TypeScript 7 under the method names of version 5. Each question is a round trip, so none is
// asked twice.
import type { Checker, CompilerAdapter } from "../../frontend/typescript/compiler.js";
import { memoized } from "../../lazy.js";
import type { Ast, Api, Ts7 } from "./process/api.js";

export type Ts7Checker = Required<
  Pick<CompilerAdapter, "checker" | "print" | (keyof CompilerAdapter & `prefetch${string}`)>
>;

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

interface Batched<Key, Result> {
  readonly one: (key: Key) => Result;
  /** Takes one round trip. */
  readonly all: (keys: readonly Key[]) => Result[];
}

function batched<Key, Result>(
  ask: (key: Key) => Result,
  askAll: (keys: Key[]) => readonly Result[],
): Batched<Key, Result> {
  const answers = new Map<Key, Result>();
  const one = (key: Key): Result => (answers.has(key) ? answers : answers.set(key, ask(key))).get(key)!;
  const all = (keys: readonly Key[]): Result[] => {
    const unknown = [...new Set(keys)].filter((key) => !answers.has(key));
    if (unknown.length > 1) askAll(unknown).forEach((answer, index) => answers.set(unknown[index]!, answer));
    return keys.map(one);
  };
  return { one, all };
}

interface Property {
  readonly type: Api.Type;
  readonly name: string;
}

export function ts7Checker({ sync }: Ts7, api: Api.API, remote: Api.Checker): Ts7Checker {
  const symbols = batched(
    (node: Ast.Node) => remote.getSymbolAtLocation(node),
    (nodes) => remote.getSymbolAtLocation(nodes),
  );
  const aliased = batched(
    (symbol: Api.Symbol) => remote.getAliasedSymbol(symbol),
    (all) => api.batch(...all.map((symbol) => remote.getAliasedSymbol.gen(symbol))),
  );
  const prefetchSymbols = (nodes: readonly Ast.Node[]): void => {
    aliased.all(
      symbols.all(nodes).flatMap((symbol) => (symbol && symbol.flags & sync.SymbolFlags.Alias ? symbol : [])),
    );
  };
  const types = batched(
    (node: Ast.Node) => remote.getTypeAtLocation(node),
    (nodes) => remote.getTypeAtLocation(nodes),
  );
  const signatures = batched(
    (node: Ast.Node) => remote.getSignatureFromDeclaration(node),
    (nodes) => api.batch(...nodes.map((node) => remote.getSignatureFromDeclaration.gen(node))),
  );
  const results = batched(
    (signature: Api.Signature) => remote.getReturnTypeOfSignature(signature),
    (all) => api.batch(...all.map((signature) => remote.getReturnTypeOfSignature.gen(signature))),
  );
  const written = batched(
    (node: Ast.TypeNode) => remote.getTypeFromTypeNode(node),
    (nodes) => api.batch(...nodes.map((node) => remote.getTypeFromTypeNode.gen(node))),
  );
  const texts = batched(
    (type: Api.Type) => remote.typeToString(type),
    (all) => api.batch(...all.map((type) => remote.typeToString.gen(type))),
  );
  const propertyKey = rememberedPairs((type: Api.Type, name: string): Property => ({ type, name }));
  const properties = batched(
    ({ type, name }: Property) => remote.getPropertyOfType(type, name),
    (all) => api.batch(...all.map(({ type, name }) => remote.getPropertyOfType.gen(type, name))),
  );
  const prefetchProperties = (all: readonly Property[]): void =>
    void properties.all(all.map(({ type, name }) => propertyKey(type, name)));
  const resolved = batched(
    (call: Ast.Node) => remote.getResolvedSignature(call),
    (calls) => api.batch(...calls.map((call) => remote.getResolvedSignature.gen(call))),
  );
  const expected = batched(
    (node: Ast.Expression) => remote.getContextualType(node),
    (nodes) => api.batch(...nodes.map((node) => remote.getContextualType.gen(node))),
  );
  const offered = remembered((kind: Api.SignatureKind) =>
    batched(
      (type: Api.Type) => remote.getSignaturesOfType(type, kind),
      (all) => api.batch(...all.map((type) => remote.getSignaturesOfType.gen(type, kind))),
    ),
  );
  const present = remembered(remote.getNonNullableType);
  const isArray = remembered(remote.isArrayType);
  const prefetchSignatures = (functions: readonly Ast.FunctionDeclaration[]): void => {
    const parameters = functions.flatMap((node) => [...node.parameters]);
    const returned = results.all(signatures.all(functions).flatMap((signature) => signature ?? []));
    // Whether a result is a promise is part of a signature too.
    prefetchProperties(
      returned.flatMap((type) => (type && type.flags & sync.TypeFlags.Object ? { type, name: "then" } : [])),
    );
    const found = [
      ...returned,
      ...written.all(parameters.flatMap(({ type }) => type ?? [])),
      ...types.all(parameters.filter(({ type }) => !type)),
    ];
    texts.all(found.flatMap((type) => type ?? []));
  };
  const checker: Record<keyof Checker, unknown> = {
    getAliasedSymbol: aliased.one,
    getApparentType: remembered(remote.getApparentType),
    getBaseConstraintOfType: remembered(remote.getBaseConstraintOfType),
    // A declaration with an error in it may have any type, and the server takes only these.
    getBaseTypes: remembered((type: Api.Type) => (sync.isClassOrInterfaceType(type) ? remote.getBaseTypes(type) : [])),
    getContextualType: expected.one,
    getDeclaredTypeOfSymbol: remembered(remote.getDeclaredTypeOfSymbol),
    getImmediateAliasedSymbol: remembered(remote.getImmediateAliasedSymbol),
    getNonNullableType: (type: Api.Type) => (type.flags & sync.TypeFlags.Object ? type : present(type)),
    getPropertiesOfType: remembered(remote.getPropertiesOfType),
    getPropertyOfType: (type: Api.Type, name: string) => properties.one(propertyKey(type, name)),
    getResolvedSignature: resolved.one,
    getReturnTypeOfSignature: results.one,
    getShorthandAssignmentValueSymbol: remembered(remote.getShorthandAssignmentValueSymbol),
    getSignatureFromDeclaration: signatures.one,
    getSignaturesOfType: (type: Api.Type, kind: Api.SignatureKind) => offered(kind).one(type),
    getSymbolAtLocation: symbols.one,
    getTypeArguments: remembered(remote.getTypeArguments),
    getTypeAtLocation: types.one,
    getTypeFromTypeNode: written.one,
    getTypeOfSymbol: remembered((symbol: Api.Symbol) => remote.getTypeOfSymbol(symbol)),
    // All instances of one generic type have the same answer.
    isArrayType: (type: Api.Type) => sync.isTypeReference(type) && isArray(type.getTarget()),
    isTupleType: remembered(remote.isTupleType),
    isTypeAssignableTo: rememberedPairs(remote.isTypeAssignableTo),
  };
  return {
    checker,
    print: texts.one,
    prefetchSymbols,
    prefetchTypes: types.all,
    prefetchSignatures,
    prefetchSignaturesOfTypes: (all: Api.Type[], kind: Api.SignatureKind) => offered(kind).all(all),
    prefetchProperties,
    prefetchCalls: resolved.all,
    prefetchExpectedTypes: expected.all,
  } as unknown as Ts7Checker;
}
