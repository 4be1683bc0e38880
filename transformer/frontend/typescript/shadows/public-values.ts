// The places where an exported variable, or a public field or property, gets a function that does not go by that name.
// None is a join point. Each is described as an execution, so that a pointcut can be tried on it.
import type TS from "typescript";
import { overlay, withLazy } from "../../../lazy.js";
import type { Member, Shadow } from "../../../model/model.js";
import { functionsIn } from "../callbacks/passed-functions.js";
import { isCallOrNew } from "../callbacks/wrappers.js";
import type { Compiler, Syntax } from "../compiler.js";
import { memberRunBy } from "../declarations/function-names.js";
import { actualNameOf, memberAt } from "../declarations/members.js";
import { holdersOf } from "../declarations/object-flow.js";
import { targetsOf } from "../declarations/receivers.js";
import { unitOf } from "../syntax/compiled-files.js";
import { isExportsObject, isModuleExports } from "../syntax/commonjs.js";
import { isExported } from "../syntax/imports.js";
import { isAccess, isAssignment, isFunction, isObjectAssign, unwrapped, walk, wrapped } from "../syntax/nodes.js";
import { isStore, mayBeUnseenFunction, valueShadowOf } from "./field-values.js";

/** The member of each has the functions of that value as its `heldFunctions`. */
export function publicValuesIn(compiler: Compiler, file: TS.SourceFile, wanted: (name: string) => boolean): Shadow[] {
  const { ts } = compiler;
  const shadows: Shadow[] = [];
  walk(file, (node) => {
    const [place, value] = placeAndValueAt(ts, node) ?? [];
    if (!place || !value) return;
    const name = ts.isIdentifier(place) ? place.text : actualNameOf(compiler, isAccess(ts, place) ? place : node);
    if (!wanted(name) || !hidesFunction(compiler, value)) return;
    const member = ts.isBinaryExpression(node) ? memberAssigned(compiler, place, value) : memberAt(compiler, node);
    if (!member?.modifiers.includes("public")) return;
    const holding = withLazy<Member, "heldFunctions" | "modifiers">(overlay(member, {}), {
      heldFunctions: () => functionsIn(compiler, contentOf(ts, value)),
      modifiers: () =>
        ts.isObjectLiteralExpression(node.parent) && !isExposed(compiler, node.parent, member.name)
          ? member.modifiers.map((modifier) => (modifier === "public" ? "private" : modifier))
          : member.modifiers,
    });
    shadows.push(valueShadowOf(compiler, holding, place, value));
  });
  return shadows;
}

/** The list, for `new Map([...])` and the like. */
function contentOf(ts: Syntax, value: TS.Expression): TS.Expression {
  const inner = unwrapped(ts, value);
  const isCollection =
    isCallOrNew(ts, inner) && /^(?:Map|Set|Object\.(?:freeze|fromEntries))$/.test(inner.expression.getText());
  return (isCollection && inner.arguments?.[0]) || value;
}

/** Whether the value may be a function whose execution does not go by the name that the value is given. */
function hidesFunction(compiler: Compiler, value: TS.Expression): boolean {
  const inner = unwrapped(compiler.ts, value);
  if (isFunction(compiler.ts, inner)) return !memberRunBy(compiler, inner);
  return compiler.ts.isArrayLiteralExpression(inner) || mayBeUnseenFunction(compiler, value);
}

function memberAssigned(compiler: Compiler, place: TS.Node, value: TS.Expression): Member | undefined {
  const { ts } = compiler;
  const [target] = targetsOf(compiler, place as TS.Expression);
  if (isAccess(ts, place) && addsExport(compiler, place, target)) return memberAt(compiler, place);
  if (!target || !unitOf(compiler, target.getSourceFile()) || isFunction(ts, unwrapped(ts, value))) return undefined;
  const member = memberAt(compiler, target);
  return member.isFunction ? undefined : member;
}

/** `exports.remove = erase`, or `jobs.reset = ...` where the type of the exported `jobs` declares no such member. */
function addsExport(compiler: Compiler, place: TS.AccessExpression, target: TS.Node | undefined): boolean {
  const { ts } = compiler;
  if (isModuleExports(ts, place) || isExportsObject(ts, place.expression)) return true;
  if (target && target.kind !== ts.SyntaxKind.IndexSignature) return false;
  const [owner] = ts.isIdentifier(place.expression) ? targetsOf(compiler, place.expression) : [];
  if (!owner || !ts.isVariableDeclaration(owner) || !unitOf(compiler, owner.getSourceFile())) return false;
  return isExported(compiler, owner) || (!!owner.initializer && isExportsObject(ts, owner.initializer));
}

/** Whether other modules can get at a member of this object. They cannot at that of a private table, or of a call's options. */
function isExposed(compiler: Compiler, object: TS.Expression, name: string): boolean {
  const { ts, checker } = compiler;
  return holdersOf(compiler, object).some(({ expression }) => {
    const { parent } = wrapped(ts, expression);
    if (ts.isVariableDeclaration(parent) || ts.isExportAssignment(parent)) return isExported(compiler, parent);
    if (ts.isPropertyDeclaration(parent)) return memberAt(compiler, parent).modifiers.includes("public");
    if (isAssignment(ts, parent))
      return memberAssigned(compiler, parent.left, expression)?.modifiers.includes("public");
    if (!isCallOrNew(ts, parent) || expression !== object) return false;
    if (isObjectAssign(ts, parent) && isExportsObject(ts, parent.arguments[0]!)) return true;
    // `withLogging({ remove })` offers the member again, and `makeService({ sendMail })` only uses it.
    return !!checker.getPropertyOfType(checker.getTypeAtLocation(parent), name) && isExposed(compiler, parent, name);
  });
}

/** For a declaration with a value, a name in a pattern or an object, an assignment, and `export default`. */
function placeAndValueAt(ts: Syntax, node: TS.Node): [TS.Node, TS.Expression | undefined] | undefined {
  if (ts.isExportAssignment(node)) return [node, node.expression];
  if (ts.isShorthandPropertyAssignment(node)) return [node.name, node.name];
  if (ts.isBinaryExpression(node)) {
    const place = isStore(ts, node) ? unwrapped(ts, node.left) : undefined;
    return place && (ts.isIdentifier(place) || isAccess(ts, place)) ? [place, node.right] : undefined;
  }
  if (ts.isBindingElement(node)) return node.name && ts.isIdentifier(node.name) ? [node.name, node.name] : undefined;
  if (ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node)) return [node.name, node.initializer];
  return ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) ? [node.name, node.initializer] : undefined;
}
