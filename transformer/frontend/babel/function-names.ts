// What gives a function, a class or an object its name, and what that name belongs to.
//
// Published JavaScript declares members in many ways that are, to a parser, just assignments and calls.
import type * as Babel from "@babel/types";
import { derived } from "../../lazy.js";
import {
  ancestorsOf,
  bindsThis,
  calleeNameOf,
  isClass,
  isField,
  parentOf,
  pathOf,
  textOfKey,
  unwrapped,
  wrapped,
  type Node,
} from "./nodes.js";
import type { ParsedFile } from "./parse.js";

export type Owner =
  /** `exports` is the module as well, and makes its members public. */
  | { readonly kind: "module" | "exports" }
  | { readonly kind: "class"; readonly node: Babel.Class }
  /** An object, or a function that serves as a class: `["Foo"]`. */
  | { readonly kind: "named"; readonly path: readonly string[] };

export interface Naming {
  readonly owner: Owner;
  readonly name: string;
  /** The node that spells the name. */
  readonly at: Node;
  /** A member of the owner itself. For a class, that makes it static. */
  readonly isDirect: boolean;
  readonly accessor?: "get" | "set" | undefined;
}

/** An object on which members are put. */
type Home = Pick<Naming, "owner" | "isDirect">;

const MODULE: Home = { owner: { kind: "module" }, isDirect: true };
const EXPORTS: Home = { owner: { kind: "exports" }, isDirect: true };

/** Undefined for what is anonymous, and for the getters with which a bundler imitates `export`. */
export function namingOf(file: ParsedFile, node: Node): Naming | undefined {
  if (isExportGetter(node)) return undefined;
  if (node.type === "ObjectMethod") return propertyNaming(file, node);
  if (node.type === "ClassMethod" || node.type === "ClassPrivateMethod") return classMemberNaming(node);
  const id = "id" in node && node.id?.type === "Identifier" ? node.id : undefined;
  const own = id && { ...MODULE, name: id.name, at: id };
  const given = node.type.endsWith("Declaration") && own ? undefined : namingOfValue(file, wrapped(node));
  // `module.exports = function parse() {}` is `parse`.
  return given?.name === "default" && own ? { ...given, name: own.name, at: own.at } : (given ?? own);
}

export function namingOfValue(file: ParsedFile, value: Node): Naming | undefined {
  const parent = parentOf(value)!;
  if (isField(parent)) return parent.value === value ? classMemberNaming(parent) : undefined;
  switch (parent.type) {
    case "VariableDeclarator":
      return parent.id.type === "Identifier" ? { ...MODULE, name: parent.id.name, at: parent.id } : undefined;
    case "ExportDefaultDeclaration":
      return { ...EXPORTS, name: "default", at: parent };
    case "ObjectProperty":
      return parent.value === value ? propertyNaming(file, parent) : undefined;
    case "AssignmentExpression":
      return parent.right === value ? assignedNaming(file, parent) : undefined;
    default:
      return undefined;
  }
}

function classMemberNaming(
  member: Babel.ClassMethod | Babel.ClassPrivateMethod | Babel.ClassProperty | Babel.ClassPrivateProperty,
): Naming {
  return {
    owner: { kind: "class", node: parentOf(parentOf(member)!) as Babel.Class },
    name: textOfKey(member.key, "computed" in member && member.computed === true),
    at: member.key,
    isDirect: member.static,
    accessor: "kind" in member ? accessorNamed(member.kind) : undefined,
  };
}

function accessorNamed(word: string): Naming["accessor"] {
  return word === "get" || word === "set" ? word : undefined;
}

function assignedNaming(file: ParsedFile, assignment: Babel.AssignmentExpression): Naming | undefined {
  const path = pathOf(assignment.left);
  if (!path) return undefined;
  const at = assignment.left.type === "MemberExpression" ? assignment.left.property : assignment.left;
  if (!isExports(path)) return { ...homeAt(file, path.slice(0, -1), assignment), name: path.at(-1)!, at };
  // `var parse = module.exports = function () {}` is `parse`.
  const outer = namingOfValue(file, wrapped(assignment));
  return { ...EXPORTS, name: outer?.name ?? "default", at };
}

export function isExports(path: readonly string[]): boolean {
  return path.join(".") === "exports" || path.join(".") === "module.exports";
}

/** What an expression such as `Foo.prototype`, `exports` or `this` stands for, at a node. */
function homeAt(file: ParsedFile, path: readonly string[], node: Node): Home {
  if (path.length === 0) return MODULE;
  if (isExports(path)) return EXPORTS;
  if (path[0] === "this") return path.length === 1 ? homeOfThis(file, node) : homeAt(file, path.slice(1), node);
  const full = (path.length === 1 && prototypeAliasAt(file, path[0]!, node)) || path;
  const isPrototype = full.length > 1 && full.at(-1) === "prototype";
  const names = withoutExports(isPrototype ? full.slice(0, -1) : full);
  return { owner: { kind: "named", path: names.length > 0 ? names : ["default"] }, isDirect: !isPrototype };
}

export function withoutExports(path: readonly string[]): readonly string[] {
  return isExports(path.slice(0, 1)) ? path.slice(1) : isExports(path.slice(0, 2)) ? path.slice(2) : path;
}

/** `this.m = function () {}` makes a member of the class, or of the constructor function, around it. */
function homeOfThis(file: ParsedFile, node: Node): Home {
  const binder = ancestorsOf(node).find(bindsThis);
  const naming = binder && (isField(binder) ? classMemberNaming(binder) : namingOf(file, binder));
  if (!naming) return MODULE;
  const isFunction = naming.owner.kind === "module" || naming.owner.kind === "exports";
  return isFunction ? { owner: { kind: "named", path: [naming.name] }, isDirect: false } : naming;
}

const prototypeAliases = derived(({ declarators }: ParsedFile) =>
  declarators.filter(({ init }) => init && pathOf(init)?.at(-1) === "prototype"),
);

/** `Foo.prototype`, for `proto` after `var proto = Foo.prototype`. Compilers use the same name for every class. */
function prototypeAliasAt(file: ParsedFile, name: string, node: Node): string[] | undefined {
  const alias = prototypeAliases(file).findLast((declarator) => {
    const block = parentOf(parentOf(declarator)!)!;
    return pathOf(declarator.id)?.[0] === name && declarator.end! <= node.start! && node.end! <= block.end!;
  });
  return alias && pathOf(alias.init!);
}

function propertyNaming(file: ParsedFile, property: Babel.ObjectProperty | Babel.ObjectMethod): Naming | undefined {
  const object = parentOf(property)!;
  if (object.type !== "ObjectExpression") return undefined;
  const name = textOfKey(property.key, property.computed);
  const described = ["value", "get", "set"].includes(name) ? describedMember(file, object) : undefined;
  if (described) return { ...described, accessor: accessorNamed(name) };
  const accessor = property.type === "ObjectMethod" ? accessorNamed(property.kind) : undefined;
  return { ...homeOfLiteral(file, object), name, at: property.key, accessor };
}

function homeOfLiteral(file: ParsedFile, object: Babel.ObjectExpression): Home {
  const value = wrapped(object);
  const parent = parentOf(value)!;
  const isMergedInto = parent.type === "CallExpression" && /assign$|extend$/.test(calleeNameOf(parent) ?? "");
  const target = isMergedInto ? parent.arguments[0] : parent.type === "AssignmentExpression" ? parent.left : undefined;
  const path = target && pathOf(target);
  if (path) return homeAt(file, path, object);
  const naming = namingOfValue(file, value);
  // What has no name of its own goes by that of its module.
  const names = naming && naming.name !== "default" ? pathOfMember(naming) : [];
  return { owner: { kind: "named", path: names }, isDirect: true };
}

/** The names from the module down to what is held. */
export function pathOfMember({ owner, name }: Naming): readonly string[] {
  return owner.kind === "named" ? [...owner.path, name] : [name];
}

/**
 * The member that a property descriptor defines:
 *
 * `Object.defineProperty(Foo.prototype, "m", HERE)`, `Object.defineProperties(Foo.prototype, { m: HERE })`,
 * and Babel's `_createClass(Foo, [{ key: "m", ...HERE }], [STATIC])`
 */
function describedMember(file: ParsedFile, descriptor: Babel.ObjectExpression): Naming | undefined {
  const parent = parentOf(descriptor)!;
  const argument =
    parent.type === "ObjectProperty" ? parentOf(parent)! : parent.type === "ArrayExpression" ? parent : descriptor;
  const call = parentOf(argument)!;
  const path =
    call.type === "CallExpression" && call.arguments[0] !== argument ? pathOf(call.arguments[0]!) : undefined;
  if (call.type !== "CallExpression" || !path) return undefined;
  const named = (key: Node, isComputed: boolean, home: readonly string[]): Naming => ({
    ...homeAt(file, home, call),
    name: textOfKey(key, isComputed),
    at: key,
  });
  if (parent === call)
    return calleeNameOf(call) === "defineProperty" ? named(call.arguments[1]!, true, path) : undefined;
  if (parent.type === "ObjectProperty") {
    return calleeNameOf(call) === "defineProperties" ? named(parent.key, parent.computed, path) : undefined;
  }
  const [first] = descriptor.properties;
  if (first?.type !== "ObjectProperty" || textOfKey(first.key) !== "key") return undefined;
  return named(first.value, true, call.arguments[1] === argument ? [...path, "prototype"] : path);
}

/**
 * `__export(lib_exports, { parse: () => parse })`, `Object.defineProperty(exports, "parse", { get: ... })`
 *
 * These have the name of the function that they export, and would make its advice run each time it is merely read.
 */
export function isExportGetter(node: Node): boolean {
  const property = node.type === "ObjectMethod" ? node : parentOf(node)!;
  if (property.type !== "ObjectMethod" && property.type !== "ObjectProperty") return false;
  const call = parentOf(parentOf(property)!)!;
  if (call.type !== "CallExpression" || call.arguments[0] === parentOf(property) || !returnedPath(node)) return false;
  const words = [calleeNameOf(call), pathOf(call.arguments[0]!)?.at(-1)];
  return words.some((word) => word !== undefined && /^_*export|exports_*$/.test(word));
}

/** `["a", "b"]`, for a function without parameters that does nothing but return `a.b`. */
export function returnedPath(node: Node): string[] | undefined {
  if (isClass(node) || !("params" in node) || node.params?.length !== 0 || !("body" in node)) return undefined;
  const body = unwrapped(node.body);
  if (body.type !== "BlockStatement") return pathOf(body);
  const [only] = body.body;
  return body.body.length === 1 && only?.type === "ReturnStatement" && only.argument
    ? pathOf(only.argument)
    : undefined;
}
