// The callbacks of published JavaScript, and their names.
import type * as Babel from "@babel/types";
import { derived, memoized } from "../../lazy.js";
import { ANONYMOUS, nameAfterCall, nameOfReturned, type CallbackName } from "../../model/callback-names.js";
import type { Member } from "../../model/model.js";
import { importsOf } from "./bindings.js";
import { classAt, moduleOf } from "./declarations.js";
import { namingOfValue, isExportGetter, type Naming } from "./function-names.js";
import { describeFunction, memberAt } from "./members.js";
import {
  ancestorsOf,
  calleeNameOf,
  isClass,
  isFunction,
  parentOf,
  pathOf,
  unwrapped,
  walk,
  wrapped,
  type FunctionNode,
  type Node,
} from "./nodes.js";
import type { ParsedFile } from "./parse.js";
import type { PublishedFile } from "./published-file.js";

type Call = Babel.CallExpression | Babel.OptionalCallExpression | Babel.NewExpression;

/** Undefined for a function that has a name of its own. */
export const callbackAt = memoized((file: PublishedFile, node: FunctionNode): Member | undefined => {
  if (memberAt(file, node) || isExportGetter(node)) return undefined;
  const { naming, name, patternName } = nameOf(file, node);
  const owner = ancestorsOf(node).find(isClass);
  const member = describeFunction(file, node, naming ?? { owner: { kind: "module" }, name, at: node, isDirect: false });
  return {
    ...member,
    isCallback: true,
    patternName,
    ...(naming ? {} : placedIn(owner ? classAt(file, owner) : moduleOf(file), name)),
    modifiers: [...(naming ? member.modifiers : privateModifiers(node)), "callback"],
  };
});

function placedIn(declaringType: Member["declaringType"], name: string): Pick<Member, "declaringType" | "segments"> {
  return { declaringType, segments: [...declaringType.segments, name] };
}

function privateModifiers({ async }: FunctionNode): Member["modifiers"] {
  return async ? ["private", "async"] : ["private"];
}

function nameOf(file: PublishedFile, node: FunctionNode): CallbackName & { readonly naming?: Naming } {
  let [name, isInArray] = [ANONYMOUS, false];
  let value = wrapped(node);
  for (let parent = parentOf(value)!; ; parent = parentOf(value)!) {
    if (isCall(parent) && parent.callee !== value) {
      name = nameAfterCall(calleeNameOf(innermostCall(parent)), stringIn(parent.arguments[0]));
      if (!isWrapper(file.syntax, parent, value)) return name;
    } else if (parent.type === "ArrayExpression" || parent.type === "SpreadElement") {
      isInArray = true;
    } else if (isBinding(parent, value)) {
      parent = parentOf(parent)!;
    } else if (parent.type !== "ConditionalExpression" && parent.type !== "LogicalExpression") {
      break;
    }
    value = wrapped(parent);
  }
  if (isInArray) return name;
  const naming = namingOfValue(file.syntax, value);
  if (naming) return { name: naming.name, patternName: naming.name, naming };
  const maker = makerOf(value);
  return maker ? nameOfReturned(memberAt(file, maker) ?? nameOf(file, maker)) : name;
}

function isCall(node: Node): node is Call {
  return node.type === "CallExpression" || node.type === "OptionalCallExpression" || node.type === "NewExpression";
}

/** `each(rows)`, for `each(rows)("adds", f)` */
function innermostCall(call: Call): Call {
  const callee = unwrapped(call.callee);
  return isCall(callee) ? innermostCall(callee) : call;
}

/** `value.bind`, in `value.bind(object)` */
function isBinding(node: Node, value: Node): boolean {
  const call = parentOf(node);
  const isCalled = call?.type === "CallExpression" && call.callee === node;
  return isCalled && node.type === "MemberExpression" && node.object === value && calleeNameOf(call) === "bind";
}

function stringIn(node: Node | undefined): string | undefined {
  if (node?.type === "StringLiteral") return node.value;
  return node?.type === "TemplateLiteral" && node.quasis.length === 1 ? node.quasis[0]!.value.cooked : undefined;
}

/** The function that returns the value. */
function makerOf(value: Node): FunctionNode | undefined {
  const parent = parentOf(value)!;
  const isReturned =
    parent.type === "ReturnStatement" || (parent.type === "ArrowFunctionExpression" && parent.body === value);
  return isReturned ? ancestorsOf(value).find(isFunction) : undefined;
}

/**
 * There are no types to say whether the result is callable. A function of this file is a wrapper if it returns a
 * function. An imported one is taken for a wrapper if the callback is its first argument, as in `debounce(f, 10)`.
 */
function isWrapper(file: ParsedFile, call: Call, argument: Node): boolean {
  const callee = unwrapped(call.callee);
  if (call.type === "NewExpression") return false;
  if (isCall(callee)) return isWrapper(file, callee, callee.arguments[0] ?? argument);
  // Compilers write an imported function as `(0, module.f)`.
  const [first, ...rest] = pathOf(callee.type === "SequenceExpression" ? callee.expressions.at(-1)! : callee) ?? [];
  if (first === undefined) return false;
  if (importsOf(file).has(first)) return call.arguments[0] === argument;
  return rest.length === 0 && makersIn(file).has(first);
}

/** The names of the functions that return a function literal, one that they declare, or one of their parameters. */
const makersIn = derived((file: ParsedFile): ReadonlySet<string> => {
  const names = file.functions.flatMap((node) => {
    const name = nameOfDeclared(node);
    return name !== undefined && returnsFunction(node) ? name : [];
  });
  return new Set(names);
});

function nameOfDeclared(node: FunctionNode): string | undefined {
  const parent = parentOf(wrapped(node))!;
  const id = parent.type === "VariableDeclarator" ? parent.id : "id" in node ? node.id : undefined;
  return id?.type === "Identifier" ? id.name : undefined;
}

function returnsFunction(maker: FunctionNode): boolean {
  const returned: Node[] = maker.body.type === "BlockStatement" ? [] : [maker.body];
  const functions = new Set(maker.params.length === 1 ? pathOf(maker.params[0]!) : []);
  walk(maker.body, (node) => {
    if (node.type === "ReturnStatement" && node.argument) returned.push(node.argument);
    const name = isFunction(node) ? nameOfDeclared(node) : undefined;
    if (name !== undefined) functions.add(name);
    return !isFunction(node);
  });
  return returned
    .map(unwrapped)
    .some((value) => isFunction(value) || (value.type === "Identifier" && functions.has(value.name)));
}
