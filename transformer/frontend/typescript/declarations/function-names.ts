// What gives a function its name.
import type TS from "typescript";
import { lazy, memoized, overlay } from "../../../lazy.js";
import type { Member } from "../../../model/model.js";
import type { Modifier } from "../../../pointcut/syntax.js";
import { asDeclaration, isOwnExports, isPrototype } from "./assigned-members.js";
import { unitOf } from "../syntax/compiled-files.js";
import type { Compiler, Syntax } from "../compiler.js";
import { formOfFunction } from "./forms.js";
import { functionIn, memberAt } from "./members.js";
import {
  findAncestor,
  hasModifier,
  isAccess,
  isChoice,
  isFunction,
  isNothing,
  unwrapped,
  wrapped,
  type FunctionNode,
} from "../syntax/nodes.js";
import { recalledTargetsOf } from "./recalled-targets.js";

/** The declaration that gives a function its name. Undefined for a callback. */
export function namingDeclarationOf(compiler: Compiler, node: FunctionNode): TS.Node | undefined {
  const { ts } = compiler;
  if (!ts.isArrowFunction(node) && !ts.isFunctionExpression(node)) return node;
  const value = valueAround(ts, node);
  // `export default function parse() {}` is `parse`, with or without parentheses.
  if (ts.isExportAssignment(value.parent) && node.name) return node;
  return declarationInitialisedBy(compiler, value) ?? (node.name && node);
}

/** The declaration that an expression initialises. */
export function declarationInitialisedBy(compiler: Compiler, value: TS.Node): TS.Node | undefined {
  const { ts } = compiler;
  const { parent } = value;
  if (ts.isExportAssignment(parent)) return parent;
  if (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name)) return parent;
  if ((ts.isPropertyDeclaration(parent) || ts.isPropertyAssignment(parent)) && parent.initializer === value)
    return parent;
  const place = placeAssigned(ts, value);
  return place && initialisedAt(compiler, place);
}

/** The member whose body a function is. Undefined for a callback. */
export const memberRunBy = memoized((compiler: Compiler, node: FunctionNode): Member | undefined => {
  const { ts } = compiler;
  const declared = namingDeclarationOf(compiler, node);
  const member = declared && memberAt(compiler, declared);
  if (!member || functionIn(ts, declared) === node) return member;
  // The declaration gives only a type, and several functions may be assigned to it. So each gets a member of its own.
  const own: Modifier[] = hasModifier(node, ts.SyntaxKind.AsyncKeyword) ? ["async"] : [];
  const forms = lazy(() => [formOfFunction(compiler, node), ...member.forms]);
  const annotations = lazy(() => [...compiler.readers.usesMarking(compiler, node), ...member.annotations]);
  return overlay(member, {
    declaredAs: member,
    get annotations() {
      return annotations();
    },
    get modifiers() {
      return [...member.modifiers.filter((modifier) => modifier !== "abstract"), ...own];
    },
    get forms() {
      return forms();
    },
  });
});

/** The widest expression that may have the function as its value: `given ?? (() => {})`, `flag ? () => {} : other`. */
export function valueAround(ts: Syntax, node: TS.Node): TS.Node {
  let value = wrapped(ts, node);
  while (isChoice(ts, value.parent)) value = wrapped(ts, value.parent);
  return value;
}

/** `x.f`, for the function in `x.f = () => {}`. */
export function placeAssigned(ts: Syntax, node: TS.Node): TS.Identifier | TS.AccessExpression | undefined {
  const Kind = ts.SyntaxKind;
  const { parent } = valueAround(ts, node);
  const operators = [Kind.EqualsToken, Kind.QuestionQuestionEqualsToken, Kind.BarBarEqualsToken];
  if (!ts.isBinaryExpression(parent) || !operators.includes(parent.operatorToken.kind)) return undefined;
  const place = unwrapped(ts, parent.left);
  return ts.isIdentifier(place) || isAccess(ts, place) ? place : undefined;
}

export function isOwnField(ts: Syntax, place: TS.Node): boolean {
  return isAccess(ts, place) && unwrapped(ts, place.expression).kind === ts.SyntaxKind.ThisKeyword;
}

/** An assignment initialises what the project has declared without a value. Any other only replaces something. */
function initialisedAt(compiler: Compiler, place: TS.Identifier | TS.AccessExpression): TS.Node | undefined {
  const { ts } = compiler;
  const [declaration] = recalledTargetsOf(compiler, place);
  if (declaration && isOwnExports(ts, place, declaration)) return place;
  if (!declaration)
    return ts.isPropertyAccessExpression(place) && isPrototype(ts, place.expression) ? place : undefined;
  if (!unitOf(compiler, declaration.getSourceFile())) return undefined;
  const declared = asDeclaration(ts, declaration);
  const around = findAncestor(place, (ancestor): ancestor is FunctionNode => isFunction(ts, ancestor));
  const isConstructing = around !== undefined && ts.isConstructorDeclaration(around) && isOwnField(ts, place);
  const isFirst = isConstructing && (ts.isPropertyDeclaration(declared) || isAccess(ts, declared));
  return isFirst || declared === place || awaitsValue(ts, declared) ? declared : undefined;
}

function awaitsValue(ts: Syntax, node: TS.Node): boolean {
  const Kind = ts.SyntaxKind;
  if (node.kind === Kind.PropertySignature || node.kind === Kind.MethodSignature) return true;
  if (!ts.isVariableDeclaration(node) && !ts.isPropertyDeclaration(node) && !ts.isPropertyAssignment(node))
    return false;
  return !node.initializer || isNothing(ts, node.initializer);
}
