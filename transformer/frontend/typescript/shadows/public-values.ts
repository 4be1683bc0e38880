// The places where an exported variable, or a public field or property, gets a function that does not go by that name.
// None is a join point. Each is described as an execution, so that a pointcut can be tried on it.
import type TS from "typescript";
import { overlay, withLazy } from "../../../lazy.js";
import type { Member, Shadow } from "../../../model/model.js";
import { functionsIn } from "../callbacks/passed-functions.js";
import { isCallOrNew } from "../callbacks/wrappers.js";
import type { Compiler, Syntax } from "../compiler.js";
import { memberRunBy } from "../declarations/function-names.js";
import { memberAt, nameOfMember } from "../declarations/members.js";
import { targetsOf } from "../declarations/receivers.js";
import { unitOf } from "../syntax/compiled-files.js";
import { isExported, isExportsObject, isModuleExports } from "../syntax/imports.js";
import { isFunction, unwrapped, walk, wrapped } from "../syntax/nodes.js";
import { isStore, mayBeUnseenFunction, valueShadowOf } from "./field-values.js";

/** The member of each has the functions of that value as its `heldFunctions`. */
export function publicValuesIn(compiler: Compiler, file: TS.SourceFile, wanted: (name: string) => boolean): Shadow[] {
  const { ts } = compiler;
  const shadows: Shadow[] = [];
  walk(file, (node) => {
    const [place, value] = placeAndValueAt(ts, node) ?? [];
    if (!place || !value || !wanted(ts.isIdentifier(place) ? place.text : nameOfMember(ts, place))) return;
    if (!hidesFunction(compiler, value)) return;
    const member = ts.isBinaryExpression(node) ? memberAssigned(compiler, place, value) : memberAt(compiler, node);
    if (!member?.modifiers.includes("public")) return;
    const holding = withLazy<Member, "heldFunctions">(overlay(member, {}), {
      heldFunctions: () => functionsIn(compiler, value).filter((held) => !isInjected(compiler, node, held)),
    });
    shadows.push(valueShadowOf(compiler, holding, place, value));
  });
  return shadows;
}

/** Whether the value may be a function whose execution does not go by the name that the value is given. */
function hidesFunction(compiler: Compiler, value: TS.Expression): boolean {
  const inner = unwrapped(compiler.ts, value);
  return isFunction(compiler.ts, inner) ? !memberRunBy(compiler, inner) : mayBeUnseenFunction(compiler, value);
}

function memberAssigned(compiler: Compiler, place: TS.Node, value: TS.Expression): Member | undefined {
  const { ts } = compiler;
  const [target] = targetsOf(compiler, place as TS.Expression);
  if (ts.isPropertyAccessExpression(place) && addsExport(compiler, place, target)) return memberAt(compiler, place);
  if (!target || !unitOf(compiler, target.getSourceFile()) || isFunction(ts, unwrapped(ts, value))) return undefined;
  const member = memberAt(compiler, target);
  return member.isFunction ? undefined : member;
}

/** `exports.remove = erase`, or `jobs.reset = ...` where the type of the exported `jobs` declares no such member. */
function addsExport(compiler: Compiler, place: TS.PropertyAccessExpression, target: TS.Node | undefined): boolean {
  const { ts } = compiler;
  if (isModuleExports(ts, place) || isExportsObject(ts, place.expression)) return true;
  if (target && target.kind !== ts.SyntaxKind.IndexSignature) return false;
  const [owner] = ts.isIdentifier(place.expression) ? targetsOf(compiler, place.expression) : [];
  if (!owner || !ts.isVariableDeclaration(owner) || !unitOf(compiler, owner.getSourceFile())) return false;
  return isExported(compiler, owner) || (!!owner.initializer && isExportsObject(ts, owner.initializer));
}

/** `makeService({ sendMail })` only uses a function of another file, unless its result offers that again. */
function isInjected(compiler: Compiler, property: TS.Node, held: Member): boolean {
  const { ts, checker } = compiler;
  const call = ts.isObjectLiteralExpression(property.parent) ? wrapped(ts, property.parent).parent : undefined;
  if (!call || !isCallOrNew(ts, call) || held.origin.unit === unitOf(compiler, call.getSourceFile())) return false;
  const isCopy = call.expression.getText() === "Object.assign";
  return !isCopy && !checker.getPropertyOfType(checker.getTypeAtLocation(call), nameOfMember(ts, property));
}

/** For a declaration with a value, a name in a pattern or an object, an assignment, and `export default`. */
function placeAndValueAt(ts: Syntax, node: TS.Node): [TS.Node, TS.Expression | undefined] | undefined {
  if (ts.isExportAssignment(node)) return [node, node.expression];
  if (ts.isShorthandPropertyAssignment(node)) return [node.name, node.name];
  if (ts.isBinaryExpression(node)) {
    const place = isStore(ts, node) ? unwrapped(ts, node.left) : undefined;
    return place && (ts.isIdentifier(place) || ts.isPropertyAccessExpression(place)) ? [place, node.right] : undefined;
  }
  if (ts.isBindingElement(node)) return node.name && ts.isIdentifier(node.name) ? [node.name, node.name] : undefined;
  const isDeclaration =
    ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node);
  return isDeclaration && ts.isIdentifier(node.name) ? [node.name, node.initializer] : undefined;
}
