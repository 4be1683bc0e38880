// Where the promise that a function returns comes from, and whether other code may hold it or may have handled it.
//
//   return (this.pending = load());                      kept: a field holds it
//   const job = run(); job.catch(report); return job;    kept: it has been handled
//   return load();                                       kept only if `load` keeps it
//   return job;                                          for a parameter: kept if a caller keeps what it passes, or is unknown
import type TS from "typescript";
import type { Compiler } from "../compiler.js";
import { formOfFunction } from "../declarations/forms.js";
import { declarationsInOrder, targetsOf } from "../declarations/receivers.js";
import { typeOf } from "../declarations/types.js";
import type { Type } from "../../../model/model.js";
import { alternativesOf, ANY, isOpen, isPromiseType } from "../../../model/plain-types.js";
import { noteBodyRead } from "../syntax/compiled-files.js";
import { propertyTakenBy } from "../syntax/destructuring.js";
import { isExported } from "../syntax/imports.js";
import {
  hasModifier,
  isAccess,
  isAssignment,
  isFunction,
  isNothing,
  unwrapped,
  walk,
  type FunctionNode,
} from "../syntax/nodes.js";
import { declarationsListedBy, listingsNamed } from "../declarations/listed-functions.js";
import { nameOfMember } from "../declarations/members.js";
import { isUsedAsOwnerOf } from "../declarations/structural-uses.js";
import { argumentsFor, type Given } from "./given-arguments.js";
import { bodiesOf, bodyOf, implementationsOf, lookalikesOf } from "./callees.js";
import { assignedTo, declarationCalledBy, scopeOf } from "./variable-uses.js";

/** The calls by which each function has been reached. The parameters of any other function may come from any call. */
type Entrances = Map<TS.Node, Set<TS.CallExpression>>;

export interface PromiseSources {
  /** The expressions whose value other code may hold. */
  readonly kept: readonly TS.Node[];
  /** Those of them that are a parameter which unknown callers fill too, each with what the known callers pass. */
  readonly openParameters: ReadonlyMap<TS.Node, readonly TS.Node[]>;
  /** Whether a promise that nobody else holds can come back too. */
  readonly mayBeNew: boolean;
}

/** `start` is a function or a call. */
export function promiseSourcesOf(compiler: Compiler, start: TS.Node): PromiseSources {
  const { ts } = compiler;
  const entrances: Entrances = new Map();
  const kept = new Set<TS.Node>();
  /** What leads no further, and is not known to be kept. */
  const ends = new Set<TS.Node>();
  const openParameters = new Map<TS.Node, readonly TS.Node[]>();
  const runCallbacks = new Set<TS.Node>();
  // A set visits what is added during the loop, and each node only once.
  const sources = new Set([start]);
  // A further call of a function gives its parameters further values, so the search then goes round again.
  for (let isComplete = false; !isComplete;) {
    isComplete = true;
    for (const node of sources) {
      const found = sourcesOf(compiler, node, entrances);
      if (found === "kept") {
        kept.add(node);
        continue;
      }
      const next = found.filter((source) => source !== "unknown");
      if (next.length < found.length) {
        kept.add(node);
        openParameters.set(node, next);
      } else if (next.length === 0) ends.add(node);
      if (ts.isCallExpression(node))
        for (const callee of possibleCalleesOf(compiler, node.expression)) {
          const known = entrances.get(callee) ?? new Set();
          if (callee === start || known.has(node)) continue;
          entrances.set(callee, known.add(node));
          if (sources.has(callee)) isComplete = false;
        }
      const callbacks = callbacksRunBy(compiler, node, entrances);
      if (callbacks.length > 0) runCallbacks.add(node);
      for (const source of [...next, ...callbacks]) {
        if (source.getSourceFile() !== start.getSourceFile()) noteBodyRead(compiler, source);
        sources.add(source);
      }
    }
  }
  const mayBePromise = (node: TS.Node): boolean =>
    node === start ||
    isFunction(ts, node) ||
    alternativesOf(typeAt(compiler, node)).some(({ kind }) => kind !== "primitive");
  const held = [...kept].filter(mayBePromise);
  if (held.length === 0) return { kept: [], openParameters, mayBeNew: true };
  const others = [...ends].filter(mayBePromise);
  // Beside a promise that is kept, a call of unknown code that may give something else is likely to be the look-up.
  const lookUps = others.filter(
    (node) => ts.isCallExpression(node) && !runCallbacks.has(node) && !isPromiseType(typeAt(compiler, node)),
  );
  return { kept: [...held, ...lookUps], openParameters, mayBeNew: others.length > lookUps.length };
}

function givenTo(compiler: Compiler, declaration: TS.Node, entrances: Entrances): Given[] {
  const calls = entrances.get(scopeOf(compiler.ts, declaration));
  return argumentsFor(compiler, declaration, calls && [...calls]);
}

function promisesGivenTo(compiler: Compiler, parameter: TS.ParameterDeclaration, entrances: Entrances): Given[] {
  const { ts } = compiler;
  // A name may be a parameter in its turn, whose own type need not show that it gets a promise.
  const isUntypedName = (value: TS.Expression): boolean => {
    const type = typeAt(compiler, value);
    return ts.isIdentifier(value) && (isOpen(type) || type.kind === "variable") && isOwnName(compiler, value);
  };
  return [...givenTo(compiler, parameter, entrances), ...(parameter.initializer ? [parameter.initializer] : [])]
    .map((value) => (value === "unknown" ? value : unwrapped(ts, value)))
    .filter((value) => value === "unknown" || isPromise(compiler, value) || isUntypedName(value));
}

/** Whether the function in which a name stands also declares it. */
function isOwnName(compiler: Compiler, name: TS.Identifier): boolean {
  const [variable] = targetsOf(compiler, name);
  return !!variable && scopeOf(compiler.ts, variable) === scopeOf(compiler.ts, name);
}

/** For a call of a parameter: the functions that it is given. */
function callbacksRunBy(compiler: Compiler, node: TS.Node, entrances: Entrances): TS.Node[] {
  const { ts } = compiler;
  const callee = ts.isCallExpression(node) ? unwrapped(ts, node.expression) : undefined;
  const [target] = callee && ts.isIdentifier(callee) ? targetsOf(compiler, callee) : [];
  return (target ? givenTo(compiler, target, entrances) : [])
    .flatMap((argument) => (argument === "unknown" ? [] : bodiesOf(compiler, argument)))
    .filter((body) => isFunction(ts, body));
}

/** The code from which a function's result or an expression's value comes. Empty for a new promise. */
function sourcesOf(compiler: Compiler, node: TS.Node, entrances: Entrances): readonly (TS.Node | "unknown")[] | "kept" {
  const { ts } = compiler;
  const values = (...expressions: TS.Expression[]): TS.Node[] =>
    expressions.map((each) => unwrapped(ts, each)).filter((each) => !isFunction(ts, each) && !isNothing(ts, each));
  if (isFunction(ts, node))
    return hasModifier(node, ts.SyntaxKind.AsyncKeyword) ? [] : values(...returnedBy(compiler, node));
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
  const given = ts.isParameter(variable) ? promisesGivenTo(compiler, variable, entrances) : [];
  const initial = ts.isVariableDeclaration(variable) && variable.initializer ? [variable.initializer] : [];
  return [...values(...initial, ...assigned), ...given];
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
  const sources = [...bodies, ...callbacks].filter((body) => isFunction(ts, body));
  return bodies.length === 0 && declaration && handsOutWhatItHolds(compiler, call, declaration) ? "kept" : sources;
}

function typeAt(compiler: Compiler, node: TS.Node): Type {
  return typeOf(compiler, compiler.checker.getTypeAtLocation(node));
}

function isPromise(compiler: Compiler, value: TS.Expression): boolean {
  return alternativesOf(typeAt(compiler, value)).some(({ promise }) => promise);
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
