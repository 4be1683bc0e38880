// Decorators and JSDoc tags.
import type TS from "typescript";
import type { Compiler, Syntax } from "../compiler.js";
import { memoized } from "../lazy.js";
import type { AnnotationUse, Literal } from "../model.js";
import { locationOf, runtimeKey } from "./names.js";
import { findAncestor, isClass, isFunction, modifiersOf, spanOf, unwrapped, type FunctionNode } from "./nodes.js";
import { declarationNamedBy, symbolAt } from "./symbols.js";
import { unitOf } from "./units.js";

export const annotationsOn = memoized((compiler: Compiler, node: TS.Node): readonly AnnotationUse[] => {
  const { ts } = compiler;
  const tags = ts.getJSDocTags(node).map((tag) => tagUse(compiler, tag, node));
  const decorators = decoratorsOn(ts, node).flatMap((decorator) => decoratorUse(compiler, decorator) ?? []);
  return [...tags, ...decorators];
});

export function decoratorsOn(ts: Syntax, node: TS.Node): TS.Decorator[] {
  return modifiersOf(node).filter(ts.isDecorator);
}

/** `@a.B(c)` => `a.B` and `[c]` */
export function partsOf(
  ts: Syntax,
  decorator: TS.Decorator,
): { callee: TS.Expression; args: readonly TS.Expression[] | undefined } {
  const expression = unwrapped(ts, decorator.expression);
  if (!ts.isCallExpression(expression)) return { callee: expression, args: undefined };
  return { callee: unwrapped(ts, expression.expression), args: expression.arguments };
}

function decoratorUse(compiler: Compiler, node: TS.Decorator): AnnotationUse | undefined {
  const { ts } = compiler;
  const { callee, args } = partsOf(ts, node);
  const decorator = declarationNamedBy(compiler, symbolAt(compiler, callee));
  if (!decorator) return undefined;
  const location = locationOf(compiler, node);
  const literals = (args ?? []).map((argument) => literalOf(ts, argument));
  const owner = findAncestor(node, (ancestor) => isClass(ts, ancestor)) ?? node;
  return {
    key: runtimeKey(compiler, node, `${location.line}:${location.column}`),
    name: decorator.name,
    location,
    decorator,
    literals: literals.every((literal): literal is Literal => literal !== undefined) ? literals : undefined,
    unit: unitOf(compiler, node.getSourceFile()),
    shape: {
      expression: spanOf(unwrapped(ts, node.expression)),
      callee: spanOf(callee),
      arguments: args?.map(spanOf),
      isLocal: findAncestor(owner, (ancestor): ancestor is FunctionNode => isFunction(ts, ancestor)) !== undefined,
    },
  };
}

function tagUse(compiler: Compiler, tag: TS.JSDocTag, host: TS.Node): AnnotationUse {
  const comment = compiler.ts.getTextOfJSDocComment(tag.comment)?.trim();
  return {
    key: "",
    name: tag.tagName.text,
    get location() {
      return locationOf(compiler, host);
    },
    decorator: undefined,
    literals: comment ? [comment] : [],
    shape: undefined,
    unit: undefined,
  };
}

export function literalOf(ts: Syntax, node: TS.Expression): Literal | undefined {
  if (ts.isStringLiteral(node) || ts.isNoSubstitutionTemplateLiteral(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number.isFinite(Number(node.text)) ? Number(node.text) : undefined;
  if (node.kind === ts.SyntaxKind.NullKeyword) return null;
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  return node.kind === ts.SyntaxKind.FalseKeyword ? false : undefined;
}
