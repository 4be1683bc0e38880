// Applies edits to a syntax tree, as a transformer of TypeScript 5 or 6.
import type TS from "typescript";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import type { Span } from "../../model/shapes.js";
import { isHole, type Hole } from "../code/code.js";
import { addsDeclarations, firstEditFrom, isInsertion, type Edit } from "../code/edits.js";
import { preparedForLowering, withPatternsKept } from "./lowering.js";
import { endOfLineAt } from "./edited-text.js";
import { TWIN } from "./source-maps.js";
import { holeIndexOf, parseTemplate, type Ranges } from "./templates.js";
import { complete, rebuild, type Task } from "./tree-tasks.js";

/**
 * How the frames of generated code are mapped. `ended` suits coverage tools as well as stack traces, but only where the
 * weaver gets to finish the emitted source map.
 */
export type FrameMapping = "plain" | "ended" | "none";

export function applyToTree(
  ts: Ts5,
  context: TS.TransformationContext,
  file: TS.SourceFile,
  edits: readonly Edit[],
  frames: FrameMapping = "plain",
): TS.SourceFile {
  const source = frames === "ended" ? ts.createSourceMapSource(file.fileName + TWIN, file.text) : undefined;
  // Left to itself, the emitter moves a position on past the line break.
  const withoutTrivia = ts.createSourceMapSource(file.fileName, file.text, (position) => position);
  const editor = new TreeEditor(ts, context, file, edits, {
    frame: (pos) => (frames === "none" ? undefined : { pos, end: -1, source }),
    after(offset) {
      const end = endOfLineAt(file.text, offset);
      return frames === "none" ? undefined : { pos: end, end, source: withoutTrivia };
    },
  });
  try {
    return editor.apply();
  } catch (cause) {
    if (!editor.current) throw cause;
    const { line, character } = file.getLineAndCharacterOfPosition(editor.current.span.start);
    throw new Error(`while weaving the join point at ${file.fileName}:${line + 1}:${character + 1}`, { cause });
  }
}

/** Finds nodes by position, not identity, so that it also works on what an earlier transformer has changed. */
class TreeEditor {
  /** The innermost edit that is being applied. */
  current: Edit | undefined;
  private readonly applied = new Set<Edit>();
  /** The statements whose leading comments an added statement has taken over. */
  private readonly headers = new Set<TS.Node>();
  /** Generated members have no position, so this keeps the end of the one that each has replaced. */
  private readonly replacedEnds = new Map<TS.Node, number>();
  private readonly original: TS.SourceFile;

  constructor(
    private readonly ts: Ts5,
    private readonly context: TS.TransformationContext,
    private readonly file: TS.SourceFile,
    private readonly edits: readonly Edit[],
    private readonly ranges: Ranges,
  ) {
    this.original = ts.getOriginalNode(file, ts.isSourceFile);
  }

  apply(): TS.SourceFile {
    const { ts, file } = this;
    const [visited] = complete(this.visitChildren(file, 0)) as [TS.SourceFile];
    const insertions = this.edits.filter(({ form }) => form === "statements");
    const statements = ts.setTextRange(
      ts.factory.createNodeArray(this.withInsertions(visited.statements, insertions)),
      file.statements,
    );
    if (insertions.some((edit) => addsDeclarations(edit, file.text))) this.endInOwnSource(statements.at(-1)!);
    const missed = this.edits.find((edit) => !this.applied.has(edit));
    if (missed) {
      const { line } = this.original.getLineAndCharacterOfPosition(missed.span.start);
      throw new Error(
        `the code at line ${line + 1} is not in the syntax tree; list aspect-weaver before other transformers`,
      );
    }
    return ts.factory.updateSourceFile(visited, statements);
  }

  /** Coverage tools find the module's own range by its first and last mappings, so the last is the user's again. */
  private endInOwnSource(last: TS.Statement): void {
    const { ts } = this;
    ts.setSourceMapRange(last, { pos: -1, end: this.original.text.trimEnd().length });
  }

  /** `first` is the index of the first edit that may apply. Earlier ones enclose the node, and are being applied. */
  private *visit(node: TS.Node, first: number): Task {
    const { ts, edits } = this;
    if (!this.hasEdits(node, first)) return [node];
    if (node.pos >= 0) {
      const start = this.startOf(node);
      for (let index = this.firstEditIn(node, first); edits[index] && edits[index]!.span.start <= start; index++) {
        const edit = edits[index]!;
        if (edit.form === "variable" && edit.span.start === start) {
          this.applied.add(edit);
          return [...(yield this.instantiate(edit, node, index)), ...(yield this.visit(node, index + 1))];
        }
        // A statement without a semicolon has the span of its expression.
        const isStatement = edit.form === "statement" && start === edit.span.start && node.end === edit.span.end;
        if (isStatement || (!isInsertion(edit) && this.isAt(node, edit.span)))
          return yield this.replace(node, edit, index);
      }
    }
    const [visited] = (yield this.visitChildren(node, first)) as [TS.Node];
    const updated = withPatternsKept(ts, this.context, visited);
    if (ts.isMethodDeclaration(updated)) return [this.withParameters(updated, node)];
    return [ts.isClassLike(updated) ? this.withMembers(updated, node) : updated];
  }

  private visitChildren(node: TS.Node, first: number): Task {
    return rebuild(this.ts, this.context, node, (child) =>
      this.hasEdits(child, first) ? this.visit(child, first) : undefined,
    );
  }

  private firstEditIn(node: TS.Node, first: number): number {
    return Math.max(first, firstEditFrom(this.edits, node.pos));
  }

  /** A node that an earlier transformer made has no position, so any edit may be inside it. */
  private hasEdits(node: TS.Node, first: number): boolean {
    return node.pos < 0 || (this.edits[this.firstEditIn(node, first)]?.span.start ?? Infinity) < node.end;
  }

  private startOf(node: TS.Node): number {
    return (this.ts.getParseTreeNode(node) ?? node).getStart(this.original);
  }

  /** Of the nodes that share a span, such as a call and its statement, it is the innermost that is meant. */
  private isAt(node: TS.Node, { start, end }: Span): boolean {
    if (node.end !== end || this.startOf(node) !== start) return false;
    return (
      this.ts.isShorthandPropertyAssignment(node) ||
      !node.forEachChild((child) => child.pos === node.pos && child.end === node.end)
    );
  }

  private *replace(node: TS.Node, edit: Edit, index: number): Task {
    const { ts } = this;
    this.applied.add(edit);
    if (edit.form === "removal") return [];
    const outer = this.current;
    this.current = edit;
    const replacements = yield this.instantiate(edit, node, index + 1);
    this.current = outer;
    if (edit.form === "member") for (const replacement of replacements) this.replacedEnds.set(replacement, node.end);
    // What follows the first statement, such as the `break` in place of a `return`, is the weaver's own.
    const standing = edit.form === "statement" ? replacements.slice(0, 1) : replacements;
    for (const replacement of standing) ts.setSourceMapRange(replacement, node);
    return replacements;
  }

  private *instantiate(edit: Edit, node: TS.Node, first: number): Task {
    const { ts } = this;
    const holes = edit.pieces.filter(isHole);
    const holeAt = (candidate: TS.Node): Hole | undefined => holes[holeIndexOf(ts, candidate) ?? -1];
    const substitute = (part: TS.Node): Task => {
      const statements = ts.isExpressionStatement(part) ? holeAt(part.expression) : undefined;
      if (statements?.block) return this.statementsFor(statements, statements.block, node, first);
      const hole = holeAt(part);
      if (!hole) return rebuild(ts, this.context, part, substitute);
      const isInside = node.pos <= hole.span.start && hole.span.end <= node.end;
      const found = this.find(isInside ? node : this.file, hole.span);
      return this.visit(ts.isShorthandPropertyAssignment(found) ? found.name : found, isInside ? first : 0);
    };
    const parts = parseTemplate(ts, edit, node, this.ranges).map((part) =>
      preparedForLowering(ts, this.context, part, node),
    );
    if (holes.length === 0) return parts;
    const nodes: TS.Node[] = [];
    for (const part of parts) nodes.push(...(yield substitute(part)));
    return nodes;
  }

  private *statementsFor({ span }: Hole, block: Span, root: TS.Node, first: number): Task {
    if (span.start === block.start && span.end === block.end) return yield this.visit(root, first);
    const { statements } = this.find(root, block) as TS.Block;
    const isWithin = (statement: TS.Statement): boolean =>
      statement.pos < 0 ? span.end === statements.end : statement.pos >= span.start && statement.end <= span.end;
    const nodes: TS.Node[] = [];
    for (const statement of statements.filter(isWithin)) nodes.push(...(yield this.visit(statement, first)));
    return nodes;
  }

  private find(root: TS.Node, span: Span): TS.Node {
    const pending = [root];
    const consider = (node: TS.Node): void => {
      if (node.pos < 0 || (node.pos <= span.start && span.end <= node.end)) pending.push(node);
    };
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.pos >= 0 && !this.ts.isSourceFile(node) && this.isAt(node, span)) return node;
      node.forEachChild(consider);
    }
    throw new Error(`there is no node from offset ${span.start} to ${span.end}`);
  }

  private insertionsInto(node: TS.Node): Edit[] {
    const { edits } = this;
    const inside = edits.slice(firstEditFrom(edits, node.pos), firstEditFrom(edits, node.end));
    return inside.filter(({ container }) => container?.end === node.end && container.start === this.startOf(node));
  }

  private withParameters(updated: TS.MethodDeclaration, node: TS.Node): TS.Node {
    const insertions = this.insertionsInto(node);
    if (insertions.length === 0) return updated;
    const { modifiers, asteriskToken, name, questionToken, typeParameters, type, body } = updated;
    const parameters = this.withInsertions(updated.parameters, insertions);
    return this.ts.factory.updateMethodDeclaration(
      updated,
      modifiers,
      asteriskToken,
      name,
      questionToken,
      typeParameters,
      parameters,
      type,
      body,
    );
  }

  private withMembers(updated: TS.ClassLikeDeclaration, node: TS.Node): TS.Node {
    const { ts } = this;
    const insertions = this.insertionsInto(node);
    if (insertions.length === 0) return updated;
    const members = ts.setTextRange(
      ts.factory.createNodeArray(this.withInsertions(updated.members, insertions)),
      updated.members,
    );
    const { modifiers, name, typeParameters, heritageClauses } = updated;
    return ts.isClassDeclaration(updated)
      ? ts.factory.updateClassDeclaration(updated, modifiers, name, typeParameters, heritageClauses, members)
      : ts.factory.updateClassExpression(updated, modifiers, name, typeParameters, heritageClauses, members);
  }

  private withInsertions<T extends TS.Node>(nodes: readonly T[], insertions: readonly Edit[]): T[] {
    const result = [...nodes];
    for (const edit of insertions) {
      const index = result.findIndex((node) => (this.replacedEnds.get(node) ?? node.end) > edit.span.start);
      const added = complete(this.instantiate(edit, this.file, 0)) as T[];
      if (edit.form === "statements" && index >= 0) this.keepHeaderFirst(result[index]!, added[0]!, edit.span.start);
      result.splice(index < 0 ? result.length : index, 0, ...added);
      this.applied.add(edit);
    }
    return result;
  }

  /** The compiler prints a docblock with the statement below it, so the statement that is added there takes it over. */
  private keepHeaderFirst(statement: TS.Node, added: TS.Node, position: number): void {
    const { ts } = this;
    const { text } = this.original;
    if (statement.pos < 0 || this.headers.has(statement)) return;
    const comments = ts.getLeadingCommentRanges(text, statement.pos) ?? [];
    if (!comments.some(({ end }) => end <= position)) return;
    this.headers.add(statement);
    ts.setCommentRange(added, { pos: statement.pos, end: position });
    ts.setEmitFlags(added, ts.EmitFlags.NoTrailingComments);
    // A comment after the position is the statement's own, such as a `__PURE__`, and it must not lose that.
    if (comments.every(({ end }) => end <= position)) ts.setEmitFlags(statement, ts.EmitFlags.NoLeadingComments);
  }
}
