// Decorators and JSDoc tags.
import type TS from "typescript";
import { memoized } from "../../lazy.js";
import type { AnnotationUse, Declaration, Literal } from "../../model/model.js";
import { PACKAGE } from "../../model/plain-types.js";
import { unitOf } from "./compiled-files.js";
import type { Compiler, Syntax } from "./compiler.js";
import { declarationNamedBy } from "./declarations.js";
import { isMarker } from "./markers.js";
import { locationOf, runtimeKey } from "./names.js";
import {
  findAncestor,
  isClass,
  isFunction,
  literalOf,
  modifiersOf,
  spanOf,
  unwrapped,
  type FunctionNode,
} from "./nodes.js";
import { targetsOf } from "./receivers.js";
import { symbolAt } from "./symbols.js";

export const annotationsOn = memoized((compiler: Compiler, node: TS.Node): readonly AnnotationUse[] => {
  const { ts } = compiler;
  const tags = ts
    .getJSDocTags(node)
    .map((tag) => tagUse(compiler, tag.tagName.text, ts.getTextOfJSDocComment(tag.comment)?.trim(), node));
  const decorators = decoratorsOn(ts, node).flatMap((decorator) => {
    const use = decoratorUse(compiler, decorator);
    return use ? [use, ...usesBehind(compiler, partsOf(ts, decorator).callee, use)] : [];
  });
  return [...tags, ...decorators];
});

export function decoratorsOn(ts: Syntax, node: TS.Node): TS.Decorator[] {
  return modifiersOf(node).filter(ts.isDecorator);
}

/** `@a.B(c)` => `a.B` and `[c]` */
export function partsOf(
  ts: Syntax,
  node: TS.Decorator | TS.CallExpression,
): { callee: TS.Expression; args: readonly TS.Expression[] | undefined } {
  const expression = ts.isDecorator(node) ? unwrapped(ts, node.expression) : node;
  if (!ts.isCallExpression(expression)) return { callee: expression, args: undefined };
  return { callee: unwrapped(ts, expression.expression), args: expression.arguments };
}

/** `node` is a decorator, or the call with which a constant makes one. */
const decoratorUse = memoized(
  (compiler: Compiler, node: TS.Decorator | TS.CallExpression): AnnotationUse | undefined => {
    const { ts } = compiler;
    const { callee, args } = partsOf(ts, node);
    const decorator = declarationNamedBy(compiler, symbolAt(compiler, callee));
    if (!decorator) return undefined;
    const location = locationOf(compiler, node);
    const owner = (ts.isDecorator(node) && findAncestor(node, (ancestor) => isClass(ts, ancestor))) || node;
    return {
      key: runtimeKey(compiler, node, `${location.line}:${location.column}`),
      name: decorator.name,
      location,
      decorator,
      literals: literalsOf(ts, args ?? []),
      unit: unitOf(compiler, node.getSourceFile()),
      shape: {
        expression: spanOf(ts.isDecorator(node) ? unwrapped(ts, node.expression) : node),
        callee: spanOf(callee),
        arguments: args?.map(spanOf),
        isLocal: findAncestor(owner, (ancestor): ancestor is FunctionNode => isFunction(ts, ancestor)) !== undefined,
      },
    };
  },
);

/** Whether constants alone lead from a decorator to another, so that it counts as a use of that one. */
export function isAliasFor(compiler: Compiler, node: TS.Decorator, other: Declaration): boolean {
  const use = decoratorUse(compiler, node);
  const behind = use ? usesBehind(compiler, partsOf(compiler.ts, node).callee, use) : [];
  return behind.some(({ decorator }) => decorator === other) && !other.origin.packages.includes(PACKAGE);
}

const MAX_ALIASES = 10;

/** After `const Admin = Role("admin")`, `@Admin` is also a use of `Role`. So is `@R("a")` after `const R = Role`. */
function usesBehind(compiler: Compiler, name: TS.Expression, use: AnnotationUse, depth = 0): AnnotationUse[] {
  const { ts } = compiler;
  const symbol = depth < MAX_ALIASES ? symbolAt(compiler, name) : undefined;
  const variable = symbol && compiler.declarationsOf(symbol).find(ts.isVariableDeclaration);
  if (!variable?.initializer || !(variable.parent.flags & ts.NodeFlags.Const)) return [];
  const value = unwrapped(ts, variable.initializer);
  // A constant that is itself called comes from a factory such as `annotation()`, which is no decorator.
  if (ts.isCallExpression(value) && use.shape?.arguments) return [];
  const target = ts.isCallExpression(value) ? unwrapped(ts, value.expression) : value;
  const isName = ts.isIdentifier(target) || ts.isPropertyAccessExpression(target);
  const decorator = isName ? declarationNamedBy(compiler, symbolAt(compiler, target)) : undefined;
  if (!decorator) return [];
  // The call of a marker is no join point, so its arguments can be noted there, as those of a decorator are.
  const isNoted = ts.isCallExpression(value) && targetsOf(compiler, target).some((node) => isMarker(compiler, node));
  const behind: AnnotationUse = (isNoted && decoratorUse(compiler, value)) || {
    ...use,
    name: decorator.name,
    decorator,
    literals: ts.isCallExpression(value) ? literalsOf(ts, value.arguments) : use.literals,
    // The member has no call of it, so woven code has no place at which to record computed arguments.
    unit: undefined,
    shape: use.shape && { ...use.shape, arguments: ts.isCallExpression(value) ? [] : use.shape.arguments },
  };
  return [behind, ...usesBehind(compiler, target, behind, depth + 1)];
}

function literalsOf(ts: Syntax, args: readonly TS.Expression[]): Literal[] | undefined {
  const literals = args.map((argument) => literalOf(ts, argument));
  return literals.every((literal): literal is Literal => literal !== undefined) ? literals : undefined;
}

export function tagUse(compiler: Compiler, name: string, comment: string | undefined, host: TS.Node): AnnotationUse {
  return {
    key: "",
    name,
    get location() {
      return locationOf(compiler, host);
    },
    decorator: undefined,
    literals: comment ? [comment.replaceAll("\r\n", "\n")] : [],
    shape: undefined,
    unit: undefined,
  };
}
