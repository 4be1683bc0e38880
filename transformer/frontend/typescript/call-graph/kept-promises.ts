// Whether other code may hold the promise that a function returns, or may have handled it.
//
//   return (this.pending = load());                      kept: a field holds it
//   const job = run(); job.catch(report); return job;    kept: it has been handled
//   return load();                                       kept only if `load` keeps it
//   return job;                                          for a parameter: kept if a caller keeps what it passes
import type TS from "typescript";
import type { Compiler, Syntax } from "../compiler.js";
import { formOfFunction } from "../declarations/forms.js";
import { declarationsInOrder, targetsOf } from "../declarations/receivers.js";
import { typeOf } from "../declarations/types.js";
import { alternativesOf, ANY, isOpen } from "../../../model/plain-types.js";
import { noteBodyRead } from "../syntax/compiled-files.js";
import { propertyTakenBy } from "../syntax/destructuring.js";
import { isExported } from "../syntax/imports.js";
import {
  findAncestor,
  hasModifier,
  isAccess,
  isAssignment,
  isChoice,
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
import { argumentsFor, callersOf } from "./given-arguments.js";
import { bodiesOf, bodyOf, implementationsOf, lookalikesOf } from "./callees.js";

/** The calls by which each function has been reached. The parameters of any other function may come from any call. */
type Entrances = Map<TS.Node, Set<TS.CallExpression>>;

/** `start` is a function or a call. With `calls`, only those count as the calls of that function. */
export function keepsPromise(compiler: Compiler, start: TS.Node, calls?: readonly TS.CallExpression[]): boolean {
  const { ts } = compiler;
  const entrances: Entrances = new Map(calls && [[start, new Set(calls)]]);
  // A set visits what is added during the loop, and each node only once.
  const sources = new Set([start]);
  // A further call of a function gives its parameters further values, so the search then goes round again.
  for (let isComplete = false; !isComplete;) {
    isComplete = true;
    for (const node of sources) {
      const next = ts.isParameter(node) ? promisesGivenTo(compiler, node, entrances) : sourcesOf(compiler, node);
      if (next === "kept") return true;
      if (ts.isCallExpression(node))
        for (const callee of possibleCalleesOf(compiler, node.expression)) {
          const known = entrances.get(callee) ?? new Set();
          if (callee === start || known.has(node)) continue;
          entrances.set(callee, known.add(node));
          if (sources.has(callee)) isComplete = false;
        }
      for (const source of [...next, ...callbacksRunBy(compiler, node, entrances)]) {
        if (source.getSourceFile() !== start.getSourceFile()) noteBodyRead(compiler, source);
        sources.add(source);
      }
    }
  }
  return false;
}

/** Where a function keeps its promise only for some of its callers: the calls by others that ignore the promise. */
export function callsIgnoringNewPromise(compiler: Compiler, code: TS.Node): TS.CallExpression[] {
  const { ts } = compiler;
  if (!isFunction(ts, code) || code.parameters.length === 0) return [];
  if (!keepsPromise(compiler, code) || keepsPromise(compiler, code, [])) return [];
  const isIgnored = (call: TS.Node): boolean =>
    [ts.SyntaxKind.ExpressionStatement, ts.SyntaxKind.VoidExpression].includes(wrapped(ts, call).parent.kind);
  return callersOf(compiler, code).filter(
    (call) => isIgnored(call) && isPromise(compiler, call) && !keepsPromise(compiler, code, [call]),
  );
}

function givenTo(compiler: Compiler, declaration: TS.Node, entrances: Entrances): TS.Expression[] {
  const calls = entrances.get(scopeOf(compiler.ts, declaration));
  return argumentsFor(compiler, declaration, calls && [...calls]);
}

function promisesGivenTo(compiler: Compiler, parameter: TS.ParameterDeclaration, entrances: Entrances): TS.Node[] {
  const { ts, checker } = compiler;
  // A name may be a parameter in its turn, whose own type need not show that it gets a promise.
  const isUntypedName = (value: TS.Expression): boolean => {
    const type = typeOf(compiler, checker.getTypeAtLocation(value));
    return ts.isIdentifier(value) && (isOpen(type) || type.kind === "variable") && isOwnName(compiler, value);
  };
  return [...givenTo(compiler, parameter, entrances), ...(parameter.initializer ? [parameter.initializer] : [])]
    .map((value) => unwrapped(ts, value))
    .filter((value) => isPromise(compiler, value) || isUntypedName(value));
}

/** Whether the function in which a name stands also declares it. */
function isOwnName(compiler: Compiler, name: TS.Identifier): boolean {
  const [variable] = targetsOf(compiler, name);
  return !!variable && scopeOf(compiler.ts, variable) === scopeOf(compiler.ts, name);
}

function scopeOf(ts: Syntax, node: TS.Node): TS.Node {
  return findAncestor(node, (outer) => isFunction(ts, outer)) ?? node.getSourceFile();
}

/** For a call of a parameter: the functions that it is given. */
function callbacksRunBy(compiler: Compiler, node: TS.Node, entrances: Entrances): TS.Node[] {
  const { ts } = compiler;
  const callee = ts.isCallExpression(node) ? unwrapped(ts, node.expression) : undefined;
  const [target] = callee && ts.isIdentifier(callee) ? targetsOf(compiler, callee) : [];
  return (target ? givenTo(compiler, target, entrances) : [])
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
  if (!variable || !isOwnName(compiler, node)) return "kept";
  if (ts.isVariableDeclaration(variable) && ts.isForOfStatement(variable.parent.parent)) return "kept";
  if (ts.isBindingElement(variable) || isExported(compiler, variable)) return "kept";
  const assigned = assignedTo(compiler, node);
  if (assigned === "kept") return "kept";
  const initial = ts.isVariableDeclaration(variable) && variable.initializer ? [variable.initializer] : [];
  return [...values(...initial, ...assigned), ...(ts.isParameter(variable) ? [variable] : [])];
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

/**
 * The values that a function assigns to its own variable, unless it does more with that than return or test it. Where `use`
 * is an argument, the variable may also be given to that same callee.
 */
function assignedTo(compiler: Compiler, use: TS.Identifier): TS.Expression[] | "kept" {
  const { ts } = compiler;
  const { text: name } = use;
  const around = scopeOf(ts, use);
  const [variable] = targetsOf(compiler, use);
  const callee = calleeGiven(ts, use);
  const assigned: TS.Expression[] = [];
  let isUsed = false;
  walk(around, (node) => {
    if (!isReference(ts, node) || node.text !== name) return;
    if (!ts.isShorthandPropertyAssignment(node.parent) && targetsOf(compiler, node)[0] !== variable) return;
    const value = wrapped(ts, node);
    const { parent } = value;
    if (ts.isVariableDeclaration(parent) && parent.name === value) return;
    if (isAssignment(ts, parent) && parent.left === value) assigned.push(parent.right);
    else if (scopeOf(ts, node) !== around) isUsed = true;
    else if (callee === undefined || calleeGiven(ts, node) !== callee)
      isUsed ||= !isReturnedOrTested(ts, value) && !isReplacedByChain(ts, value, name);
  });
  return isUsed ? "kept" : assigned;
}

/** The text of the callee, where a value is an argument. */
function calleeGiven(ts: Syntax, node: TS.Node): string | undefined {
  const value = wrapped(ts, node);
  const { parent } = value;
  if (isChoice(ts, parent)) return calleeGiven(ts, parent);
  return ts.isCallExpression(parent) && parent.expression !== value ? parent.expression.getText() : undefined;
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
