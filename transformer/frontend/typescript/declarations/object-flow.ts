// Where an object goes once it is made: into variables, lists and other objects, and out of functions.
import type TS from "typescript";
import { isOpen, isPlainPromise } from "../../../model/plain-types.js";
import type { Compiler, Syntax } from "../compiler.js";
import { unitOf } from "../syntax/compiled-files.js";
import { keyTakenBy } from "../syntax/destructuring.js";
import {
  findAncestor,
  isAccess,
  isAssignment,
  isChoice,
  isFunction,
  literalOf,
  nameNodeOf,
  parametersOf,
  wrapped,
} from "../syntax/nodes.js";
import { nameOfMember } from "./members.js";
import { targetsOf } from "./receivers.js";
import { modulesHolding, referencesTo } from "./references.js";
import { typeOf } from "./types.js";

/** The step from a list to one of its items. Any other step is the name of a property. */
const ITEM = Symbol("item");

/** An expression whose value is the object, or has it at the end of `path`. */
export interface Holder {
  readonly expression: TS.Expression;
  readonly path: readonly (string | typeof ITEM)[];
}

/** A recursive function could otherwise wrap an object without end, and bring it to one expression by ever longer paths. */
const MOST_PATHS_TO_ONE_PLACE = 16;

export function holdersOf(compiler: Compiler, object: TS.Expression): Holder[] {
  const holders: Holder[] = [{ expression: object, path: [] }];
  const seen = new Map<TS.Expression, Holder["path"][]>([[object, [[]]]]);
  // The loop also visits what is added during it.
  for (const holder of holders) {
    for (const next of [...nextHolders(compiler, holder), ...holdersBeyondCall(compiler, holder, object)]) {
      const paths = seen.get(next.expression) ?? [];
      if (paths.length === MOST_PATHS_TO_ONE_PLACE || paths.some((path) => isSamePath(path, next.path))) continue;
      seen.set(next.expression, [...paths, next.path]);
      holders.push(next);
    }
  }
  return holders;
}

function isSamePath(a: Holder["path"], b: Holder["path"]): boolean {
  return a.length === b.length && a.every((step, index) => step === b[index]);
}

function nextHolders(compiler: Compiler, { expression, path }: Holder): Holder[] {
  const { ts } = compiler;
  const Kind = ts.SyntaxKind;
  const value = wrapped(ts, expression);
  const { parent } = value;
  const at = (node: TS.Node, ...steps: Holder["path"]): Holder => ({
    expression: node as TS.Expression,
    path: [...steps, ...path],
  });
  if (parent.kind === Kind.AwaitExpression || isChoice(ts, parent)) return [at(parent)];
  if (parent.kind === Kind.SpreadAssignment) return [at(parent.parent)];
  if (ts.isSpreadElement(parent)) return ts.isArrayLiteralExpression(parent.parent) ? [at(parent.parent)] : [];
  if (ts.isArrayLiteralExpression(parent)) return [at(parent, ITEM)];
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
    const code = findAncestor(expression, (outer) => isFunction(ts, outer));
    const taker = code && wrapped(ts, code).parent;
    if (!taker || !ts.isCallExpression(taker)) return code ? callsOf(compiler, code).map((call) => at(call)) : [];
    // A call that is given a callback may give back what that returns, or a list of it.
    const name = methodCalledBy(ts, taker);
    const isItem = name === "map" || name === "from" || (name === "flatMap" && path[0] !== ITEM);
    return [isItem ? at(taker, ITEM) : at(taker)];
  }
  const call = ts.isPropertyAccessExpression(parent) ? parent.parent : parent;
  if (ts.isCallExpression(call) && KEEPS_ITS_OPERANDS.test(methodCalledBy(ts, call))) return [at(call)];
  if (ts.isCallExpression(parent) && parent.expression.getText() === "Object.values")
    return path.length > 0 ? [{ expression: parent, path: [ITEM, ...path.slice(1)] }] : [];
  if (isAccess(ts, parent) && parent.expression === value) {
    const key = ts.isPropertyAccessExpression(parent) ? parent.name.text : literalOf(ts, parent.argumentExpression);
    const isOnPath = path.length > 0 && (typeof key !== "string" || key === path[0]);
    return isOnPath ? [{ expression: parent, path: path.slice(1) }] : [];
  }
  if (ts.isForOfStatement(parent) && parent.expression === value) {
    const [variable] = (parent.initializer as Partial<TS.VariableDeclarationList>).declarations ?? [];
    return variable && path[0] === ITEM ? holdersAfter(compiler, variable, path.slice(1)) : [];
  }
  if (isAssignment(ts, parent) && parent.right === value) {
    const targets = ts.isIdentifier(parent.left) || isAccess(ts, parent.left) ? targetsOf(compiler, parent.left) : [];
    return [at(parent), ...[parent, ...targets].flatMap((target) => holdersAfter(compiler, target, path))];
  }
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
    // The type of any other parameter already tells what the object stands for.
    const parameter = parameterGiven(compiler, value);
    const isUntyped = parameter && isOpen(typeOf(compiler, compiler.checker.getTypeAtLocation(parameter)));
    return isUntyped ? holdersAfter(compiler, parameter, path) : [];
  }
  const references = holdersAfter(compiler, parent, path);
  const isProperty = ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent);
  return isProperty ? [at(parent.parent, nameOfMember(ts, parent)), ...references] : references;
}

/** For an argument: the parameter that takes it, if that is declared in the project. */
export function parameterGiven(compiler: Compiler, value: TS.Node): TS.ParameterDeclaration | undefined {
  const { ts, checker } = compiler;
  const { parent: call } = value;
  if (!(ts.isCallExpression(call) || ts.isNewExpression(call)) || call.expression === value) return undefined;
  const signature = checker.getResolvedSignature(call);
  const code = signature && compiler.declarationOfSignature(signature);
  if (!code || !isFunction(ts, code) || !unitOf(compiler, code.getSourceFile())) return undefined;
  return parametersOf(ts, code)[call.arguments!.indexOf(value as TS.Expression)];
}

/** For a declaration that is given the value: its uses, those of the names in its pattern, and those of its module. */
function holdersAfter(compiler: Compiler, declaration: TS.Node, path: Holder["path"]): Holder[] {
  const { ts } = compiler;
  const isVariable =
    ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration) || ts.isParameter(declaration);
  const name = isVariable ? declaration.name : undefined;
  if (!name || ts.isIdentifier(name))
    return [
      ...referencesTo(compiler, declaration).map((expression) => ({ expression, path })),
      ...modulesHolding(compiler, declaration).map(([expression, key]) => ({ expression, path: [key, ...path] })),
    ];
  const elements: readonly TS.Node[] = name.elements;
  return elements.flatMap((element) => {
    if (!ts.isBindingElement(element) || !element.name) return [];
    if (element.dotDotDotToken) return holdersAfter(compiler, element, path);
    const step = ts.isObjectBindingPattern(name) ? keyTakenBy(compiler, element) : ITEM;
    return step === path[0] ? holdersAfter(compiler, element, path.slice(1)) : [];
  });
}

/**
 * Where generic code is given the object, only types show where it comes out again: in the result, as from `define(object)`
 * and `list.at(0)`, or in a callback's parameter, as in `list.forEach((each) => ...)`.
 */
function holdersBeyondCall(compiler: Compiler, { expression, path }: Holder, object: TS.Expression): Holder[] {
  const { ts, checker } = compiler;
  const { parent } = wrapped(ts, expression);
  // The path has no step for a promise.
  const isContainer = ts.isPropertyAccessExpression(parent) && (path.length > 0 || parent.name.text === "then");
  const call = isContainer ? parent.parent : parent;
  if (!ts.isCallExpression(call) && !ts.isNewExpression(call)) return [];
  const own = compiler.symbolOf(checker.getTypeAtLocation(object));
  const pathsAt = (node: TS.Node): Holder["path"][] =>
    own ? pathsTo(compiler, own, checker.getTypeAtLocation(node)) : [];
  const parameters = (call.arguments ?? []).flatMap((each) => (isFunction(ts, each) ? [...each.parameters] : []));
  return [
    ...pathsAt(call).map((inner) => ({ expression: call, path: inner })),
    ...parameters.flatMap((each) => pathsAt(each).flatMap((inner) => holdersAfter(compiler, each, inner))),
  ];
}

/** A type can have itself as an argument. */
const MOST_NESTED_CONTAINERS = 3;

/** Any container counts as a list of its type arguments. */
function pathsTo(compiler: Compiler, own: TS.Symbol, type: TS.Type, depth = 0): Holder["path"][] {
  const { ts, checker } = compiler;
  if (type.flags & ts.TypeFlags.UnionOrIntersection)
    return compiler.membersOf(type).flatMap((each) => pathsTo(compiler, own, each, depth));
  if (!(type.flags & ts.TypeFlags.Object)) return [];
  if (compiler.symbolOf(type) === own) return [[]];
  if (depth === MOST_NESTED_CONTAINERS || !compiler.isReference(type)) return [];
  const inner = checker
    .getTypeArguments(type as TS.TypeReference)
    .flatMap((each) => pathsTo(compiler, own, each, depth + 1));
  return isPlainPromise(typeOf(compiler, type)) ? inner : inner.map((path) => [ITEM, ...path]);
}

/** The built-in methods whose result has the items or the members of their receiver and their arguments. */
const KEEPS_ITS_OPERANDS = /^(?:assign|concat|filter|freeze|reverse|seal|slice|sort|toReversed|toSorted)$/;

function methodCalledBy(ts: Syntax, { expression }: TS.CallExpression): string {
  return ts.isPropertyAccessExpression(expression) ? expression.name.text : "";
}

/** The declaration by whose name a function is called. */
export function declarationOfCode(ts: Syntax, code: TS.Node): TS.Node {
  return nameNodeOf(code) || ts.isFunctionDeclaration(code) ? code : wrapped(ts, code).parent;
}

export function callsOf(compiler: Compiler, code: TS.Node): TS.CallExpression[] {
  const { ts } = compiler;
  return referencesTo(compiler, declarationOfCode(ts, code)).flatMap((callee) =>
    ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : [],
  );
}
