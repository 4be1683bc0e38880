// For old targets the compiler moves an async body into a generator. It carries `arguments` and `super` over only where
// the checker saw them, and the checker has not seen generated code.
import type TS from "typescript";
import type { ClassicTypeScript } from "../project/classic.js";
import { hasModifier, isReference, walk } from "../project/typescript/nodes.js";

/** Has the generated nodes that take the place of a body pass for ones that the checker saw. */
export function prepareForLowering(
  ts: ClassicTypeScript,
  context: TS.TransformationContext,
  generated: TS.Node,
  body: TS.Node,
): void {
  const original = ts.getOriginalNode(body);
  const { target = ts.ScriptTarget.ES2015 } = context.getCompilerOptions();
  const owner = original.parent as TS.Node | undefined;
  if (!owner || !hasModifier(owner, ts.SyntaxKind.AsyncKeyword) || target >= ts.ScriptTarget.ES2018) return;
  if (target < ts.ScriptTarget.ES2017) keepArguments(ts, generated, original);
  // This is the method that lends a moved generator its `super`.
  walk(generated, (node) => void (ts.isMethodDeclaration(node) && ts.setOriginalNode(node, owner)));
}

/** A body that does not read `arguments` needs them only for a pattern, and with one they are carried over anyway. */
function keepArguments(ts: ClassicTypeScript, generated: TS.Node, original: TS.Node): void {
  const isArguments = (node: TS.Node): boolean => ts.isIdentifier(node) && node.text === "arguments";
  let seen: TS.Node | undefined;
  walk(original, (node) => {
    if (isArguments(node) && isReference(ts, node)) seen ??= node;
    return ts.isArrowFunction(node) || !ts.isFunctionLike(node);
  });
  if (seen) walk(generated, (node) => void (isArguments(node) && ts.setOriginalNode(node, seen)));
}
