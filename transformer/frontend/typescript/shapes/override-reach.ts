// How far an override's call may go on its way to the base class, beyond the places in `super-uses.ts`.
import type TS from "typescript";
import type { Span } from "../../../model/shapes.js";
import type { Syntax } from "../compiler.js";
import { decoratorsOn } from "../syntax/decorators.js";
import {
  boundFunctionOf,
  findAncestor,
  functionMarkedBy,
  isAccess,
  isCalledThrough,
  isClass,
  nameNodeOf,
  spanOf,
  textOfName,
  unwrapped,
  wrapped,
  type FunctionNode,
} from "../syntax/nodes.js";
import { keyOf, namesBaseMember, walkOwnCode } from "./super-uses.js";

/** The functions that the code makes and that have its `this`. A queue may run one in the flow of another call, or in none. */
export function closuresIn(ts: Syntax, code: FunctionNode): Span[] {
  const isThis = (node: TS.Node): boolean => node.kind === ts.SyntaxKind.ThisKeyword;
  const closures: Span[] = [];
  walkOwnCode(ts, code, (node) => {
    const { parent } = wrapped(ts, node);
    const isHandedOn =
      ts.isVariableDeclaration(parent) || (ts.isCallExpression(parent) && parent.expression !== wrapped(ts, node));
    if (node.pos < code.body!.pos || !isHandedOn || functionMarkedBy(ts, node.parent)) return;
    let hasThis = false;
    if (ts.isArrowFunction(node) || boundFunctionOf(ts, node))
      walkOwnCode(ts, node, (inner) => void (hasThis ||= isThis(inner)));
    if (hasThis) closures.push(spanOf(node));
  });
  return closures;
}

/**
 * The names of the methods through which the override gets to that member of its base class. Undefined unless those, and its
 * own code, are all the ways that it has.
 */
export function onlyHelpersOf(ts: Syntax, code: FunctionNode, name: string): string[] | undefined {
  const owner = findAncestor(code, (node): node is TS.ClassLikeDeclaration => isClass(ts, node));
  if (!owner || letsThisOut(ts, owner, code, name)) return undefined;
  const others = owner.members.filter((member) => nameOf(ts, member) !== name);
  const naming = (test: (access: TS.AccessExpression) => boolean): TS.Node[] =>
    others.filter((member) => accessesIn(ts, member).some(test));
  // A set visits what is added during the loop.
  const helpers = new Set(naming((access) => namesBaseMember(ts, access, name)));
  for (const helper of helpers) {
    const isDecorated = decoratorsOn(ts, helper).length + decoratorsOn(ts, owner).length > 0;
    if (!ts.isMethodDeclaration(helper) || !ts.isMethodDeclaration(code) || isDecorated) return undefined;
    const namesHelper = (access: TS.AccessExpression): boolean => keyOf(ts, access) === nameOf(ts, helper);
    const uses = owner.members.flatMap((member) => accessesIn(ts, member)).filter(namesHelper);
    if (!uses.every((access) => isCallOnThis(ts, access))) return undefined;
    for (const caller of naming(namesHelper)) helpers.add(caller);
  }
  return [...helpers].map((helper) => nameOf(ts, helper)!);
}

function nameOf(ts: Syntax, member: TS.Node): string | undefined {
  const name = nameNodeOf(member);
  return name && textOfName(ts, name);
}

function accessesIn(ts: Syntax, member: TS.Node): TS.AccessExpression[] {
  const accesses: TS.AccessExpression[] = [];
  walkOwnCode(ts, member, (node) => void (isAccess(ts, node) && accesses.push(node)));
  return accesses;
}

function isCallOnThis(ts: Syntax, access: TS.AccessExpression): boolean {
  const { parent } = access;
  return (
    access.expression.kind === ts.SyntaxKind.ThisKeyword && ts.isCallExpression(parent) && parent.expression === access
  );
}

/** Whether the code, or a member of its class that it uses, hands `this` to other code or uses what the class inherits. */
function letsThisOut(ts: Syntax, owner: TS.ClassLikeDeclaration, code: FunctionNode, name: string): boolean {
  const { SuperKeyword, ThisKeyword } = ts.SyntaxKind;
  // A set visits what is added during the loop.
  const bodies = new Set<TS.Node>([code]);
  const isOut = (node: TS.Node): boolean => {
    if (node.kind !== ThisKeyword && node.kind !== SuperKeyword) return false;
    const { parent } = wrapped(ts, node);
    if (!isAccess(ts, parent)) return node.kind === ThisKeyword && !isReceiverOfBaseMember(ts, parent, name);
    const key = keyOf(ts, parent);
    const own = node.kind === ThisKeyword ? membersNamed(ts, owner, key) : [];
    for (const member of own) bodies.add(member);
    return own.length === 0 && key !== name;
  };
  let found = false;
  for (const body of bodies) walkOwnCode(ts, body, (node) => void (found ||= isOut(node)));
  return found;
}

/** For a field, also the constructor, which may give it its value. */
function membersNamed(ts: Syntax, owner: TS.ClassLikeDeclaration, name: string): TS.Node[] {
  const constructors = owner.members.filter(ts.isConstructorDeclaration);
  const own = owner.members.filter((member) => nameOf(ts, member) === name);
  const isParameter = constructors.some(({ parameters }) => parameters.some((each) => nameOf(ts, each) === name));
  return isParameter || own.some(ts.isPropertyDeclaration) ? [...own, ...constructors] : own;
}

/** For the call in `Pay.prototype.charge.call(this)`. */
function isReceiverOfBaseMember(ts: Syntax, call: TS.Node, name: string): boolean {
  const callee = ts.isCallExpression(call) ? call.expression : undefined;
  const method = callee && isCalledThrough(ts, callee) ? unwrapped(ts, callee.expression) : undefined;
  return method !== undefined && isAccess(ts, method) && namesBaseMember(ts, method, name);
}
