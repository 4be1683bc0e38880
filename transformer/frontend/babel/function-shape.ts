// Functions as the shared rules of `../function-shape.ts` read them.
import type * as Babel from "@babel/types";
import type { ArrowShape, FunctionShape, ParameterShape } from "../../model/shapes.js";
import {
  contains,
  isOuterBinding,
  shapeOfFunction,
  splitAtSuper,
  type FunctionParts,
  type NodeKind,
  type Tree,
} from "../function-shape.js";
import type { Surrounding, Surroundings } from "../ownership.js";
import {
  boundNames,
  expressionOf,
  isClass,
  isField,
  isFunction,
  isVariable,
  parentOf,
  spanOf,
  textOfKey,
  unwrapped,
  walk,
  wrapped,
  type FunctionNode,
  type Node,
} from "./nodes.js";
import { sloppyModeOf } from "./sloppy-mode.js";

export function functionShapeOf(node: FunctionNode): FunctionShape {
  return shapeOfFunction(TREE, partsOf(node));
}

export function constructorShapeOf(owner: Babel.Class, node: Babel.ClassMethod): FunctionShape {
  const isSuperCall = (each: Node): boolean =>
    each.type === "ExpressionStatement" &&
    each.expression.type === "CallExpression" &&
    each.expression.callee.type === "Super";
  const shape = functionShapeOf(node);
  return owner.superClass ? splitAtSuper(TREE, shape, partsOf(node), node.body.body.findLast(isSuperCall)) : shape;
}

function partsOf(node: FunctionNode): FunctionParts<Node> {
  const { body, params } = node;
  const block = body.type === "BlockStatement" ? body : undefined;
  return {
    node,
    parameters: params,
    parameterShapes: params.map(parameterShapeOf),
    body,
    directives: block?.directives ?? [],
    statements: block?.body ?? [],
    expression: block ? undefined : expressionOf(body),
    isAsync: node.async === true,
    isGenerator: node.generator === true,
    sloppy: sloppyModeOf(node),
    arrow: () => arrowShapeOf(node),
    surroundings: SURROUNDINGS,
  };
}

const SURROUNDING_BY_TYPE: Partial<Record<Node["type"], Surrounding>> = {
  BlockStatement: "block",
  SwitchCase: "block",
  ForStatement: "loop",
  ForInStatement: "loop",
  ForOfStatement: "loop",
  WhileStatement: "loop",
  DoWhileStatement: "loop",
  FunctionDeclaration: "declaration",
  AwaitExpression: "suspension",
  YieldExpression: "suspension",
};

const SURROUNDINGS: Surroundings<Node> = {
  parentOf,
  surroundingOf: ({ type }) => SURROUNDING_BY_TYPE[type],
  makerOf(node) {
    if (node.type === "ObjectMethod") return parentOf(node)!;
    return node.type === "ClassMethod" || node.type === "ClassPrivateMethod" ? parentOf(parentOf(node)!)! : node;
  },
  firstStatementOf: (block) => (block.type === "BlockStatement" ? block.body[0] : undefined),
  inferredNameOf: (node) => (expressionOf(node).isAnonymous ? inferredName(parentOf(wrapped(node))!) : undefined),
};

const TREE: Tree<Node> = {
  walk,
  spanOf,
  kindOf,
  namesAt(node) {
    if (node.type === "VariableDeclaration") return node.declarations.flatMap(({ id }) => boundNames(id));
    return boundNames(node.type === "FunctionDeclaration" || node.type === "ClassDeclaration" ? node.id! : node);
  },
  computedKeyOf: (member) => ("key" in member && "computed" in member && member.computed ? member.key : undefined),
  isShorthand: (variable) => (parentOf(variable) as Partial<Babel.ObjectProperty>).shorthand === true,
  returnAt(node) {
    const { argument } = node as Babel.ReturnStatement;
    const isAlone = !["BlockStatement", "SwitchCase"].includes(parentOf(node)!.type);
    return { span: spanOf(node), value: argument ? expressionOf(argument) : undefined, isAlone };
  },
  statementsOf(block, statements) {
    if (block.type !== "BlockStatement" || statements.length === 0) return undefined;
    const previous = [...block.directives, ...block.body].findLast(({ end }) => end! <= statements[0]!.start!);
    return { start: previous?.end ?? block.start! + 1, end: statements.at(-1)!.end!, block: spanOf(block) };
  },
};

function kindOf(node: Node): NodeKind | undefined {
  if (isVariable(node)) return "variable";
  if (node.type === "ThisExpression" || (node.type === "MetaProperty" && node.property.name === "target"))
    return "this";
  if (node.type === "Super") return "super";
  if (node.type === "ReturnStatement") return "return";
  if (node.type === "VariableDeclaration" && node.kind === "var") return "var";
  if (isFunction(node)) return node.type === "ArrowFunctionExpression" ? "arrow" : "function";
  if (isField(node) || node.type === "StaticBlock") return "field";
  if (isClass(node)) return "class";
  return (parentOf(node) as Partial<Babel.TryStatement>).finalizer === node ? "finally" : undefined;
}

/** Any argument may be left out, for all that JavaScript says. */
function parameterShapeOf(node: Node): ParameterShape {
  const isRest = node.type === "RestElement";
  const initializer = node.type === "AssignmentPattern" ? node.right : undefined;
  const binding = isRest ? node.argument : node.type === "AssignmentPattern" ? node.left : node;
  return {
    binding: spanOf(binding),
    isDestructured: binding.type !== "Identifier",
    names: boundNames(binding),
    defaulted: defaultedIn(binding),
    initializer: initializer && expressionOf(initializer),
    hasInertInitializer: initializer !== undefined && isInert(initializer),
    isOptional: !isRest,
    isRest,
  };
}

function defaultedIn(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case "AssignmentPattern": {
      const isComputed = !isInert(pattern.right) && !isFunction(unwrapped(pattern.right));
      return isComputed ? boundNames(pattern.left) : defaultedIn(pattern.left);
    }
    case "ArrayPattern":
      return pattern.elements.flatMap(defaultedIn);
    case "ObjectPattern":
      return pattern.properties.flatMap(defaultedIn);
    case "ObjectProperty":
      return pattern.computed ? boundNames(pattern.value) : defaultedIn(pattern.value);
    default:
      return [];
  }
}

function isInert(expression: Node): boolean {
  const node = unwrapped(expression);
  if (node.type === "ArrayExpression") return node.elements.every((element) => element !== null && isInert(element));
  if (node.type === "ObjectExpression") return node.properties.every(isInert);
  if (node.type === "ObjectProperty") return !node.computed && isInert(node.value);
  return ["StringLiteral", "NumericLiteral", "BooleanLiteral", "NullLiteral"].includes(node.type);
}

function arrowShapeOf(arrow: FunctionNode): ArrowShape {
  const usesOuterThis = (root: Node): boolean => contains(TREE, root, (node) => isOuterBinding(TREE, node));
  return {
    name: inferredName(parentOf(wrapped(arrow))!),
    bodyUsesOuterThis: usesOuterThis(arrow.body),
    parametersUseOuterThis: arrow.params.some(usesOuterThis),
  };
}

/** The `name` that the language gives a function by where it stands. */
function inferredName(parent: Node): string | undefined {
  const nameOf = (target: Node): string => (target.type === "Identifier" ? target.name : "");
  switch (parent.type) {
    case "ExportDefaultDeclaration":
      return "default";
    case "VariableDeclarator":
      return nameOf(parent.id);
    case "AssignmentPattern":
    case "AssignmentExpression":
      return nameOf(parent.left);
    case "ObjectProperty":
    case "ClassProperty":
      return parent.computed ? undefined : textOfKey(parent.key);
    case "ClassPrivateProperty":
      return textOfKey(parent.key);
    default:
      return "";
  }
}
