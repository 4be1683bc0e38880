// The places where a member is given a function that is not written as its body: `save = this.store.bind(this)`.
//
// No pointcut finds these. A guard is woven at them, or such a field would be a way round it.
import type TS from "typescript";
import { lazy, memoized } from "../../../lazy.js";
import type { Member, Shadow, Type, TypeDeclaration } from "../../../model/model.js";
import { UNKNOWN } from "../../../model/plain-types.js";
import type { Shape } from "../../../model/shapes.js";
import { baseClassesOf, overriddenBy } from "../../../model/signatures.js";
import type { Compiler, Syntax } from "../compiler.js";
import { declarationAt, declarationNamedBy } from "../declarations/declarations.js";
import { enclosingTypes, thisTypeAt } from "../declarations/enclosure.js";
import { indexOf } from "../syntax/file-index.js";
import { memberRunBy } from "../declarations/function-names.js";
import { importBindingsOf } from "../syntax/imports.js";
import { actualNameOf, isParameterProperty, memberAt } from "../declarations/members.js";
import {
  boundFunctionOf,
  expressionOf,
  findAncestor,
  hasModifier,
  isAccess,
  isClass,
  isFunction,
  isNothing,
  isStatic,
  literalOf,
  unwrapped,
  walk,
  wrapped,
} from "../syntax/nodes.js";
import { constructorShapeOf } from "./constructors.js";
import { NodeShadow } from "./shadow.js";
import { symbolAt } from "../syntax/symbols.js";

export function fieldValuesIn(compiler: Compiler, owner: TS.ClassLikeDeclaration): Shadow[] {
  const { ts } = compiler;
  const shadows: Shadow[] = [];
  for (const element of owner.members) {
    if (ts.isPropertyDeclaration(element) && element.initializer && mayBeUnseenFunction(compiler, element.initializer))
      shadows.push(valueShadowOf(compiler, memberAt(compiler, element), element.name, element.initializer));
  }
  walkOwnCode(ts, owner, (node, isOnClass) => {
    const shadow = ts.isBinaryExpression(node) && assignedAt(compiler, owner, isOnClass, node);
    if (shadow) shadows.push(shadow);
  });
  return shadows;
}

/** The fields whose value, if it is a function, comes from a parameter or from other code than the class's own. */
export function openFieldsIn(compiler: Compiler, owner: TS.ClassLikeDeclaration): Shadow[] {
  const { ts } = compiler;
  const type = declarationAt(compiler, owner);
  const given = lazy(() => membersGivenFunctions(compiler, owner));
  const isOpen = (member: Member): boolean =>
    !member.isFunction &&
    !member.modifiers.includes("abstract") &&
    !/^[#[]/.test(member.name) &&
    // `declare save: () => void` only gives a new type to what a base class has.
    !(member.isTypeOnly && overriddenBy(member).some(({ isTypeOnly }) => !isTypeOnly)) &&
    (member.isParameter === true || !given().has(member));
  const fields = owner.members.flatMap((element): TS.NamedDeclaration[] => {
    if (ts.isConstructorDeclaration(element)) return element.parameters.filter((each) => isParameterProperty(ts, each));
    return ts.isPropertyDeclaration(element) && !hasModifier(element, ts.SyntaxKind.AccessorKeyword) ? [element] : [];
  });
  return fields.flatMap((field) => {
    const member = memberAt(compiler, field);
    const shape = (): Shape => {
      const constructor = ts.isConstructorDeclaration(field.parent) && constructorShapeOf(compiler, field.parent);
      return { kind: "openField", parameterOf: constructor && !constructor.obstacle ? constructor : undefined };
    };
    return isOpen(member) ? shadowOf(compiler, member, field.name!, field.name!, shape, type) : [];
  });
}

/** Those to which the class assigns a function that is guarded where it is written or stored. */
function membersGivenFunctions(compiler: Compiler, owner: TS.ClassLikeDeclaration): Set<Member | undefined> {
  const { ts } = compiler;
  const type = declarationAt(compiler, owner);
  const stored = [...type.fieldValues!, ...replacedMembersIn(compiler, owner.getSourceFile())];
  const members = new Set<Member | undefined>(stored.map(({ member }) => member));
  walkOwnCode(ts, owner, (node, isOnClass) => {
    if (!ts.isBinaryExpression(node) || !isStore(ts, node) || !isFunction(ts, unwrapped(ts, node.right))) return;
    const place = unwrapped(ts, node.left);
    if (isAccess(ts, place) && isOwnObject(compiler, place.expression))
      members.add(memberAssigned(compiler, type, isOnClass, place));
  });
  return members;
}

/** Visits the code of the class's members. In those that are static, `isOnClass`, its object is the class itself. */
export function walkOwnCode(
  ts: Syntax,
  owner: TS.ClassLikeDeclaration,
  visit: (node: TS.Node, isOnClass: boolean) => void,
): void {
  for (const element of owner.members) {
    const isOnClass = isStatic(ts, element) || element.kind === ts.SyntaxKind.ClassStaticBlockDeclaration;
    walk(element, (node) => {
      visit(node, isOnClass);
      return !isClass(ts, node);
    });
  }
}

/** `this`, or `self` after `const self = this`. */
export function isOwnObject(compiler: Compiler, expression: TS.Expression): boolean {
  const { ts } = compiler;
  const hasOwnThis = (node: TS.Node): node is TS.Node =>
    isClass(ts, node) || (isFunction(ts, node) && !ts.isArrowFunction(node) && !isClass(ts, node.parent));
  const isThis = (value: TS.Expression): boolean =>
    unwrapped(ts, value).kind === ts.SyntaxKind.ThisKeyword && isClass(ts, findAncestor(value, hasOwnThis) ?? value);
  const name = unwrapped(ts, expression);
  if (!ts.isIdentifier(name)) return isThis(name);
  const symbol = symbolAt(compiler, name);
  const [variable] = symbol ? compiler.declarationsOf(symbol) : [];
  if (!variable || !ts.isVariableDeclaration(variable) || !variable.initializer) return false;
  const classAround = (node: TS.Node): TS.Node | undefined => findAncestor(node, (each) => isClass(ts, each));
  return isThis(variable.initializer) && classAround(variable) === classAround(name);
}

/** `this.save = value` */
function assignedAt(
  compiler: Compiler,
  owner: TS.Node,
  isOnClass: boolean,
  node: TS.BinaryExpression,
): Shadow | undefined {
  const { ts } = compiler;
  const place = placeGivenFunction(compiler, node);
  if (!place || !isOwnObject(compiler, place.expression)) return undefined;
  // `this.save = this.save.bind(this)` runs the same code, with its guard.
  if (boundFunctionOf(ts, unwrapped(ts, node.right))?.getText() === place.getText()) return undefined;
  const type = declarationAt(compiler, owner);
  const member = memberAssigned(compiler, type, isOnClass, place);
  const object = unwrapped(ts, place.expression);
  if (!member || !ts.isIdentifier(object)) return member && valueShadowOf(compiler, member, place, node.right);
  const value = expressionOf(ts, node.right);
  const shape = (): Shape => ({ kind: "heldFunction", value, isForOneObject: true, alias: object.text });
  return shadowOf(compiler, member, place, node.right, shape, type);
}

/** `Users.prototype.save = value` and `Users.create = value`, anywhere in the file. */
export const replacedMembersIn = memoized((compiler: Compiler, file: TS.SourceFile): Shadow[] => {
  const { ts } = compiler;
  return indexOf(compiler, file).accesses.flatMap((access) => {
    const { parent } = wrapped(ts, access);
    if (!ts.isBinaryExpression(parent) || unwrapped(ts, parent.left) !== access) return [];
    const holder = placeGivenFunction(compiler, parent) && classNamedBy(compiler, access.expression);
    const member = holder && memberAssigned(compiler, holder.type, holder.isOnClass, access);
    return member ? valueShadowOf(compiler, member, access, parent.right, holder.type) : [];
  });
});

/** For `Users`, which `isOnClass`, and for `Users.prototype`. */
export function classNamedBy(
  compiler: Compiler,
  expression: TS.Expression,
): { readonly type: TypeDeclaration; readonly isOnClass: boolean } | undefined {
  const { ts } = compiler;
  const file = expression.getSourceFile();
  const mayNameClass = (node: TS.Node): boolean =>
    ts.isIdentifier(node) &&
    (importBindingsOf(compiler, file).has(node.text) ||
      indexOf(compiler, file).classes.some(({ name }) => name?.text === node.text));
  const holder = unwrapped(ts, expression);
  const isOnPrototype = ts.isPropertyAccessExpression(holder) && holder.name.text === "prototype";
  if (!isOnPrototype && !mayNameClass(holder)) return undefined;
  const name = isOnPrototype ? unwrapped(ts, holder.expression) : holder;
  const type = declarationNamedBy(compiler, symbolAt(compiler, name));
  return type?.kind === "class" ? { type, isOnClass: !isOnPrototype } : undefined;
}

/** `=`, and the operators that may store their right side as it is. */
export function isStore(ts: Syntax, { operatorToken }: TS.BinaryExpression): boolean {
  const Kind = ts.SyntaxKind;
  const operators = [
    Kind.EqualsToken,
    Kind.QuestionQuestionEqualsToken,
    Kind.BarBarEqualsToken,
    Kind.AmpersandAmpersandEqualsToken,
  ];
  return operators.includes(operatorToken.kind);
}

function placeGivenFunction(compiler: Compiler, node: TS.BinaryExpression): TS.AccessExpression | undefined {
  const { ts } = compiler;
  const place = unwrapped(ts, node.left);
  const isAssigned = isStore(ts, node) && isAccess(ts, place);
  return isAssigned && mayBeUnseenFunction(compiler, node.right) ? place : undefined;
}

/** Undefined for an accessor, whose own code runs. */
export function memberAssigned(
  compiler: Compiler,
  type: TypeDeclaration,
  isOnClass: boolean,
  place: TS.Node,
): Member | undefined {
  const name = actualNameOf(compiler, place);
  const member = isOnClass
    ? [type, ...baseClassesOf(type)]
        .flatMap(({ staticMembers = [] }) => staticMembers)
        .find((each) => each.name === name)
    : type.member(name);
  return member?.modifiers.some((modifier) => modifier === "get" || modifier === "set") ? undefined : member;
}

export function mayBeUnseenFunction(compiler: Compiler, expression: TS.Expression): boolean {
  const { ts } = compiler;
  const value = unwrapped(ts, expression);
  // A function expression goes by its own name where it initialises nothing.
  if (isFunction(ts, value)) return memberRunBy(compiler, value)?.declaringType.kind !== "class";
  const isData = ts.isObjectLiteralExpression(value) || ts.isArrayLiteralExpression(value) || isClass(ts, value);
  return !isData && !isNothing(ts, value) && literalOf(ts, value) === undefined;
}

/** `replacedIn` is the class, for a value that is given to it from outside. */
export function valueShadowOf(
  compiler: Compiler,
  member: Member,
  at: TS.Node,
  value: TS.Expression,
  replacedIn?: TypeDeclaration,
): Shadow {
  const shape = (): Shape => ({
    kind: "heldFunction",
    value: expressionOf(compiler.ts, value),
    isForOneObject: !replacedIn,
  });
  return shadowOf(compiler, member, at, value, shape, replacedIn);
}

/** `holder` is the class, where the `this` at the value does not show it. */
function shadowOf(
  compiler: Compiler,
  member: Member,
  at: TS.Node,
  value: TS.Node,
  shape: () => Shape,
  holder?: TypeDeclaration,
): Shadow {
  const objectOf = (type: TypeDeclaration): Type | undefined =>
    member.modifiers.includes("static") ? undefined : type.type;
  return new NodeShadow(compiler, value, {
    kind: "method-execution",
    member,
    at,
    thisType: () => (holder ? objectOf(holder) : thisTypeAt(compiler, value)),
    enclosingTypes: () => [...new Set([...(holder ? [holder] : []), ...enclosingTypes(compiler, value)])],
    targetType: (shadow) => shadow.thisType,
    arguments: () => ({ fixed: [], rest: UNKNOWN, required: 0 }),
    resultType: ({ forms }) => forms[0]!.returnType,
    shape,
  });
}
