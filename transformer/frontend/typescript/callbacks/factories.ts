// Tells the function that a call wraps from one that it only uses to make another.
//
//   asyncHandler(show)        wrapped: `show` gets the arguments of what is made, and answers in its place
//   action(createUser)        wrapped: an adapter, which takes any function and exists to call it
//   makeHandler(findUser)     used: `findUser` is a dependency of the handler that this factory makes
//
// All that a maker makes shares one function. If one call picked that and another the function inside, advice would run
// twice. So the answer goes by the maker's parameters, and not by which of them a call fills.
import type TS from "typescript";
import { alternativesOf, isCallable } from "../../../model/plain-types.js";
import type { Compiler } from "../compiler.js";
import { typeOf } from "../declarations/types.js";
import { parametersOf, type FunctionNode } from "../syntax/nodes.js";
import {
  argumentsHandedOn,
  callOf,
  followsExit,
  functionsBetween,
  isAside,
  isHandedOver,
  isInBranch,
  isRendered,
  parameterAt,
  usesOf,
} from "./parameter-uses.js";
import { declaredParameterAt, fitOf, parameterTypeAt, type Fit } from "./signature-fit.js";
import type { CallOrNew } from "./wrappers.js";

/** A function of the project that the call runs. */
export interface Maker {
  readonly code: FunctionNode;
  /** The expressions that it returns, or wraps and returns, and that lead to no known function. */
  readonly unknownResults: readonly TS.Node[];
  /** The expressions that it gives to a factory whose function it returns. */
  readonly dependencies: readonly TS.Node[];
}

/** What a maker does with the function in one of its parameters. */
interface Role {
  readonly parameter: TS.ParameterDeclaration | undefined;
  /** It is `returned` as it is or inside another wrapper. One that is `aside` does not run on the ordinary way. */
  readonly kind: "returned" | "wrapped" | "adapted" | "used" | "aside";
  /** How many of the made function's arguments it gets. */
  readonly handedOn: number;
  readonly isAlwaysCalled: boolean;
}

/** The positions of the parameters whose functions the call wraps. `given` are those at which it has a function. */
export function wrappedPositions(
  compiler: Compiler,
  call: CallOrNew,
  given: readonly number[],
  makers: readonly Maker[],
): number[] {
  const fitAt = (index: number): Fit => fitOf(compiler, call, parameterTypeAt(compiler, call, index));
  if (makers.length === 0) return given.filter((index) => mayBeWrapped(fitAt(index)));
  const takesFunction = (index: number): boolean => {
    const type = parameterTypeAt(compiler, call, index);
    return !!type && isCallable(typeOf(compiler, type));
  };
  const declared = makers.flatMap(({ code }) => [...parametersOf(compiler.ts, code).keys()]).filter(takesFunction);
  const positions = [...new Set([...given, ...declared])];
  const chosen = makers.map((maker) => {
    const roles = positions.map((index) => roleIn(compiler, maker, call, index));
    return roles.map((role) => isChosen(role, roles));
  });
  return positions.filter((_, at) => chosen.every((each) => each[at]));
}

/** Of the functions that the made one calls, at most one stands for it. In doubt none does, and the maker is a factory. */
function isChosen({ parameter, kind, handedOn, isAlwaysCalled }: Role, all: readonly Role[]): boolean {
  const others = all.filter((other) => other.parameter !== parameter);
  if (kind === "adapted") return others.every((other) => other.kind === "aside");
  if (kind !== "wrapped") return kind === "returned";
  if (others.some((other) => other.kind === "returned")) return false;
  const rivals = others.filter((other) => other.kind === "wrapped");
  return rivals.every((rival) => isAlwaysCalled && rival.handedOn < handedOn);
}

/** Whether the callee's signature shows that it wraps none of the functions in this object. */
export function holdsOnlyDependencies(compiler: Compiler, call: CallOrNew, object: TS.Expression): boolean {
  const { ts, checker } = compiler;
  const membersOf = (type: TS.Type): readonly TS.Type[] =>
    type.flags & ts.TypeFlags.Union ? compiler.membersOf(type) : [type];
  const declared = parameterTypeAt(compiler, call, call.arguments!.indexOf(object));
  const given = membersOf(checker.getTypeAtLocation(object)).flatMap((type) => checker.getPropertiesOfType(type));
  const functions = (declared ? membersOf(declared) : [])
    .flatMap((type) => checker.getPropertiesOfType(type))
    .filter(({ name }) => given.some((property) => property.name === name))
    .map((property) => checker.getNonNullableType(checker.getTypeOfSymbol(property)))
    .filter((each) => alternativesOf(typeOf(compiler, each)).some(isCallable));
  const isHook = (fit: Fit): boolean => !mayBeWrapped(fit) || (fit.hasPlainInput && !fit.hasSameFirstInput);
  return functions.length > 0 && functions.every((each) => isHook(fitOf(compiler, call, each)));
}

/** Without a body to read, only a signature that is made for one job shows a dependency. */
function mayBeWrapped(fit: Fit): boolean {
  return fit.hasGenericInput || fit.hasOpenResult || fit.hasSameFirstInput || (fit.hasSameResult && !fit.hasPlainInput);
}

function roleIn(compiler: Compiler, { code, unknownResults, dependencies }: Maker, at: CallOrNew, index: number): Role {
  const { ts } = compiler;
  const fit = fitOf(compiler, at, parameterTypeAt(compiler, at, index));
  const parameter = parameterAt(ts, code, index);
  const role = (kind: Role["kind"]): Role => ({ parameter, kind, handedOn: 0, isAlwaysCalled: false });
  const uses = parameter ? usesOf(compiler, code, parameter) : [];
  if (uses.some((use) => unknownResults.includes(use))) return role("returned");
  if (uses.every((use) => dependencies.includes(use))) return role("used");
  // Where an optional function is left out, only the made one is there to advise.
  if (declaredParameterAt(compiler, at, index)?.questionToken) return role("aside");
  const depthOf = (node: TS.Node): number => functionsBetween(ts, node, code).length;
  const calls = uses.flatMap((use) => callOf(ts, use) ?? []).filter((call) => depthOf(call) > 0);
  const direct = calls.filter((call) => depthOf(call) === 1 && !isInBranch(ts, call, code));
  const isAlwaysCalled = direct.some((call) => !followsExit(ts, call, code));
  // A function with a default is most often a hook, such as `onLimit`.
  if (parameter?.initializer && !isAlwaysCalled) return role("aside");
  if (calls.length === 0) {
    const takesAnyInput = fit.takesAnyFunction || fit.hasGenericInput;
    const fits = fit.hasSameInputs || (takesAnyInput && uses.some((use) => isHandedOver(ts, use, code)));
    // A component that renders another gives an element, whatever that one returns.
    const isComponent = uses.some((use) => isRendered(ts, use)) && (fit.hasSameInputs || fit.hasGenericInput);
    // How the other code calls it is not known, so no other function can be preferred to it.
    return isComponent || (fits && (fit.hasSameResult || fit.hasGenericInput))
      ? { ...role("wrapped"), handedOn: Infinity }
      : role("used");
  }
  if (calls.every((call) => isAside(ts, call, code))) return role("aside");
  const handedOn = Math.max(...calls.map((call) => argumentsHandedOn(ts, call, code)));
  if (fit.hasSameResult && (fit.hasSameInputs || handedOn > 0))
    return { parameter, kind: "wrapped", handedOn, isAlwaysCalled };
  if (calls.length > 1 || direct.length === 0 || parameter?.initializer) return role("used");
  // What is generic cannot know the function, so an exit ahead of the call only turns bad input away.
  return role(fit.hasGenericInput || (isAlwaysCalled && (fit.hasOpenResult || handedOn > 1)) ? "adapted" : "used");
}
