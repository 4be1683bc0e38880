import type TS from "typescript";
import { shared } from "../../../lazy.js";
import type { CompiledUnit, Compiler, Syntax } from "../compiler.js";
import { ambientFlag, isAccess, isClass, isErased, isFunction, textOfName, walk, type FunctionNode } from "./nodes.js";

/** The braces of `const { a } = x`, or of `({ a } = x)`. */
export type Pattern = TS.ObjectBindingPattern | TS.ObjectLiteralExpression;

/** A property whose value has the same name: `{ save }`, `{ save: store.save }`. */
export type Listing = TS.ShorthandPropertyAssignment | TS.PropertyAssignment;

/** The nodes of a file that can be shadows or declare types, found in one pass over its syntax. */
export interface FileIndex {
  readonly functions: readonly FunctionNode[];
  readonly calls: readonly (TS.CallExpression | TS.TaggedTemplateExpression)[];
  readonly accesses: readonly TS.AccessExpression[];
  readonly constructions: readonly TS.NewExpression[];
  readonly handlers: readonly TS.CatchClause[];
  readonly classes: readonly TS.ClassLikeDeclaration[];
  readonly patterns: readonly Pattern[];
  readonly listings: readonly Listing[];
  /** Interfaces, aliases and enums, and ambient classes. */
  readonly otherTypes: readonly TS.Node[];
  /** The other lists have nothing that lies in one of these. */
  readonly decorators: readonly TS.Decorator[];
}

/** Takes a file, or one of its decorators. */
export const indexOf = shared(({ ts }: Compiler, root: TS.SourceFile | TS.Decorator): FileIndex => {
  const decorators: TS.Decorator[] = [];
  const functions: FunctionNode[] = [];
  const calls: (TS.CallExpression | TS.TaggedTemplateExpression)[] = [];
  const accesses: TS.AccessExpression[] = [];
  const constructions: TS.NewExpression[] = [];
  const handlers: TS.CatchClause[] = [];
  const classes: TS.ClassLikeDeclaration[] = [];
  const otherTypes: TS.Node[] = [];
  const patterns: Pattern[] = [];
  const listings: Listing[] = [];
  walk(root, (node) => {
    if (node.kind <= ts.SyntaxKind.LastToken) return false;
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node)) {
      otherTypes.push(node);
    } else if (isClass(ts, node)) {
      (node.flags & ambientFlag(ts) ? otherTypes : classes).push(node);
    }
    // A decorator's expression is never a join point.
    if (ts.isDecorator(node)) decorators.push(node);
    if (isErased(ts, node) || ts.isDecorator(node)) return false;
    if (isAccess(ts, node)) accesses.push(node);
    else if (ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node)) calls.push(node);
    else if (isFunction(ts, node) && node.body) functions.push(node);
    else if (ts.isNewExpression(node)) constructions.push(node);
    else if (ts.isCatchClause(node)) handlers.push(node);
    else if (isPattern(ts, node)) patterns.push(node);
    else if (isListing(ts, node)) listings.push(node);
    return true;
  });
  return { functions, calls, accesses, constructions, handlers, classes, otherTypes, patterns, listings, decorators };
});

/** One list of a file's index. `withUnwoven` adds the nodes in its decorators. */
export function nodesIn<List extends "calls" | "accesses" | "constructions">(
  compiler: Compiler,
  file: TS.SourceFile,
  list: List,
  withUnwoven: boolean | undefined,
): FileIndex[List] {
  const index = indexOf(compiler, file);
  const inDecorators = withUnwoven ? index.decorators.map((decorator) => indexOf(compiler, decorator)[list]) : [];
  return [index[list], ...inDecorators].flat() as unknown as FileIndex[List];
}

/** Most files have no decorator, and their text tells that sooner than their tree. */
export function classesThatMayBeDecorated(compiler: Compiler, unit: CompiledUnit): readonly TS.ClassLikeDeclaration[] {
  return unit.mayHaveDecorator ? indexOf(compiler, unit.file).classes : [];
}

function isPattern(ts: Syntax, node: TS.Node): node is Pattern {
  return ts.isObjectBindingPattern(node) || (ts.isObjectLiteralExpression(node) && isAssignedTo(ts, node));
}

function isAssignedTo(ts: Syntax, literal: TS.Node): boolean {
  for (let node = literal; ; node = node.parent) {
    const { parent } = node;
    if (ts.isForOfStatement(parent)) return parent.initializer === node;
    if (ts.isBinaryExpression(parent))
      return parent.left === node && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    if (
      !ts.isPropertyAssignment(parent) &&
      !ts.isObjectLiteralExpression(parent) &&
      !ts.isArrayLiteralExpression(parent)
    )
      return false;
  }
}

function isListing(ts: Syntax, node: TS.Node): node is Listing {
  if (!ts.isPropertyAssignment(node)) return ts.isShorthandPropertyAssignment(node);
  const { initializer } = node;
  const name = ts.isPropertyAccessExpression(initializer) ? initializer.name : initializer;
  return ts.isIdentifier(name) && name.text === textOfName(ts, node.name);
}
