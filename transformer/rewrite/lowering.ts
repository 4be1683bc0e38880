// For old targets the compiler moves an async body into a generator. It carries `arguments` and `super` over only where
// the checker saw them, and the checker has not seen generated code.
import type TS from "typescript";
import type { ClassicTypeScript } from "../project/classic.js";
import { hasModifier, isFunction, isReference, parametersOf, walk } from "../project/typescript/nodes.js";

/** The generated nodes that take the place of a body, made to pass for ones that the checker saw. */
export function preparedForLowering(
  ts: ClassicTypeScript,
  context: TS.TransformationContext,
  generated: TS.Node,
  body: TS.Node,
): TS.Node {
  const original = ts.getOriginalNode(body);
  const { target = ts.ScriptTarget.ES2015 } = context.getCompilerOptions();
  const owner = original.parent as TS.Node | undefined;
  const isAsync = owner && isFunction(ts, owner) && hasModifier(owner, ts.SyntaxKind.AsyncKeyword);
  if (!isAsync || target >= ts.ScriptTarget.ES2018) return generated;
  // This is the method that lends a moved generator its `super`.
  walk(generated, (node) => void (ts.isMethodDeclaration(node) && ts.setOriginalNode(node, owner)));
  if (target >= ts.ScriptTarget.ES2017) return generated;
  const seen = argumentsIn(ts, original);
  if (seen) return replaceArguments(ts, context, generated, (node) => ts.setOriginalNode(node, seen));
  // A body that does not read `arguments` needs them only for a pattern, and while one is left they are carried over.
  const parameters = parametersOf(ts, owner);
  if (ts.isArrowFunction(owner) || owner.asteriskToken || !losesItsPatterns(ts, parameters)) return generated;
  return replaceArguments(ts, context, generated, () => loweredParameters(ts, parameters));
}

function argumentsIn(ts: ClassicTypeScript, body: TS.Node): TS.Node | undefined {
  let seen: TS.Node | undefined;
  walk(body, (node) => {
    if (isReference(ts, node) && node.text === "arguments") seen ??= node;
    return ts.isArrowFunction(node) || !ts.isFunctionLike(node);
  });
  return seen;
}

function replaceArguments(
  ts: ClassicTypeScript,
  context: TS.TransformationContext,
  generated: TS.Node,
  replace: (node: TS.Node) => TS.Node,
): TS.Node {
  const visit = (node: TS.Node): TS.Node =>
    ts.isIdentifier(node) && node.text === "arguments" ? replace(node) : ts.visitEachChild(node, visit, context);
  return visit(generated);
}

/** From `{ a, ...rest }` on, the compiler gives each pattern a name, and moves it and each default into the body. */
function losesItsPatterns(ts: ClassicTypeScript, parameters: readonly TS.ParameterDeclaration[]): boolean {
  const hasObjectRest = (name: TS.BindingName): boolean =>
    !ts.isIdentifier(name) &&
    name.elements.some(
      (element) =>
        ts.isBindingElement(element) &&
        ((element.dotDotDotToken && ts.isObjectBindingPattern(name)) || hasObjectRest(element.name)),
    );
  const first = parameters.find(({ name, initializer }) => initializer || !ts.isIdentifier(name));
  return first !== undefined && !first.initializer && hasObjectRest(first.name);
}

/** `({ a, ...rest }, b)  =>  [_a, b]` */
function loweredParameters(ts: ClassicTypeScript, parameters: readonly TS.ParameterDeclaration[]): TS.Node {
  const { factory } = ts;
  const values = parameters.map((parameter) => {
    const { name, dotDotDotToken } = parameter;
    const value = ts.isIdentifier(name)
      ? factory.createIdentifier(name.text)
      : factory.getGeneratedNameForNode(parameter);
    return dotDotDotToken ? factory.createSpreadElement(value) : value;
  });
  return factory.createArrayLiteralExpression(values);
}
