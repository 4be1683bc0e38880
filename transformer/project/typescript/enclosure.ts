// What surrounds a node: its types, its functions and its `this`.
import type TS from "typescript";
import type { Compiler } from "../compiler.js";
import type { Member, Type, TypeDeclaration } from "../model.js";
import { declarationAt, moduleAround } from "./declarations.js";
import { functionIn, memberAt } from "./members.js";
import { findAncestor, isClass, isFunction, isStatic, nameNodeOf, wrapped, type FunctionNode } from "./nodes.js";
import { thisIsReadyAt } from "./super-calls.js";
import { symbolAt } from "./symbols.js";
import { typeOfNode } from "./types.js";

/** The declaration that gives a function its name. Undefined for an anonymous callback. */
export function holderOf(compiler: Compiler, node: FunctionNode): TS.Node | undefined {
  const { ts } = compiler;
  if (!ts.isArrowFunction(node) && !ts.isFunctionExpression(node)) return node;
  const value = wrapped(ts, node);
  const { parent } = value;
  if (ts.isExportAssignment(parent) && !node.name) return parent;
  if (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name)) return parent;
  if ((ts.isPropertyDeclaration(parent) || ts.isPropertyAssignment(parent)) && parent.initializer === value)
    return parent;
  return fieldInitialisedBy(compiler, parent) ?? (node.name && node);
}

/** `this.handler = () => {}` in a constructor initialises a field. */
function fieldInitialisedBy(compiler: Compiler, node: TS.Node): TS.Node | undefined {
  const { ts } = compiler;
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== ts.SyntaxKind.EqualsToken) return undefined;
  const { left } = node;
  if (!ts.isPropertyAccessExpression(left) || left.expression.kind !== ts.SyntaxKind.ThisKeyword) return undefined;
  const owner = findAncestor(node, (ancestor): ancestor is FunctionNode => isFunction(ts, ancestor));
  const symbol = owner && ts.isConstructorDeclaration(owner) ? symbolAt(compiler, left) : undefined;
  return symbol && compiler.declarationsOf(symbol).find(ts.isPropertyDeclaration);
}

export function enclosingCode(compiler: Compiler, node: TS.Node): Member[] {
  const members: Member[] = [];
  for (let current = node.parent; current; current = current.parent) {
    const holder = isFunction(compiler.ts, current) && holderOf(compiler, current);
    if (holder) members.push(memberAt(compiler, holder));
  }
  return members;
}

export function enclosingTypes(compiler: Compiler, node: TS.Node): TypeDeclaration[] {
  const { ts } = compiler;
  const types: TypeDeclaration[] = [];
  let isInClass = false;
  for (let current = node; current.parent; current = current.parent) {
    const { parent } = current;
    // The values in an object literal are computed by the code around it. Only its functions are its own.
    const isOwnFunction = isFunction(ts, current) || (ts.isPropertyAssignment(current) && functionIn(ts, current));
    if (isClass(ts, parent) || (ts.isObjectLiteralExpression(parent) && isOwnFunction)) {
      isInClass ||= isClass(ts, parent);
      types.push(declarationAt(compiler, parent));
    }
  }
  return isInClass ? types : [...types, moduleAround(compiler, node)];
}

/** The static type of `this` at a node, or undefined where the code has none or must not touch it yet. */
export function thisTypeAt(compiler: Compiler, node: TS.Node): Type | undefined {
  const { ts } = compiler;
  for (let current = node; current.parent; current = current.parent) {
    const { parent } = current;
    const bindsThis =
      (isFunction(ts, parent) && !ts.isArrowFunction(parent)) ||
      ts.isPropertyDeclaration(parent) ||
      ts.isClassStaticBlockDeclaration(parent);
    if (!bindsThis || nameNodeOf(parent) === current) continue;
    if (ts.isConstructorDeclaration(parent) && node.pos < thisIsReadyAt(compiler, parent)) return undefined;
    return thisTypeIn(compiler, parent);
  }
  return undefined;
}

function thisTypeIn(compiler: Compiler, owner: TS.Node): Type | undefined {
  const { ts } = compiler;
  if (isStatic(ts, owner)) return undefined;
  const holder = wrapped(ts, owner).parent;
  const member = ts.isPropertyAssignment(holder) || ts.isPropertyDeclaration(holder) ? holder : owner;
  if (isClass(ts, member.parent) || ts.isObjectLiteralExpression(member.parent)) {
    return isStatic(ts, member) ? undefined : declarationAt(compiler, member.parent).type;
  }
  const [first] = (owner as FunctionNode).parameters;
  const declared = first && ts.isIdentifier(first.name) && first.name.text === "this" ? first.type : undefined;
  return declared && declared.kind !== ts.SyntaxKind.VoidKeyword ? typeOfNode(compiler, declared) : undefined;
}
