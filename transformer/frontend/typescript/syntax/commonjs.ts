// `require` and `module.exports`, as they are written.
import type TS from "typescript";
import type { Syntax } from "../compiler.js";
import { isAccess, isAssignment, isFunction, isObjectAssign, walk } from "./nodes.js";

/** `require("./db")` */
export function isRequire(ts: Syntax, node: TS.Node): node is TS.CallExpression {
  if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression) || node.expression.text !== "require")
    return false;
  const [specifier] = node.arguments;
  return specifier !== undefined && (ts.isStringLiteral(specifier) || ts.isNoSubstitutionTemplateLiteral(specifier));
}

/** The modules that a statement loads with `require("...")` as it runs, and not later in a function. */
export function requiredBy(ts: Syntax, statement: TS.Statement): TS.StringLiteral[] {
  const specifiers: TS.StringLiteral[] = [];
  if (isFunction(ts, statement) || !statement.getText().includes("require")) return specifiers;
  walk(statement, (node) => {
    if (isRequire(ts, node)) specifiers.push(node.arguments[0] as TS.StringLiteral);
    return !isFunction(ts, node) && !ts.isPropertyDeclaration(node);
  });
  return specifiers;
}

/** The names that a statement such as `module.exports = { a }` exports. */
export function commonJsExportsIn(ts: Syntax, node: TS.Expression): string[] {
  if (isObjectAssign(ts, node)) {
    const [target, ...sources] = node.arguments;
    return target && isExportsObject(ts, target) ? sources.flatMap((source) => namesExportedBy(ts, source, true)) : [];
  }
  if (!isAssignment(ts, node)) return [];
  const isWhole = isExportsObject(ts, node.left);
  const isExported = isWhole || (isAccess(ts, node.left) && isExportsObject(ts, node.left.expression));
  // The value of `module.exports = exports = { a }` is the innermost.
  let value = node.right;
  while (isAssignment(ts, value)) value = value.right;
  return isExported ? namesExportedBy(ts, value, isWhole) : [];
}

/** `isModule` says that the value stands for the whole module, so that the members of an object are its exports. */
export function namesExportedBy(ts: Syntax, value: TS.Expression, isModule: boolean): string[] {
  if (ts.isIdentifier(value)) return [value.text];
  if (!isModule || !ts.isObjectLiteralExpression(value)) return [];
  return value.properties.flatMap((property) => {
    if (ts.isShorthandPropertyAssignment(property)) return property.name.text;
    return ts.isPropertyAssignment(property) ? namesExportedBy(ts, property.initializer, false) : [];
  });
}

export function isModuleExports(ts: Syntax, node: TS.Node): boolean {
  if (!ts.isPropertyAccessExpression(node) || node.name.text !== "exports") return false;
  return ts.isIdentifier(node.expression) && node.expression.text === "module";
}

export function isExportsObject(ts: Syntax, node: TS.Node): boolean {
  return isModuleExports(ts, node) || (ts.isIdentifier(node) && node.text === "exports");
}
