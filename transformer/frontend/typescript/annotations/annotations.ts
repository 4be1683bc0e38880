// The decorators and JSDoc tags on a declaration.
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import { usesOf, type AnnotationUse } from "../../../model/annotations.js";
import type { Compiler, Syntax } from "../compiler.js";
import { writtenDecoratorsIn } from "./composed-decorators.js";
import { isAccess } from "../syntax/nodes.js";
import { locationOf } from "../syntax/names.js";
import { commentDeclaring, decoratorsOn, tagUse } from "../syntax/decorators.js";

export const annotationsOn = memoized((compiler: Compiler, node: TS.Node): readonly AnnotationUse[] => {
  const { ts } = compiler;
  const tags = tagsOn(ts, node).map((tag) =>
    tagUse(compiler, tag.tagName.text, ts.getTextOfJSDocComment(tag.comment)?.trim(), node),
  );
  // One on a function is an error of its own.
  const decorators = ts.isFunctionDeclaration(node) ? [] : decoratorsOn(ts, node);
  return [...tags, ...decorators.flatMap((decorator) => usesAt(compiler, decorator))];
});

/** A comment on `const { a, b } = x` is about each of its variables. */
function tagsOn(ts: Syntax, node: TS.Node): readonly TS.JSDocTag[] {
  const own = commentDeclaring(ts, node)?.tags ?? ts.getJSDocTags(node);
  // TypeScript 7 leaves the comment on `exports.f = ...` with its statement.
  const statement = isAccess(ts, node) && own.length === 0 ? node.parent.parent : undefined;
  if (statement && ts.isExpressionStatement(statement)) return ts.getJSDocTags(statement);
  const holder = ts.isBindingElement(node) ? node.parent.parent : undefined;
  return holder && !ts.isParameter(holder) ? [...own, ...tagsOn(ts, holder)] : own;
}

/** The use of the decorator, and those that it stands for. */
export const usesAt = memoized((compiler: Compiler, node: TS.Decorator): readonly AnnotationUse[] => {
  const location = locationOf(compiler, node);
  return writtenDecoratorsIn(compiler, node.expression).flatMap((written) => usesOf(written, location));
});
