// Members that an assignment declares: `parse.strict = true`, and in JavaScript `this.total = 0` and `exports.f = g`.
import type TS from "typescript";
import type { Compiler, Syntax } from "../compiler.js";
import { isModuleExports } from "../syntax/commonjs.js";
import { findAncestor, isAccess, isClass, isFunction, isStatic, unwrapped } from "../syntax/nodes.js";
import { targetsOf } from "./receivers.js";

/** Some compilers give the whole assignment as the declaration, and others its left side. */
export function asDeclaration(ts: Syntax, node: TS.Node): TS.Node {
  return ts.isBinaryExpression(node) && isAccess(ts, node.left) ? node.left : node;
}

/** For `module.exports = ...`, TypeScript 7 gives the file as the declaration, where the others give that assignment. */
export function isOwnExports(ts: Syntax, place: TS.Node, declaration: TS.Node): boolean {
  return ts.isSourceFile(declaration) && isModuleExports(ts, place);
}

export function isPrototype(ts: Syntax, node: TS.Node): node is TS.PropertyAccessExpression {
  return ts.isPropertyAccessExpression(node) && node.name.text === "prototype";
}

/** The class, function or object that gets the member. Undefined for a module's exports. */
export function ownerOfAssigned(compiler: Compiler, { expression }: TS.AccessExpression): TS.Node | undefined {
  const { ts } = compiler;
  if (expression.kind === ts.SyntaxKind.ThisKeyword) {
    const binder = binderOfThis(ts, expression);
    return binder && isClass(ts, binder.parent) ? binder.parent : binder;
  }
  const name = isPrototype(ts, expression) ? expression.expression : expression;
  if (!ts.isIdentifier(name) || name.text === "exports" || name.text === "module") return undefined;
  const owner = targetsOf(compiler, name).find((target) => !ts.isIdentifier(target));
  const value = owner && ts.isVariableDeclaration(owner) && owner.initializer && unwrapped(ts, owner.initializer);
  return value && (isClass(ts, value) || ts.isObjectLiteralExpression(value)) ? value : owner;
}

/** It is put on a class itself, and not on its instances. */
export function isAssignedToClass(compiler: Compiler, node: TS.Node): boolean {
  const { ts } = compiler;
  if (!isAccess(ts, node) || isPrototype(ts, node.expression)) return false;
  const owner = ownerOfAssigned(compiler, node);
  if (!owner || !isClass(ts, owner)) return false;
  return ts.isIdentifier(node.expression) || isStatic(ts, binderOfThis(ts, node)!);
}

function binderOfThis(ts: Syntax, node: TS.Node): TS.Node | undefined {
  return findAncestor(
    node,
    (ancestor): ancestor is TS.Node =>
      (isFunction(ts, ancestor) && !ts.isArrowFunction(ancestor)) ||
      (!!ancestor.parent && isClass(ts, ancestor.parent)),
  );
}
