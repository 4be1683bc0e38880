// The functions and classes of the project that one expression sets running.
import type TS from "typescript";
import { addToGroup, groupBy } from "../../../group-by.js";
import { memoized, shared } from "../../../lazy.js";
import type { TypeDeclaration } from "../../../model/model.js";
import { searchByName, unitOf } from "../syntax/compiled-files.js";
import type { Compiler, Syntax } from "../compiler.js";
import { declarationAt, nodeOfDeclaration } from "../declarations/declarations.js";
import { indexOf } from "../syntax/file-index.js";
import { functionIn, memberAt, nameOfMember } from "../declarations/members.js";
import { ambientFlag, isAccessor, isClass, isFunction, parametersOf, unwrapped, wrapped } from "../syntax/nodes.js";
import { ownCodeOf } from "./own-code.js";
import { targetsOf } from "../declarations/receivers.js";

/** The built-in functions that call their callback before they return. */
const EAGER =
  /^(?:forEach|map|flatMap|filter|find(?:Last)?(?:Index)?|some|every|reduce(?:Right)?|sort|toSorted|from|replace(?:All)?|Promise)$/;

/** For a class, that is the class that it extends. */
export function calleesOf(compiler: Compiler, node: TS.Node): TS.Node[] {
  const { ts } = compiler;
  if (isClass(ts, node)) {
    const base = declarationAt(compiler, node).baseClass;
    const baseNode = base?.shape && nodeOfDeclaration(base);
    return baseNode ? [baseNode] : [];
  }
  if (ts.isDecorator(node)) return bodiesOf(compiler, node.expression);
  if (ts.isTaggedTemplateExpression(node)) return bodiesOf(compiler, node.tag);
  if (ts.isPropertyAccessExpression(node)) return accessorsOf(compiler, node);
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return [];
  const callee = unwrapped(ts, node.expression);
  // The base class is counted with the class.
  if (callee.kind === ts.SyntaxKind.SuperKeyword) return [];
  const isRelayed = ts.isPropertyAccessExpression(callee) && /^(?:call|apply)$/.test(callee.name.text);
  const direct = bodiesOf(compiler, callee);
  const bodies = direct.length === 0 && isRelayed ? bodiesOf(compiler, callee.expression) : direct;
  const callbacks = (node.arguments ?? []).filter((_, index) =>
    bodies.length > 0 ? bodies.some((body) => callsParameter(compiler, body, index)) : isEager(compiler, callee),
  );
  return [...bodies, ...callbacks.flatMap((callback) => bodiesOf(compiler, callback))];
}

export function bodiesOf(compiler: Compiler, expression: TS.Expression): TS.Node[] {
  const { ts } = compiler;
  const node = unwrapped(ts, expression);
  const isName = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
  const targets: readonly TS.Node[] = isName ? targetsOf(compiler, node) : [node];
  const bodies = targets.flatMap((target) => (isAccessor(ts, target) ? [] : (bodyOf(compiler, target) ?? [])));
  return bodies.length > 0 || !targets[0] ? bodies : soleImplementation(compiler, targets[0]);
}

/** Calling a generator runs none of its body. */
export function bodyOf(compiler: Compiler, declaration: TS.Node): TS.Node | undefined {
  const { ts } = compiler;
  if (!unitOf(compiler, declaration.getSourceFile()) || declaration.flags & ambientFlag(ts)) return undefined;
  const held = ts.isVariableDeclaration(declaration) && declaration.initializer;
  const value = held ? unwrapped(ts, held) : declaration;
  if (isClass(ts, value)) return value;
  const code = functionIn(ts, declaration);
  return code && isFunction(ts, code) && code.body && !code.asteriskToken ? code : undefined;
}

/** A method of an interface or an abstract class, where the project leaves no choice of what runs. */
function soleImplementation(compiler: Compiler, declaration: TS.Node): TS.Node[] {
  const methods = methodsBelow(compiler, declaration);
  return methods.length === 1 ? implementationsOf(compiler, declaration) : [];
}

/** The project's methods that implement or override this one. */
export function implementationsOf(compiler: Compiler, declaration: TS.Node): TS.Node[] {
  return methodsBelow(compiler, declaration).flatMap((method) => bodyOf(compiler, method) ?? []);
}

/** With `subtype`, only those of the types under that. */
export function methodsBelow(compiler: Compiler, declaration: TS.Node, subtype?: TypeDeclaration): readonly TS.Node[] {
  const { ts } = compiler;
  const isMethod = declaration.kind === ts.SyntaxKind.MethodSignature || ts.isMethodDeclaration(declaration);
  if (!isMethod || !unitOf(compiler, declaration.getSourceFile())) return [];
  const { name, declaringType } = memberAt(compiler, declaration);
  return methodsBySupertype(compiler, name).get(subtype ?? declaringType) ?? [];
}

const methodsBySupertype = memoized((compiler: Compiler, name: string): ReadonlyMap<TypeDeclaration, TS.Node[]> => {
  const groups = new Map<TypeDeclaration, TS.Node[]>();
  for (const method of filesWithMethod(compiler, name).flatMap((file) => methodsIn(compiler, file).get(name)!))
    for (const supertype of memberAt(compiler, method).declaringType.supertypes) addToGroup(groups, supertype, method);
  return groups;
});

/** For a member of an interface or of an object type: the project's members of that name whose owner fits the type. */
export function lookalikesOf(compiler: Compiler, declaration: TS.Node): TS.Node[] {
  const { ts, checker } = compiler;
  const { MethodSignature, PropertySignature } = ts.SyntaxKind;
  if (declaration.kind !== MethodSignature && declaration.kind !== PropertySignature) return [];
  if (!unitOf(compiler, declaration.getSourceFile())) return [];
  const name = nameOfMember(ts, declaration);
  const owner = declaration.parent;
  // With its type arguments open, nothing can be assigned to a generic type. Then the name has to do.
  const fits = (member: TS.Node): boolean =>
    hasTypeParameters(owner) ||
    hasTypeParameters(member.parent) ||
    checker.isTypeAssignableTo(checker.getTypeAtLocation(member.parent), checker.getTypeAtLocation(owner));
  return filesWithCode(compiler, name)
    .flatMap((file) => membersWithCodeIn(compiler, file).get(name)!)
    .filter(fits);
}

function hasTypeParameters(node: TS.Node | undefined): boolean {
  if (!node) return false;
  return (node as Partial<TS.ClassDeclaration>).typeParameters !== undefined || hasTypeParameters(node.parent);
}

/** The methods, and the fields and properties that are written as functions, by name. */
const membersWithCodeIn = shared((compiler: Compiler, file: TS.SourceFile): ReadonlyMap<string, readonly TS.Node[]> => {
  const { ts } = compiler;
  const members = indexOf(compiler, file).functions.flatMap((node): TS.Node[] => {
    if (ts.isMethodDeclaration(node)) return [node];
    const { parent } = wrapped(ts, node);
    return ts.isPropertyDeclaration(parent) || ts.isPropertyAssignment(parent) ? [parent] : [];
  });
  return groupBy(members, (node) => nameOfMember(ts, node));
});

const filesWithCode = searchByName("member with code", (compiler, file) => membersWithCodeIn(compiler, file).keys());

/** With the accessors, by name. */
const methodsIn = shared((compiler: Compiler, file: TS.SourceFile): ReadonlyMap<string, readonly TS.Node[]> => {
  const { ts } = compiler;
  const methods = indexOf(compiler, file).functions.filter(
    (node) => ts.isMethodDeclaration(node) || isAccessor(ts, node),
  );
  return groupBy(methods, (node) => nameOfMember(ts, node));
});

const filesWithMethod = searchByName("method", (compiler, file) => methodsIn(compiler, file).keys());

const filesWithAccessor = searchByName("accessor", (compiler, file) =>
  indexOf(compiler, file)
    .functions.filter((node) => isAccessor(compiler.ts, node))
    .map((node) => nameOfMember(compiler.ts, node)),
);

export function mayBeAccessor(compiler: Compiler, node: TS.PropertyAccessExpression): boolean {
  return filesWithAccessor(compiler, node.name.text).length > 0;
}

function accessorsOf(compiler: Compiler, node: TS.PropertyAccessExpression): TS.Node[] {
  const { ts } = compiler;
  if (!mayBeAccessor(compiler, node)) return [];
  const isRun = isAssigned(ts, node) ? ts.isSetAccessorDeclaration : ts.isGetAccessorDeclaration;
  return targetsOf(compiler, node).flatMap((target) => (isRun(target) && bodyOf(compiler, target)) || []);
}

function isAssigned(ts: Syntax, node: TS.Node): boolean {
  const value = wrapped(ts, node);
  const { parent } = value;
  return (
    ts.isBinaryExpression(parent) && parent.left === value && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken
  );
}

function isEager(compiler: Compiler, callee: TS.Expression): boolean {
  const { ts } = compiler;
  const name = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
  if (!ts.isIdentifier(name) || !EAGER.test(name.text)) return false;
  const [target] = targetsOf(compiler, callee);
  return target !== undefined && /\/lib\.[\w.]+\.d\.ts$/.test(target.getSourceFile().fileName);
}

function callsParameter(compiler: Compiler, body: TS.Node, index: number): boolean {
  const { ts } = compiler;
  const name = isFunction(ts, body) ? parametersOf(ts, body)[index]?.name : undefined;
  if (!name || !ts.isIdentifier(name)) return false;
  return ownCodeOf(compiler, body).nodes.some(
    (node) => ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === name.text,
  );
}
