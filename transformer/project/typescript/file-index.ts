import type TS from "typescript";
import type { Compiler } from "../compiler.js";
import { shared } from "../lazy.js";
import { ambientFlag, isAccess, isClass, isErased, isFunction, walk, type FunctionNode } from "./nodes.js";

/** The nodes of a file that can be shadows or declare types, found in one pass over its syntax. */
export interface FileIndex {
  readonly functions: readonly FunctionNode[];
  readonly calls: readonly (TS.CallExpression | TS.TaggedTemplateExpression)[];
  readonly accesses: readonly TS.AccessExpression[];
  readonly constructions: readonly TS.NewExpression[];
  readonly handlers: readonly TS.CatchClause[];
  readonly classes: readonly TS.ClassLikeDeclaration[];
  /** Interfaces, aliases and enums, and ambient classes. */
  readonly otherTypes: readonly TS.Node[];
}

export const indexOf = shared(({ ts }: Compiler, file: TS.SourceFile): FileIndex => {
  const functions: FunctionNode[] = [];
  const calls: (TS.CallExpression | TS.TaggedTemplateExpression)[] = [];
  const accesses: TS.AccessExpression[] = [];
  const constructions: TS.NewExpression[] = [];
  const handlers: TS.CatchClause[] = [];
  const classes: TS.ClassLikeDeclaration[] = [];
  const otherTypes: TS.Node[] = [];
  walk(file, (node) => {
    if (node.kind <= ts.SyntaxKind.LastToken) return false;
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node)) {
      otherTypes.push(node);
    } else if (isClass(ts, node)) {
      (node.flags & ambientFlag(ts) ? otherTypes : classes).push(node);
    }
    // A decorator's expression is never a join point.
    if (isErased(ts, node) || ts.isDecorator(node)) return false;
    if (isAccess(ts, node)) accesses.push(node);
    else if (ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node)) calls.push(node);
    else if (isFunction(ts, node) && node.body) functions.push(node);
    else if (ts.isNewExpression(node)) constructions.push(node);
    else if (ts.isCatchClause(node)) handlers.push(node);
    return true;
  });
  return { functions, calls, accesses, constructions, handlers, classes, otherTypes };
});
