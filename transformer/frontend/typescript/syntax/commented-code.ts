// The code that a comment such as `// @noweave` is about.
import type TS from "typescript";
import type { Span } from "../../../model/shapes.js";
import { commentsAt, type Comment } from "./comments.js";
import type { Syntax } from "../compiler.js";
import { modifiersOf, nameNodeOf, walk } from "./nodes.js";

export interface CommentedCode extends Span {
  readonly comment: Comment;
}

/** For each wanted comment, the largest node that starts right after it. They are in the order of the file. */
export function commentedCodeIn(
  ts: Syntax,
  file: TS.SourceFile,
  isWanted: (comment: Comment) => boolean,
): CommentedCode[] {
  const found = new Map<number, CommentedCode>();
  const add = (position: number, start: number, end: number): void => {
    for (const comment of commentsBefore(file.text, position))
      if (isWanted(comment) && !found.has(comment.end)) found.set(comment.end, { comment, start, end });
  };
  walk(file, (node) => {
    if (node.kind === ts.SyntaxKind.JsxText) return false;
    // After a decorator or a modifier, the comment is still about the whole declaration.
    const isInHead = nameNodeOf(node.parent) === node || modifiersOf(node.parent).some((own) => own === node);
    const { pos, end } = isInHead && !ts.isPropertyAccessExpression(node.parent) ? node.parent : node;
    add(node.pos, pos, end);
    // In a chain, a comment before `.evaluate(...)` is about that one call.
    if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
      const dot = node.expression.expression.end;
      add(dot, dot, node.end);
    }
    // Among the children of a JSX element, a comment stands in braces of its own.
    const next = isEmptyJsxExpression(ts, node) ? nextJsxChild(ts, node) : undefined;
    if (next) add(node.getStart() + "{".length, next.pos, next.end);
    return true;
  });
  return [...found.values()];
}

/** `position` is the end of a token. The comment in `run(); // note` is not about the statement on the next line. */
export function commentsBefore(text: string, position: number): Comment[] {
  const start = position > 0 ? position : (/^#!.*/.exec(text)?.[0].length ?? 0);
  const endsLineOfCode = (comment: Comment): boolean =>
    position > 0 && comment.text.startsWith("//") && !text.slice(position, comment.end).includes("\n");
  return commentsAt(text, start).filter((comment) => !endsLineOfCode(comment));
}

function isEmptyJsxExpression(ts: Syntax, node: TS.Node): boolean {
  return node.kind === ts.SyntaxKind.JsxExpression && !(node as TS.JsxExpression).expression;
}

function nextJsxChild(ts: Syntax, node: TS.Node): TS.Node | undefined {
  const { children = [] } = node.parent as { children?: readonly TS.Node[] };
  return children.find(
    (child) => child.pos >= node.end && child.kind !== ts.SyntaxKind.JsxText && !isEmptyJsxExpression(ts, child),
  );
}
