// The execution shadows of named functions.
import type TS from "typescript";
import { memoized, shared } from "../../../lazy.js";
import type { Arguments, JoinPointKind, Shadow } from "../../../model/model.js";
import { elementOf, UNDEFINED, unionType } from "../../../model/plain-types.js";
import { inheritedSignatures, isInstanceMember, listedSignatures } from "../../../model/signatures.js";
import type { Compiler } from "../compiler.js";
import { thisTypeAt } from "../declarations/enclosure.js";
import { indexOf } from "../syntax/file-index.js";
import { formOfFunction } from "../declarations/forms.js";
import { namingDeclarationOf, isOwnField, memberRunBy, placeAssigned } from "../declarations/function-names.js";
import { functionShapeOf, isInert } from "../shapes/function-shape.js";
import { prefetchTargets } from "../declarations/receivers.js";
import { nameOfMember } from "../declarations/members.js";
import { nameNodeOf, parametersOf, type FunctionNode } from "../syntax/nodes.js";
import { NodeShadow } from "./shadow.js";

export function methodExecutions(compiler: Compiler, file: TS.SourceFile, wanted: (name: string) => boolean): Shadow[] {
  const candidates = candidatesIn(compiler, file).filter(({ name }) => name === undefined || wanted(name));
  const unsure = candidates.filter(({ isCertain }) => !isCertain);
  if (!compiler.memory)
    prefetchTargets(
      compiler,
      unsure.flatMap(({ node }) => placeAssigned(compiler.ts, node) ?? []),
    );
  return candidates.flatMap(({ node, isCertain }) => {
    const member = isCertain ? undefined : memberRunBy(compiler, node);
    return isCertain || (member && wanted(member.name)) ? executionOf(compiler, node) : [];
  });
}

interface Candidate {
  readonly node: FunctionNode;
  /** Undefined where only the checker can tell, as for a computed name. */
  readonly name: string | undefined;
  /** False there, and for a function that is assigned, which may turn out to be a callback. */
  readonly isCertain: boolean;
}

const candidatesIn = shared((compiler: Compiler, file: TS.SourceFile): readonly Candidate[] => {
  const { ts } = compiler;
  return indexOf(compiler, file).functions.flatMap((node): Candidate | [] => {
    const place = placeAssigned(ts, node);
    if (place) {
      const isWritten = !node.name && ts.isPropertyAccessExpression(place);
      return { node, name: isWritten ? nameOfMember(ts, place) : undefined, isCertain: false };
    }
    const declared = ts.isConstructorDeclaration(node) ? undefined : namingDeclarationOf(compiler, node);
    if (!declared) return [];
    const name = nameOfMember(ts, declared);
    return name.startsWith("[") ? { node, name: undefined, isCertain: false } : { node, name, isCertain: true };
  });
});

const executionOf = memoized((compiler: Compiler, node: FunctionNode) => shadowOf(compiler, node, "method-execution"));

export const adviceExecutionOf = memoized((compiler: Compiler, node: FunctionNode) =>
  shadowOf(compiler, node, "adviceexecution"),
);

function shadowOf(compiler: Compiler, node: FunctionNode, kind: JoinPointKind): Shadow {
  const { ts } = compiler;
  const declared = namingDeclarationOf(compiler, node)!;
  const member = memberRunBy(compiler, node)!;
  const place = placeAssigned(ts, node);
  // An arrow uses the `this` around it, which is the member's own object only in a class.
  const usesOuterThis =
    ts.isArrowFunction(node) && !(place ? isOwnField(ts, place) : ts.isPropertyDeclaration(declared));
  return new NodeShadow(compiler, node, {
    kind,
    member,
    at: declared.pos <= node.pos && node.end <= declared.end ? (nameNodeOf(declared) ?? node) : node,
    thisType: () => (usesOuterThis ? undefined : thisTypeAt(compiler, node.body!)),
    inheritedSignatures: (own) =>
      isInstanceMember(member)
        ? inheritedSignatures(member.declaringType, member, own.forms)
        : listedSignatures(member),
    targetType: (shadow) => shadow.thisType,
    arguments: () => argumentsOfFunction(compiler, node),
    resultType: () => formOfFunction(compiler, node).returnType,
    shape: () => functionShapeOf(ts, node),
  });
}

/** An execution has the arguments that it declares, after their defaults have been applied. */
export function argumentsOfFunction(compiler: Compiler, node: FunctionNode): Arguments {
  const { ts } = compiler;
  const { parameters } = formOfFunction(compiler, node);
  const fixed = parametersOf(ts, node).flatMap(({ name, questionToken, initializer, dotDotDotToken }, index) => {
    // The default of a pattern is out of reach: it is taken apart without ever being named.
    const hasHiddenDefault = initializer && !ts.isIdentifier(name) && !isInert(ts, initializer);
    const { type } = parameters[index]!;
    return dotDotDotToken ? [] : questionToken || hasHiddenDefault ? unionType([type, UNDEFINED]) : type;
  });
  const last = parameters.at(-1);
  return {
    fixed,
    rest: last?.rest ? elementOf(last.type) : undefined,
    required: parameters.findLastIndex(({ optional, rest }) => !optional && !rest) + 1,
  };
}
