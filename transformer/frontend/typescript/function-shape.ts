import type TS from "typescript";
import { shared } from "../../lazy.js";
import type { FunctionShape, ParameterShape, Return, Statements } from "../../model/shapes.js";
import { sloppyObstacle } from "../sloppy-mode.js";
import { literalOf } from "./annotations.js";
import { arrowShapeOf } from "./arrow-shape.js";
import type { Syntax } from "./compiler.js";
import {
  boundNames,
  directivesIn,
  expressionOf,
  findAncestor,
  hasModifier,
  isErased,
  isFunction,
  isReference,
  nameNodeOf,
  parametersOf,
  referencedNames,
  spanOf,
  unwrapped,
  walk,
  type FunctionNode,
} from "./nodes.js";
import { isSloppy, rebindsArguments } from "./sloppy-mode.js";

export const functionShapeOf = shared((ts: Syntax, node: FunctionNode): FunctionShape => {
  const body = node.body!;
  const parameters = parametersOf(ts, node).map((parameter) => parameterShapeOf(ts, parameter));
  const names = parameters.flatMap((parameter) => parameter.names);
  const statements = ts.isBlock(body) ? body.statements : [];
  const directives = directivesIn(ts, statements);
  const sloppy = isSloppy(ts, node);
  const { variables, ...uses } = scanBody(ts, node, sloppy);
  const functions = statements.flatMap(
    (statement) => (ts.isFunctionDeclaration(statement) && statement.body && statement.name?.text) || [],
  );
  // Assigning to a parameter changes a sloppy `arguments`, and the other way round.
  const captured = sloppy && uses.argumentsUses.length > 0 ? new Set(names) : capturedByDefaults(ts, node);
  return {
    kind: "function",
    span: spanOf(node),
    get arrow() {
      return ts.isArrowFunction(node) ? arrowShapeOf(ts, node) : undefined;
    },
    isAsync: hasModifier(node, ts.SyntaxKind.AsyncKeyword),
    isGenerator: node.asteriskToken !== undefined,
    parameters,
    body: spanOf(body),
    directives: statementsOf(body, directives),
    content: ts.isBlock(body) ? statementsOf(body, statements.slice(directives.length)) : expressionOf(ts, body),
    ...uses,
    hasHoistingClash: functions.some(
      (name, index) => names.includes(name) || variables.has(name) || functions.indexOf(name) < index,
    ),
    // A body that declares the name again has a variable of its own, which the defaults do not see.
    capturedByDefaults: names.filter((name) => captured.has(name) && !variables.has(name) && !functions.includes(name)),
    obstacle: sloppy ? sloppyObstacle(names, rebindsArguments(ts, node)) : undefined,
    mayUse: (name) => names.includes(name) || mayReferTo(ts, node, name),
  };
});

/** Evaluated text can refer to anything. So can JSX, whose factory may have any name. */
function mayReferTo(ts: Syntax, owner: FunctionNode, name: string): boolean {
  const Kind = ts.SyntaxKind;
  const jsx = [Kind.JsxElement, Kind.JsxSelfClosingElement, Kind.JsxFragment];
  // The compiler puts the name of a namespace before each use of its exports.
  const isNamespace = (node: TS.Node): node is TS.Node => ts.isModuleDeclaration(node) && node.name.text === name;
  let mayRefer = findAncestor(owner, isNamespace) !== undefined;
  walk(owner, (node) => {
    mayRefer ||= jsx.includes(node.kind) || (isReference(ts, node) && (node.text === name || node.text === "eval"));
    return !mayRefer;
  });
  return mayRefer;
}

/** Comments before the first statement belong to it. */
export function statementsOf(block: TS.Node, statements: readonly TS.Statement[]): Statements | undefined {
  const [first, last] = [statements[0], statements.at(-1)];
  return first && last && { start: first.pos, end: last.end, block: spanOf(block) };
}

function parameterShapeOf(ts: Syntax, node: TS.ParameterDeclaration): ParameterShape {
  const { name, initializer } = node;
  return {
    binding: spanOf(name),
    isDestructured: !ts.isIdentifier(name),
    names: boundNames(ts, name),
    initializer: initializer && expressionOf(ts, initializer),
    hasInertInitializer: initializer !== undefined && isInert(ts, initializer),
    isOptional: node.questionToken !== undefined || initializer !== undefined,
    isRest: node.dotDotDotToken !== undefined,
  };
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

function capturedByDefaults(ts: Syntax, owner: FunctionNode): Set<string> {
  const names = new Set<string>();
  for (const parameter of owner.parameters) {
    walk(parameter, (node) => {
      if (!isFunction(ts, node) && !ts.isClassExpression(node)) return !isErased(ts, node) && !ts.isDecorator(node);
      for (const name of referencedNames(ts, node)) names.add(name);
      return false;
    });
  }
  return names;
}

type BodyFacts = Pick<FunctionShape, "returns" | "returnsInFinally" | "argumentsUses" | "usesSuper"> & {
  variables: Set<string>;
};

function scanBody(ts: Syntax, owner: FunctionNode, hoistsFromBlocks: boolean): BodyFacts {
  const returns: Return[] = [];
  const argumentsUses: FunctionShape["argumentsUses"][number][] = [];
  const variables = new Set<string>();
  const finallyBlocks: TS.Node[] = [];
  let usesSuper = false;
  // An arrow has its own `return` and `var`, but shares `arguments` and `super`. So does a computed name.
  const scan = (root: TS.Node, isOwnCode: boolean): void => {
    walk(root, (node) => {
      const isHoisted = hoistsFromBlocks && isOwnCode && ts.isFunctionDeclaration(node) && node.parent !== root;
      if (isHoisted) variables.add(node.name!.text);
      if (
        ts.isArrowFunction(node) ||
        isFunction(ts, node) ||
        ts.isPropertyDeclaration(node) ||
        ts.isClassStaticBlockDeclaration(node)
      ) {
        const inScope = ts.isArrowFunction(node) ? node : nameNodeOf(node);
        if (inScope) scan(inScope, false);
        return false;
      }
      if (node.kind === ts.SyntaxKind.SuperKeyword) usesSuper = true;
      if (isReference(ts, node) && node.text === "arguments" && !ts.isArrowFunction(owner)) {
        argumentsUses.push({ ...spanOf(node), isShorthand: ts.isShorthandPropertyAssignment(node.parent) });
      } else if (isOwnCode && ts.isReturnStatement(node)) {
        const isAlone = !(node.parent as Partial<TS.Block>).statements;
        returns.push({ span: spanOf(node), value: node.expression && expressionOf(ts, node.expression), isAlone });
      } else if (isOwnCode && (node.parent as Partial<TS.TryStatement>).finallyBlock === node) {
        finallyBlocks.push(node);
      } else if (isOwnCode && isVar(ts, node)) {
        for (const name of boundNames(ts, node.name)) variables.add(name);
      }
      return !isErased(ts, node);
    });
  };
  if (ts.isBlock(owner.body!)) scan(owner.body, true);
  const returnsInFinally = finallyBlocks.some(({ pos, end }) =>
    returns.some(({ span }) => pos <= span.start && span.end <= end),
  );
  return { returns, returnsInFinally, argumentsUses, usesSuper, variables };
}

function isVar(ts: Syntax, node: TS.Node): node is TS.VariableDeclaration {
  if (!ts.isVariableDeclaration(node) || node.parent.kind === ts.SyntaxKind.CatchClause) return false;
  return !(node.parent.flags & ts.NodeFlags.BlockScoped);
}
