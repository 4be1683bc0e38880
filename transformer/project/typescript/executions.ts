// The execution shadows of named functions.
import type TS from "typescript";
import type { Compiler } from "../compiler.js";
import { memoized, shared } from "../lazy.js";
import type { Arguments, JoinPointKind, Shadow } from "../model.js";
import { elementOf, UNDEFINED, unionType } from "../plain-types.js";
import { inheritedSignatures, ownSignature } from "../signatures.js";
import { holderOf, thisTypeAt } from "./enclosure.js";
import { indexOf } from "./file-index.js";
import { formOfFunction } from "./forms.js";
import { functionShapeOf, isInert } from "./function-shape.js";
import { memberAt, nameOfMember } from "./members.js";
import { nameNodeOf, parametersOf, wrapped, type FunctionNode } from "./nodes.js";
import { NodeShadow } from "./shadow.js";

export function methodExecutions(compiler: Compiler, file: TS.SourceFile, wanted: (name: string) => boolean): Shadow[] {
  const shadows: Shadow[] = [];
  for (const { node, name = nameOf(compiler, node) } of candidatesIn(compiler, file)) {
    if (name !== undefined && wanted(name)) shadows.push(executionOf(compiler, node));
  }
  return shadows;
}

interface Candidate {
  readonly node: FunctionNode;
  /** Undefined for a function that is assigned: only the checker knows whether it initialises a field. */
  readonly name: string | undefined;
}

const candidatesIn = shared((compiler: Compiler, file: TS.SourceFile): readonly Candidate[] => {
  const { ts } = compiler;
  return indexOf(compiler, file).functions.flatMap((node): Candidate | [] => {
    if (ts.isBinaryExpression(wrapped(ts, node).parent)) return { node, name: undefined };
    const name = nameOf(compiler, node);
    return name === undefined ? [] : { node, name };
  });
});

function nameOf(compiler: Compiler, node: FunctionNode): string | undefined {
  const holder = compiler.ts.isConstructorDeclaration(node) ? undefined : holderOf(compiler, node);
  return holder && nameOfMember(compiler.ts, holder);
}

const executionOf = memoized((compiler: Compiler, node: FunctionNode) => shadowOf(compiler, node, "method-execution"));

export const adviceExecutionOf = memoized((compiler: Compiler, node: FunctionNode) =>
  shadowOf(compiler, node, "adviceexecution"),
);

function shadowOf(compiler: Compiler, node: FunctionNode, kind: JoinPointKind): Shadow {
  const { ts } = compiler;
  const holder = holderOf(compiler, node)!;
  const member = memberAt(compiler, holder);
  const isInstanceMember = (): boolean =>
    member.declaringType.kind !== "module" && !member.modifiers.includes("static");
  // An arrow borrows the `this` around it, which is the member's own object only in a class.
  const borrowsThis = ts.isArrowFunction(node) && !ts.isPropertyDeclaration(holder);
  return new NodeShadow(compiler, node, {
    kind,
    member,
    at: holder.pos <= node.pos && node.end <= holder.end ? (nameNodeOf(holder) ?? node) : node,
    thisType: () => (borrowsThis ? undefined : thisTypeAt(compiler, node.body!)),
    signature: () => ownSignature(member),
    inheritedSignatures: (own) =>
      isInstanceMember() ? inheritedSignatures(member.declaringType, member, own.forms) : [],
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
