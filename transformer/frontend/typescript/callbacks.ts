// The execution shadows of callbacks: the function literals that no declaration names directly.
import type TS from "typescript";
import { lazy, memoized } from "../../lazy.js";
import { isCallable } from "../../model/callable.js";
import type { AnnotationUse, Member, Shadow, Signature, Type, TypeDeclaration } from "../../model/model.js";
import { alternativesOf, declarationsIn } from "../../model/plain-types.js";
import { inheritedSignatures, isInstanceMember, ownSignature } from "../../model/signatures.js";
import { tagUse } from "./annotations.js";
import { nameSourceOf, nameSourcesOf, type NameSource } from "./callback-names.js";
import { commentsAt, tagsIn } from "./comments.js";
import type { Compiler } from "./compiler.js";
import { declarationAt, moduleAround } from "./declarations.js";
import { enclosingTypes, thisTypeAt } from "./enclosure.js";
import { argumentsOfFunction } from "./executions.js";
import { indexOf } from "./file-index.js";
import { formOfFunction } from "./forms.js";
import { namingDeclarationOf, memberRunBy } from "./function-names.js";
import { functionShapeOf } from "./function-shape.js";
import { memberAt } from "./members.js";
import { locationOf, originOf } from "./names.js";
import { findAncestor, hasModifier, isClass, nameNodeOf, type FunctionNode } from "./nodes.js";
import { NodeShadow } from "./shadow.js";
import { typeOf } from "./types.js";

export function callbacks(compiler: Compiler, file: TS.SourceFile, wanted: (name: string) => boolean): Shadow[] {
  const mayBeWanted = (node: FunctionNode): boolean =>
    nameSourcesOf(compiler, node).some(({ patternName }) => wanted(patternName));
  return indexOf(compiler, file)
    .functions.filter((node) => !namingDeclarationOf(compiler, node) && mayBeWanted(node))
    .map((node) => shadowOf(compiler, node));
}

/** The member whose body a function is, whether that is a named function or a callback. */
export function functionAt(compiler: Compiler, node: FunctionNode): Member {
  return memberRunBy(compiler, node) ?? callbackAt(compiler, node);
}

/** Only types tell which call is a wrapper, so all that follows from the name waits until it is asked for. */
const callbackAt = memoized((compiler: Compiler, node: FunctionNode): Member => {
  const { ts } = compiler;
  const declaredAs = (): Member | undefined => declaredBy(compiler, nameSourceOf(compiler, node));
  const annotations = lazy(() => annotationsOf(compiler, node));
  return {
    kind: "method",
    isFunction: true,
    isCallback: true,
    get name() {
      return nameSourceOf(compiler, node).name;
    },
    get patternName() {
      return nameSourceOf(compiler, node).patternName;
    },
    get declaredAs() {
      return declaredAs();
    },
    get declaringType() {
      return declaredAs()?.declaringType ?? classOrModuleAround(compiler, node);
    },
    get segments() {
      return [...this.declaringType.segments, this.name];
    },
    get origin() {
      return originOf(compiler, node);
    },
    get location() {
      return locationOf(compiler, nodeToPointAt(compiler, node));
    },
    get modifiers() {
      const declared = declaredAs()?.modifiers.filter((modifier) => modifier !== "abstract" && modifier !== "async");
      const own = hasModifier(node, ts.SyntaxKind.AsyncKeyword) ? (["async"] as const) : [];
      return [...(declared ?? (["private"] as const)), ...own, "callback" as const];
    },
    get annotations() {
      return annotations();
    },
    get forms() {
      return [formOfFunction(compiler, node)];
    },
  };
});

function declaredBy(compiler: Compiler, { declaration }: NameSource): Member | undefined {
  return declaration && memberAt(compiler, declaration);
}

function classOrModuleAround(compiler: Compiler, node: TS.Node): TypeDeclaration {
  const owner = findAncestor(node, (ancestor) => isClass(compiler.ts, ancestor));
  return owner ? declarationAt(compiler, owner) : moduleAround(compiler, node);
}

/** The name of its declaration, if it is written inside that. */
function nodeToPointAt(compiler: Compiler, node: FunctionNode): TS.Node {
  const { declaration } = nameSourceOf(compiler, node);
  const isInside = declaration?.getSourceFile() === node.getSourceFile() && declaration.pos <= node.pos;
  return (isInside && node.end <= declaration.end && nameNodeOf(declaration)) || node;
}

function annotationsOf(compiler: Compiler, node: FunctionNode): readonly AnnotationUse[] {
  const { text } = node.getSourceFile();
  const annotationsFrom = (source: NameSource): AnnotationUse[] => {
    const declared = declaredBy(compiler, source)?.annotations ?? [];
    // As for the compiler, only the last JSDoc comment at a position counts.
    const written = [...new Set(source.commentPositions)]
      .sort((a, b) => a - b)
      .flatMap((position) => commentsAt(text, position).findLast((comment) => comment.text.startsWith("/**")) ?? [])
      .flatMap(tagsIn)
      .map((tag) => tagUse(compiler, tag.name, tag.text, node));
    // The compiler gives a declaration some of the comments in its initialiser.
    const isNew = ({ name, literals }: AnnotationUse): boolean =>
      !declared.some((use) => use.name === name && use.literals?.[0] === literals?.[0]);
    return [...declared, ...written.filter(isNew)];
  };
  // The outermost source has all that the others have. Mostly that is nothing, and then no type is needed.
  const widest = annotationsFrom(nameSourcesOf(compiler, node).at(-1)!);
  return widest.length > 0 ? annotationsFrom(nameSourceOf(compiler, node)) : widest;
}

const shadowOf = memoized((compiler: Compiler, node: FunctionNode): Shadow => {
  const { ts } = compiler;
  const member = callbackAt(compiler, node);
  const isMethodOfClass = (): boolean => member.declaredAs?.declaringType.kind === "class" && isInstanceMember(member);
  return new NodeShadow(compiler, node, {
    kind: "method-execution",
    member,
    get at() {
      return nodeToPointAt(compiler, node);
    },
    thisType: () => thisTypeAt(compiler, node.body!),
    enclosingTypes() {
      const around = enclosingTypes(compiler, node);
      const literal = nameSourcesOf(compiler, node).at(-1)!.declaration?.parent;
      const owner = literal && ts.isObjectLiteralExpression(literal) ? member.declaredAs?.declaringType : undefined;
      return owner && !around.includes(owner) ? [owner, ...around] : around;
    },
    signature: () => ownSignature(member),
    inheritedSignatures: ({ forms }) => [
      ...(member.declaredAs && isInstanceMember(member)
        ? inheritedSignatures(member.declaringType, member, forms)
        : []),
      ...contextualTypesOf(compiler, node).map((declaringType): Signature => ({ declaringType, forms })),
    ],
    targetType: (shadow) => (isMethodOfClass() ? shadow.thisType : undefined),
    arguments: () => argumentsOfFunction(compiler, node),
    resultType: () => formOfFunction(compiler, node).returnType,
    shape: () => functionShapeOf(ts, node),
  });
});

/** The interfaces and aliases that describe the function which is expected where the callback stands. */
function contextualTypesOf(compiler: Compiler, node: FunctionNode): TypeDeclaration[] {
  const expected = compiler.checker.getContextualType(node as TS.Expression);
  const namesOf = (type: Type): TypeDeclaration[] => {
    const parts = type.kind === "union" || type.kind === "intersection" ? type.members : [];
    const aliases = type.aliases.map(({ declaration }) => declaration);
    return alternativesOf(type).some(isCallable)
      ? [...aliases, ...(parts.length > 0 ? parts.flatMap(namesOf) : declarationsIn(type))]
      : [];
  };
  const named = expected ? namesOf(typeOf(compiler, expected)) : [];
  return [...new Set(named.flatMap((declaration) => [declaration, ...declaration.supertypes]))];
}
