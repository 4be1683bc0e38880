// What the code generator must know about a function. The rules are JavaScript's, so they serve both parsers.
import { lazy } from "../lazy.js";
import type {
  ArrowShape,
  Expression,
  FunctionShape,
  ParameterShape,
  Return,
  Span,
  Statements,
} from "../model/shapes.js";
import { ownershipOf, type Surroundings } from "./ownership.js";

/** What matters about a node here. A `function` is any but an arrow, and a `field` is also a static block. */
export type NodeKind =
  | "variable"
  | "this"
  | "super"
  | "arrow"
  | "function"
  | "field"
  | "class"
  | "return"
  | "finally"
  | "var"
  | "jsx"
  | "erased";

/** Reads one parser's trees. */
export interface Tree<Node> {
  /** Visits the descendants. `false` skips a node's children. */
  walk(root: Node, enter: (node: Node) => boolean): void;
  kindOf(node: Node): NodeKind | undefined;
  /** The name of a variable, or the names that a declaration declares. */
  namesAt(node: Node): readonly string[];
  computedKeyOf(member: Node): Node | undefined;
  spanOf(node: Node): Span;
  isShorthand(variable: Node): boolean;
  returnAt(node: Node): Return;
  /** Undefined if there are none. The comments before the first belong to it. */
  statementsOf(block: Node, statements: readonly Node[]): Statements | undefined;
}

export interface FunctionParts<Node> {
  readonly node: Node;
  readonly parameters: readonly Node[];
  readonly parameterShapes: readonly ParameterShape[];
  readonly body: Node;
  readonly directives: readonly Node[];
  /** Those after the directives. */
  readonly statements: readonly Node[];
  /** The body of an arrow, if it is no block. */
  readonly expression: Expression | undefined;
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
  /** Set for a function outside strict mode. */
  readonly sloppy: SloppyMode<Node> | undefined;
  /** Asked only of an arrow. */
  arrow(): ArrowShape;
  readonly surroundings: Surroundings<Node>;
}

export interface SloppyMode<Node> {
  /** Assigning to a parameter changes `arguments`, and the other way round. True if the function might notice. */
  aliasesParameters(argumentsUses: readonly Node[]): boolean;
  /** `let arguments`, `function arguments() {}`, `arguments = [a]` */
  rebindsArguments(argumentsUses: readonly Node[]): boolean;
}

export function shapeOfFunction<Node>(tree: Tree<Node>, parts: FunctionParts<Node>): FunctionShape {
  const { node, body, statements, sloppy } = parts;
  const names = parts.parameterShapes.flatMap((parameter) => parameter.names);
  const { variables, argumentsUses, ...facts } = scanBody(tree, parts);
  const functions = statements.flatMap((each) => (tree.kindOf(each) === "function" ? tree.namesAt(each) : []));
  const isAliased = argumentsUses.length > 0 && sloppy?.aliasesParameters(argumentsUses);
  const captured = isAliased ? names : capturedByDefaults(tree, parts.parameters);
  return {
    kind: "function",
    span: tree.spanOf(node),
    get arrow() {
      return tree.kindOf(node) === "arrow" ? parts.arrow() : undefined;
    },
    isAsync: parts.isAsync,
    isGenerator: parts.isGenerator,
    parameters: parts.parameterShapes,
    body: tree.spanOf(body),
    directives: tree.statementsOf(body, parts.directives),
    content: parts.expression ?? tree.statementsOf(body, statements),
    ...facts,
    argumentsUses: argumentsUses.map((use) => ({ ...tree.spanOf(use), isShorthand: tree.isShorthand(use) })),
    hoistingClashes: functions.filter(
      (name, index) => names.includes(name) || variables.has(name) || functions.indexOf(name) < index,
    ),
    // A body that declares the name again has a variable of its own, which the defaults do not see.
    capturedByDefaults: names.filter(
      (name) => captured.includes(name) && !variables.has(name) && !functions.includes(name),
    ),
    obstacle: sloppy && sloppyObstacle(names, sloppy.rebindsArguments(argumentsUses)),
    ownership: lazy(() => ownershipOf(tree, parts.surroundings, node)),
    mayUse: (name) => names.includes(name) || [...parts.parameters, body].some((part) => mayUse(tree, part, name)),
  };
}

/** A constructor's execution starts when `super(...)` has returned, so all up to there stays put, as directives do. */
export function splitAtSuper<Node>(
  tree: Tree<Node>,
  shape: FunctionShape,
  { body, directives, statements }: Pick<FunctionParts<Node>, "body" | "directives" | "statements">,
  superCall: Node | undefined,
): FunctionShape {
  if (!superCall)
    return { ...shape, obstacle: "its super(...) is not a statement of its own at the top of the constructor's body" };
  const count = statements.indexOf(superCall) + 1;
  const [before, after] = [statements.slice(0, count), statements.slice(count)];
  const { end } = tree.spanOf(superCall);
  const used = new Set(
    before.flatMap((statement) => [...mentionedIn(tree, statement), ...declaredBy(tree, statement)]),
  );
  const shared = after.flatMap((statement) => declaredBy(tree, statement)).find((name) => used.has(name));
  // What is passed to `super` may close over a parameter, which the body must then go on sharing.
  const captured = shape.parameters.flatMap(({ names }) => names).filter((name) => used.has(name));
  return {
    ...shape,
    directives: tree.statementsOf(body, [...directives, ...before]),
    content: tree.statementsOf(body, after),
    returns: shape.returns.filter(({ span }) => span.start >= end),
    argumentsUses: shape.argumentsUses.filter(({ start }) => start >= end),
    capturedByDefaults: [...new Set([...shape.capturedByDefaults, ...captured])],
    obstacle: shared && `"${shared}" is declared after super(...) but used before it; declare it first`,
  };
}

/** Whether a node, or any under it that is left in the JavaScript, passes a test. */
export function contains<Node>(tree: Tree<Node>, root: Node, test: (node: Node) => boolean): boolean {
  let isFound = test(root);
  tree.walk(root, (node) => !isFound && tree.kindOf(node) !== "erased" && !(isFound = test(node)));
  return isFound;
}

/** `this`, `super`, `new.target` and `arguments`, which an arrow takes from the code around it. */
export function isOuterBinding<Node>(tree: Tree<Node>, node: Node): boolean {
  const kind = tree.kindOf(node);
  return kind === "this" || kind === "super" || mayRead(tree, node, "arguments");
}

/** Evaluated text can refer to anything. */
function mayRead<Node>(tree: Tree<Node>, node: Node, name: string): boolean {
  return tree.kindOf(node) === "variable" && [name, "eval"].includes(tree.namesAt(node)[0]!);
}

/** The factory that JSX calls may have any name. */
function mayUse<Node>(tree: Tree<Node>, root: Node, name: string): boolean {
  return contains(tree, root, (node) => mayRead(tree, node, name) || tree.kindOf(node) === "jsx");
}

function mentionedIn<Node>(tree: Tree<Node>, root: Node): string[] {
  const names: string[] = [];
  tree.walk(root, (node) => {
    const kind = tree.kindOf(node);
    if (kind === "variable") names.push(...tree.namesAt(node));
    return kind !== "erased";
  });
  return names;
}

function isClosure(kind: NodeKind | undefined): boolean {
  return kind === "arrow" || kind === "function" || kind === "class";
}

/** What a statement declares for the whole of the function's body. */
function declaredBy<Node>(tree: Tree<Node>, statement: Node): readonly string[] {
  const names = [...tree.namesAt(statement)];
  if (isClosure(tree.kindOf(statement))) return names;
  tree.walk(statement, (node) => {
    const kind = tree.kindOf(node);
    if (kind === "var") names.push(...tree.namesAt(node));
    return !isClosure(kind);
  });
  return names;
}

function capturedByDefaults<Node>(tree: Tree<Node>, parameters: readonly Node[]): string[] {
  const closures: Node[] = [];
  for (const parameter of parameters) {
    tree.walk(parameter, (node) => {
      const kind = tree.kindOf(node);
      if (isClosure(kind)) closures.push(node);
      return !isClosure(kind) && kind !== "erased";
    });
  }
  return closures.flatMap((closure) => mentionedIn(tree, closure));
}

function sloppyObstacle(parameters: readonly string[], rebindsArguments: boolean): string | undefined {
  const twice = parameters.find((name, index) => parameters.indexOf(name) < index);
  if (twice) return `it has two parameters named "${twice}"`;
  return rebindsArguments ? 'it uses "arguments" as a variable of its own' : undefined;
}

interface BodyFacts<Node> extends Pick<FunctionShape, "returns" | "returnsInFinally" | "usesSuper"> {
  readonly argumentsUses: readonly Node[];
  /** What is hoisted out of inner blocks: each `var`, and in sloppy mode each function. */
  readonly variables: ReadonlySet<string>;
}

function scanBody<Node>(tree: Tree<Node>, parts: FunctionParts<Node>): BodyFacts<Node> {
  const returns: Return[] = [];
  const argumentsUses: Node[] = [];
  const variables = new Set<string>();
  const finallyBlocks: Span[] = [];
  const hasArguments = tree.kindOf(parts.node) !== "arrow";
  let usesSuper = false;
  // An arrow has its own `return` and `var`, but shares `arguments` and `super`. So does a computed name.
  const visit = (node: Node, isOwnCode: boolean): boolean => {
    const kind = tree.kindOf(node);
    const isHoisted = kind === "var" || (kind === "function" && parts.sloppy && !parts.statements.includes(node));
    if (isOwnCode && isHoisted) for (const name of tree.namesAt(node)) variables.add(name);
    if (isOwnCode && kind === "return") returns.push(tree.returnAt(node));
    if (isOwnCode && kind === "finally") finallyBlocks.push(tree.spanOf(node));
    if (kind === "super") usesSuper = true;
    if (kind === "variable" && hasArguments && tree.namesAt(node)[0] === "arguments") argumentsUses.push(node);
    if (kind !== "arrow" && kind !== "function" && kind !== "field") return kind !== "erased";
    const inScope = kind === "arrow" ? node : tree.computedKeyOf(node);
    if (inScope && (inScope === node || visit(inScope, false))) tree.walk(inScope, (inner) => visit(inner, false));
    return false;
  };
  if (!parts.expression) tree.walk(parts.body, (node) => visit(node, true));
  const returnsInFinally = finallyBlocks.some(({ start, end }) =>
    returns.some(({ span }) => start <= span.start && span.end <= end),
  );
  return { returns, returnsInFinally, argumentsUses, usesSuper, variables };
}
