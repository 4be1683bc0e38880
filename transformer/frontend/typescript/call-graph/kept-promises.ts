// Whether other code may hold the promise that a function returns, or may have handled it.
//
//   return (this.pending = load());                      kept: a field holds it
//   const job = run(); job.catch(report); return job;    kept: it has been handled
//   return load();                                       kept only if `load` keeps it
import type TS from "typescript";
import type { Compiler, Syntax } from "../compiler.js";
import { formOfFunction } from "../declarations/forms.js";
import { declarationsInOrder, targetsOf } from "../declarations/receivers.js";
import { typeOf } from "../declarations/types.js";
import { alternativesOf, ANY } from "../../../model/plain-types.js";
import { noteBodyRead } from "../syntax/compiled-files.js";
import { propertyTakenBy } from "../syntax/destructuring.js";
import {
  findAncestor,
  hasModifier,
  isAccess,
  isAssignment,
  isFunction,
  isNothing,
  isReference,
  unwrapped,
  walk,
  wrapped,
  type FunctionNode,
} from "../syntax/nodes.js";
import { declarationsListedBy, listingsNamed } from "../declarations/listed-functions.js";
import { nameOfMember } from "../declarations/members.js";
import { isUsedAsOwnerOf } from "../declarations/structural-uses.js";
import { argumentsFor } from "./given-arguments.js";
import { bodiesOf, bodyOf, implementationsOf, lookalikesOf } from "./callees.js";

/** `start` is a function or a call. */
export function keepsPromise(compiler: Compiler, start: TS.Node): boolean {
  // A set visits what is added during the loop, and each node only once.
  const sources = new Set([start]);
  for (const node of sources) {
    const next = sourcesOf(compiler, node);
    if (next === "kept") return true;
    for (const source of [...next, ...callbacksRunBy(compiler, node, start)]) {
      if (source.getSourceFile() !== start.getSourceFile()) noteBodyRead(compiler, source);
      sources.add(source);
    }
  }
  return false;
}

/**
 * For a call of a parameter of the code around `start`: the functions that any caller gives it. The parameter of a function
 * that is reached on the way is left to `sourcesOfCall`, which knows the one call.
 */
function callbacksRunBy(compiler: Compiler, node: TS.Node, start: TS.Node): TS.Node[] {
  const { ts } = compiler;
  const callee = ts.isCallExpression(node) ? unwrapped(ts, node.expression) : undefined;
  const [target] = callee && ts.isIdentifier(callee) ? targetsOf(compiler, callee) : [];
  const owner = target && findAncestor(target, (outer) => isFunction(ts, outer));
  if (!owner || (owner !== start && !findAncestor(start, (outer): outer is TS.Node => outer === owner))) return [];
  return argumentsFor(compiler, target)
    .flatMap((argument) => bodiesOf(compiler, argument))
    .filter((body) => mayReturnOldPromise(ts, body));
}

/** The promise of an async function is always new. */
function mayReturnOldPromise(ts: Syntax, code: TS.Node): boolean {
  return isFunction(ts, code) && !hasModifier(code, ts.SyntaxKind.AsyncKeyword);
}

/** The code from which a function's result or an expression's value comes. Empty for a new promise. */
function sourcesOf(compiler: Compiler, node: TS.Node): readonly TS.Node[] | "kept" {
  const { ts } = compiler;
  const values = (...expressions: TS.Expression[]): TS.Node[] =>
    expressions.map((each) => unwrapped(ts, each)).filter((each) => !isFunction(ts, each) && !isNothing(ts, each));
  if (isFunction(ts, node)) return values(...returnedBy(compiler, node));
  if (ts.isConditionalExpression(node)) return values(node.whenTrue, node.whenFalse);
  if (isAssignment(ts, node)) return "kept";
  if (ts.isBinaryExpression(node)) return values(node.left, node.right);
  if (ts.isCallExpression(node)) return sourcesOfCall(compiler, node);
  if (!ts.isIdentifier(node)) return isAccess(ts, node) ? "kept" : [];
  const [variable] = targetsOf(compiler, node);
  const around = variable && findAncestor(variable, (outer): outer is FunctionNode => isFunction(ts, outer));
  const reader = findAncestor(node, (outer): outer is FunctionNode => isFunction(ts, outer));
  if (!around || around !== reader || ts.isForOfStatement(variable.parent.parent)) return "kept";
  const assigned = assignedTo(compiler, around, node.text);
  if (assigned === "kept" || ts.isBindingElement(variable)) return "kept";
  return values(
    ...(ts.isVariableDeclaration(variable) && variable.initializer ? [variable.initializer] : []),
    ...assigned,
  );
}

function sourcesOfCall(compiler: Compiler, call: TS.CallExpression): readonly TS.Node[] | "kept" {
  const { ts } = compiler;
  const args = call.arguments.map((argument) => unwrapped(ts, argument));
  if (call.expression.getText() === "Promise.resolve") return args.filter((value) => isPromise(compiler, value));
  const bodies = possibleCalleesOf(compiler, call.expression).filter((body) => isFunction(ts, body));
  const declaration = declarationCalledBy(compiler, call);
  const { returnType } = declaration ? formOfFunction(compiler, declaration) : { returnType: ANY };
  // `run<T>(work: () => T): T` gives what its callback gives.
  const isRelay = alternativesOf(returnType).some(({ kind }) => kind === "variable");
  const callbacks = isRelay ? args.flatMap((argument) => bodiesOf(compiler, argument)) : [];
  const sources = [...bodies, ...callbacks].filter((body) => mayReturnOldPromise(ts, body));
  return bodies.length === 0 && declaration && handsOutWhatItHolds(compiler, call, declaration) ? "kept" : sources;
}

function isPromise(compiler: Compiler, value: TS.Expression): boolean {
  return alternativesOf(typeOf(compiler, compiler.checker.getTypeAtLocation(value))).some(({ promise }) => promise);
}

function declarationCalledBy(compiler: Compiler, call: TS.CallExpression): TS.SignatureDeclaration | undefined {
  const signature = compiler.checker.getResolvedSignature(call);
  const declaration = signature && compiler.declarationOfSignature(signature);
  return declaration && "parameters" in declaration ? (declaration as TS.SignatureDeclaration) : undefined;
}

/** Also the overrides of a method, the function behind `.call`, and that which `const connect = once(...)` holds. */
function possibleCalleesOf(compiler: Compiler, expression: TS.Expression): TS.Node[] {
  const { ts } = compiler;
  const callee = unwrapped(ts, expression);
  const direct = bodiesOf(compiler, callee);
  if (!ts.isIdentifier(callee) && !ts.isPropertyAccessExpression(callee)) return direct;
  const [target] = targetsOf(compiler, callee);
  const made = target && ts.isVariableDeclaration(target) && target.initializer && unwrapped(ts, target.initializer);
  if (made && ts.isCallExpression(made)) {
    noteBodyRead(compiler, made);
    const makers = bodiesOf(compiler, made.expression).filter((maker) => isFunction(ts, maker));
    for (const maker of makers) noteBodyRead(compiler, maker);
    return makers.flatMap((maker) => returnedBy(compiler, maker)).flatMap((value) => bodiesOf(compiler, value));
  }
  if (target && ts.isBindingElement(target) && ts.isObjectBindingPattern(target.parent))
    return declarationsInOrder(compiler, propertyTakenBy(compiler, target)).flatMap((taken) => codeOf(compiler, taken));
  if (ts.isIdentifier(callee) || callee.expression.kind === ts.SyntaxKind.SuperKeyword) return direct;
  if (direct.length === 0 && /^(?:call|apply)$/.test(callee.name.text))
    return possibleCalleesOf(compiler, callee.expression);
  return [...direct, ...(target ? codeOf(compiler, target) : [])];
}

/** That of a member itself, of its overrides, and of the members of its name that fit its type without declaring so. */
function codeOf(compiler: Compiler, member: TS.Node): TS.Node[] {
  const own = [member, ...lookalikesOf(compiler, member), ...functionsListedAs(compiler, member)].flatMap(
    (each) => bodyOf(compiler, each) ?? [],
  );
  return [...own, ...implementationsOf(compiler, member)];
}

/** For the member of a type: the functions that an object of that type lists by name, as `{ save }` does. */
function functionsListedAs(compiler: Compiler, member: TS.Node): TS.Node[] {
  const { ts } = compiler;
  if (member.kind !== ts.SyntaxKind.MethodSignature && member.kind !== ts.SyntaxKind.PropertySignature) return [];
  const name = nameOfMember(ts, member);
  return listingsNamed(compiler, name)
    .filter((listing) => isUsedAsOwnerOf(compiler, listing.parent, name, member))
    .flatMap((listing) => declarationsListedBy(compiler, listing));
}

/** A method whose result is a type parameter of its class hands out what the object holds, as `Map.get` does. */
function handsOutWhatItHolds(
  compiler: Compiler,
  call: TS.CallExpression,
  declaration: TS.SignatureDeclaration,
): boolean {
  const { ts } = compiler;
  const { typeParameters } = declaration;
  const isOfClass = (name: string): boolean => !typeParameters?.some((parameter) => parameter.name.text === name);
  const { returnType } = formOfFunction(compiler, declaration);
  const isHeld = alternativesOf(returnType).some(({ kind, text }) => kind === "variable" && isOfClass(text));
  return isHeld && isAccess(ts, unwrapped(ts, call.expression));
}

function returnedBy({ ts }: Compiler, { body }: FunctionNode): TS.Expression[] {
  if (!body || !ts.isBlock(body)) return body ? [body] : [];
  const returned: TS.Expression[] = [];
  walk(body, (node) => {
    if (ts.isReturnStatement(node) && node.expression) returned.push(node.expression);
    return !isFunction(ts, node);
  });
  return returned;
}

/** The values that a function assigns to its own variable, unless it does more with that than return or test it. */
function assignedTo({ ts }: Compiler, around: FunctionNode, name: string): TS.Expression[] | "kept" {
  const assigned: TS.Expression[] = [];
  let isUsed = false;
  walk(around.body!, (node) => {
    if (!isReference(ts, node) || node.text !== name) return;
    const value = wrapped(ts, node);
    const { parent } = value;
    if (ts.isVariableDeclaration(parent) && parent.name === value) return;
    if (isAssignment(ts, parent) && parent.left === value) assigned.push(parent.right);
    else if (findAncestor(node, (outer): outer is FunctionNode => isFunction(ts, outer)) !== around) isUsed = true;
    else isUsed ||= !isReturnedOrTested(ts, value) && !isReplacedByChain(ts, value, name);
  });
  return isUsed ? "kept" : assigned;
}

function isReturnedOrTested(ts: Syntax, value: TS.Node): boolean {
  const Kind = ts.SyntaxKind;
  const { parent } = value;
  if (ts.isConditionalExpression(parent) || (ts.isBinaryExpression(parent) && !isAssignment(ts, parent)))
    return isReturnedOrTested(ts, wrapped(ts, parent));
  return [Kind.ReturnStatement, Kind.ArrowFunction, Kind.IfStatement, Kind.PrefixUnaryExpression].includes(parent.kind);
}

/** After `job = job.then(next)` or `return job.then(next)`, it is another promise that the caller gets. */
function isReplacedByChain(ts: Syntax, value: TS.Node, name: string): boolean {
  const access = value.parent;
  if (!isAccess(ts, access) || !ts.isCallExpression(access.parent) || access.parent.expression !== access) return false;
  const chain = wrapped(ts, access.parent);
  const { parent } = chain;
  const isAssignedBack = isAssignment(ts, parent) && parent.left.getText() === name;
  return isAssignedBack || isReturnedOrTested(ts, chain) || isReplacedByChain(ts, chain, name);
}
