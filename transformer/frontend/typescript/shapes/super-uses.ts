// The places where code of a class may go on to the base class's version of a member.
import type TS from "typescript";
import { shared } from "../../../lazy.js";
import type { SuperUse } from "../../../model/shapes.js";
import { siteOf } from "./chains.js";
import type { Syntax } from "../compiler.js";
import {
  boundFunctionOf,
  findAncestor,
  isAccess,
  isAccessor,
  isCalledThrough,
  isClass,
  isErased,
  isFunction,
  nameNodeOf,
  spanOf,
  textOfName,
  unwrapped,
  walk,
  wrapped,
  type FunctionNode,
} from "../syntax/nodes.js";

export function superUsesIn(ts: Syntax, code: FunctionNode, name: string): SuperUse[] {
  const owner = findAncestor(code, (node): node is TS.ClassLikeDeclaration => isClass(ts, node));
  const isOwnAccessor = isAccessor(ts, code) && textOfName(ts, code.name) === name;
  const isSetter = isOwnAccessor && ts.isSetAccessorDeclaration(code);
  const detours = owner && !isOwnAccessor ? detoursIn(ts, owner)(name) : new Set<string>();
  const uses: SuperUse[] = [];
  walkOwnCode(ts, code, (node) => {
    // A parameter's default runs before any marker has been applied.
    if (node.pos < code.body!.pos) return;
    const { parent } = node;
    if (isAccess(ts, node) && namesBaseMember(ts, node, name)) {
      const isSuper = node.expression.kind === ts.SyntaxKind.SuperKeyword;
      if (isSetter && isSuper && isAssignment(ts, parent) && parent.left === node)
        uses.push({ kind: "write", span: spanOf(parent), isSuper, access: spanOf(node), value: spanOf(parent.right) });
      else if (!isSetter && !siteOf(ts, node).writes)
        uses.push({ kind: isOwnAccessor ? "evaluation" : "function", span: spanOf(node), isSuper });
    } else if (ts.isCallExpression(node) && detours.has(referenceOf(ts, functionCalledBy(ts, node)) ?? "")) {
      // Around the whole call, it leaves the callee to any advice on that call.
      const isWhole = canMoveIntoArrow(ts, node);
      const span = spanOf(isWhole ? node : functionCalledBy(ts, node));
      uses.push({ kind: isWhole ? "evaluation" : "function", span, isSuper: false });
    } else if (isAccess(ts, node) && detours.has(referenceOf(ts, node) ?? "") && isBound(ts, node))
      uses.push({ kind: "function", span: spanOf(node), isSuper: false });
  });
  return uses;
}

/** `debounce(super.charge.bind(this))`, or the same with `this.charge`: a wrapper around what the member was before. */
export function wrapsMember(ts: Syntax, call: TS.CallExpression, name: string): boolean {
  const first = boundFunctionOf(ts, call) ?? call.arguments[0];
  const inner = first && unwrapped(ts, first);
  if (!inner) return false;
  if (ts.isCallExpression(inner)) return wrapsMember(ts, inner, name);
  return isAccess(ts, inner) && (namesBaseMember(ts, inner, name) || referenceOf(ts, inner) === `this.${name}`);
}

/** Leaves out the functions and classes inside, which have a `this` of their own. */
export function walkOwnCode(ts: Syntax, root: TS.Node, visit: (node: TS.Node) => void): void {
  walk(root, (node) => {
    visit(node);
    return !isErased(ts, node) && !isClass(ts, node) && (!isFunction(ts, node) || ts.isArrowFunction(node));
  });
}

/** `super.charge`, or the `Payments.prototype.charge` of `Payments.prototype.charge.call(this)`. */
export function namesBaseMember(ts: Syntax, access: TS.AccessExpression, name: string): boolean {
  if (keyOf(ts, access) !== name) return false;
  const holder = unwrapped(ts, access.expression);
  if (holder.kind === ts.SyntaxKind.SuperKeyword) return true;
  if (holder.kind === ts.SyntaxKind.ThisKeyword) return false;
  const user = wrapped(ts, access).parent;
  if (!isCalledThrough(ts, user)) return false;
  const [receiver] = ts.isCallExpression(user.parent) && !isOptional(ts, access) ? user.parent.arguments : [];
  return receiver !== undefined && unwrapped(ts, receiver).kind === ts.SyntaxKind.ThisKeyword;
}

/**
 * For a member's name, what else in the class leads to that member of the base class: the methods that go on to it, as
 * `this.helper`, and the fields and variables in which it is saved.
 */
const detoursIn = shared((ts: Syntax, owner: TS.ClassLikeDeclaration): ((name: string) => ReadonlySet<string>) => {
  const definitions = definitionsIn(ts, owner);
  const known = new Map<string, Set<string>>();
  return (name) => {
    if (known.has(name)) return known.get(name)!;
    const detours = new Set<string>();
    const own = `this.${name}`;
    const leadsOn = ({ accesses, isCode }: Definition): boolean =>
      accesses.some((access) => {
        const reference = referenceOf(ts, access) ?? "";
        // A field's initialiser that reads `this.charge` may still find the base class's there.
        return namesBaseMember(ts, access, name) || detours.has(reference) || (!isCode && reference === own);
      });
    for (let count = -1; count < detours.size;) {
      count = detours.size;
      for (const each of definitions) if (each.reference !== own && leadsOn(each)) detours.add(each.reference);
    }
    known.set(name, detours);
    return detours;
  };
});

interface Definition {
  /** `this.helper`, or the name of a variable. */
  readonly reference: string;
  /** It is written as a function. */
  readonly isCode: boolean;
  readonly accesses: readonly TS.AccessExpression[];
}

function definitionsIn(ts: Syntax, owner: TS.ClassLikeDeclaration): Definition[] {
  const definitions: Definition[] = [];
  const define = (reference: string | undefined, value: TS.Node): void => {
    const accesses = isAccess(ts, value) ? [value] : [];
    walkOwnCode(ts, value, (node) => void (isAccess(ts, node) && accesses.push(node)));
    if (reference) definitions.push({ reference, isCode: isFunction(ts, value), accesses });
  };
  for (const element of owner.members) {
    const reference = nameNodeOf(element) && `this.${textOfName(ts, nameNodeOf(element)!)}`;
    if (ts.isMethodDeclaration(element) && element.body) define(reference, element);
    if (ts.isPropertyDeclaration(element) && element.initializer) define(reference, unwrapped(ts, element.initializer));
    if (!ts.isConstructorDeclaration(element)) continue;
    walkOwnCode(ts, element, (node) => {
      if (isAssignment(ts, node)) define(referenceOf(ts, node.left), unwrapped(ts, node.right));
      if (ts.isVariableDeclaration(node) && node.initializer)
        define(referenceOf(ts, node.name), unwrapped(ts, node.initializer));
    });
  }
  return definitions;
}

function referenceOf(ts: Syntax, node: TS.Node): string | undefined {
  if (ts.isIdentifier(node)) return node.text;
  const isOnThis = isAccess(ts, node) && unwrapped(ts, node.expression).kind === ts.SyntaxKind.ThisKeyword;
  return isOnThis ? `this.${keyOf(ts, node)}` : undefined;
}

/** The `f` of `f()`, `f.call()` and `f.apply()`. */
function functionCalledBy(ts: Syntax, call: TS.CallExpression): TS.Node {
  const callee = unwrapped(ts, call.expression);
  const isIndirect = ts.isPropertyAccessExpression(callee) && ["call", "apply"].includes(callee.name.text);
  return isIndirect ? unwrapped(ts, callee.expression) : callee;
}

function isBound(ts: Syntax, node: TS.Node): boolean {
  const { parent } = wrapped(ts, node);
  return ts.isPropertyAccessExpression(parent) && parent.name.text === "bind";
}

function canMoveIntoArrow(ts: Syntax, call: TS.CallExpression): boolean {
  let suspends = false;
  walk(call, (node) => {
    suspends ||= node.kind === ts.SyntaxKind.AwaitExpression || node.kind === ts.SyntaxKind.YieldExpression;
    return !isFunction(ts, node);
  });
  const continuesChain = isOptional(ts, call) && isOptional(ts, call.parent);
  return !suspends && !continuesChain;
}

function isOptional(ts: Syntax, node: TS.Node): boolean {
  return (node.flags & ts.NodeFlags.OptionalChain) !== 0;
}

function isAssignment(ts: Syntax, node: TS.Node): node is TS.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** A computed key is written as the name of a member is: `[Symbol.iterator]`. */
export function keyOf(ts: Syntax, access: TS.AccessExpression): string {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  const key = access.argumentExpression;
  return ts.isStringLiteral(key) ? key.text : `[${key.getText()}]`;
}
