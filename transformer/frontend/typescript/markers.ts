// The decorators that `annotation()` makes.
import type TS from "typescript";
import { memoized } from "../../lazy.js";
import type { Compiler } from "./compiler.js";
import { unwrapped } from "./nodes.js";
import { runtimeExportName } from "./symbols.js";

/** The syntax rules out most variables before a type is asked for. */
export const isMarker = memoized((compiler: Compiler, node: TS.Node): boolean => {
  const { ts, checker } = compiler;
  if (!ts.isVariableDeclaration(node) || !(node.parent.flags & ts.NodeFlags.Const)) return false;
  const value = node.initializer && unwrapped(ts, node.initializer);
  const mayBe = value
    ? ts.isCallExpression(value) && value.arguments.length === 0
    : node.type?.getText().includes("Marker");
  const alias = mayBe ? compiler.aliasOf(checker.getTypeAtLocation(node.name)) : undefined;
  return runtimeExportName(compiler, alias?.symbol) === "Marker";
});
