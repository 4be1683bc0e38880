// The places where an exported variable, or a public field or property, gets a value that is not written as a function.
// None is a join point. Each is described as an execution, so that a pointcut can be tried on it.
import type TS from "typescript";
import { overlay, withLazy } from "../../../lazy.js";
import type { Member, Shadow } from "../../../model/model.js";
import { functionsIn } from "../callbacks/passed-functions.js";
import type { Compiler, Syntax } from "../compiler.js";
import { memberAt } from "../declarations/members.js";
import { targetsOf } from "../declarations/receivers.js";
import { unitOf } from "../syntax/compiled-files.js";
import { isFunction, unwrapped, walk } from "../syntax/nodes.js";
import { isStore, mayBeUnseenFunction, valueShadowOf } from "./field-values.js";

/** The member of each has the functions of that value as its `heldFunctions`. */
export function publicValuesIn(compiler: Compiler, file: TS.SourceFile, wanted: (name: string) => boolean): Shadow[] {
  const { ts } = compiler;
  const shadows: Shadow[] = [];
  walk(file, (node) => {
    const [place, value] = placeAndValueAt(ts, node) ?? [];
    if (!place || !value || !wanted(ts.isIdentifier(place) ? place.text : place.name.text)) return;
    if (isFunction(ts, unwrapped(ts, value)) || !mayBeUnseenFunction(compiler, value)) return;
    const [declaration] = ts.isBinaryExpression(node) ? targetsOf(compiler, place) : [node];
    if (!declaration || !unitOf(compiler, declaration.getSourceFile())) return;
    const member = memberAt(compiler, declaration);
    if (member.isFunction || !member.modifiers.includes("public")) return;
    const holding = withLazy<Member, "heldFunctions">(overlay(member, {}), {
      heldFunctions: () => functionsIn(compiler, value),
    });
    shadows.push(valueShadowOf(compiler, holding, place, value));
  });
  return shadows;
}

/** For a declaration with a value, a name in a pattern, and an assignment. */
function placeAndValueAt(
  ts: Syntax,
  node: TS.Node,
): [TS.Identifier | TS.PropertyAccessExpression, TS.Expression | undefined] | undefined {
  if (ts.isBinaryExpression(node)) {
    const place = isStore(ts, node) ? unwrapped(ts, node.left) : undefined;
    return place && (ts.isIdentifier(place) || ts.isPropertyAccessExpression(place)) ? [place, node.right] : undefined;
  }
  if (ts.isBindingElement(node)) return node.name && ts.isIdentifier(node.name) ? [node.name, node.name] : undefined;
  const isDeclaration =
    ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node);
  return isDeclaration && ts.isIdentifier(node.name) ? [node.name, node.initializer] : undefined;
}
