// What sets an arrow apart from a function with the same text. Calls and accesses in JavaScript packages are not woven.
import type * as Babel from "@babel/types";
import type { ArrowShape } from "../../model/shapes.js";
import { isVariable, parentOf, textOfKey, walk, wrapped, type Node } from "./nodes.js";

export function arrowShapeOf(arrow: Babel.ArrowFunctionExpression): ArrowShape {
  return {
    name: inferredName(parentOf(wrapped(arrow))!),
    bodyUsesOuterThis: usesOuterThis(arrow.body),
    parametersUseOuterThis: arrow.params.some(usesOuterThis),
  };
}

function usesOuterThis(root: Node): boolean {
  const isOuter = (node: Node): boolean =>
    node.type === "ThisExpression" ||
    node.type === "Super" ||
    (node.type === "MetaProperty" && node.property.name === "target") ||
    (isVariable(node) && (node.name === "arguments" || node.name === "eval"));
  let isFound = isOuter(root);
  walk(root, (node) => !(isFound ||= isOuter(node)));
  return isFound;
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
