// The declarations that a name refers to.
import type TS from "typescript";
import type { Declaration } from "../../../model/model.js";
import type { Compiler } from "../compiler.js";
import { declarationAt } from "../declarations/declarations.js";
import { memberAt } from "../declarations/members.js";
import { declarationsInOrder, possibleKeysOf, targetsOf, type Route } from "../declarations/receivers.js";
import { propertyTakenBy, sourceOf, type PatternProperty } from "../syntax/destructuring.js";
import { indexOf, type Pattern } from "../syntax/file-index.js";
import { isAccess, isClass, textOfName, unwrapped } from "../syntax/nodes.js";
import { isKey } from "./named-places.js";

export interface Targets {
  readonly nodes: readonly TS.Node[];
  /** For a member: the object in which it is looked up. */
  readonly route?: () => Route | undefined;
}

export function targetsAt(compiler: Compiler, node: TS.Node): Targets {
  const { ts, checker } = compiler;
  if (isKey(ts, node)) return targetsOfKey(compiler, node);
  const direct = targetsOf(compiler, node as TS.Expression);
  if (!isAccess(ts, node)) return { nodes: direct };
  const receiver = (): TS.Type => checker.getNonNullableType(checker.getTypeAtLocation(node.expression));
  const keys = direct.length === 0 && ts.isElementAccessExpression(node) ? possibleKeysOf(compiler, node) : [];
  const nodes = [...direct, ...keys.flatMap((key) => propertyOf(compiler, checker.getApparentType(receiver()), key))];
  return { nodes, route: () => ({ receiver: receiver(), targets: nodes, written: node.expression }) };
}

/** A key names a member of the type that is taken apart, or that is expected. `{ save }` names a variable too. */
function targetsOfKey(compiler: Compiler, key: TS.Node): Targets {
  const { ts, checker } = compiler;
  const { parent: property } = key;
  const { parent: braces } = property;
  const isTaken =
    ts.isBindingElement(property) || indexOf(compiler, key.getSourceFile()).patterns.includes(braces as Pattern);
  const receiver = isTaken ? sourceOf(compiler, braces) : checker.getContextualType(braces as TS.Expression);
  const members = isTaken
    ? declarationsInOrder(compiler, propertyTakenBy(compiler, property as PatternProperty))
    : alternativesOf(compiler, receiver).flatMap((type) => propertyOf(compiler, type, textOfName(ts, key)));
  const variable = ts.isShorthandPropertyAssignment(property)
    ? checker.getShorthandAssignmentValueSymbol(property)
    : undefined;
  // What is expected may have been inferred from the literal itself.
  const targets = members.filter((member) => member !== property);
  const values = declarationsInOrder(compiler, variable);
  return {
    nodes: [...values, ...targets],
    route: () =>
      receiver && values.length === 0 ? { receiver: checker.getNonNullableType(receiver), targets } : undefined,
  };
}

function alternativesOf(compiler: Compiler, type: TS.Type | undefined): readonly TS.Type[] {
  if (!type) return [];
  return type.flags & compiler.ts.TypeFlags.Union ? compiler.membersOf(type) : [type];
}

function propertyOf(compiler: Compiler, type: TS.Type, name: string): readonly TS.Node[] {
  return declarationsInOrder(compiler, compiler.checker.getPropertyOfType(type, name));
}

/** Type parameters and index signatures are left out. `const api = { ... }` declares a variable and a type. */
export function declarationsOfTarget(compiler: Compiler, node: TS.Node): Declaration[] {
  const { ts } = compiler;
  const { TypeParameter, IndexSignature, MappedType, TypeLiteral, JsxAttribute } = ts.SyntaxKind;
  if ([TypeParameter, IndexSignature, MappedType, TypeLiteral, JsxAttribute].includes(node.kind)) return [];
  const isType = ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node);
  const isModule = ts.isModuleDeclaration(node) || ts.isSourceFile(node);
  if (isType || isModule || isClass(ts, node)) return [declarationAt(compiler, node)];
  const value = ts.isVariableDeclaration(node) && node.initializer && unwrapped(ts, node.initializer);
  const holdsType = value && (ts.isObjectLiteralExpression(value) || ts.isClassExpression(value));
  return [memberAt(compiler, node), ...(holdsType ? [declarationAt(compiler, value)] : [])];
}
