// The annotations of an overloaded function at one place that names it.
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import type { AnnotationUse, Member } from "../../../model/model.js";
import type { Compiler } from "../compiler.js";
import { nameOfMember, overloadsOf } from "../declarations/members.js";
import { indexOf } from "../syntax/file-index.js";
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
  if (tags.length === 0)
    return member.isFunction
      ? member.annotations
      : [...member.annotations, ...tagsOfCalledValue(compiler, member, call)];
  const declaration = resolvedDeclarationOf(compiler, call);
  const chosen = overloads.find((node) => node === declaration);
  const isOnAll = ({ name }: AnnotationUse): boolean =>
    overloads.every((node) => tagsOf(node).some((tag) => tag.name === name));
  const holding = chosen ? tagsOf(chosen) : tagsOf(overloads[0]!).filter(isOnAll);
  return [...holding, ...member.annotations.filter((use) => !tags.includes(use))];
}

/** After `const { parse } = await import(...)`, the variable stands for the overloaded function of its name. */
function tagsOfCalledValue(
  compiler: Compiler,
  value: Member,
  call: TS.CallLikeExpression | undefined,
): readonly AnnotationUse[] {
  const declaration = resolvedDeclarationOf(compiler, call);
  if (!declaration || !isOverload(compiler, declaration)) return tagsOfSignature(compiler, call, false);
  const isSame = nameOfMember(compiler.ts, declaration) === value.name && overloadsOf(compiler, declaration).length > 1;
  return isSame ? annotationsOn(compiler, declaration) : [];
}

/** Those of the call signature or the construct signature of a type, and with `takesConstructor` of a class's constructor. */
export function tagsOfSignature(
  compiler: Compiler,
  call: TS.CallLikeExpression | undefined,
  takesConstructor: boolean,
): readonly AnnotationUse[] {
  const { CallSignature, ConstructSignature, Constructor } = compiler.ts.SyntaxKind;
  if (call?.kind === compiler.ts.SyntaxKind.NewExpression) prefetchConstructions(compiler, call.getSourceFile());
  const declaration = resolvedDeclarationOf(compiler, call);
  const kinds = [CallSignature, ConstructSignature, ...(takesConstructor ? [Constructor] : [])];
  return declaration && kinds.includes(declaration.kind) ? annotationsOn(compiler, declaration) : [];
}

/** A search for a tag asks the same of each `new`. */
const prefetchConstructions = memoized((compiler: Compiler, file: TS.SourceFile): void =>
  compiler.prefetchCalls?.(indexOf(compiler, file).constructions),
);

export function resolvedDeclarationOf(
  compiler: Compiler,
  call: TS.CallLikeExpression | undefined,
): TS.Node | undefined {
  const signature = call && compiler.checker.getResolvedSignature(call);
  return signature && compiler.declarationOfSignature(signature);
}

function isOverload({ ts }: Compiler, node: TS.Node): boolean {
  const { FunctionDeclaration, MethodDeclaration, MethodSignature, Constructor } = ts.SyntaxKind;
  const canOverload = [FunctionDeclaration, MethodDeclaration, MethodSignature, Constructor].includes(node.kind);
  return canOverload && !(node as TS.FunctionDeclaration).body;
}
