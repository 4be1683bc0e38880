// The annotations that hold for a declaration at one place that names it.
import type TS from "typescript";
import type { AnnotationUse, Declaration } from "../../../model/model.js";
import { annotationsOn } from "../annotations/annotations.js";
import { annotationsOfOverload, tagsOfSignature } from "../annotations/overloads.js";
import type { Compiler } from "../compiler.js";
import { calleeOf } from "../shapes/chains.js";
import { wrapped } from "../syntax/nodes.js";
import { aliasesAt } from "../syntax/symbols.js";
import { isKey } from "./named-places.js";

/** `targets` are all the nodes that declare what `node` names. */
export function annotationsAtUse(
  compiler: Compiler,
  node: TS.Node,
  declaration: Declaration,
  targets: readonly TS.Node[],
  tag: string | undefined,
): readonly AnnotationUse[] {
  const written = callOf(compiler, node);
  const call = written && targets.some((target) => mayHaveTaggedSignature(compiler, target, tag)) ? written : undefined;
  const own =
    "declaringType" in declaration
      ? annotationsOfOverload(compiler, declaration, targets, call)
      : [...declaration.annotations, ...tagsOfSignature(compiler, call, true)];
  return [...own, ...tagsOfAliases(compiler, node)];
}

/** To resolve a call is costly, and a value whose type is written out shows whether any of its signatures has the tag. */
function mayHaveTaggedSignature({ ts }: Compiler, target: TS.Node, tag: string | undefined): boolean {
  const isValue =
    ts.isVariableDeclaration(target) || ts.isParameter(target) || target.kind === ts.SyntaxKind.PropertySignature;
  const type = isValue ? (target as TS.VariableDeclaration).type : undefined;
  if (type?.kind === ts.SyntaxKind.FunctionType) return false;
  return tag === undefined || type?.kind !== ts.SyntaxKind.TypeLiteral || type.getText().includes(`@${tag}`);
}

/** The call or the `new` of which the node is the callee. */
export function callOf({ ts }: Compiler, node: TS.Node): TS.CallLikeExpression | undefined {
  const callee = wrapped(ts, node);
  const { parent } = callee;
  if (ts.isNewExpression(parent)) return parent.expression === callee ? parent : undefined;
  const isCall = ts.isCallExpression(parent) || ts.isTaggedTemplateExpression(parent);
  return isCall && calleeOf(ts, parent) === callee ? parent : undefined;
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
