// Functions as the shared rules of `../../function-shape.ts` read them.
import type TS from "typescript";
import { derived, lazy, shared } from "../../../lazy.js";
import type { FunctionShape, ParameterShape, Statements } from "../../../model/shapes.js";
import { shapeOfFunction, splitAtSuper, type FunctionParts, type NodeKind, type Tree } from "../../function-shape.js";
import { arrowShapeOf } from "./arrow-shape.js";
import type { Syntax } from "../compiler.js";
import {
  boundNames,
  directivesIn,
  expressionOf,
  findAncestor,
  hasModifier,
  isErased,
  isFunction,
  isReference,
  literalOf,
  nameNodeOf,
  parametersOf,
  spanOf,
  unwrapped,
  walk,
  type FunctionNode,
} from "../syntax/nodes.js";
import { initialises } from "../syntax/super-calls.js";
import { closuresIn, onlyHelpersOf } from "./override-reach.js";
import { reactShapeOf } from "./react-shape.js";
import { isSloppy, rebindsArguments } from "./sloppy-mode.js";
import { superUsesIn } from "./super-uses.js";
import { surroundingsOf } from "./surroundings.js";

export const functionShapeOf = shared((ts: Syntax, node: FunctionNode): FunctionShape => {
  const shape = shapeOfFunction(treeOf(ts), partsOf(ts, node));
  const { mayUse } = shape;
  // The compiler puts the name of a namespace before each use of its exports.
  const isInNamespace = (name: string): boolean =>
    !!findAncestor(node, (outer): outer is TS.Node => ts.isModuleDeclaration(outer) && outer.name.text === name);
  return Object.assign(shape, {
    mayUse: (name: string) => mayUse(name) || isInNamespace(name),
    superUses: (name: string) => superUsesIn(ts, node, name),
    onlyHelpers: (name: string) => onlyHelpersOf(ts, node, name),
    closures: lazy(() => closuresIn(ts, node)),
    react: lazy(() => reactShapeOf(ts, node)),
  });
});

/** For the constructor of a subclass, whose last `super(...)` ends at `end`. */
export function shapeAfterSuper(ts: Syntax, node: FunctionNode, shape: FunctionShape, end: number): FunctionShape {
  const parts = partsOf(ts, node);
  const superCall = parts.statements.find(
    (each) => ts.isExpressionStatement(each) && each.expression.end === end && initialises(ts, each),
  );
  return splitAtSuper(treeOf(ts), shape, parts, superCall);
}

function partsOf(ts: Syntax, node: FunctionNode): FunctionParts<TS.Node> {
  const body = node.body!;
  const statements = ts.isBlock(body) ? body.statements : [];
  const directives = directivesIn(ts, statements);
  return {
    node,
    parameters: node.parameters,
    parameterShapes: parametersOf(ts, node).map((parameter) => parameterShapeOf(ts, parameter)),
    body,
    directives,
    statements: statements.slice(directives.length),
    expression: ts.isBlock(body) ? undefined : expressionOf(ts, body),
    isAsync: hasModifier(node, ts.SyntaxKind.AsyncKeyword),
    isGenerator: node.asteriskToken !== undefined,
    sloppy: isSloppy(ts, node)
      ? { aliasesParameters: () => true, rebindsArguments: () => rebindsArguments(ts, node) }
      : undefined,
    arrow: () => arrowShapeOf(ts, treeOf(ts), node),
    surroundings: surroundingsOf(ts),
  };
}

export const treeOf = derived((ts: Syntax): Tree<TS.Node> => ({
  walk,
  spanOf,
  statementsOf,
  kindOf: (node) => kindOf(ts, node),
  namesAt: (node) => namesAt(ts, node),
  computedKeyOf: (member) => [nameNodeOf(member)].find((name) => name && ts.isComputedPropertyName(name)),
  isShorthand: ({ parent }) => ts.isShorthandPropertyAssignment(parent),
  returnAt(node) {
    const { expression, parent } = node as TS.ReturnStatement;
    const isAlone = !(parent as Partial<TS.Block>).statements;
    return { span: spanOf(node), value: expression && expressionOf(ts, expression), isAlone };
  },
}));

function kindOf(ts: Syntax, node: TS.Node): NodeKind | undefined {
  const Kind = ts.SyntaxKind;
  switch (node.kind) {
    case Kind.Identifier:
      return isReference(ts, node) ? "variable" : undefined;
    case Kind.ThisKeyword:
      return "this";
    case Kind.MetaProperty:
      return nameNodeOf(node)?.getText() === "target" ? "this" : undefined;
    case Kind.SuperKeyword:
      return "super";
    case Kind.ArrowFunction:
      return "arrow";
    case Kind.PropertyDeclaration:
    case Kind.ClassStaticBlockDeclaration:
      return "field";
    case Kind.ClassDeclaration:
    case Kind.ClassExpression:
      return "class";
    case Kind.ReturnStatement:
      return "return";
    case Kind.Block:
      return (node.parent as Partial<TS.TryStatement>).finallyBlock === node ? "finally" : undefined;
    case Kind.VariableDeclarationList:
      return node.flags & ts.NodeFlags.BlockScoped ? undefined : "var";
    case Kind.JsxElement:
    case Kind.JsxSelfClosingElement:
    case Kind.JsxFragment:
      return "jsx";
    default:
      return isErased(ts, node) ? "erased" : isFunction(ts, node) ? "function" : undefined;
  }
}

function namesAt(ts: Syntax, node: TS.Node): string[] {
  if (ts.isIdentifier(node)) return [node.text];
  const list = ts.isVariableStatement(node) ? node.declarationList : (node as Partial<TS.VariableDeclarationList>);
  if (list.declarations) return list.declarations.flatMap(({ name }) => boundNames(ts, name));
  const declares = ts.isFunctionDeclaration(node)
    ? node.body
    : ts.isClassDeclaration(node) || ts.isEnumDeclaration(node);
  return declares ? [nameNodeOf(node)!.getText()] : [];
}

/** Comments before the first statement belong to it. */
export function statementsOf(block: TS.Node, statements: readonly TS.Node[]): Statements | undefined {
  const [first, last] = [statements[0], statements.at(-1)];
  return first && last && { start: first.pos, end: last.end, block: spanOf(block) };
}

function parameterShapeOf(ts: Syntax, node: TS.ParameterDeclaration): ParameterShape {
  const { name, initializer } = node;
  return {
    binding: spanOf(name),
    isDestructured: !ts.isIdentifier(name),
    names: boundNames(ts, name),
    defaulted: defaultedIn(ts, name),
    initializer: initializer && expressionOf(ts, initializer),
    hasInertInitializer: initializer !== undefined && isInert(ts, initializer),
    defaultReads: (variable) => initializer !== undefined && readsAtOnce(ts, initializer, [variable, "arguments"]),
    isOptional: node.questionToken !== undefined || initializer !== undefined,
    isRest: node.dotDotDotToken !== undefined,
  };
}

function readsAtOnce(ts: Syntax, node: TS.Node, variables: readonly string[]): boolean {
  if (isReference(ts, node)) return variables.includes(node.text);
  if (isFunction(ts, node) || isErased(ts, node)) return false;
  return node.forEachChild((child) => readsAtOnce(ts, child, variables)) === true;
}

function defaultedIn(ts: Syntax, binding: TS.BindingName): string[] {
  const elements: readonly TS.Node[] = ts.isIdentifier(binding) ? [] : binding.elements;
  return elements.flatMap((element) => {
    if (!ts.isBindingElement(element) || !element.name) return [];
    const { name, initializer, propertyName } = element;
    const isComputed =
      (initializer && !isInert(ts, initializer) && !isFunction(ts, unwrapped(ts, initializer))) ||
      (propertyName && ts.isComputedPropertyName(propertyName));
    return isComputed ? boundNames(ts, name) : defaultedIn(ts, name);
  });
}

export function isInert(ts: Syntax, expression: TS.Expression): boolean {
  const node = unwrapped(ts, expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every((element) => isInert(ts, element));
  if (!ts.isObjectLiteralExpression(node)) return literalOf(ts, node) !== undefined;
  return node.properties.every(
    (property) =>
      ts.isPropertyAssignment(property) &&
      !ts.isComputedPropertyName(property.name) &&
      isInert(ts, property.initializer),
  );
}
