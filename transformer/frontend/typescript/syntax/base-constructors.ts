// What the constructors above a class take and return.
import type TS from "typescript";
import type { InheritedParameter } from "../../../model/shapes.js";
import { noteBodyRead } from "./compiled-files.js";
import type { Compiler } from "../compiler.js";
import { findAncestor, isClass, isFunction, parametersOf, unwrapped, walk } from "./nodes.js";
import { symbolAt } from "./symbols.js";

export function baseExpressionOf({ ts }: Compiler, node: TS.ClassLikeDeclaration): TS.Expression | undefined {
  const clause = node.heritageClauses?.[0];
  return clause?.token === ts.SyntaxKind.ExtendsKeyword ? clause.types[0]?.expression : undefined;
}

/** The function or the class that a name stands for, also through a variable. */
function definitionOf(compiler: Compiler, name: TS.Expression): TS.Node | undefined {
  const { ts } = compiler;
  const symbol = symbolAt(compiler, unwrapped(ts, name));
  return (symbol ? compiler.declarationsOf(symbol) : [])
    .map((node) => (ts.isVariableDeclaration(node) && node.initializer ? unwrapped(ts, node.initializer) : node))
    .findLast((node) => isClass(ts, node) || isFunction(ts, node));
}

/** The nearest first, as far as each is named outright. With `throughMixins`, `extends f(A)` counts as `extends A`. */
function basesOf(compiler: Compiler, node: TS.ClassLikeDeclaration, throughMixins = false): TS.ClassLikeDeclaration[] {
  const { ts } = compiler;
  const classes = new Set([node]);
  const follow = (expression: TS.Expression): void => {
    if (throughMixins && ts.isCallExpression(expression)) return expression.arguments.forEach(follow);
    const base = definitionOf(compiler, expression);
    if (base && isClass(ts, base)) classes.add(base);
  };
  for (const current of classes) {
    const expression = baseExpressionOf(compiler, current);
    if (expression) follow(expression);
  }
  return [...classes].slice(1);
}

function constructorsOf({ ts }: Compiler, classes: readonly TS.ClassLikeDeclaration[]): TS.ConstructorDeclaration[] {
  return classes.flatMap(({ members }) => members.findLast(ts.isConstructorDeclaration) ?? []);
}

/** Those of the constructor that a class without its own inherits. Undefined if they are unknown, or not all names. */
export function inheritedParameters(
  compiler: Compiler,
  node: TS.ClassLikeDeclaration,
): InheritedParameter[] | undefined {
  const { ts } = compiler;
  const bases = basesOf(compiler, node);
  const [nearest] = constructorsOf(compiler, bases);
  if (!nearest) return baseExpressionOf(compiler, bases.at(-1) ?? node) ? undefined : [];
  const parameters = parametersOf(ts, nearest);
  if (!parameters.every(({ name }) => ts.isIdentifier(name))) return undefined;
  return parameters.map(({ name, initializer, questionToken, dotDotDotToken }) => ({
    name: name.getText(),
    // A declaration file shows a default as a question mark.
    hasDefault: initializer !== undefined || (questionToken !== undefined && !nearest.body),
    isRest: dotDotDotToken !== undefined,
  }));
}

/**
 * What a base constructor is seen to return in place of `this`: nothing, a proxy that it makes each time, or some other
 * object, which may be the same each time.
 */
export function replacementOfThis(compiler: Compiler, node: TS.ClassLikeDeclaration): "none" | "proxy" | "other" {
  const { ts } = compiler;
  const values = constructorsOf(compiler, basesOf(compiler, node, true))
    .flatMap((constructor) => resultsOf(compiler, constructor))
    .filter(({ kind }) => kind !== ts.SyntaxKind.ThisKeyword);
  if (values.length === 0) return "none";
  return values.every((value) => isNewProxy(compiler, value, 0)) ? "proxy" : "other";
}

/** Whether the constructor of the class, or that of a base, is seen to return another object than `this`. */
export function replacesThis(compiler: Compiler, node: TS.ClassLikeDeclaration): boolean {
  return constructorsOf(compiler, [node, ...basesOf(compiler, node, true)])
    .flatMap((constructor) => resultsOf(compiler, constructor))
    .some(({ kind }) => kind !== compiler.ts.SyntaxKind.ThisKeyword);
}

function resultsOf(compiler: Compiler, { body }: TS.FunctionLikeDeclaration): TS.Expression[] {
  const { ts } = compiler;
  if (!body) return [];
  noteBodyRead(compiler, body);
  if (!ts.isBlock(body)) return [unwrapped(ts, body)];
  const values: TS.Expression[] = [];
  walk(body, (node) => {
    if (ts.isReturnStatement(node) && node.expression) values.push(unwrapped(ts, node.expression));
    return !isFunction(ts, node);
  });
  return values;
}

const MOST_STEPS = 5;

/** `new Proxy(...)`, a constant of the same function that holds one, or the call of a function that returns one. */
function isNewProxy(compiler: Compiler, value: TS.Expression, steps: number): boolean {
  const { ts } = compiler;
  if (ts.isNewExpression(value)) return value.expression.getText() === "Proxy";
  const sources = steps < MOST_STEPS ? sourcesOf(compiler, value) : [];
  return sources.length > 0 && sources.every((source) => isNewProxy(compiler, source, steps + 1));
}

function sourcesOf(compiler: Compiler, value: TS.Expression): TS.Expression[] {
  const { ts } = compiler;
  if (ts.isCallExpression(value)) {
    const callee = ts.isIdentifier(value.expression) ? definitionOf(compiler, value.expression) : undefined;
    return callee && isFunction(ts, callee) ? resultsOf(compiler, callee) : [];
  }
  const symbol = ts.isIdentifier(value) ? symbolAt(compiler, value) : undefined;
  const [variable] = symbol ? compiler.declarationsOf(symbol) : [];
  if (!variable || !ts.isVariableDeclaration(variable) || !variable.initializer) return [];
  const functionAround = (node: TS.Node): TS.Node | undefined => findAncestor(node, (outer) => isFunction(ts, outer));
  const isLocal = variable.parent.flags & ts.NodeFlags.Const && functionAround(variable) === functionAround(value);
  return isLocal ? [unwrapped(ts, variable.initializer)] : [];
}
