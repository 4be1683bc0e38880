// Questions about syntax alone.
import type TS from "typescript";
import type { Literal } from "../../../model/model.js";
import type { Expression, Span } from "../../../model/shapes.js";
import type { Syntax } from "../compiler.js";
import { callsMarked } from "./marked-calls.js";

export type FunctionNode = TS.FunctionLikeDeclaration;

export function spanOf(node: TS.Node): Span {
  return { start: node.getStart(), end: node.end };
}

export function expressionOf(ts: Syntax, node: TS.Expression): Expression {
  const inner = unwrapped(ts, node);
  const isSimple = ts.isIdentifier(inner) || inner.kind === ts.SyntaxKind.ThisKeyword;
  const isAnonymous =
    ts.isArrowFunction(inner) || ((ts.isFunctionExpression(inner) || ts.isClassExpression(inner)) && !inner.name);
  return { ...spanOf(node), isSimple, isAnonymous };
}

/** Visits the descendants in source order, without recursion: a long chain of operators is a very deep tree. */
export function walk(root: TS.Node, enter: (node: TS.Node) => boolean | void): void {
  const pending: TS.Node[] = [];
  const collect = (child: TS.Node): void => void pending.push(child);
  for (let node: TS.Node | undefined = root; node; node = pending.pop()) {
    if (node !== root && enter(node) === false) continue;
    const first = pending.length;
    node.forEachChild(collect);
    for (let left = first, right = pending.length - 1; left < right; left++, right--) {
      const swapped = pending[left]!;
      pending[left] = pending[right]!;
      pending[right] = swapped;
    }
  }
}

/** Parentheses, and what only the type checker sees: `x as T`, `x!`, `f<T>`. */
function isWrapper({ SyntaxKind: Kind }: Syntax, node: TS.Node): node is TS.ParenthesizedExpression {
  switch (node.kind) {
    case Kind.ParenthesizedExpression:
    case Kind.AsExpression:
    case Kind.SatisfiesExpression:
    case Kind.TypeAssertionExpression:
    case Kind.NonNullExpression:
      return true;
    default:
      return node.kind === Kind.ExpressionWithTypeArguments && node.parent.kind !== Kind.HeritageClause;
  }
}

export function unwrapped(ts: Syntax, node: TS.Expression): TS.Expression {
  while (isWrapper(ts, node)) node = node.expression;
  return functionMarkedBy(ts, node) ?? node;
}

/** The function literal in `marked(...markers, fn)`. The weaver erases that call, so it is a wrapper too. */
export function functionMarkedBy(ts: Syntax, node: TS.Node): TS.ArrowFunction | TS.FunctionExpression | undefined {
  const last = ts.isCallExpression(node) ? node.arguments.at(-1) : undefined;
  const code = last && unwrapped(ts, last);
  const isLiteral = code && (ts.isArrowFunction(code) || ts.isFunctionExpression(code));
  return isLiteral && callsMarked(ts, node) ? code : undefined;
}

/** The node together with the wrappers around it. */
export function wrapped(ts: Syntax, node: TS.Node): TS.Node {
  const isMarked = (): boolean =>
    ts.isCallExpression(node.parent) && node.parent.arguments.at(-1) === node && !!functionMarkedBy(ts, node.parent);
  while (isWrapper(ts, node.parent) || isMarked()) node = node.parent;
  return node;
}

/** `null` or `undefined` */
export function isNothing(ts: Syntax, expression: TS.Expression): boolean {
  const node = unwrapped(ts, expression);
  return node.kind === ts.SyntaxKind.NullKeyword || (ts.isIdentifier(node) && node.text === "undefined");
}

export function isClass(ts: Syntax, node: TS.Node): node is TS.ClassLikeDeclaration {
  return ts.isClassDeclaration(node) || ts.isClassExpression(node);
}

export function isAccessor(ts: Syntax, node: TS.Node): node is TS.AccessorDeclaration {
  return ts.isGetAccessorDeclaration(node) || ts.isSetAccessorDeclaration(node);
}

export function isFunction({ SyntaxKind: Kind }: Syntax, node: TS.Node): node is FunctionNode {
  switch (node.kind) {
    case Kind.FunctionDeclaration:
    case Kind.FunctionExpression:
    case Kind.ArrowFunction:
    case Kind.MethodDeclaration:
    case Kind.GetAccessor:
    case Kind.SetAccessor:
    case Kind.Constructor:
      return true;
    default:
      return false;
  }
}

export function isAccess(ts: Syntax, node: TS.Node): node is TS.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** The `Row` of the type `db.Row` */
export function isAfterDot(ts: Syntax, node: TS.Node): boolean {
  return node.parent.kind === ts.SyntaxKind.QualifiedName && (node.parent as TS.QualifiedName).right === node;
}

/** True for the nodes that leave nothing in the JavaScript. */
export function isErased(ts: Syntax, node: TS.Node): boolean {
  const Kind = ts.SyntaxKind;
  if (node.kind >= Kind.FirstTypeNode && node.kind <= Kind.LastTypeNode) return true;
  if (node.kind === Kind.InterfaceDeclaration || node.kind === Kind.TypeAliasDeclaration) return true;
  if (ts.isHeritageClause(node)) return node.token === Kind.ImplementsKeyword;
  return (node.flags & ambientFlag(ts)) !== 0;
}

/** Set on everything under `declare` and in declaration files. TypeScript 5 and 6 leave it out of their typings. */
export function ambientFlag(ts: Syntax): number {
  return (ts.NodeFlags as unknown as { Ambient: number }).Ambient;
}

export function modifiersOf(node: TS.Node): readonly TS.ModifierLike[] {
  return (node as TS.HasModifiers).modifiers ?? [];
}

export function hasModifier(node: TS.Node, kind: TS.SyntaxKind): boolean {
  return modifiersOf(node).some((modifier) => modifier.kind === kind);
}

export function isStatic(ts: Syntax, node: TS.Node): boolean {
  return ts.isClassStaticBlockDeclaration(node) || hasModifier(node, ts.SyntaxKind.StaticKeyword);
}

export function nameNodeOf(node: TS.Node): TS.DeclarationName | undefined {
  return (node as TS.NamedDeclaration).name;
}

/** `foo`, `#foo`, `"foo"` => `foo`; a computed name keeps its brackets. */
export function textOfName(ts: Syntax, name: TS.Node): string {
  const literal = ts.isComputedPropertyName(name) && ts.isStringLiteral(name.expression) ? name.expression : name;
  return (literal as Partial<TS.Identifier>).text ?? name.getText().replaceAll("\r\n", "\n");
}

/** Without the `this` parameter, which is only a type. */
export function parametersOf(ts: Syntax, node: TS.SignatureDeclaration): TS.ParameterDeclaration[] {
  return node.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");
}

export function boundNames(ts: Syntax, binding: TS.BindingName): string[] {
  if (ts.isIdentifier(binding)) return [binding.text];
  const elements: readonly TS.Node[] = binding.elements;
  return elements.flatMap((element) =>
    ts.isBindingElement(element) && element.name ? boundNames(ts, element.name) : [],
  );
}

/** True for an identifier that refers to a variable, and false for one that names a property or declares something. */
export function isReference(ts: Syntax, node: TS.Node): node is TS.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  return nameNodeOf(parent) !== node && !(ts.isBindingElement(parent) && parent.propertyName === node);
}

/** The names that the JavaScript under a node refers to, whatever scope they belong to. */
export function referencedNames(ts: Syntax, root: TS.Node): Set<string> {
  const names = new Set<string>(isReference(ts, root) ? [root.text] : []);
  walk(root, (node) => {
    if (isReference(ts, node)) names.add(node.text);
    return !isErased(ts, node) && !ts.isImportDeclaration(node);
  });
  return names;
}

export function findAncestor<T extends TS.Node>(node: TS.Node, test: (node: TS.Node) => node is T): T | undefined {
  for (let current: TS.Node | undefined = node.parent; current; current = current.parent) {
    if (test(current)) return current;
  }
  return undefined;
}

export function directivesIn(ts: Syntax, statements: readonly TS.Statement[]): readonly TS.Statement[] {
  const end = statements.findIndex(
    (statement) => !ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression),
  );
  return end < 0 ? statements : statements.slice(0, end);
}

export function literalOf(ts: Syntax, node: TS.Expression): Literal | undefined {
  if (ts.isStringLiteral(node) || ts.isNoSubstitutionTemplateLiteral(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number.isFinite(Number(node.text)) ? Number(node.text) : undefined;
  if (node.kind === ts.SyntaxKind.NullKeyword) return null;
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  return node.kind === ts.SyntaxKind.FalseKeyword ? false : undefined;
}

/** `f.call`, `f.apply` or `f.bind` */
export function isCalledThrough(ts: Syntax, access: TS.Node): access is TS.PropertyAccessExpression {
  return ts.isPropertyAccessExpression(access) && ["call", "apply", "bind"].includes(access.name.text);
}

/** `f`, for `f.bind(object)`, which runs the same code. It goes by the name, so `f` need not be a function. */
export function boundFunctionOf(ts: Syntax, node: TS.Node): TS.Expression | undefined {
  const callee = ts.isCallExpression(node) ? node.expression : undefined;
  return callee && ts.isPropertyAccessExpression(callee) && callee.name.text === "bind" ? callee.expression : undefined;
}

export function isAssignment(ts: Syntax, node: TS.Node): node is TS.AssignmentExpression<TS.AssignmentOperatorToken> {
  const { FirstAssignment, LastAssignment } = ts.SyntaxKind;
  return (
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind >= FirstAssignment &&
    node.operatorToken.kind <= LastAssignment
  );
}

/** `a === b`, and the three other tests for equality. */
export function isComparison(ts: Syntax, node: TS.Node): node is TS.BinaryExpression {
  return ts.isBinaryExpression(node) && /^[!=]=/.test(node.operatorToken.getText());
}

/** `a ? b : c`, `a ?? b`, `a || b` and `a && b`, whose value is that of one of their operands. */
export function isChoice(ts: Syntax, node: TS.Node): boolean {
  const Kind = ts.SyntaxKind;
  const operators = [Kind.QuestionQuestionToken, Kind.BarBarToken, Kind.AmpersandAmpersandToken];
  return (
    ts.isConditionalExpression(node) || (ts.isBinaryExpression(node) && operators.includes(node.operatorToken.kind))
  );
}

/** A call of `Object.assign`, which copies its further arguments into the first. */
export function isObjectAssign(ts: Syntax, node: TS.Node): node is TS.CallExpression {
  return ts.isCallExpression(node) && node.expression.getText() === "Object.assign";
}
