// What a callee's signature says of a function that it takes, beside the one that it makes.
import type TS from "typescript";
import type { Type } from "../../../model/model.js";
import { alternativesOf, isGlobalNamed, isOpen } from "../../../model/plain-types.js";
import type { Compiler } from "../compiler.js";
import { isAssignable, typeOf } from "../declarations/types.js";
import { parameterAt } from "./parameter-uses.js";
import type { CallOrNew } from "./wrappers.js";

export interface Fit {
  /** It has no signature, as for `any` and for `F extends Function`. */
  readonly takesAnyFunction: boolean;
  readonly hasGenericInput: boolean;
  readonly hasOpenResult: boolean;
  /** Its first parameter is a primitive or an error, which no request or event is. */
  readonly hasPlainInput: boolean;
  readonly hasSameFirstInput: boolean;
  /** It has the first two parameters of what is made, or all of them. A wrapper may keep `next` to itself. */
  readonly hasSameInputs: boolean;
  /** What it returns is nothing in particular, or is what the made function returns. */
  readonly hasSameResult: boolean;
}

/** Of the overload that the call takes. */
export function declaredParameterAt(
  compiler: Compiler,
  call: CallOrNew,
  index: number,
): TS.ParameterDeclaration | undefined {
  const { ts, checker } = compiler;
  const signature = checker.getResolvedSignature(call);
  const declaration = signature && compiler.declarationOfSignature(signature);
  if (!declaration || !("parameters" in declaration)) return undefined;
  return parameterAt(ts, declaration as TS.SignatureDeclaration, index);
}

/** As it is declared, with its type parameters open. For a list of functions, it is the type of one. */
export function parameterTypeAt(compiler: Compiler, call: CallOrNew, index: number): TS.Type | undefined {
  const { checker } = compiler;
  const parameter = declaredParameterAt(compiler, call, index);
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
    inputs: compiler.parametersOf(signature).flatMap((each) => {
      const input = checker.getTypeOfSymbol(each);
      const isRest = compiler.declarationsOf(each).some((node) => ts.isParameter(node) && node.dotDotDotToken);
      // `...args: Parameters<Handler>` stands for several parameters.
      const isSeveral = isRest && checker.isTupleType(input);
      const types = isSeveral
        ? checker.getTypeArguments(input as TS.TypeReference)
        : [isRest ? itemOf(compiler, input) : input];
      return types.map((one) => typeOf(compiler, one));
    }),
    results: alternativesOf(typeOf(compiler, checker.getReturnTypeOfSignature(signature))).flatMap((each) =>
      alternativesOf(each.promise?.value ?? each),
    ),
  }));
}

export function fitOf(compiler: Compiler, call: CallOrNew, parameterType: TS.Type | undefined): Fit {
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
    hasPlainInput: taken.some(({ inputs: [first] }) => !!first && alternativesOf(first).every(isPlain)),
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

function isPlain(type: Type): boolean {
  return type.kind === "primitive" || (type.kind === "object" && isGlobalNamed(type.declaration, "Error"));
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
