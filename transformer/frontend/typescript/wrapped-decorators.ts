// Decorators of the project that pass on this package's. Those do nothing unless the weaver sees them where they stand.
import type TS from "typescript";
import { memoized } from "../../lazy.js";
import type { WrappedDecorator } from "../../model/model.js";
import { decoratorsOn, isAliasFor, partsOf } from "./annotations.js";
import { unitOf } from "./compiled-files.js";
import type { Compiler } from "./compiler.js";
import { declarationAt } from "./declarations.js";
import { indexOf } from "./file-index.js";
import { isMarker } from "./markers.js";
import { memberAt } from "./members.js";
import { locationOf } from "./names.js";
import { isClass, isErased, isFunction, unwrapped, walk } from "./nodes.js";
import { targetsOf } from "./receivers.js";
import { runtimeExportName, symbolAt } from "./symbols.js";

export function findWrappedDecorators(compiler: Compiler, file: TS.SourceFile): WrappedDecorator[] {
  const { ts } = compiler;
  if (!file.text.includes("@")) return [];
  const declarations = indexOf(compiler, file).classes.flatMap((node) => [node, ...node.members]);
  return declarations.flatMap((node) =>
    decoratorsOn(ts, node).flatMap((decorator) => wrappedAt(compiler, node, decorator)),
  );
}

function wrappedAt(compiler: Compiler, decorated: TS.Node, decorator: TS.Decorator): WrappedDecorator[] {
  const { ts } = compiler;
  const { callee } = partsOf(ts, decorator);
  const [wrapper] = targetsOf(compiler, callee).filter((node) => hasCode(compiler, node));
  if (!wrapper || isMarker(compiler, wrapper)) return [];
  return innermostOf(compiler, wrapper)
    .map((node) => memberAt(compiler, node))
    .filter((inner) => !isAliasFor(compiler, decorator, inner))
    .map((inner) => ({
      decorated: isClass(ts, decorated) ? declarationAt(compiler, decorated) : memberAt(compiler, decorated),
      wrapper: memberAt(compiler, wrapper),
      location: locationOf(compiler, decorator),
      inner,
    }));
}

/** The markers and the exports of this package that a declaration leads to, through any others of the project. */
const innermostOf = memoized((compiler: Compiler, wrapper: TS.Node): TS.Node[] => {
  const found = new Set<TS.Node>();
  // A set visits what is added during the loop.
  const users = new Set([wrapper]);
  for (const user of users) {
    for (const name of namesPassedOnBy(compiler, user)) {
      const isOurs = runtimeExportName(compiler, symbolAt(compiler, name)) !== undefined;
      for (const target of targetsOf(compiler, name)) {
        if (isOurs || isMarker(compiler, target)) found.add(target);
        else if (hasCode(compiler, target)) users.add(target);
      }
    }
  }
  return [...found];
});

function hasCode(compiler: Compiler, node: TS.Node): boolean {
  const { ts } = compiler;
  const code = isFunction(ts, node) ? node.body : (node as TS.VariableDeclaration).initializer;
  return code !== undefined && !ts.isParameter(node) && unitOf(compiler, node.getSourceFile()) !== undefined;
}

/** What it calls, or is another name for. A class in it has decorators of its own, which the weaver does see. */
function namesPassedOnBy(compiler: Compiler, declaration: TS.Node): TS.Expression[] {
  const { ts } = compiler;
  const { initializer } = declaration as TS.VariableDeclaration;
  const values: TS.Expression[] = initializer ? [initializer] : [];
  walk(declaration, (node) => {
    if (ts.isCallExpression(node)) values.push(node.expression);
    return !isClass(ts, node) && !isErased(ts, node);
  });
  const names = values
    .map((value) => unwrapped(ts, value))
    .filter((value) => ts.isIdentifier(value) || ts.isPropertyAccessExpression(value));
  compiler.prefetchSymbols?.(names.map((name) => (ts.isIdentifier(name) ? name : name.name)));
  return names;
}
