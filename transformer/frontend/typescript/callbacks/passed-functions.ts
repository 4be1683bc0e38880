// The project's functions that an argument, or a variable, stands for.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { derived } from "../../../lazy.js";
import type { Member, Type } from "../../../model/model.js";
import { asDeclaration } from "../declarations/assigned-members.js";
import { functionAt } from "./callback-members.js";
import { unitOf } from "../syntax/compiled-files.js";
import type { Compiler, Syntax } from "../compiler.js";
import { propertyTakenBy } from "../syntax/destructuring.js";
import { memberAt } from "../declarations/members.js";
import {
  isAccess,
  isAccessor,
  isFunction,
  isNothing,
  nameNodeOf,
  unwrapped,
  type FunctionNode,
} from "../syntax/nodes.js";
import { declarationsInOrder, targetsOf } from "../declarations/receivers.js";
import { typeOf } from "../declarations/types.js";
import { holdsOnlyDependencies, wrappedPositions, type Maker } from "./factories.js";
import { isOfLibrary } from "./lost-functions.js";
import { parameterAt } from "./parameter-uses.js";
import { addedValuesOf, otherValuesOf, valuesInKnownObject } from "./stored-values.js";
import { outcomesOf, reachTest, returnedExpressionsOf } from "./substitutes.js";
import { functionBoundBy, isCallOrNew, isWrapperCall, type CallOrNew } from "./wrappers.js";
import { alternativesOf, isCallable, isNullish } from "../../../model/plain-types.js";

export interface Found {
  /**
   * A function, or a declaration that has only the type of one and gets its value elsewhere. For a dead end, it is the
   * expression at which the way ends, and that need not be a function at all.
   */
  readonly node: TS.Node;
  readonly isDeadEnd: boolean;
  readonly isInObject: boolean;
  /** The expressions that stand for it, from the inside out, up to the first that is an argument. */
  readonly references: readonly TS.Expression[];
  readonly isArgument: boolean;
  /** For what a factory makes: the arguments of that call whose functions it only uses. */
  readonly dependencies?: readonly TS.Expression[];
  /** For a dead end at a call that joins code of the project with a library's: the arguments that hold functions. */
  readonly unadvised?: readonly TS.Expression[];
}

interface Search {
  readonly compiler: Compiler;
  /** Whether a name also stands for what is assigned to it anywhere, which takes reading other files. */
  readonly followsStores: boolean;
  readonly results: Map<TS.Node, readonly Found[]>;
}

/** Their result has the members of their arguments. */
const COPIERS = ["Object.assign", "Object.freeze", "Object.seal"];

const wideSearch = derived((compiler: Compiler): Search => ({ compiler, followsStores: true, results: new Map() }));
const narrowSearch = derived((compiler: Compiler): Search => ({ compiler, followsStores: false, results: new Map() }));

export function foundInArgument(compiler: Compiler, argument: TS.Expression): readonly Found[] {
  return inValue(wideSearch(compiler), argument);
}

/** The functions that a name stands for, where it has no node, as in a template. */
export function functionsDeclaredBy(compiler: Compiler, declarations: readonly TS.Node[]): Member[] {
  return inDeclarations(wideSearch(compiler), declarations)
    .filter(isDirect)
    .map((found) => memberOf(compiler, found));
}

/** For `const save = retry(write)`, that is `write`. */
export function functionsHeldBy(compiler: Compiler, declaration: TS.Node): Member[] {
  const found = inDeclaration(narrowSearch(compiler), declaration).filter(isDirect);
  return [...new Set(found.map((each) => memberOf(compiler, each)))];
}

/** For `retry(write)`, that is `write`. */
export function functionsIn(compiler: Compiler, value: TS.Expression): Member[] {
  return inValue(narrowSearch(compiler), value)
    .filter(isDirect)
    .map((each) => memberOf(compiler, each));
}

/** The same as nodes. */
export function declarationsBehind(compiler: Compiler, value: TS.Expression): TS.Node[] {
  return inValue(narrowSearch(compiler), value)
    .filter(isDirect)
    .map(({ node }) => node);
}

export function memberOf(compiler: Compiler, { node }: Found): Member {
  return isFunction(compiler.ts, node) ? functionAt(compiler, node) : memberAt(compiler, node);
}

function foundAt(node: TS.Node, isDeadEnd = false): Found {
  return { node, isDeadEnd, isInObject: false, references: [], isArgument: false };
}

function isKnown({ isDeadEnd }: Found): boolean {
  return !isDeadEnd;
}

function isDirect({ isInObject, isDeadEnd }: Found): boolean {
  return !isInObject && !isDeadEnd;
}

function inValue(search: Search, expression: TS.Expression): readonly Found[] {
  const node = unwrapped(search.compiler.ts, expression);
  return once(search, node, () => lookInto(search, node)).map((found) =>
    found.isArgument ? found : { ...found, references: [...found.references, expression] },
  );
}

function once({ results }: Search, node: TS.Node, find: () => readonly Found[]): readonly Found[] {
  if (!results.has(node)) {
    // Names can refer to each other in a circle. The empty entry ends that.
    results.set(node, []);
    results.set(node, distinct(find()));
  }
  return results.get(node)!;
}

function distinct(found: readonly Found[]): Found[] {
  const alike = [...groupBy(found, ({ node }) => node).values()];
  return alike.map((each) => each.find(({ isInObject }) => !isInObject) ?? each[0]!);
}

function lookInto(search: Search, node: TS.Expression): readonly Found[] {
  const { compiler } = search;
  const { ts } = compiler;
  if (isFunction(ts, node)) return [foundAt(node)];
  if (ts.isObjectLiteralExpression(node)) {
    const properties = node.properties.filter((property) => !isAccessor(ts, property));
    const inProperty = (property: TS.Node): readonly Found[] => inDeclaration(search, property, false);
    return properties.flatMap(inProperty).map((found) => ({ ...found, isInObject: true }));
  }
  const parts = partsOf(compiler, node);
  if (parts) return parts.flatMap((part) => inValue(search, part));
  const found = behind(search, node);
  return found.length > 0 || isNothing(ts, node) ? found : [foundAt(node, true)];
}

function behind(search: Search, node: TS.Expression): readonly Found[] {
  const { compiler } = search;
  const { ts, checker } = compiler;
  if (ts.isIdentifier(node) && ts.isShorthandPropertyAssignment(node.parent))
    return inDeclarations(
      search,
      declarationsInOrder(compiler, checker.getShorthandAssignmentValueSymbol(node.parent)),
    );
  const known = search.followsStores ? valuesInKnownObject(compiler, node) : undefined;
  if (known) return known.flatMap((value) => inStoredValue(search, value));
  if (ts.isIdentifier(node) || isAccess(ts, node)) return inDeclarations(search, targetsOf(compiler, node));
  if (!isCallOrNew(ts, node)) return [];
  if (isWrapperCall(compiler, node)) return inWrapper(search, node);
  return search.followsStores && COPIERS.includes(node.expression.getText()) ? inCopies(search, node) : [];
}

/** As for a spread, a part that cannot be followed matters only if no other has a function. */
function inCopies(search: Search, call: CallOrNew): readonly Found[] {
  const found = (call.arguments ?? []).flatMap((argument) => inValue(search, argument));
  return found.some(isKnown) ? found.map((each) => (each.isDeadEnd ? { ...each, isInObject: true } : each)) : found;
}

/** The expressions whose values an expression passes on as they are. */
function partsOf(compiler: Compiler, node: TS.Expression): readonly TS.Expression[] | undefined {
  const { ts } = compiler;
  const Kind = ts.SyntaxKind;
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isSpreadElement(node)) return [node.expression];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (!ts.isBinaryExpression(node)) {
    const bound = functionBoundBy(compiler, node);
    return bound && [bound];
  }
  const { kind } = node.operatorToken;
  if (kind === Kind.QuestionQuestionToken || kind === Kind.BarBarToken) return [node.left, node.right];
  return kind === Kind.AmpersandAmpersandToken ? [node.right] : undefined;
}

/**
 * `wrap(handler)` stands for the handler, and not also for the function that `wrap` makes, or advice would run twice.
 * `makeHandler(db)` and `makeHandler(findUser)` wrap no function, so they stand for the one that they return.
 */
function inWrapper(search: Search, call: CallOrNew): readonly Found[] {
  const { compiler } = search;
  const { checker } = compiler;
  const inArgument = (argument: TS.Expression): readonly Found[] => {
    const found = inValue(search, argument);
    // A wrapper that keeps the function's type passes on the arguments that it gets itself.
    const keepsType = found.some(isDirect) && checker.getTypeAtLocation(argument) === checker.getTypeAtLocation(call);
    return keepsType ? found : found.map((each) => ({ ...each, isArgument: true }));
  };
  const args = [...(call.arguments ?? [])];
  // Guards and the call graph ask what code a value may run, and a dependency is part of that.
  const { wrapped, dependencies } = search.followsStores ? rolesAt(search, call) : { wrapped: [], dependencies: [] };
  const passed = args.filter((argument) => !dependencies.includes(argument)).flatMap(inArgument);
  const inside = passed.filter(({ isInObject }) => !isInObject);
  if (!search.followsStores && inside.some(isKnown)) return inside;
  // Even if the function inside cannot be followed, what the wrapper makes will not do: all that it wraps shares that.
  if (wrapped.length > 0) {
    const found = [...inside, ...substitutesAt(search, call, wrapped)];
    if (found.some((each) => isFunctionValue(compiler, each))) return found;
    return [...found, { ...foundAt(call, true), unadvised: wrapped.flatMap((index) => args[index] ?? []) }];
  }
  const returned = makersOf(search, call).flatMap((maker) => returnedBy(search, maker));
  if (returned.some(isKnown)) return returned.map((found) => ({ ...found, dependencies }));
  const given = passed.map((found) => ({ ...found, isInObject: false }));
  if (given.some(isKnown)) return given;
  const own = dependencies.filter((argument) => inValue(search, argument).some(isKnown));
  return [...given, { ...foundAt(call, true), unadvised: own }];
}

/** The positions whose functions the call wraps, and the arguments whose functions it does not. */
function rolesAt(search: Search, call: CallOrNew): { wrapped: number[]; dependencies: TS.Expression[] } {
  const { compiler } = search;
  const args = [...(call.arguments ?? [])];
  const holding = (test: (found: Found) => boolean): TS.Expression[] =>
    args.filter((argument) => inValue(search, argument).some(test));
  const functions = holding((found) => isFunctionValue(compiler, found));
  const objects = holding((found) => found.isInObject && isKnown(found)).filter((each) => !functions.includes(each));
  const makers = makersOf(search, call).map((code) => asMaker(search, code));
  const wrapped = wrappedPositions(
    compiler,
    call,
    functions.map((each) => args.indexOf(each)),
    makers,
  );
  const dependencies = [
    ...functions.filter((argument) => !wrapped.includes(args.indexOf(argument))),
    ...objects.filter((object) => holdsOnlyDependencies(compiler, call, object)),
  ];
  return { wrapped, dependencies };
}

/** The functions that a wrapper may put in place of the one that it is given, and that do not run that one. */
function substitutesAt(search: Search, call: CallOrNew, wrapped: readonly number[]): Found[] {
  const { ts, checker } = search.compiler;
  const mayBeLeftOut = (index: number): boolean => {
    const argument = call.arguments?.[index];
    return !argument || alternativesOf(typeOf(search.compiler, checker.getTypeAtLocation(argument))).some(isNullish);
  };
  return makersOf(search, call).flatMap((code) => {
    const names = wrapped.flatMap((index) => parameterAt(ts, code, index)?.name.getText() ?? []);
    const reaches = reachTest(ts, code, names);
    const outcomes = outcomesOf(ts, code, names);
    // If no outcome names the function, it gets there by a way that is not seen, and any of them may run it.
    const others = (outcomes.some(reaches) ? outcomes : []).flatMap((outcome) =>
      inValue(search, outcome).filter(({ node, isArgument, references }) => {
        const calls = references.filter((reference) => isCallOrNew(ts, unwrapped(ts, reference)));
        return ![node, ...calls, ...(isArgument ? [outcome] : [])].some(reaches);
      }),
    );
    const defaults = wrapped.filter(mayBeLeftOut).flatMap((index) => parameterAt(ts, code, index)?.initializer ?? []);
    return [...others.filter(isDirect), ...defaults.flatMap((value) => inValue(search, value))];
  });
}

function asMaker(search: Search, code: FunctionNode): Maker {
  const returned = returnedBy(search, code);
  return {
    code,
    unknownResults: returned.filter(({ isDeadEnd, isInObject }) => isDeadEnd && !isInObject).map(({ node }) => node),
    dependencies: returned.flatMap(({ dependencies }) => dependencies ?? []),
  };
}

function makersOf(search: Search, call: CallOrNew): FunctionNode[] {
  const { ts } = search.compiler;
  return inValue(search, call.expression)
    .filter(isDirect)
    .flatMap(({ node }) => (isFunction(ts, node) && node.body ? node : []));
}

/** A function of the project, or a value that may be one and cannot be followed. */
function isFunctionValue(compiler: Compiler, { node, isDeadEnd, isInObject }: Found): boolean {
  const { checker } = compiler;
  if (isInObject || !isDeadEnd) return !isInObject;
  const type = checker.getNonNullableType(checker.getTypeAtLocation(node));
  return isCallable(typeOf(compiler, type)) && !isOfLibrary(compiler, node as TS.Expression);
}

function returnedBy(search: Search, code: FunctionNode): readonly Found[] {
  return returnedExpressionsOf(search.compiler.ts, code).flatMap((value) => inValue(search, value));
}

function inDeclarations(search: Search, declarations: readonly TS.Node[]): Found[] {
  return declarations.flatMap((declaration) => inDeclaration(search, asDeclaration(search.compiler.ts, declaration)));
}

function inDeclaration(search: Search, node: TS.Node, followsStores = search.followsStores): readonly Found[] {
  const { compiler } = search;
  const { ts } = compiler;
  if (!unitOf(compiler, node.getSourceFile()) || ts.isParameter(node) || isLoopVariable(ts, node)) return [];
  if (ts.isGetAccessorDeclaration(node)) return returnedBy(search, node);
  const stored = (valuesOf = otherValuesOf): Found[] =>
    (followsStores ? valuesOf(compiler, node) : []).flatMap((other) => inStoredValue(search, other));
  if (isAccessor(ts, node)) return [];
  if (isFunction(ts, node)) return [foundAt(node), ...(ts.isMethodDeclaration(node) ? stored() : [])];
  if (ts.isBindingElement(node)) {
    const taken = ts.isObjectBindingPattern(node.parent) ? propertyTakenBy(compiler, node) : undefined;
    const properties = declarationsInOrder(compiler, taken).filter((property) => property !== node);
    const found = inDeclarations(search, properties);
    // A default alone would hide that the value itself cannot be followed.
    return found.length > 0 && node.initializer ? [...found, ...inValue(search, node.initializer)] : found;
  }
  const value = valueOf(ts, node);
  const isEmpty = !value || isNothing(ts, value);
  const initial = isEmpty ? [] : inValue(search, value);
  if (!(isEmpty || followsStores)) return initial;
  const type = declaredTypeOf(compiler, node);
  // An empty member of an interface, or a variable or a field that an assignment gives its function later.
  if (type && isCallable(type)) return [...(isEmpty ? [foundAt(node)] : initial), ...stored()];
  if (isEmpty) return [];
  if (type?.kind === "array" && alternativesOf(type.element).some(isCallable))
    return [...initial, ...stored(), ...stored(addedValuesOf)];
  if (!ts.isObjectLiteralExpression(unwrapped(ts, value))) return initial;
  return [...initial, ...stored(), ...stored(addedValuesOf).map((found) => ({ ...found, isInObject: true }))];
}

function inStoredValue(search: Search, value: TS.Node): readonly Found[] {
  const { ts } = search.compiler;
  const { MethodSignature, PropertySignature } = ts.SyntaxKind;
  // The member of a type has no value but those that are stored in it.
  if (value.kind === MethodSignature || value.kind === PropertySignature)
    return once(search, value, () => inDeclaration(search, value));
  const isDeclaration =
    ts.isMethodDeclaration(value) ||
    ts.isPropertyDeclaration(value) ||
    ts.isPropertyAssignment(value) ||
    ts.isShorthandPropertyAssignment(value) ||
    ts.isParameter(value) ||
    ts.isFunctionDeclaration(value) ||
    ts.isVariableDeclaration(value) ||
    ts.isBindingElement(value) ||
    ts.isExportAssignment(value) ||
    isAccessor(ts, value);
  return isDeclaration ? inDeclaration(search, value, false) : inValue(search, value as TS.Expression);
}

function valueOf(ts: Syntax, node: TS.Node): TS.Expression | undefined {
  if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node))
    return node.initializer;
  if (ts.isShorthandPropertyAssignment(node)) return node.name;
  if (ts.isExportAssignment(node) || node.kind === ts.SyntaxKind.SpreadAssignment)
    return (node as TS.ExportAssignment | TS.SpreadAssignment).expression;
  return isAccess(ts, node) && ts.isBinaryExpression(node.parent) ? node.parent.right : undefined;
}

function isLoopVariable(ts: Syntax, node: TS.Node): boolean {
  return ts.isVariableDeclaration(node) && ts.isForOfStatement(node.parent.parent);
}

function declaredTypeOf(compiler: Compiler, declaration: TS.Node): Type | undefined {
  const { checker } = compiler;
  const name = nameNodeOf(declaration);
  return name && typeOf(compiler, checker.getNonNullableType(checker.getTypeAtLocation(name)));
}
