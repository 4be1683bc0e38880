import type * as Babel from "@babel/types";
import type { FunctionShape } from "../../model/shapes.js";
import { functionShapeOf, statementsOf } from "./function-shape.js";
import { boundNames, isClass, isFunction, mentionedNames, parentOf, walk, type Node } from "./nodes.js";

export function constructorIn({ body }: Babel.Class): Babel.ClassMethod | undefined {
  return body.body.find(
    (member): member is Babel.ClassMethod => member.type === "ClassMethod" && member.kind === "constructor",
  );
}

/** The execution starts when `super(...)` has returned, so all up to there stays put, as directives do. */
export function constructorShapeOf(owner: Babel.Class, node: Babel.ClassMethod): FunctionShape {
  const shape = functionShapeOf(node);
  if (!owner.superClass) return shape;
  const { body } = node;
  const last = body.body.findLastIndex(
    (each) =>
      each.type === "ExpressionStatement" &&
      each.expression.type === "CallExpression" &&
      each.expression.callee.type === "Super",
  );
  if (last < 0)
    return { ...shape, obstacle: "its super(...) is not a statement of its own at the top of the constructor's body" };
  const [before, after] = [body.body.slice(0, last + 1), body.body.slice(last + 1)];
  const end = before.at(-1)!.end!;
  const used = new Set(before.flatMap((statement) => [...mentionedNames(statement)]));
  const shared = after.flatMap(declaredBy).find((name) => used.has(name));
  // What is passed to `super` may close over a parameter, which the body must then go on sharing.
  const captured = node.params.flatMap(boundNames).filter((name) => used.has(name));
  return {
    ...shape,
    directives: statementsOf(body, body.start! + 1, before),
    content: statementsOf(body, end, after),
    returns: shape.returns.filter(({ span }) => span.start >= end),
    argumentsUses: shape.argumentsUses.filter(({ start }) => start >= end),
    capturedByDefaults: [...new Set([...shape.capturedByDefaults, ...captured])],
    obstacle: shared && `"${shared}" is declared after super(...) but used before it`,
  };
}

/** What a statement declares for the whole of the function's body. */
function declaredBy(statement: Node): string[] {
  if (isFunction(statement) || isClass(statement)) return boundNames("id" in statement ? (statement.id ?? null) : null);
  const names: string[] = [];
  walk(statement, (node) => {
    const declaration = parentOf(node)!;
    const isHoisted =
      declaration === statement || (declaration.type === "VariableDeclaration" && declaration.kind === "var");
    if (node.type === "VariableDeclarator" && isHoisted) names.push(...boundNames(node.id));
    return !isFunction(node) && !isClass(node);
  });
  return names;
}
