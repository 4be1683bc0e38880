// The functions of published JavaScript. They have names, but every type is `any`.
import { derived, lazy, memoized, withLazy } from "../../lazy.js";
import type { Form, Member, Parameter, Project, Type, TypeDeclaration } from "../../model/model.js";
import { ANY, arrayType, instanceType, isGlobalNamed, VOID } from "../../model/plain-types.js";
import type { Modifier } from "../../pointcut/syntax.js";
import { exportedNames } from "./bindings.js";
import { declarationOf } from "./declarations.js";
import { namingOf, type Naming } from "./function-names.js";
import type { FunctionNode, Node } from "./nodes.js";
import type { PublishedFile } from "./published-file.js";

export const membersIn = derived((file: PublishedFile): readonly Member[] =>
  file.syntax.functions.flatMap((node) => memberAt(file, node) ?? []),
);

/** Undefined for a callback. */
export const memberAt = memoized((file: PublishedFile, node: FunctionNode): Member | undefined => {
  const naming = namingOf(file.syntax, node);
  return naming && describeFunction(file, node, naming);
});

export function describeFunction(file: PublishedFile, node: FunctionNode, naming: Naming): Member {
  const name = isConstructor(node) ? "new" : naming.name;
  const declaringType = lazy(() => declarationOf(file, naming.owner));
  return withLazy(
    {
      kind: isConstructor(node) ? "constructor" : "method",
      name,
      isFunction: true,
      origin: file.origin,
      location: file.locationOf(naming.at),
      annotations: [],
    },
    {
      declaringType,
      segments: () => [...declaringType().segments, name],
      modifiers: () => modifiersOf(file, node, naming, declaringType()),
      forms: () => [formOf(file, node)],
    },
  );
}

function isConstructor(node: FunctionNode): boolean {
  return node.type === "ClassMethod" && node.kind === "constructor";
}

function modifiersOf(file: PublishedFile, node: FunctionNode, naming: Naming, owner: TypeDeclaration): Modifier[] {
  const isPublic =
    naming.owner.kind === "module" ? exportedNames(file.syntax).has(naming.name) : !naming.name.startsWith("#");
  return [
    isPublic ? "public" : "private",
    ...(naming.isDirect && owner.kind === "class" ? (["static"] as const) : []),
    ...(node.async ? (["async"] as const) : []),
    ...(naming.accessor ? [naming.accessor] : []),
  ];
}

function formOf(file: PublishedFile, node: FunctionNode): Form {
  return {
    parameters: node.params.map((parameter) => parameterOf(file, parameter)),
    returnType: isConstructor(node) ? VOID : node.async && !node.generator ? promiseIn(file.owner.project) : ANY,
  };
}

function parameterOf(file: PublishedFile, node: Node): Parameter {
  const rest = node.type === "RestElement";
  const binding = rest ? node.argument : node.type === "AssignmentPattern" ? node.left : node;
  return {
    name: file.text.slice(binding.start!, binding.end!),
    type: rest ? arrayType(ANY) : ANY,
    optional: !rest,
    rest,
  };
}

/** The one type that the syntax gives away. */
const promiseIn = derived((project: Project): Type => {
  const declarations = project.declarationsNamed("Promise").filter((found) => "supertypes" in found);
  const promise = declarations.find((found) => isGlobalNamed(found, "Promise"));
  return promise ? instanceType(promise, [ANY]) : ANY;
});
