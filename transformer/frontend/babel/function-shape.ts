import type * as Babel from "@babel/types";
import type { FunctionShape, ParameterShape, Return, Statements } from "../../model/shapes.js";
import { arrowShapeOf } from "./arrow-shape.js";
import {
  bindsThis,
  boundNames,
  expressionOf,
  isClass,
  isFunction,
  isVariable,
  mentionedNames,
  parentOf,
  spanOf,
  unwrapped,
  walk,
  type FunctionNode,
  type Node,
} from "./nodes.js";
import { aliasedParameters, obstacleIn } from "./sloppy-mode.js";

export function functionShapeOf(node: FunctionNode): FunctionShape {
  const { body } = node;
  const parameters = node.params.map(parameterShapeOf);
  const names = parameters.flatMap((parameter) => parameter.names);
  const [directives, statements] = body.type === "BlockStatement" ? [body.directives, body.body] : [[], []];
  const { variables, argumentsUses, ...facts } = scanBody(node);
  const functions = statements.flatMap((each) => (each.type === "FunctionDeclaration" ? each.id!.name : []));
  const shared = new Set([...capturedByDefaults(node), ...aliasedParameters(node, argumentsUses)]);
  const contentStart = directives.at(-1)?.end ?? body.start! + 1;
  return {
    kind: "function",
    span: spanOf(node),
    get arrow() {
      return node.type === "ArrowFunctionExpression" ? arrowShapeOf(node) : undefined;
    },
    isAsync: node.async === true,
    isGenerator: node.generator === true,
    parameters,
    body: spanOf(body),
    directives: statementsOf(body, body.start! + 1, directives),
    content: body.type === "BlockStatement" ? statementsOf(body, contentStart, statements) : expressionOf(body),
    ...facts,
    argumentsUses: argumentsUses.map((use) => ({ ...spanOf(use), isShorthand: isShorthand(use) })),
    hasHoistingClash: functions.some(
      (name, index) => names.includes(name) || variables.has(name) || functions.indexOf(name) < index,
    ),
    // A body that declares the name again has a variable of its own.
    capturedByDefaults: names.filter((name) => shared.has(name) && !variables.has(name) && !functions.includes(name)),
    obstacle: obstacleIn(node, argumentsUses),
    mayUse: (name) => mayReferTo(node, name),
  };
}

/** Evaluated text can refer to anything. */
function mayReferTo(owner: FunctionNode, name: string): boolean {
  const ownName = "id" in owner ? owner.id : undefined;
  let mayRefer = false;
  walk(owner, (node) => {
    mayRefer ||= node !== ownName && isVariable(node) && (node.name === name || node.name === "eval");
    return !mayRefer;
  });
  return mayRefer;
}

/** They start where the previous token ends, so that the comments and the line break before them stay. */
export function statementsOf(block: Node, start: number, statements: readonly Node[]): Statements | undefined {
  const last = statements.at(-1);
  return last && { start, end: last.end!, block: spanOf(block) };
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
    initializer: initializer && expressionOf(initializer),
    hasInertInitializer: initializer !== undefined && isInert(initializer),
    isOptional: !isRest,
    isRest,
  };
}

function isInert(expression: Node): boolean {
  const node = unwrapped(expression);
  if (node.type === "ArrayExpression") return node.elements.every((element) => element !== null && isInert(element));
  if (node.type === "ObjectExpression") return node.properties.every(isInert);
  if (node.type === "ObjectProperty") return !node.computed && isInert(node.value);
  return ["StringLiteral", "NumericLiteral", "BooleanLiteral", "NullLiteral"].includes(node.type);
}

function isShorthand(use: Node): boolean {
  const parent = parentOf(use)!;
  return parent.type === "ObjectProperty" && parent.shorthand;
}

function capturedByDefaults(owner: FunctionNode): string[] {
  const closures: Node[] = [];
  for (const parameter of owner.params) {
    walk(parameter, (node) => void ((isFunction(node) || isClass(node)) && closures.push(node)));
  }
  return closures.flatMap((closure) => [...mentionedNames(closure)]);
}

interface BodyFacts extends Pick<FunctionShape, "returns" | "returnsInFinally" | "usesSuper"> {
  readonly argumentsUses: readonly Babel.Identifier[];
  /** What is hoisted out of inner blocks: each `var`, and in sloppy mode each function. */
  readonly variables: ReadonlySet<string>;
}

function scanBody(owner: FunctionNode): BodyFacts {
  const returns: Return[] = [];
  const argumentsUses: Babel.Identifier[] = [];
  const variables = new Set<string>();
  const finalizers: Node[] = [];
  let usesSuper = false;
  // An arrow has its own `return` and `var`, but shares `arguments` and `super`. So does a computed name.
  const visit = (node: Node, isOwnCode: boolean): boolean => {
    if (isOwnCode && node.type === "FunctionDeclaration" && parentOf(node) !== owner.body) variables.add(node.id!.name);
    if (node.type === "ArrowFunctionExpression") walk(node, (inner) => visit(inner, false));
    if (bindsThis(node) && "key" in node && "computed" in node && node.computed && visit(node.key, false)) {
      walk(node.key, (inner) => visit(inner, false));
    }
    if (isOwnCode && node.type === "TryStatement" && node.finalizer) finalizers.push(node.finalizer);
    if (node.type === "Super") usesSuper = true;
    if (isVariable(node) && node.name === "arguments" && bindsThis(owner)) argumentsUses.push(node);
    if (isOwnCode && node.type === "ReturnStatement") {
      const isAlone = !["BlockStatement", "SwitchCase"].includes(parentOf(node)!.type);
      returns.push({ span: spanOf(node), value: node.argument ? expressionOf(node.argument) : undefined, isAlone });
    } else if (isOwnCode && node.type === "VariableDeclaration" && node.kind === "var") {
      for (const name of node.declarations.flatMap(({ id }) => boundNames(id))) variables.add(name);
    }
    return !isFunction(node) && !bindsThis(node);
  };
  if (owner.body.type === "BlockStatement") walk(owner.body, (node) => visit(node, true));
  const returnsInFinally = finalizers.some(({ start, end }) =>
    returns.some(({ span }) => start! <= span.start && span.end <= end!),
  );
  return { returns, returnsInFinally, argumentsUses, usesSuper, variables };
}
