// The code that a `@noweave` comment takes out of weaving.
import type TS from "typescript";
import { shared } from "../../../lazy.js";
import type { Span } from "../../../model/shapes.js";
import { commentedCodeIn, commentsBefore } from "./commented-code.js";
import { tagsIn, type Comment } from "./comments.js";
import type { Compiler, Syntax } from "../compiler.js";
import { directivesIn, isErased } from "./nodes.js";

const TAG = "noweave";

interface Region extends Span {
  /** The line on which the comment ends, from 1. */
  readonly line: number;
}

/** The line of the `@noweave` that covers a node. For one call in a chain, it covers only the method's name. */
export function noweaveLineOf(compiler: Compiler, node: TS.Node): number | undefined {
  const { ts } = compiler;
  const regions = regionsIn(compiler, node.getSourceFile());
  if (regions.length === 0) return undefined;
  const { pos, end } =
    ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node;
  return regions.find((region) => region.start <= pos && end <= region.end)?.line;
}

const regionsIn = shared(({ ts }: Compiler, file: TS.SourceFile): readonly Region[] => {
  const { text } = file;
  if (!text.includes(`@${TAG}`)) return [];
  const first = commentsBefore(text, 0).find(isMarker);
  const ofFile = first && isAboutFile(ts, file, first) ? [{ comment: first, start: 0, end: text.length }] : [];
  return [...ofFile, ...commentedCodeIn(ts, file, isMarker)].map(({ comment, start, end }) => ({
    start,
    end,
    line: file.getLineAndCharacterOfPosition(comment.end).line + 1,
  }));
});

/** A plain comment counts only if it starts with the tag. */
function isMarker(comment: Comment): boolean {
  return tagsIn(comment).some(({ name }) => name === TAG) || /^\/[/*]\s*@noweave\b/.test(comment.text);
}

/** A comment at the top of a file belongs to the first statement if it stands right above one that holds code. */
function isAboutFile(ts: Syntax, file: TS.SourceFile, comment: Comment): boolean {
  const [first] = file.statements;
  if (!first || /\n\s*\n/.test(file.text.slice(comment.end, first.getStart()))) return true;
  const isLinkage =
    ts.isImportDeclaration(first) || ts.isImportEqualsDeclaration(first) || ts.isExportDeclaration(first);
  return isLinkage || isErased(ts, first) || directivesIn(ts, [first]).length > 0;
}
