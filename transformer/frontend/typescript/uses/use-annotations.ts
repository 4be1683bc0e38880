// The annotations that hold for a declaration at one place that names it.
import type TS from "typescript";
import type { AnnotationUse, Declaration } from "../../../model/model.js";
import { annotationsOn } from "../annotations/annotations.js";
import { annotationsOfOverload, tagsOfSignature } from "../annotations/overloads.js";
import type { Compiler } from "../compiler.js";
import { wrapped } from "../syntax/nodes.js";
import { isSuperCall } from "../syntax/super-calls.js";
import { aliasesAt } from "../syntax/symbols.js";
import { calledAt, isKey } from "./named-places.js";
import { mayHaveTaggedSignature } from "./tagged-calls.js";

/** `targets` are all the nodes that declare what `node` names. */
export function annotationsAtUse(
  compiler: Compiler,
  node: TS.Node,
  declaration: Declaration,
  targets: readonly TS.Node[],
  tag: string | undefined,
): readonly AnnotationUse[] {
  const written = callOf(compiler, node);
  const isSuper = node.kind === compiler.ts.SyntaxKind.SuperKeyword;
  const isWorthResolving = written && (tag === undefined || isSuper || mayHaveTaggedSignature(compiler, written, tag));
  const call = isWorthResolving ? written : undefined;
  const own =
    "declaringType" in declaration
      ? annotationsOfOverload(compiler, declaration, targets, call)
      : declaration.annotations;
  return [...new Set([...own, ...tagsOfSignature(compiler, call), ...tagsOfAliases(compiler, node)])];
}

/** The call of which the node is the callee. */
export function callOf({ ts }: Compiler, node: TS.Node): TS.CallLikeExpression | undefined {
  const callee = wrapped(ts, node);
  const { parent } = callee;
  const isCalled = isSuperCall(ts, parent) ? node.kind === ts.SyntaxKind.SuperKeyword : calledAt(ts, parent) === callee;
  return isCalled ? (parent as TS.CallLikeExpression) : undefined;
}

/** An alias can have tags of its own, as when an old name is kept for a while: `export { fresh as stale }`. */
function tagsOfAliases(compiler: Compiler, node: TS.Node): AnnotationUse[] {
  const { ts } = compiler;
  // The symbol at the key of a literal is the literal's own property.
  if (isKey(ts, node) && !ts.isBindingElement(node.parent)) return [];
  return aliasesAt(compiler, node)
    .flatMap((each): TS.Node[] => {
      if (ts.isImportEqualsDeclaration(each)) return [each];
      return each.kind === ts.SyntaxKind.ExportSpecifier && each !== node.parent ? [each, each.parent.parent] : [];
    })
    .flatMap((each) => annotationsOn(compiler, each));
}
