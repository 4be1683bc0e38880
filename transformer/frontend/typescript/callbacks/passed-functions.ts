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
  boundFunctionOf,
  isAccess,
  isAccessor,
  isFunction,
  isNothing,
  nameNodeOf,
  unwrapped,
  walk,
  type FunctionNode,
} from "../syntax/nodes.js";
import { declarationsInOrder, targetsOf } from "../declarations/receivers.js";
import { typeOf } from "../declarations/types.js";
import { holdsOnlyDependencies, isOnlyReturned, wrappedAmong, type Maker } from "./factories.js";
import { isOfLibrary } from "./lost-functions.js";
import { addedValuesOf, otherValuesOf, valuesInKnownObject } from "./stored-values.js";
import { isCallOrNew, isWrapperCall, type CallOrNew } from "./wrappers.js";
import { alternativesOf, isCallable } from "../../../model/plain-types.js";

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
  /** For a dead end at the call of a factory: it is given a function of the project, so it is no mere library code. */
  readonly usesOwnCode?: boolean;
}

interface Search {
  readonly compiler: Compiler;
  /** Whether a name also stands for what is assigned to it anywhere, which takes reading other files. */
  readonly followsStores: boolean;
  readonly results: Map<TS.Node, readonly Found[]>;
}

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
  const parts = partsOf(ts, node);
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
  return isCallOrNew(ts, node) && isWrapperCall(compiler, node) ? inWrapper(search, node) : [];
}

/** The expressions whose values an expression passes on as they are. */
function partsOf(ts: Syntax, node: TS.Expression): readonly TS.Expression[] | undefined {
  const Kind = ts.SyntaxKind;
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isSpreadElement(node)) return [node.expression];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (!ts.isBinaryExpression(node)) {
    const bound = boundFunctionOf(ts, node);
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
  // Guards and the call graph ask what code a value may run, and a dependency is part of that.
  const dependencies = search.followsStores ? dependenciesOf(search, call) : [];
  const passed = (call.arguments ?? []).filter((argument) => !dependencies.includes(argument)).flatMap(inArgument);
  const inside = passed.filter(({ isInObject }) => !isInObject);
  if (!search.followsStores && inside.some(isKnown)) return inside;
  // Even if the function inside cannot be followed, what the wrapper makes will not do: all that it wraps shares that.
  if (search.followsStores && inside.some((found) => isFunctionValue(compiler, found)))
    return [...inside, ...substitutesAt(search, call)];
  const returned = makersOf(search, call).flatMap((maker) => returnedBy(search, maker));
  if (returned.some(isKnown)) return returned;
  const given = passed.map((found) => ({ ...found, isInObject: false }));
  if (given.some(isKnown)) return given;
  return [...given, { ...foundAt(call, true), usesOwnCode: dependencies.flatMap(inArgument).some(isKnown) }];
}

/** The arguments whose functions the call does not wrap. */
function dependenciesOf(search: Search, call: CallOrNew): TS.Expression[] {
  const { compiler } = search;
  const holding = (test: (found: Found) => boolean): TS.Expression[] =>
    (call.arguments ?? []).filter((argument) => inValue(search, argument).some(test));
  const functions = holding((found) => isFunctionValue(compiler, found));
  const objects = holding((found) => found.isInObject && isKnown(found)).filter((each) => !functions.includes(each));
  const makers = (functions.length > 0 ? makersOf(search, call) : []).map((code) => asMaker(search, code));
  const wrapped = wrappedAmong(compiler, call, functions, makers);
  return [
    ...functions.filter((argument) => !wrapped.includes(argument)),
    ...objects.filter((object) => holdsOnlyDependencies(compiler, call, object)),
  ];
}

/** The functions that a wrapper may return in place of the one that it is given, and that do not run that one. */
function substitutesAt(search: Search, call: CallOrNew): Found[] {
  const { compiler } = search;
  const isGiven = (found: Found): boolean => isFunctionValue(compiler, found);
  const given = (call.arguments ?? []).flatMap((each, index) => (inValue(search, each).some(isGiven) ? index : []));
  return makersOf(search, call)
    .filter((code) => given.every((index) => isOnlyReturned(compiler, asMaker(search, code), index)))
    .flatMap((code) => returnedBy(search, code))
    .filter((found) => isDirect(found) && !found.isArgument);
}

function asMaker(search: Search, code: FunctionNode): Maker {
  const unknown = returnedBy(search, code).filter(({ isDeadEnd, isInObject }) => isDeadEnd && !isInObject);
  return { code, unknownResults: unknown.map(({ node }) => node) };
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

function returnedBy(search: Search, { body }: FunctionNode): readonly Found[] {
  const { ts } = search.compiler;
  if (!body) return [];
  if (!ts.isBlock(body)) return inValue(search, body);
  const found: Found[] = [];
  walk(body, (node) => {
    if (ts.isReturnStatement(node) && node.expression) found.push(...inValue(search, node.expression));
    return !isFunction(ts, node);
  });
  return found;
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
