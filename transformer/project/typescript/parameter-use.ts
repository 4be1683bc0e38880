import type TS from "typescript";
import type { ParameterUse } from "../aspect-source.js";
import type { Compiler } from "../compiler.js";
import { locationOf } from "./names.js";
import { isErased, isReference, parametersOf, walk } from "./nodes.js";

/** Goes by name, and asks the checker only before it blames a call: an inner variable may have the same name. */
export function firstParameterUseIn(compiler: Compiler, method: TS.MethodDeclaration | undefined): ParameterUse {
  const { ts, checker } = compiler;
  const properties = new Set<string>();
  const proceedCalls: ParameterUse["proceedCalls"][number][] = [];
  const name = method && parametersOf(ts, method)[0]?.name;
  if (!method?.body || !name || !ts.isIdentifier(name)) return { properties, escapes: true, proceedCalls };
  let escapes = false;
  walk(method.body, (node) => {
    if (!isReference(ts, node)) return !isErased(ts, node);
    const { parent } = node;
    if (node.text === name.text && ts.isPropertyAccessExpression(parent)) {
      properties.add(parent.name.text);
      const call = parent.parent;
      const isProceed = parent.name.text === "proceed" && ts.isCallExpression(call) && call.expression === parent;
      if (
        isProceed &&
        !call.arguments.some(ts.isSpreadElement) &&
        checker.getSymbolAtLocation(node) === checker.getSymbolAtLocation(name)
      ) {
        proceedCalls.push({ count: call.arguments.length, location: locationOf(compiler, call) });
      }
    } else if (node.text === name.text || node.text === "arguments") {
      escapes = true;
    }
    return false;
  });
  return { properties, escapes, proceedCalls };
}
