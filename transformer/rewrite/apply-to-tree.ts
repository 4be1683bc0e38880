// Applies edits to a syntax tree, as a transformer of the classic compiler.
import type TS from "typescript";
import type { ClassicTypeScript } from "../project/classic.js";
import type { Span } from "../project/shapes.js";
import { isHole, type Hole } from "./code.js";
import { firstEditFrom, isInsertion, type Edit } from "./edits.js";
import { holeIndexOf, parseTemplate } from "./templates.js";

export function applyToTree(
  ts: ClassicTypeScript,
  context: TS.TransformationContext,
  file: TS.SourceFile,
  edits: readonly Edit[],
): TS.SourceFile {
  return new TreeEditor(ts, context, file, edits).apply();
}

/** Finds nodes by position, not identity, so that it also works on what an earlier transformer has changed. */
class TreeEditor {
  private readonly applied = new Set<Edit>();
  private readonly original: TS.SourceFile;

  constructor(
    private readonly ts: ClassicTypeScript,
    private readonly context: TS.TransformationContext,
    private readonly file: TS.SourceFile,
    private readonly edits: readonly Edit[],
  ) {
    this.original = ts.getOriginalNode(file, ts.isSourceFile);
  }

  apply(): TS.SourceFile {
    const { ts, file } = this;
    const visited = ts.visitEachChild(file, (child) => this.visit(child, 0), this.context);
    const insertions = this.edits.filter(({ form }) => form === "statements");
    const statements = ts.setTextRange(
      ts.factory.createNodeArray(this.withInsertions(visited.statements, insertions)),
      file.statements,
    );
    const missed = this.edits.find((edit) => !this.applied.has(edit));
    if (missed) {
      const { line } = this.original.getLineAndCharacterOfPosition(missed.span.start);
      throw new Error(
        `the code at line ${line + 1} is not in the syntax tree; list aspect-weaver before other transformers`,
      );
    }
    return ts.factory.updateSourceFile(visited, statements);
  }

  /** Edits before `first` are around the node, and have been dealt with. */
  private visit(node: TS.Node, first: number): TS.Node | undefined {
    const { ts, edits } = this;
    if (node.pos >= 0) {
      let index = Math.max(first, firstEditFrom(edits, node.pos));
      if (!edits[index] || edits[index]!.span.start >= node.end) return node;
      const start = this.startOf(node);
      for (; edits[index] && edits[index]!.span.start <= start; index++) {
        const edit = edits[index]!;
        if (!isInsertion(edit) && this.isAt(node, edit.span)) return this.replace(node, edit, index);
      }
    }
    const updated = ts.visitEachChild(node, (child) => this.visit(child, first), this.context);
    return ts.isClassLike(updated) ? this.withMembers(updated, node) : updated;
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

  private replace(node: TS.Node, edit: Edit, index: number): TS.Node | undefined {
    const { ts } = this;
    this.applied.add(edit);
    if (edit.form === "removal") return undefined;
    const [replacement] = this.instantiate(edit, node, index + 1, ts.isShorthandPropertyAssignment(node));
    ts.setSourceMapRange(replacement!, node);
    return replacement;
  }

  private instantiate(edit: Edit, node: TS.Node, first: number, isProperty = false): TS.Node[] {
    const { ts } = this;
    const holes = edit.pieces.filter(isHole);
    const holeAt = (candidate: TS.Node): Hole | undefined => holes[holeIndexOf(ts, candidate) ?? -1];
    const substitute = (part: TS.Node): TS.VisitResult<TS.Node> => {
      const statements = ts.isExpressionStatement(part) ? holeAt(part.expression) : undefined;
      if (statements?.block) return this.statementsFor(statements, statements.block, node, first);
      const hole = holeAt(part);
      if (!hole) return ts.visitEachChild(part, substitute, this.context);
      const isInside = node.pos <= hole.span.start && hole.span.end <= node.end;
      return this.visit(this.find(isInside ? node : this.file, hole.span), isInside ? first : 0)!;
    };
    return parseTemplate(ts, edit, isProperty).flatMap((part) => (holes.length > 0 ? substitute(part) : part));
  }

  private statementsFor({ span }: Hole, block: Span, root: TS.Node, first: number): TS.Node[] {
    const { statements } = this.find(root, block) as TS.Block;
    const isWithin = (statement: TS.Statement): boolean =>
      statement.pos < 0 ? span.end === statements.end : statement.pos >= span.start && statement.end <= span.end;
    return statements.filter(isWithin).flatMap((statement) => this.visit(statement, first) ?? []);
  }

  private find(root: TS.Node, span: Span): TS.Node {
    const search = (node: TS.Node): TS.Node | undefined => {
      if (node.pos >= 0 && (span.start < node.pos || node.end < span.end)) return undefined;
      return node.pos >= 0 && !this.ts.isSourceFile(node) && this.isAt(node, span) ? node : node.forEachChild(search);
    };
    const found = search(root);
    if (!found) throw new Error(`there is no node from offset ${span.start} to ${span.end}`);
    return found;
  }

  private withMembers(updated: TS.ClassLikeDeclaration, node: TS.Node): TS.Node {
    const { ts } = this;
    const insertions = this.edits.filter(
      ({ container }) => container?.end === node.end && container.start === this.startOf(node),
    );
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
      const index = result.findIndex((node) => node.end > edit.span.start);
      result.splice(index < 0 ? result.length : index, 0, ...(this.instantiate(edit, this.file, 0) as T[]));
      this.applied.add(edit);
    }
    return result;
  }
}
