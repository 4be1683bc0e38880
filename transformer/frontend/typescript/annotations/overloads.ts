// The annotations of an overloaded function at one place that names it.
import type TS from "typescript";
import type { AnnotationUse, Member } from "../../../model/model.js";
import type { Compiler } from "../compiler.js";
import { overloadsOf } from "../declarations/members.js";
import { targetsOf } from "../declarations/receivers.js";
import { overloadCommentsOf } from "../syntax/decorators.js";
import { nameNodeOf } from "../syntax/nodes.js";
import { annotationsOn } from "./annotations.js";

/**
 * A call has the JSDoc tags of the overload that it resolves to, and any other place those that all overloads have. What
 * stands on the implementation holds everywhere.
 */
export function annotationsOfOverload(
  compiler: Compiler,
  member: Member,
  declarations: readonly TS.Node[],
  call: TS.CallLikeExpression | undefined,
): readonly AnnotationUse[] {
  const overloads = declarations.filter((node) => isOverload(compiler, node));
  const tagsOf = (node: TS.Node): readonly AnnotationUse[] => annotationsOn(compiler, node);
  const tags = overloads.length > 1 ? overloads.flatMap(tagsOf) : [];
  if (tags.length === 0) {
    const isOwnSignature = member.isFunction && !declarations.some((node) => hasWrittenType(compiler, node));
    return isOwnSignature
      ? member.annotations
      : [...new Set([...member.annotations, ...tagsOfSignature(compiler, call)])];
  }
  const declaration = resolvedDeclarationOf(compiler, call);
  const chosen = overloads.find((node) => node === declaration);
  const isOnAll = ({ name }: AnnotationUse): boolean =>
    overloads.every((node) => tagsOf(node).some((tag) => tag.name === name));
  const holding = chosen ? tagsOf(chosen) : tagsOf(overloads[0]!).filter(isOnAll);
  return [...holding, ...member.annotations.filter((use) => !tags.includes(use))];
}

/**
 * The tags that a call has under whatever name it is made: those of an overload, a constructor or the call signature of a
 * type. A tag on a function without overloads is about its name.
 */
export function tagsOfSignature(compiler: Compiler, call: TS.CallLikeExpression | undefined): readonly AnnotationUse[] {
  const declaration = resolvedDeclarationOf(compiler, call);
  const tags =
    declaration && isSignature(compiler, declaration)
      ? carriersOf(compiler, declaration).flatMap((node) => annotationsOn(compiler, node))
      : [];
  const name = tags.length > 0 ? nameNodeOf(declaration!) : undefined;
  if (!name || overloadsOf(compiler, declaration!).length > 1) return tags;
  // The overloads may be spread over the parts of a merged interface.
  return targetsOf(compiler, name as TS.Expression).filter((node) => isOverload(compiler, node)).length > 1 ? tags : [];
}

/** Whether its tags may hold for a call under another name. */
export function isSignature(compiler: Compiler, node: TS.Node): boolean {
  const { CallSignature, ConstructSignature, Constructor, FunctionType, ConstructorType, JSDocSignature } =
    compiler.ts.SyntaxKind;
  // Without a comment of its own, it would get the tags of the property that has this type.
  if (node.kind === FunctionType || node.kind === ConstructorType) return hasDocComment(node);
  return (
    [CallSignature, ConstructSignature, Constructor, JSDocSignature].includes(node.kind) || isOverload(compiler, node)
  );
}

export function hasDocComment(node: TS.Node): boolean {
  return Boolean((node as { jsDoc?: readonly TS.Node[] }).jsDoc?.length);
}

/** A signature, and for that of a constructor also its implementation, since no place needs to name that. */
export function carriersOf(compiler: Compiler, signature: TS.Node): TS.Node[] {
  const overloads = compiler.ts.isConstructorDeclaration(signature) ? overloadsOf(compiler, signature) : [];
  return [signature, ...overloads.filter((node) => node !== signature && !isOverload(compiler, node))];
}

export function resolvedDeclarationOf(
  compiler: Compiler,
  call: TS.CallLikeExpression | undefined,
): TS.Node | undefined {
  const signature = call && compiler.checker.getResolvedSignature(call);
  return signature && compiler.declarationOfSignature(signature);
}

/** After `const send: Send = () => {}`, a call resolves to a signature of `Send`. In JavaScript, it may be one in a comment. */
function hasWrittenType({ ts }: Compiler, node: TS.Node): boolean {
  if (overloadCommentsOf(ts, node).length > 0) return true;
  return (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node)) && node.type !== undefined;
}

function isOverload({ ts }: Compiler, node: TS.Node): boolean {
  const { FunctionDeclaration, MethodDeclaration, MethodSignature, Constructor } = ts.SyntaxKind;
  const canOverload = [FunctionDeclaration, MethodDeclaration, MethodSignature, Constructor].includes(node.kind);
  return canOverload && !(node as TS.FunctionDeclaration).body;
}
