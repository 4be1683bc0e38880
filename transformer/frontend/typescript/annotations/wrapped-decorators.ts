// Decorators of the project whose code applies others in a way that the weaver cannot follow. Advice does not see those,
// and this package's own do nothing unless they stand in the open.
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import { isDirective } from "../../../model/annotations.js";
import type { Member, WrappedDecorator } from "../../../model/model.js";
import { usesAt } from "./annotations.js";
import { noteBodyRead, unitOf } from "../syntax/compiled-files.js";
import type { CompiledUnit, Compiler } from "../compiler.js";
import { declarationAt } from "../declarations/declarations.js";
import { classesThatMayBeDecorated } from "../syntax/file-index.js";
import { isMarker } from "./markers.js";
import { functionIn, memberAt } from "../declarations/members.js";
import { locationOf } from "../syntax/names.js";
import { isClass, isErased, isFunction, unwrapped, walk } from "../syntax/nodes.js";
import { targetsOf } from "../declarations/receivers.js";
import { nameIn } from "../syntax/symbols.js";
import { decoratorsOn, partsOf } from "../syntax/decorators.js";

export function findWrappedDecorators(compiler: Compiler, unit: CompiledUnit): WrappedDecorator[] {
  const { ts } = compiler;
  const declarations = classesThatMayBeDecorated(compiler, unit).flatMap((node) => [node, ...node.members]);
  return declarations.flatMap((node) =>
    decoratorsOn(ts, node).flatMap((decorator) => wrappedAt(compiler, node, decorator)),
  );
}

function wrappedAt(compiler: Compiler, decorated: TS.Node, decorator: TS.Decorator): WrappedDecorator[] {
  const { ts } = compiler;
  const { callee, args } = partsOf(ts, decorator);
  const [wrapper] = targetsOf(compiler, callee);
  if (!wrapper || isMarker(compiler, wrapper)) return [];
  const isOwn = hasCode(compiler, wrapper);
  // In `@when(flag, Role("a"))`, the other decorator is among the arguments.
  const hasCalls = args?.some(
    (argument) => ts.isCallExpression(argument) || ts.isConditionalExpression(argument) || ts.isIdentifier(argument),
  );
  const reached = new Set([
    ...(isOwn ? reachedFrom(compiler, wrapper) : []),
    ...(hasCalls ? reachedFrom(compiler, decorator) : []),
  ]);
  const followed = new Set(usesAt(compiler, decorator).map((use) => use.decorator));
  return [...reached]
    .filter((inner) => !followed.has(inner) && (isOwn || !isDirective(inner)))
    .map((inner) => ({
      decorated: isClass(ts, decorated) ? declarationAt(compiler, decorated) : memberAt(compiler, decorated),
      wrapper: memberAt(compiler, wrapper),
      location: locationOf(compiler, decorator),
      inner,
    }));
}

/** The functions and constants that a declaration leads to, through any others of the project. */
const reachedFrom = memoized((compiler: Compiler, wrapper: TS.Node): Member[] => {
  const { ts } = compiler;
  const found = new Set<TS.Node>();
  // A set visits what is added during the loop.
  const users = new Set([wrapper]);
  for (const user of users) {
    if (!ts.isDecorator(user)) noteBodyRead(compiler, user);
    const { used, given } = namesIn(compiler, user);
    for (const name of [...used, ...given]) {
      for (const target of targetsOf(compiler, name).filter(
        (node) => ts.isVariableDeclaration(node) || isFunction(ts, node),
      )) {
        const isUsed = used.includes(name);
        if (isUsed) found.add(target);
        // An argument may only be read, like a metadata key. What a constant holds, as in `Admin = Role("a")`, is not.
        const isFollowed = isUsed || !functionIn(ts, target);
        if (isFollowed && hasCode(compiler, target) && !isMarker(compiler, target)) users.add(target);
      }
    }
  }
  return [...found].map((node) => memberAt(compiler, node));
});

function hasCode(compiler: Compiler, node: TS.Node): boolean {
  const { ts } = compiler;
  const code = isFunction(ts, node) ? node.body : (node as TS.VariableDeclaration).initializer;
  return code !== undefined && !ts.isParameter(node) && unitOf(compiler, node.getSourceFile()) !== undefined;
}

/**
 * The names that it calls, returns or is another name for, and those that it gives to a call. A class in it has
 * decorators of its own, which the weaver does see.
 */
function namesIn(compiler: Compiler, declaration: TS.Node): Record<"used" | "given", TS.Expression[]> {
  const { ts } = compiler;
  const { initializer } = declaration as TS.VariableDeclaration;
  const [used, given]: [TS.Expression[], TS.Expression[]] = [initializer ? [initializer] : [], []];
  walk(declaration, (node) => {
    if (ts.isCallExpression(node)) {
      used.push(node.expression);
      given.push(...node.arguments.filter(ts.isIdentifier));
    } else if (ts.isArrayLiteralExpression(node)) given.push(...node.elements.filter(ts.isIdentifier));
    else if (ts.isConditionalExpression(node)) used.push(node.whenTrue, node.whenFalse);
    else if (ts.isReturnStatement(node) && node.expression) used.push(node.expression);
    return !isClass(ts, node) && !isErased(ts, node);
  });
  const names = used
    .map((value) => unwrapped(ts, value))
    .filter((value) => ts.isIdentifier(value) || ts.isPropertyAccessExpression(value));
  compiler.prefetchSymbols?.([...names, ...given].map((name) => nameIn(compiler, name)));
  return { used: names, given };
}
