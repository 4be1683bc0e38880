// The places where a class gives one of its fields a function that is not written there: `save = this.store.bind(this)`.
//
// No pointcut finds these. A guard is woven at them, or such a field would be a way round it.
import type TS from "typescript";
import type { Member, Shadow } from "../../model/model.js";
import { UNKNOWN } from "../../model/plain-types.js";
import type { Compiler } from "./compiler.js";
import { declarationAt } from "./declarations.js";
import { thisTypeAt } from "./enclosure.js";
import { memberRunBy } from "./function-names.js";
import { actualNameOf, memberAt } from "./members.js";
import {
  expressionOf,
  isAccess,
  isClass,
  isFunction,
  isNothing,
  isStatic,
  literalOf,
  unwrapped,
  walk,
} from "./nodes.js";
import { NodeShadow } from "./shadow.js";
import { boundFunctionOf } from "./wrappers.js";

export function fieldValuesIn(compiler: Compiler, owner: TS.ClassLikeDeclaration): Shadow[] {
  const { ts } = compiler;
  const shadows: Shadow[] = [];
  for (const element of owner.members) {
    if (ts.isPropertyDeclaration(element) && element.initializer && mayBeUnseenFunction(compiler, element.initializer))
      shadows.push(shadowOf(compiler, memberAt(compiler, element), element.name, element.initializer));
    walk(element, (node) => {
      const shadow = ts.isBinaryExpression(node) && assignedAt(compiler, owner, isStatic(ts, element), node);
      if (shadow) shadows.push(shadow);
      // These have a `this` of their own.
      return !isClass(ts, node) && (!isFunction(ts, node) || ts.isArrowFunction(node));
    });
  }
  return shadows;
}

/** `this.save = value` */
function assignedAt(
  compiler: Compiler,
  owner: TS.Node,
  isOnClass: boolean,
  node: TS.BinaryExpression,
): Shadow | undefined {
  const { ts } = compiler;
  const Kind = ts.SyntaxKind;
  const operators = [
    Kind.EqualsToken,
    Kind.QuestionQuestionEqualsToken,
    Kind.BarBarEqualsToken,
    Kind.AmpersandAmpersandEqualsToken,
  ];
  const place = unwrapped(ts, node.left);
  if (!operators.includes(node.operatorToken.kind) || !isAccess(ts, place)) return undefined;
  if (unwrapped(ts, place.expression).kind !== Kind.ThisKeyword || !mayBeUnseenFunction(compiler, node.right))
    return undefined;
  // `this.save = this.save.bind(this)` runs the same code, with its guard.
  if (boundFunctionOf(ts, unwrapped(ts, node.right))?.getText() === place.getText()) return undefined;
  const type = declarationAt(compiler, owner);
  const name = actualNameOf(compiler, place);
  const member = isOnClass ? type.staticMembers?.find((each) => each.name === name) : type.member(name);
  const isAccessor = member?.modifiers.some((modifier) => modifier === "get" || modifier === "set");
  return member && !isAccessor ? shadowOf(compiler, member, place, node.right) : undefined;
}

function mayBeUnseenFunction(compiler: Compiler, expression: TS.Expression): boolean {
  const { ts } = compiler;
  const value = unwrapped(ts, expression);
  // A function expression goes by its own name where it initialises nothing.
  if (isFunction(ts, value)) return memberRunBy(compiler, value)?.declaringType.kind !== "class";
  const isData = ts.isObjectLiteralExpression(value) || ts.isArrayLiteralExpression(value) || isClass(ts, value);
  return !isData && !isNothing(ts, value) && literalOf(ts, value) === undefined;
}

function shadowOf(compiler: Compiler, member: Member, at: TS.Node, value: TS.Expression): Shadow {
  return new NodeShadow(compiler, value, {
    kind: "method-execution",
    member,
    at,
    thisType: () => thisTypeAt(compiler, value),
    targetType: (shadow) => shadow.thisType,
    arguments: () => ({ fixed: [], rest: UNKNOWN, required: 0 }),
    resultType: ({ forms }) => forms[0]!.returnType,
    shape: () => ({ kind: "heldFunction", value: expressionOf(compiler.ts, value) }),
  });
}
