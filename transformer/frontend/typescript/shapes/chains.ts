// Takes calls and property accesses apart, for rewrites that must keep receivers and short circuits.
import type TS from "typescript";
import type { AccessUse, Chain, Expression, Link, Store } from "../../../model/shapes.js";
import type { Syntax } from "../compiler.js";
import { expressionOf, isAccess, spanOf, unwrapped, wrapped } from "../syntax/nodes.js";
import { isSloppy } from "./sloppy-mode.js";

export type CallNode = TS.CallExpression | TS.TaggedTemplateExpression;

export function calleeOf(ts: Syntax, node: CallNode): TS.Expression {
  return ts.isCallExpression(node) ? node.expression : node.tag;
}

function isCall(ts: Syntax, node: TS.Node): node is CallNode {
  return ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node);
}

export function isInOptionalChain(ts: Syntax, node: TS.Node): boolean {
  return (node.flags & ts.NodeFlags.OptionalChain) !== 0;
}

function withoutAssertions(ts: Syntax, node: TS.Expression): TS.Expression {
  while (node.kind === ts.SyntaxKind.NonNullExpression) node = (node as TS.NonNullExpression).expression;
  return node;
}

/** Goes down from the node through its receiver, and on for as long as an earlier `?.` could skip it. */
export function chainOf(ts: Syntax, top: CallNode | TS.AccessExpression): Chain {
  const links: Link[] = [];
  let base: TS.Expression = top;
  for (let node: CallNode | TS.AccessExpression | undefined = top; node;) {
    base = isCall(ts, node) ? calleeOf(ts, node) : node.expression;
    const inner = withoutAssertions(ts, base);
    const callee: TS.Expression | undefined = isCall(ts, node) ? unwrapped(ts, base) : undefined;
    links.push(linkOf(ts, node));
    if (callee && isAccess(ts, callee)) node = callee;
    else node = isInOptionalChain(ts, inner) && isStep(ts, inner) ? inner : undefined;
  }
  const below = withoutAssertions(ts, base);
  return {
    span: spanOf(top),
    base: base.kind === ts.SyntaxKind.SuperKeyword ? "super" : expressionOf(ts, base),
    links: links.reverse(),
    get isConstructed() {
      return isInConstructorName(ts, top);
    },
    inner: () => (isStep(ts, below) ? chainOf(ts, below) : undefined),
  };
}

function isStep(ts: Syntax, node: TS.Node): node is CallNode | TS.AccessExpression {
  return isCall(ts, node) || isAccess(ts, node);
}

/** In `new a.b()`, a call put in place of `a` or `a.b` would need parentheses. */
export function isInConstructorName(ts: Syntax, top: TS.Node): boolean {
  let node = top;
  const leadsUpTo = (parent: TS.Node): boolean =>
    parent.pos === node.pos &&
    (isAccess(ts, parent) || ts.isTaggedTemplateExpression(parent) || parent.kind === ts.SyntaxKind.NonNullExpression);
  while (leadsUpTo(node.parent)) node = node.parent;
  return ts.isNewExpression(node.parent) && node.parent.expression === node;
}

function linkOf(ts: Syntax, node: CallNode | TS.AccessExpression): Link {
  if (ts.isTaggedTemplateExpression(node)) {
    return {
      kind: "template",
      template: spanOf(node.template),
      position: positionOf(ts, node),
      end: node.end,
      isOptional: false,
    };
  }
  const common = { position: positionOf(ts, node), end: node.end, isOptional: node.questionDotToken !== undefined };
  if (ts.isCallExpression(node)) return { kind: "call", arguments: node.arguments.map(spanOf), ...common };
  const endsShortCircuit = isInOptionalChain(ts, node) && isInParentheses(ts, node);
  return { kind: "member", key: keyOf(ts, node), endsShortCircuit, ...common };
}

function positionOf(ts: Syntax, node: CallNode | TS.AccessExpression): number {
  const named = isCall(ts, node) ? unwrapped(ts, calleeOf(ts, node)) : node;
  if (ts.isPropertyAccessExpression(named)) return named.name.getStart();
  if (ts.isElementAccessExpression(named)) return named.argumentExpression.getStart();
  return ts.isIdentifier(named) ? named.getStart() : named.end - 1;
}

function isInParentheses(ts: Syntax, node: TS.Node): boolean {
  return wrapped(ts, node).pos < node.pos;
}

export function keyOf(ts: Syntax, node: TS.AccessExpression): string | Expression {
  return ts.isPropertyAccessExpression(node) ? node.name.text : expressionOf(ts, node.argumentExpression);
}

export interface AccessSite {
  readonly reads: boolean;
  readonly writes: boolean;
  /** What is stored, where that is one expression. */
  readonly value: TS.Expression | undefined;
  use(): AccessUse;
}

/** How the code around a property access uses it. */
export function siteOf(ts: Syntax, node: TS.AccessExpression): AccessSite {
  const Kind = ts.SyntaxKind;
  const outer = wrapped(ts, node);
  const { parent } = outer;
  const store = (whole: TS.Node): Omit<Store, "kind"> => ({
    span: spanOf(whole),
    place: spanOf(node),
    object: expressionOf(ts, node.expression),
    isStricterThanFile: isSloppy(ts, node.getSourceFile()) && !isSloppy(ts, node),
  });
  const reference = (): AccessUse => ({ kind: "reference", ...store(node) });
  if (parent.kind === Kind.DeleteExpression) return { reads: false, writes: false, value: undefined, use: reference };
  if (isDestructuringTarget(ts, outer)) return { reads: false, writes: true, value: undefined, use: reference };
  if (ts.isBinaryExpression(parent) && parent.left === outer && isAssignment(ts, parent)) {
    const operator = parent.operatorToken.getText().slice(0, -1);
    const assignment = (): AccessUse => ({
      kind: "assignment",
      ...store(parent),
      operator,
      value: expressionOf(ts, parent.right),
    });
    const isLogical = ["&&", "||", "??"].includes(operator);
    return {
      reads: operator !== "",
      writes: true,
      value: operator === "" ? parent.right : undefined,
      use: isLogical ? reference : assignment,
    };
  }
  const isUnary = ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent);
  if (isUnary && (parent.operator === Kind.PlusPlusToken || parent.operator === Kind.MinusMinusToken)) {
    const operator = parent.operator === Kind.PlusPlusToken ? "++" : "--";
    const update = (): AccessUse => ({
      kind: "update",
      ...store(parent),
      operator,
      isPrefix: ts.isPrefixUnaryExpression(parent),
    });
    return { reads: true, writes: true, value: undefined, use: update };
  }
  // A value that is called at once needs its receiver, so the call is part of the rewrite.
  const top = isCall(ts, parent) && calleeOf(ts, parent) === outer ? parent : node;
  return { reads: true, writes: false, value: undefined, use: () => ({ kind: "read", chain: chainOf(ts, top) }) };
}

function isAssignment({ SyntaxKind: Kind }: Syntax, { operatorToken }: TS.BinaryExpression): boolean {
  return operatorToken.kind >= Kind.FirstAssignment && operatorToken.kind <= Kind.LastAssignment;
}

/** Whether a name or an access is the target of an assignment or of a pattern. */
export function isWritten(ts: Syntax, node: TS.Expression): boolean {
  const outer = wrapped(ts, node);
  const { parent } = outer;
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name === node && isDestructuringTarget(ts, parent);
  return (
    (ts.isBinaryExpression(parent) && parent.left === outer && isAssignment(ts, parent)) ||
    isDestructuringTarget(ts, outer)
  );
}

/** `[x.f] = v`, `({ a: x.f = 1 } = v)`, `for (x.f of v)` */
function isDestructuringTarget(ts: Syntax, start: TS.Node): boolean {
  const isStoredInto = (node: TS.Node): boolean =>
    ts.isBinaryExpression(node.parent) &&
    node.parent.left === node &&
    node.parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  for (let node = isStoredInto(start) ? start.parent : start; ; node = node.parent) {
    const { parent } = node;
    if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return parent.initializer === node;
    if (isStoredInto(node)) return true;
    const isPart =
      ts.isArrayLiteralExpression(parent) ||
      ts.isObjectLiteralExpression(parent) ||
      ts.isSpreadElement(parent) ||
      parent.kind === ts.SyntaxKind.SpreadAssignment;
    if (!isPart && !(ts.isPropertyAssignment(parent) && parent.initializer === node)) return false;
  }
}
