// The execution shadows of published JavaScript. Its calls and fields have none: only types could say what they reach.
import type * as Babel from "@babel/types";
import { lazy, memoized, withLazy } from "../../lazy.js";
import { patternNameOf } from "../../model/callback-names.js";
import type { Arguments, Member, Shadow, ShadowKind, Type, TypeDeclaration } from "../../model/model.js";
import { ANY, plainType } from "../../model/plain-types.js";
import type { Shape } from "../../model/shapes.js";
import {
  implicitMember,
  inheritedSignatures,
  isInstanceMember,
  NO_ARGUMENTS,
  ownSignature,
} from "../../model/signatures.js";
import { callbackAt } from "./callbacks.js";
import { classAt, moduleOf } from "./declarations.js";
import { constructorShapeOf, functionShapeOf } from "./function-shape.js";
import { memberAt } from "./members.js";
import {
  ancestorsOf,
  bindsThis,
  isClass,
  isField,
  isFunction,
  parentOf,
  wrapped,
  type FunctionNode,
  type Node,
} from "./nodes.js";
import type { PublishedFile } from "./published-file.js";

export function executionsIn(file: PublishedFile, kind: ShadowKind, wanted: (name: string) => boolean): Shadow[] {
  if (kind === "constructor-execution") return file.syntax.classes.map((node) => constructionOf(file, node));
  if (kind !== "method-execution" && kind !== "callback") return [];
  return file.syntax.functions.flatMap((node) => {
    const member = (kind === "callback" ? callbackAt : memberAt)(file, node);
    return member?.kind === "method" && wanted(patternNameOf(member)) ? executionOf(file, node) : [];
  });
}

const executionOf = memoized((file: PublishedFile, node: FunctionNode): Shadow => {
  const member = memberAt(file, node) ?? callbackAt(file, node)!;
  const hasThis = isInstanceMember(member) && (member.isCallback ? seesInstance(node) : hasOwnThis(node));
  return shadowAt(file, node, member, hasThis, () => functionShapeOf(node));
});

const constructionOf = memoized((file: PublishedFile, node: Babel.Class): Shadow => {
  const written = node.body.body.find(
    (each): each is Babel.ClassMethod => each.type === "ClassMethod" && each.kind === "constructor",
  );
  if (written) return shadowAt(file, written, memberAt(file, written)!, true, () => constructorShapeOf(node, written));
  const declaration = classAt(file, node);
  return shadowAt(file, node.body, implicitMember("constructor", "new", declaration), true, () => ({
    kind: "implicitConstructor",
    class: declaration.shape!,
    isDerived: Boolean(node.superClass),
    isDecorated: false,
  }));
});

function shadowAt(file: PublishedFile, node: Node, member: Member, hasThis: boolean, shapeOf: () => Shape): Shadow {
  const { declaringType, forms } = member;
  const isMethod = member.kind === "method";
  const shape = lazy(shapeOf);
  const thisType = hasThis ? instancesOf(declaringType) : undefined;
  return withLazy(
    {
      kind: isMethod ? "method-execution" : "constructor-execution",
      unit: file,
      location: member.location,
      member,
      signature: ownSignature(member),
      thisType,
      targetType: thisType,
      resultType: forms[0]!.returnType,
    },
    {
      inheritedSignatures: () =>
        isMethod && isInstanceMember(member) ? inheritedSignatures(declaringType, member, forms) : [],
      enclosingTypes: () => enclosingTypesOf(file, node, member),
      enclosingCode: () => enclosingCodeOf(file, node),
      arguments: () => argumentsOf(shape()),
      shape,
    },
  );
}

/** An arrow in an instance method or field. In a constructor it might run before `super(...)` has returned. */
function seesInstance(node: FunctionNode): boolean {
  const binder = bindsThis(node) ? undefined : ancestorsOf(node).find(bindsThis);
  if (!binder || !("static" in binder) || binder.static) return false;
  return !("kind" in binder) || binder.kind !== "constructor";
}

/** An arrow uses the `this` around it. That is its member's object in a field, and in `this.m = () => {}`. */
function hasOwnThis(node: FunctionNode): boolean {
  const parent = parentOf(wrapped(node))!;
  if (bindsThis(node) || isField(parent)) return true;
  const target = parent.type === "AssignmentExpression" ? parent.left : undefined;
  return target?.type === "MemberExpression" && target.object.type === "ThisExpression";
}

/** Known to be of its own class. Whether it is of any other, as its package's typings may say, is left to a test. */
function instancesOf(declaration: TypeDeclaration): Type {
  return plainType(declaration.name, { kind: "intersection", members: [declaration.type, ANY] });
}

/** A function that reads `arguments` takes any number, whatever it declares. */
function argumentsOf(shape: Shape): Arguments {
  if (shape.kind !== "function") return NO_ARGUMENTS;
  const { parameters, argumentsUses } = shape;
  const fixed = parameters.filter(({ isRest }) => !isRest).map(() => ANY);
  const isOpen = fixed.length < parameters.length || argumentsUses.length > 0;
  return { fixed, rest: isOpen ? ANY : undefined, required: 0 };
}

function enclosingCodeOf(file: PublishedFile, node: Node): Member[] {
  return ancestorsOf(node).flatMap((ancestor) => (isFunction(ancestor) && memberAt(file, ancestor)) || []);
}

/** `Foo.prototype.m = function () {}` counts as inside `Foo`, wherever it stands. */
function enclosingTypesOf(file: PublishedFile, node: Node, member: Member): TypeDeclaration[] {
  const around = ancestorsOf(node).flatMap((ancestor) => {
    if (isClass(ancestor)) return classAt(file, ancestor);
    return (isFunction(ancestor) && memberAt(file, ancestor)?.declaringType) || [];
  });
  const types = [...new Set([member.declaringType, ...around])].filter(({ kind }) => kind !== "module");
  return types.some(({ kind }) => kind === "class") ? types : [...types, moduleOf(file)];
}
