// Tells the function that a call wraps from one that it only uses to make another.
//
//   asyncHandler(show)        wrapped: `show` gets the arguments of what is made, and answers in its place
//   action(createUser)        wrapped: an adapter, which takes any function and exists to call it
//   makeHandler(findUser)     used: `findUser` is a dependency of the handler that this factory makes
import type TS from "typescript";
import type { Type } from "../../../model/model.js";
import { alternativesOf, isCallable, isOpen } from "../../../model/plain-types.js";
import type { Compiler, Syntax } from "../compiler.js";
import { targetsOf } from "../declarations/receivers.js";
import { isAssignable, typeOf } from "../declarations/types.js";
import {
  findAncestor,
  isChoice,
  isFunction,
  isReference,
  parametersOf,
  unwrapped,
  walk,
  wrapped,
  type FunctionNode,
} from "../syntax/nodes.js";
import type { CallOrNew } from "./wrappers.js";

/** A function of the project that the call runs. */
export interface Maker {
  readonly code: FunctionNode;
  /** The expressions that it returns, or wraps and returns, and that lead to no known function. */
  readonly unknownResults: readonly TS.Node[];
}

/** `adapted` counts as wrapped only where the call is given no other function. */
type Role = "wrapped" | "adapted" | "used";

/** What the callee's signature says of the function that it takes, beside the one that it makes. */
interface Fit {
  /** It has no signature, as for `any` and for `F extends Function`. */
  readonly takesAnyFunction: boolean;
  readonly hasGenericInput: boolean;
  readonly hasOpenResult: boolean;
  readonly hasSameFirstInput: boolean;
  /** It has the first two parameters of what is made, or all of them. A wrapper may keep `next` to itself. */
  readonly hasSameInputs: boolean;
  /** What it returns is nothing in particular, or is what the made function returns. */
  readonly hasSameResult: boolean;
}

/** Of the arguments that are functions, those that the call wraps. */
export function wrappedAmong(
  compiler: Compiler,
  call: CallOrNew,
  functions: readonly TS.Expression[],
  makers: readonly Maker[],
): TS.Expression[] {
  const isEnough = (role: Role): boolean => role === "wrapped" || (role === "adapted" && functions.length === 1);
  return functions.filter((argument) => {
    const fit = fitOf(compiler, call, parameterTypeFor(compiler, call, argument));
    if (makers.length === 0) return mayBeWrapped(fit);
    return makers.every((maker) => isEnough(roleIn(compiler, maker, call.arguments!.indexOf(argument), fit)));
  });
}

/** True for `isOn ? handler : notFound`, where nothing else that the maker returns runs the argument. */
export function isOnlyReturned(compiler: Compiler, { code, unknownResults }: Maker, index: number): boolean {
  const parameter = parameterAt(compiler.ts, code, index);
  const uses = parameter ? usesOf(compiler, code, parameter) : [];
  return uses.length > 0 && uses.every((use) => unknownResults.includes(use));
}

/** Whether the callee's signature shows that it wraps none of the functions in this object. */
export function holdsOnlyDependencies(compiler: Compiler, call: CallOrNew, object: TS.Expression): boolean {
  const { checker } = compiler;
  const type = parameterTypeFor(compiler, call, object);
  const functions = (type ? checker.getPropertiesOfType(type) : [])
    .map((property) => checker.getNonNullableType(checker.getTypeOfSymbol(property)))
    .filter((each) => isCallable(typeOf(compiler, each)));
  return functions.length > 0 && !functions.some((each) => mayBeWrapped(fitOf(compiler, call, each)));
}

/** Without a body to read, only a signature that is made for one job shows a dependency. */
function mayBeWrapped(fit: Fit): boolean {
  return fit.takesAnyFunction || fit.hasGenericInput || fit.hasOpenResult || fit.hasSameFirstInput;
}

function roleIn(compiler: Compiler, { code, unknownResults }: Maker, index: number, fit: Fit): Role {
  const { ts } = compiler;
  const parameter = parameterAt(ts, code, index);
  const uses = parameter ? usesOf(compiler, code, parameter) : [];
  if (uses.some((use) => unknownResults.includes(use))) return "wrapped";
  const isLater = (node: TS.Node): boolean => functionsBetween(ts, node, code).length > 0;
  const calls = uses.flatMap((use) => callOf(ts, use) ?? []).filter(isLater);
  if (calls.length === 0) {
    // Other code calls it, as in `setTimeout(work)`, `<Inner {...props} />` and `new Service(find)`.
    const isHandedOver = uses.some((use) => isLater(use) && !isInBranch(ts, use, code));
    const fits = fit.hasSameInputs || (isHandedOver && (fit.takesAnyFunction || fit.hasGenericInput));
    return fits && fit.hasSameResult ? "wrapped" : "used";
  }
  if (calls.every((call) => isAside(ts, call, code))) return "used";
  const handedOn = Math.max(...calls.map((call) => argumentsHandedOn(ts, call, code)));
  if (fit.hasSameResult && (fit.hasSameInputs || handedOn > 0)) return "wrapped";
  const direct = calls.filter((call) => !isInBranch(ts, call, code));
  // What is generic cannot know the function, so a `return` ahead of the call only turns bad input away.
  if (fit.hasGenericInput && direct.length > 0) return "adapted";
  const isAlwaysCalled = direct.some((call) => !followsReturn(ts, call, code));
  return isAlwaysCalled && (fit.hasOpenResult || handedOn > 1) ? "adapted" : "used";
}

function parameterAt(ts: Syntax, code: TS.SignatureDeclaration, index: number): TS.ParameterDeclaration | undefined {
  return parametersOf(ts, code).find(({ dotDotDotToken }, position) => position === index || dotDotDotToken);
}

function usesOf(compiler: Compiler, code: FunctionNode, parameter: TS.ParameterDeclaration): TS.Identifier[] {
  const uses: TS.Identifier[] = [];
  const name = parameter.name.getText();
  walk(code, (node) => {
    if (isReference(compiler.ts, node) && node.text === name && targetsOf(compiler, node).includes(parameter))
      uses.push(node);
  });
  return uses;
}

/** `use(...)`, `use.call(...)` or `use.apply(...)` */
function callOf(ts: Syntax, use: TS.Node): TS.CallExpression | undefined {
  const value = wrapped(ts, use);
  const isRelayed = ts.isPropertyAccessExpression(value.parent) && /^(?:call|apply)$/.test(value.parent.name.text);
  const callee = isRelayed ? value.parent : value;
  return ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : undefined;
}

/** From the inside out. */
function functionsBetween(ts: Syntax, node: TS.Node, maker: FunctionNode): FunctionNode[] {
  const around = findAncestor(node, (outer) => isFunction(ts, outer));
  return around && around !== maker ? [around, ...functionsBetween(ts, around, maker)] : [];
}

/** How many of the made function's own arguments the call passes on. None, unless it has the first two or all of them. */
function argumentsHandedOn(ts: Syntax, call: TS.CallExpression, maker: FunctionNode): number {
  const given = call.arguments.map((each) =>
    unwrapped(ts, ts.isSpreadElement(each) ? each.expression : each).getText(),
  );
  const made = functionsBetween(ts, call, maker).at(-1)!;
  const names = parametersOf(ts, made).map(({ name }) => name.getText());
  if (given.includes("arguments")) return 2;
  const first = names.slice(0, 2);
  return first.every((name) => given.includes(name)) ? first.length : 0;
}

function isInBranch(ts: Syntax, call: TS.Node, maker: FunctionNode): boolean {
  const Kind = ts.SyntaxKind;
  const made = functionsBetween(ts, call, maker).at(-1)!;
  for (let node = call; node !== made; node = node.parent) {
    const { parent } = node;
    if ([Kind.CatchClause, Kind.CaseBlock, Kind.ForOfStatement, Kind.ForInStatement].includes(parent.kind)) return true;
    // The first part of each of these is its condition, which always runs.
    if ((ts.isIfStatement(parent) || isChoice(ts, parent)) && parent.forEachChild((first) => first) !== node)
      return true;
  }
  return false;
}

/** A call that deals with an error, as `onError` does, or that may or may not run before the real work, as `log` does. */
function isAside(ts: Syntax, call: TS.Node, maker: FunctionNode): boolean {
  const isAround = (outer: TS.Node): outer is TS.Node => ts.isCatchClause(outer) || outer === maker;
  if (findAncestor(call, isAround) !== maker) return true;
  const { parent } = call.parent.kind === ts.SyntaxKind.AwaitExpression ? call.parent : call;
  const branch = ts.isBlock(parent.parent) && parent.parent.statements.at(-1) === parent ? parent.parent : parent;
  const { parent: choice } = branch;
  if (!ts.isExpressionStatement(parent) || !ts.isIfStatement(choice) || choice.elseStatement) return false;
  return ts.isBlock(choice.parent) && choice.parent.statements.at(-1) !== choice;
}

function followsReturn(ts: Syntax, call: TS.Node, maker: FunctionNode): boolean {
  let follows = false;
  for (const around of functionsBetween(ts, call, maker))
    walk(around, (node) => {
      follows ||= ts.isReturnStatement(node) && node.end <= call.pos;
      return !isFunction(ts, node);
    });
  return follows;
}

/** As it is declared, with its type parameters open. For a list of functions, it is the type of one. */
function parameterTypeFor(compiler: Compiler, call: CallOrNew, argument: TS.Expression): TS.Type | undefined {
  const { ts, checker } = compiler;
  const signature = checker.getResolvedSignature(call);
  const declaration = signature && compiler.declarationOfSignature(signature);
  if (!declaration || !("parameters" in declaration)) return undefined;
  const parameter = parameterAt(ts, declaration as TS.SignatureDeclaration, call.arguments!.indexOf(argument));
  return parameter && itemOf(compiler, checker.getNonNullableType(checker.getTypeAtLocation(parameter)));
}

function itemOf({ checker }: Compiler, type: TS.Type): TS.Type {
  return (checker.isArrayType(type) && checker.getTypeArguments(type as TS.TypeReference)[0]) || type;
}

interface Shape {
  readonly inputs: readonly Type[];
  /** For a promise, its value. */
  readonly results: readonly Type[];
}

function shapesOf(compiler: Compiler, type: TS.Type): Shape[] {
  const { ts, checker } = compiler;
  if (type.flags & ts.TypeFlags.Instantiable) return [];
  if (type.flags & ts.TypeFlags.Union) return compiler.membersOf(type).flatMap((each) => shapesOf(compiler, each));
  return checker.getSignaturesOfType(type, ts.SignatureKind.Call).map((signature) => ({
    inputs: compiler.parametersOf(signature).map((each) => {
      const input = checker.getTypeOfSymbol(each);
      const isRest = compiler.declarationsOf(each).some((node) => ts.isParameter(node) && node.dotDotDotToken);
      return typeOf(compiler, isRest ? itemOf(compiler, input) : input);
    }),
    results: alternativesOf(typeOf(compiler, checker.getReturnTypeOfSignature(signature))).flatMap((each) =>
      alternativesOf(each.promise?.value ?? each),
    ),
  }));
}

function fitOf(compiler: Compiler, call: CallOrNew, parameterType: TS.Type | undefined): Fit {
  const { checker } = compiler;
  const taken = parameterType ? shapesOf(compiler, parameterType) : [];
  const made = shapesOf(compiler, checker.getNonNullableType(checker.getTypeAtLocation(call)));
  const isRelated = (a: Type | undefined, b: Type | undefined): boolean =>
    a && b ? !!(isAssignable(compiler, a, b) || isAssignable(compiler, b, a)) : a === b;
  const isAmong = (result: Type, own: readonly Type[]): boolean =>
    own.some((each) => !isOpen(each) && isAssignable(compiler, result, each));
  const inSomePair = (test: (given: Shape, own: Shape) => boolean): boolean =>
    taken.some((given) => made.some((own) => test(given, own)));
  const takesAnyFunction = taken.length === 0;
  const results = taken.flatMap((shape) => shape.results);
  const hasOpenResult = takesAnyFunction || results.some((each) => isOpen(each) || each.kind === "variable");
  return {
    takesAnyFunction,
    hasOpenResult,
    hasGenericInput:
      (!!parameterType && typeOf(compiler, parameterType).kind === "variable") ||
      taken.some(({ inputs }) => inputs.some(isGeneric)),
    hasSameFirstInput: made.length === 0 || inSomePair((given, own) => isRelated(given.inputs[0], own.inputs[0])),
    hasSameInputs: inSomePair(
      ({ inputs: given }, { inputs: own }) =>
        isRelated(given[0], own[0]) &&
        (own.length < 2 || isRelated(given[1], own[1])) &&
        // `any` is related to every type, so it says nothing unless both have it.
        (!given[0] || !isOpen(given[0]) || isOpen(own[0]!)),
    ),
    hasSameResult:
      hasOpenResult ||
      results.some((each) => each.kind === "primitive" && each.name === "void") ||
      results.some(isGeneric) ||
      inSomePair((given, own) => given.results.every((each) => isAmong(each, own.results))),
  };
}

/** `T`, `T[]`, `Request<T>` and the like. */
function isGeneric(type: Type): boolean {
  const isVariable = (each: Type): boolean => each.kind === "variable" || each.kind === "never";
  if (type.kind === "union" || type.kind === "intersection") return type.members.some(isGeneric);
  if (type.kind === "array") return isVariable(type.element);
  if (type.kind !== "object") return isVariable(type);
  // An object that is written in place, as `{ input: T }` is, has no arguments.
  const parts = type.arguments.length > 0 ? type.arguments : (type.properties ?? []).map((each) => each.type);
  return [...parts, ...type.aliases.flatMap((alias) => alias.arguments)].some(isVariable);
}
