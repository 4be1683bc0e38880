// Decorators and JSDoc tags as they are written.
import type TS from "typescript";
import { withLazy } from "../../../lazy.js";
import type { AnnotationUse } from "../../../model/annotations.js";
import type { Compiler, Syntax } from "../compiler.js";
import { locationOf } from "./names.js";
import { isFunction, modifiersOf, unwrapped } from "./nodes.js";

export function decoratorsOn(ts: Syntax, node: TS.Node): TS.Decorator[] {
  return modifiersOf(node).filter(ts.isDecorator);
}

/** `@a.B(c)` => `a.B` and `[c]` */
export function partsOf(
  ts: Syntax,
  node: TS.Decorator | TS.Expression,
): { callee: TS.Expression; args: readonly TS.Expression[] | undefined } {
  const expression = unwrapped(ts, ts.isDecorator(node) ? node.expression : node);
  if (!ts.isCallExpression(expression)) return { callee: expression, args: undefined };
  return { callee: unwrapped(ts, expression.expression), args: expression.arguments };
}

export function tagUse(compiler: Compiler, name: string, comment: string | undefined, host: TS.Node): AnnotationUse {
  const args = comment ? [{ kind: "literal", value: comment.replaceAll("\r\n", "\n") } as const] : [];
  return withLazy(
    { key: "", name, decorator: undefined, arguments: args, calls: [] },
    { location: () => locationOf(compiler, host) },
  );
}

/** The JSDoc comments of a function in JavaScript that each declare an overload of it. */
export function overloadCommentsOf(ts: Syntax, node: TS.Node): readonly TS.JSDoc[] {
  const comments =
    node.flags & ts.NodeFlags.JavaScriptFile ? (node as { jsDoc?: readonly TS.JSDoc[] }).jsDoc : undefined;
  return comments?.filter(({ tags }) => tags?.some(({ tagName }) => tagName.text === "overload")) ?? [];
}

/** The comment with the `@overload` that declares a signature. TypeScript 7 makes that a sibling of the function. */
export function commentDeclaring(ts: Syntax, signature: TS.Node): TS.JSDoc | undefined {
  if (signature.kind === ts.SyntaxKind.JSDocSignature) return signature.parent.parent as TS.JSDoc;
  if (!(signature.flags & ts.NodeFlags.JavaScriptFile) || !isFunction(ts, signature) || signature.body)
    return undefined;
  const isAround = ({ pos, end }: TS.Node): boolean => pos <= signature.pos && signature.end <= end;
  return signature.parent.forEachChild((sibling) => overloadCommentsOf(ts, sibling).find(isAround));
}
