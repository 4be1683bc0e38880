// The declarations that a name refers to.
import type TS from "typescript";
import type { Declaration } from "../../../model/model.js";
import { resolvedDeclarationOf } from "../annotations/overloads.js";
import type { Compiler, Syntax } from "../compiler.js";
import { declarationAt } from "../declarations/declarations.js";
import { declarationsListedBy } from "../declarations/listed-functions.js";
import { memberAt, overloadsOf } from "../declarations/members.js";
import { declarationsInOrder, possibleKeysOf, targetsOf, type Route } from "../declarations/receivers.js";
import { siteOf } from "../shapes/chains.js";
import { keyTakenBy, propertyTakenBy, sourceOf, type PatternProperty } from "../syntax/destructuring.js";
import { indexOf, type Pattern } from "../syntax/file-index.js";
import { isAccess, isClass, nameNodeOf, parametersOf, textOfName, unwrapped, wrapped } from "../syntax/nodes.js";
import { isExportsObject, isModuleExports, isRequire } from "../syntax/commonjs.js";
import { isKey } from "./named-places.js";

export interface Targets {
  readonly nodes: readonly TS.Node[];
  /** For a member: the object in which it is looked up. */
  readonly route?: () => Route | undefined;
}

export function targetsAt(compiler: Compiler, node: TS.Node): Targets {
  const { ts, checker } = compiler;
  if (isKey(ts, node)) return targetsOfKey(compiler, node);
  if (declaresExport(ts, node)) return { nodes: [] };
  if (node.kind === ts.SyntaxKind.SuperKeyword) {
    const constructor = resolvedDeclarationOf(compiler, node.parent as TS.CallExpression);
    return { nodes: constructor ? overloadsOf(compiler, constructor) : [] };
  }
  const named = targetsOf(compiler, node as TS.Expression).flatMap((target) => behindCommonJs(compiler, target));
  const direct = [...named, ...constructorsRunAt(compiler, node, named)];
  if (!isAccess(ts, node)) return { nodes: direct };
  const receiver = (): TS.Type => checker.getNonNullableType(checker.getTypeAtLocation(node.expression));
  const keys = direct.length === 0 && ts.isElementAccessExpression(node) ? possibleKeysOf(compiler, node) : [];
  const { reads, writes } = siteOf(ts, node);
  const isRun = (target: TS.Node): boolean =>
    ts.isGetAccessorDeclaration(target) ? reads : writes || !ts.isSetAccessorDeclaration(target);
  const nodes = [
    ...(direct.some(isRun) ? direct.filter(isRun) : direct),
    ...keys.flatMap((key) => propertyOf(compiler, checker.getApparentType(receiver()), key)),
  ];
  return { nodes, route: () => ({ receiver: receiver(), targets: nodes, written: node.expression }) };
}

/** The left side of `module.exports = f` or `exports.f = f`, which some compilers take for another name of `f`. */
function declaresExport(ts: Syntax, node: TS.Node): boolean {
  const place = isModuleExports(ts, node.parent) ? node.parent : node;
  if (!isAccess(ts, place) || !(isModuleExports(ts, place) || isExportsObject(ts, place.expression))) return false;
  return siteOf(ts, place).writes;
}

/**
 * In JavaScript, `module.exports = { save }` and `const save = require("./db").save` only pass a function on. TypeScript 7
 * stops at the property or the variable, where the others go on to the function.
 */
function behindCommonJs(compiler: Compiler, target: TS.Node): readonly TS.Node[] {
  const { ts } = compiler;
  const value =
    ts.isVariableDeclaration(target) && target.flags & ts.NodeFlags.JavaScriptFile ? target.initializer : undefined;
  if (value && ts.isPropertyAccessExpression(value) && isRequire(ts, value.expression))
    return targetsOf(compiler, value).flatMap((each) => behindCommonJs(compiler, each));
  if (!ts.isShorthandPropertyAssignment(target)) return [target];
  const { parent: assignment } = target.parent;
  const isExport = ts.isBinaryExpression(assignment) && isModuleExports(ts, assignment.left);
  const listed = isExport ? declarationsListedBy(compiler, target) : [];
  return listed.length > 0 ? listed : [target];
}

/** `new Pool()` names the class's own constructor too. */
function constructorsRunAt(compiler: Compiler, node: TS.Node, targets: readonly TS.Node[]): TS.Node[] {
  const { ts } = compiler;
  const callee = wrapped(ts, node);
  if (!ts.isNewExpression(callee.parent) || callee.parent.expression !== callee) return [];
  return targets.flatMap((target) => (isClass(ts, target) ? target.members.filter(ts.isConstructorDeclaration) : []));
}

/** For the keys among them that stand in object literals. */
export function prefetchKeys(compiler: Compiler, keys: readonly TS.Node[]): void {
  const { ts, checker } = compiler;
  if (!compiler.prefetchProperties) return;
  const properties = keys.map(({ parent }) => parent).filter(({ parent }) => ts.isObjectLiteralExpression(parent));
  compiler.prefetchExpectedTypes?.(properties.map(({ parent }) => parent));
  const asked = properties.flatMap((property) => {
    const name = keyTakenBy(compiler, property as PatternProperty);
    const expected = checker.getContextualType(property.parent as TS.Expression);
    return alternativesOf(compiler, expected).map((type) => ({ type, name }));
  });
  compiler.prefetchProperties(asked);
}

/** A key names a member of the type that is taken apart, or that is expected. `{ save }` names a variable too. */
function targetsOfKey(compiler: Compiler, key: TS.Node): Targets {
  const { ts, checker } = compiler;
  const { parent: property } = key;
  const { parent: braces } = property;
  const isTaken =
    ts.isBindingElement(property) || indexOf(compiler, key.getSourceFile()).patterns.includes(braces as Pattern);
  const receiver = isTaken ? sourceOf(compiler, braces) : checker.getContextualType(braces as TS.Expression);
  const name = keyTakenBy(compiler, property as PatternProperty);
  const members = isTaken
    ? declarationsInOrder(compiler, propertyTakenBy(compiler, property as PatternProperty)).flatMap((target) =>
        behindCommonJs(compiler, target),
      )
    : membersOf(compiler, receiver, name);
  const variable = ts.isShorthandPropertyAssignment(property)
    ? checker.getShorthandAssignmentValueSymbol(property)
    : undefined;
  // What is expected may have been inferred from the literal itself.
  const isInferred = members.includes(property);
  const targets = isInferred
    ? membersOf(compiler, constraintAt(compiler, braces), name).filter((member) => member !== property)
    : members;
  const values = declarationsInOrder(compiler, variable);
  return {
    nodes: [...values, ...targets],
    route: () =>
      receiver && values.length === 0 ? { receiver: checker.getNonNullableType(receiver), targets } : undefined,
  };
}

/** For `{ a }` as the argument of `<T extends Options>(options: T)`, that is `Options`. */
function constraintAt(compiler: Compiler, literal: TS.Node): TS.Type | undefined {
  const { ts, checker } = compiler;
  const { parent } = literal;
  if (ts.isPropertyAssignment(parent)) {
    const [member] = membersOf(compiler, constraintAt(compiler, parent.parent), textOfName(ts, parent.name));
    return member && checker.getTypeAtLocation(nameNodeOf(member) ?? member);
  }
  if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) return undefined;
  const signature = checker.getResolvedSignature(parent);
  const declaration = signature && (compiler.declarationOfSignature(signature) as TS.SignatureDeclaration | undefined);
  const written =
    declaration && parametersOf(ts, declaration)[parent.arguments?.indexOf(literal as TS.Expression) ?? -1]?.type;
  return written && checker.getBaseConstraintOfType(checker.getTypeFromTypeNode(written));
}

/** Of each alternative of a union. */
function membersOf(compiler: Compiler, type: TS.Type | undefined, name: string): readonly TS.Node[] {
  return alternativesOf(compiler, type).flatMap((each) => propertyOf(compiler, each, name));
}

function alternativesOf(compiler: Compiler, type: TS.Type | undefined): readonly TS.Type[] {
  return !type ? [] : type.flags & compiler.ts.TypeFlags.Union ? compiler.membersOf(type) : [type];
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
