// The comments of the form `// weaver-ignore Rules.clock: why`.
import type TS from "typescript";
import type { Waiver } from "../../../model/model.js";
import type { Span } from "../../../model/shapes.js";
import { commentedCodeIn } from "./commented-code.js";
import { commentsAt, type Comment } from "./comments.js";
import type { CompiledUnit, Compiler } from "../compiler.js";
import { locationIn } from "./names.js";
import { spanOf, walk } from "./nodes.js";

const WORD = "weaver-ignore";
const WAIVER = new RegExp(String.raw`\/[/*][\s*]*${WORD}(?![\w-])`, "g");

export function waiversIn(compiler: Compiler, unit: CompiledUnit): Waiver[] {
  if (!unit.searchText.includes(WORD)) return [];
  const { file } = unit;
  const isWaiver = ({ text }: Comment): boolean => text.search(WAIVER) === 0;
  const covered = new Map(commentedCodeIn(compiler.ts, file, isWaiver).map((code) => [code.comment.end, code]));
  return commentsIn(compiler, file)
    .filter(isWaiver)
    .map(({ text, end }) => {
      const [, names = "", reason = ""] = /^([^:]*):?(.*)$/s.exec(text.replace(WAIVER, "").replace(/\*\/$/, ""))!;
      return {
        names: names.split(/[\s,*]+/).filter(Boolean),
        reason: reason.replace(/\s+/g, " ").trim(),
        location: locationIn(compiler, file, { start: end - text.length, end }),
        covers: covered.get(end),
      };
    });
}

/** All of them, also those before a closing brace, which belong to no node. */
function commentsIn({ ts }: Compiler, file: TS.SourceFile): Comment[] {
  const { FirstLiteralToken, LastTemplateToken, JsxText } = ts.SyntaxKind;
  const literals: Span[] = [];
  walk(file, (node) => {
    if (node.kind === JsxText) literals.push({ start: node.pos, end: node.end });
    else if (node.kind >= FirstLiteralToken && node.kind <= LastTemplateToken) literals.push(spanOf(node));
  });
  const comments: Comment[] = [];
  const opening = /\/[/*]/g;
  let next = 0;
  for (let match = opening.exec(file.text); match; match = opening.exec(file.text)) {
    while (literals[next] && literals[next]!.end <= match.index) next++;
    const literal = literals[next];
    const found = literal && literal.start <= match.index ? [] : commentsAt(file.text, match.index);
    comments.push(...found);
    opening.lastIndex = found.at(-1)?.end ?? match.index + 1;
  }
  return comments;
}
