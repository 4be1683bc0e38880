// Where the way from an argument to its function ends, and what is known of the function there.
import type TS from "typescript";
import type { Type } from "../../../model/model.js";
import { alternativesOf, elementOf, isCallable, isGlobalNamed } from "../../../model/plain-types.js";
import type { Compiler } from "../compiler.js";
import { formOfFunction } from "../declarations/forms.js";
import { declarationsInOrder, targetsOf } from "../declarations/receivers.js";
import { typeOf } from "../declarations/types.js";
import { unitOf } from "../syntax/compiled-files.js";
import { isAccess, isFunction, literalOf, unwrapped, type FunctionNode } from "../syntax/nodes.js";

/**
 * Whether the value may be a function or a list of them. One without a type counts where a function is expected of one
 * of the expressions that stand for it.
 */
export function mayHoldFunction(
  compiler: Compiler,
  node: TS.Expression,
  references: readonly TS.Expression[],
): boolean {
  const { ts, checker } = compiler;
  if (literalOf(ts, node) !== undefined) return false;
  const own = typeOf(compiler, checker.getTypeAtLocation(node));
  const expectsFunction = (reference: TS.Expression): boolean => {
    const expected = checker.getContextualType(reference);
    return expected !== undefined && hasFunction(typeOf(compiler, expected));
  };
  return hasFunction(own) || (mayBeAnything(own) && references.some(expectsFunction));
}

function mayBeAnything(type: Type): boolean {
  return type.kind === "array" ? type.element.kind === "any" : type.kind === "any" || type.kind === "unknown";
}

function hasFunction(type: Type): boolean {
  return alternativesOf(type).some(
    (each) => isCallable(each) || alternativesOf(elementOf(each)).some(isCallable) || isTableOfFunctions(each),
  );
}

/** `Record<string, Handler>`, which may have a function under any name. */
export function isTableOfFunctions(type: Type): boolean {
  const [key, value] = type.aliases.find(({ declaration }) => isGlobalNamed(declaration, "Record"))?.arguments ?? [];
  return key?.kind === "primitive" && key.value === undefined && !!value && alternativesOf(value).some(isCallable);
}

/** Whether the argument must be an object that has a function, as the options of a route have their handler. */
export function expectsObjectWithFunction(compiler: Compiler, argument: TS.Expression): boolean {
  const { ts, checker } = compiler;
  const expected = literalOf(ts, argument) === undefined ? checker.getContextualType(argument) : undefined;
  if (!expected || !(expected.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return false;
  const isRequiredProperty = (symbol: TS.Symbol): boolean =>
    !(symbol.flags & ts.SymbolFlags.Optional) &&
    compiler.declarationsOf(symbol).some(({ kind }) => kind === ts.SyntaxKind.PropertySignature);
  return checker
    .getPropertiesOfType(expected)
    .some((symbol) => isRequiredProperty(symbol) && isCallable(typeOf(compiler, checker.getTypeOfSymbol(symbol))));
}

/** Whether the object has a function that the project declares, as the result of `merge(defaults, { handler })` has. */
export function hasOwnFunction(compiler: Compiler, object: TS.Node): boolean {
  const { checker } = compiler;
  return checker
    .getPropertiesOfType(checker.getTypeAtLocation(object))
    .filter((symbol) => compiler.declarationsOf(symbol).some((node) => unitOf(compiler, node.getSourceFile())))
    .some((symbol) => isCallable(typeOf(compiler, checker.getTypeOfSymbol(symbol))));
}

/** True for `console.log` and `cors()`. False for `handlers.get(name)`, which only hands back what it was given. */
export function isOfLibrary(compiler: Compiler, node: TS.Expression): boolean {
  const { ts, checker } = compiler;
  const isForeign = (declaration: TS.Node): boolean => !unitOf(compiler, declaration.getSourceFile());
  if (ts.isIdentifier(node) || isAccess(ts, node)) {
    const targets = targetsOf(compiler, node);
    return targets.length > 0 && targets.every(isForeign) && !parameterBehind(compiler, node);
  }
  const signature = ts.isCallExpression(node) ? checker.getResolvedSignature(node) : undefined;
  const declaration = signature && compiler.declarationOfSignature(signature);
  if (!declaration || !isForeign(declaration) || !("parameters" in declaration)) return false;
  const { returnType } = formOfFunction(compiler, declaration as TS.SignatureDeclaration);
  return alternativesOf(returnType).every(({ kind }) => kind !== "variable" && kind !== "array" && kind !== "any");
}

/** The function in one of whose parameters the value has arrived, whole or as a part of it. */
export function parameterBehind(compiler: Compiler, start: TS.Node): FunctionNode | undefined {
  // A set visits what is added during the loop, and each node only once.
  const trail = new Set([start]);
  for (const node of trail) {
    if (compiler.ts.isParameter(node)) return isFunction(compiler.ts, node.parent) ? node.parent : undefined;
    const source = sourceOf(compiler, node);
    if (source) trail.add(source);
  }
  return undefined;
}

function sourceOf(compiler: Compiler, node: TS.Node): TS.Node | undefined {
  const { ts, checker } = compiler;
  if (ts.isIdentifier(node)) {
    return ts.isShorthandPropertyAssignment(node.parent)
      ? declarationsInOrder(compiler, checker.getShorthandAssignmentValueSymbol(node.parent))[0]
      : targetsOf(compiler, node)[0];
  }
  if (ts.isBindingElement(node)) return node.parent.parent;
  if (isAccess(ts, node)) {
    const object = unwrapped(ts, node.expression);
    return object.kind === ts.SyntaxKind.ThisKeyword ? targetsOf(compiler, node)[0] : object;
  }
  if (!ts.isVariableDeclaration(node)) return undefined;
  const loop = node.parent.parent;
  const value = ts.isForOfStatement(loop) ? loop.expression : node.initializer;
  return value && unwrapped(ts, value);
}
