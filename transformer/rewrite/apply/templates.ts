// Parses generated code into nodes for TypeScript 5 or 6, with an identifier in each hole.
import type TS from "typescript";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { findAncestor, hasModifier, isFunction, walk } from "../../frontend/typescript/syntax/nodes.js";
import { isHole } from "../code/code.js";
import { originOf, type Edit } from "../code/edits.js";

const HOLE = "__aspect_weaver_hole_";

export function holeIndexOf(ts: Ts5, node: TS.Node): number | undefined {
  const text = ts.isIdentifier(node) || ts.isNoSubstitutionTemplateLiteral(node) ? node.text : "";
  return text.startsWith(HOLE) ? Number(text.slice(HOLE.length)) : undefined;
}

/** What generated code maps to. Each takes an offset in the user's file. */
export interface Ranges {
  /** For a call that stands for that place. */
  frame(offset: number): TS.SourceMapRange | undefined;
  /** For a statement that follows the user's code, which ends there. */
  after(offset: number): TS.SourceMapRange | undefined;
}

/** `replaced` is the node whose place the code takes. */
export function parseTemplate(ts: Ts5, edit: Edit, replaced: TS.Node, ranges: Ranges): readonly TS.Node[] {
  const { text, origins } = textOf(edit);
  const following =
    edit.pieces.some(isHole) && ["body", "statement"].includes(edit.form) ? ranges.after(edit.span.end - 1) : undefined;
  const parse = (before: string, after: string): readonly TS.Statement[] => {
    const file = ts.createSourceFile("woven.ts", before + text + after, ts.ScriptTarget.Latest, true);
    const [problem] = (file as { parseDiagnostics?: TS.Diagnostic[] }).parseDiagnostics ?? [];
    if (problem)
      throw new Error(
        `generated code does not parse: ${ts.flattenDiagnosticMessageText(problem.messageText, " ")}\n${file.text}`,
      );
    const closing = blocksAroundHoles(ts, file, edit);
    for (const copy of holdersOfCopies(ts, file, edit)) ts.setEmitFlags(copy, ts.EmitFlags.NoNestedSourceMaps);
    const lastHole = following ? file.text.lastIndexOf(HOLE) : Infinity;
    synthesize(ts, file, (node) => {
      const pos = originAt(origins, node.getStart(file) - before.length);
      if (isFrame(ts, node)) return ranges.frame(pos);
      if (ts.isCatchClause(node) && hasHole(file, node)) return { pos, end: -1 };
      if (node.getStart(file) > lastHole && (ts.isStatement(node) || ts.isTryStatement(node.parent))) return following;
      return holdsExpression(ts, node) ? { pos, end: edit.span.end } : undefined;
    });
    const brace = { pos: edit.span.end - 1, end: edit.span.end };
    for (const block of closing) {
      ts.setTokenSourceMapRange(block, ts.SyntaxKind.CloseBraceToken, brace);
      ts.setSourceMapRange(block, { ...brace, pos: -1 });
    }
    return file.statements;
  };
  const inFunction = (before: string, after: string, head = "function"): readonly TS.Statement[] =>
    (parse(`${head} f() { ${before}`, `${after} }`)[0] as TS.FunctionDeclaration).body!.statements;
  const expression = (before = "", after = ""): TS.Expression =>
    (inFunction(`return ${before}`, `${after};`)[0] as TS.ReturnStatement).expression!;
  switch (edit.form) {
    case "statements":
      return parse("", "");
    case "parameters":
      // The text starts with a comma, unless the list that it continues ends with one.
      return (expression(text.startsWith(",") ? "(_" : "(_,", ") => 0") as TS.ArrowFunction).parameters.slice(1);
    case "member":
    case "members":
      return (parse("class C { ", " }")[0] as TS.ClassDeclaration).members;
    case "declarations":
      return [(inFunction("", ";")[0] as TS.VariableStatement).declarationList];
    case "expression":
      return ts.isShorthandPropertyAssignment(replaced)
        ? (expression("{ ", " }") as TS.ObjectLiteralExpression).properties
        : [expression()];
    default:
      return inFunction("", "", headAround(ts, replaced));
  }
}

/**
 * The generated blocks that hold the user's code. Their closing braces must map to the end of that code, or a coverage
 * tool would see a range that stops short.
 */
function blocksAroundHoles(ts: Ts5, file: TS.SourceFile, { form }: Edit): TS.Node[] {
  const blocks: TS.Node[] = [];
  if (form === "body" || form === "statement")
    walk(file, (node) => {
      if (hasHole(file, node) && ts.isBlock(node)) blocks.push(node);
      return hasHole(file, node);
    });
  // The first is that of the function which wraps the template. Between the next and the last, the code is the weaver's own.
  return blocks.filter((_, index) => index <= 1 || index === blocks.length - 1);
}

function hasHole(file: TS.SourceFile, node: TS.Node): boolean {
  return file.text.slice(node.pos, node.end).includes(HOLE);
}

/** They repeat the user's patterns and defaults, which a coverage tool would count a second time. */
function holdersOfCopies(ts: Ts5, file: TS.SourceFile, { pieces }: Edit): TS.Node[] {
  const holes = pieces.filter(isHole);
  const isCopy = (node: TS.Node | undefined): boolean => !!node && !!holes[holeIndexOf(ts, node) ?? -1]?.isCopy;
  const holders: TS.Node[] = [];
  if (holes.some((hole) => hole.isCopy))
    walk(file, (node) => {
      if (ts.isParameter(node) && (isCopy(node.name) || isCopy(node.initializer))) holders.push(node);
      if (ts.isConditionalExpression(node) && isCopy(node.whenTrue)) holders.push(node);
    });
  return holders;
}

/** The keywords of the enclosing function, which decide whether `await` and `yield` parse as operators or as names. */
function headAround(ts: Ts5, node: TS.Node): string {
  const owner = findAncestor(ts.getOriginalNode(node), (ancestor) => isFunction(ts, ancestor));
  const isAsync = owner && hasModifier(owner, ts.SyntaxKind.AsyncKeyword);
  return `${isAsync ? "async " : ""}function${owner?.asteriskToken ? "*" : ""}`;
}

/** From an offset in the generated text on, the offset in the user's text that it stands for. */
type Origins = readonly (readonly [number, number])[];

function textOf(edit: Edit): { text: string; origins: Origins } {
  const origins: [number, number][] = [[-Infinity, originOf(edit)]];
  let [text, index] = ["", 0];
  for (const piece of edit.pieces) {
    if (typeof piece === "string") text += piece;
    else if (piece.kind === "origin") origins.push([text.length, piece.start]);
    else if (piece.kind === "hole") {
      const name = `${HOLE}${index++}`;
      // Straight after a name or a bracket, a hole can only be the template of a tagged template.
      text += piece.block ? `\n${name};` : /[\p{ID_Continue}$)\]]$/u.test(text.slice(-2)) ? `\`${name}\`` : name;
    }
  }
  return { text, origins };
}

function originAt(origins: Origins, offset: number): number {
  let [low, high] = [0, origins.length];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (origins[middle]![0] <= offset) low = middle;
    else high = middle;
  }
  return origins[low]![1];
}

/** The nodes at which an engine places a frame: what is called, constructed or read from the target, and what waits. */
function isFrame(ts: Ts5, node: TS.Node): boolean {
  if (ts.isNewExpression(node) || ts.isAwaitExpression(node) || ts.isYieldExpression(node)) return true;
  const callee = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node ? node.parent : node;
  if (callee !== node && (callee as TS.PropertyAccessExpression).expression.getText() === "target") return true;
  return ts.isIdentifier(node) && ts.isCallExpression(callee.parent) && callee.parent.expression === callee;
}

/** A statement that holds the user's expression, as a `return` does that of an arrow, stands for it. */
function holdsExpression(ts: Ts5, node: TS.Node): boolean {
  if (!ts.isReturnStatement(node) && !ts.isExpressionStatement(node)) return false;
  let isFound = false;
  walk(node, (part) => {
    isFound ||= holeIndexOf(ts, part) !== undefined;
    return !isFunction(ts, part);
  });
  return isFound;
}

/** Without positions, the emitter prints a node from its parts instead of from the text of the user's file. */
function synthesize(ts: Ts5, root: TS.SourceFile, rangeOf: (node: TS.Node) => TS.SourceMapRange | undefined): void {
  const nowhere = { pos: -1, end: -1 };
  const nodes: TS.Node[] = [root];
  const ranges = new Map<TS.Node, TS.SourceMapRange>();
  for (const node of nodes) {
    const range = node === root ? undefined : rangeOf(node);
    if (range) ranges.set(node, range);
    ts.forEachChild(
      node,
      (child) => void nodes.push(child),
      (children) => void ts.setTextRange(children, nowhere).forEach((child) => nodes.push(child)),
    );
  }
  for (const node of nodes) {
    (node as { flags: TS.NodeFlags }).flags =
      (node.flags & (ts.NodeFlags.BlockScoped | ts.NodeFlags.OptionalChain)) | ts.NodeFlags.Synthesized;
    if (ts.isStatement(node) || ts.isArrowFunction(node)) attachComments(ts, node, root.text);
    ts.setTextRange(node, nowhere);
    if (ranges.has(node)) ts.setSourceMapRange(node, ranges.get(node));
  }
}

/** The emitter finds no comments for a node that has no position. Generated code has only line comments. */
function attachComments(ts: Ts5, node: TS.Node, text: string): void {
  for (const { kind, pos, end } of ts.getLeadingCommentRanges(text, node.pos) ?? [])
    ts.addSyntheticLeadingComment(node, kind, text.slice(pos + 2, end), true);
  for (const { kind, pos, end } of ts.getTrailingCommentRanges(text, node.end) ?? [])
    ts.addSyntheticTrailingComment(node, kind, text.slice(pos + 2, end), true);
}
