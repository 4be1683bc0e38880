// The nodes of a file that name something, by syntax alone.
import type TS from "typescript";
import { shared } from "../../../lazy.js";
import type { Compiler, Syntax } from "../compiler.js";
import { isRequire } from "../syntax/commonjs.js";
import { specifierOf } from "../syntax/imports.js";
import { isAccess, isErased, nameNodeOf, walk, wrapped } from "../syntax/nodes.js";
import { isSuperCall } from "../syntax/super-calls.js";

export interface NamedPlaces {
  /** Identifiers, whole property accesses, the keys of object literals and patterns, and the `super` of `super(...)`. */
  readonly names: readonly TS.Node[];
  /** The strings that name a module, in an import of any kind or a re-export. */
  readonly specifiers: readonly TS.StringLiteralLike[];
  /** Also `new`, tagged templates, decorators and JSX tags, but not `super(...)` and `import()`. */
  readonly calls: readonly TS.CallLikeExpression[];
}

export const namedPlacesIn = shared((compiler: Compiler, file: TS.SourceFile): NamedPlaces => {
  const { ts } = compiler;
  const Kind = ts.SyntaxKind;
  const names: TS.Node[] = [];
  const specifiers: TS.StringLiteralLike[] = [];
  const calls: TS.CallLikeExpression[] = [];
  walk(file, (node) => {
    const { kind } = node;
    if (kind === Kind.Identifier || kind === Kind.StringLiteral || kind === Kind.NoSubstitutionTemplateLiteral) {
      if (kind !== Kind.Identifier && isSpecifier(compiler, node)) specifiers.push(node as TS.StringLiteralLike);
      else if (kind === Kind.Identifier ? isName(ts, node) : isKey(ts, node) || isIndexOfType(ts, node))
        names.push(node);
    } else if (isAccess(ts, node)) names.push(node);
    else if (kind === Kind.ComputedPropertyName && isKey(ts, node)) names.push(node);
    else if (kind === Kind.SuperKeyword && isSuperCall(ts, node.parent)) names.push(node);
    else if (calledAt(ts, node)) calls.push(node as TS.CallLikeExpression);
    return kind > Kind.LastToken && kind !== Kind.JsxClosingElement;
  });
  return { names, specifiers, calls };
});

/** What the node calls, if it is among the `calls`. */
export function calledAt({ SyntaxKind: Kind }: Syntax, node: TS.Node): TS.Expression | undefined {
  switch (node.kind) {
    case Kind.CallExpression:
    case Kind.NewExpression:
    case Kind.Decorator: {
      const { expression } = node as TS.CallExpression;
      return expression.kind === Kind.SuperKeyword || expression.kind === Kind.ImportKeyword ? undefined : expression;
    }
    case Kind.TaggedTemplateExpression:
      return (node as TS.TaggedTemplateExpression).tag;
    case Kind.JsxOpeningElement:
    case Kind.JsxSelfClosingElement:
      return (node as TS.JsxOpeningElement).tagName as TS.Expression;
    default:
      return undefined;
  }
}

/** False for the name that a declaration gives, and for one that its property access stands for. */
function isName(ts: Syntax, node: TS.Node): boolean {
  const Kind = ts.SyntaxKind;
  const { parent } = node;
  if (parent.kind === Kind.ImportSpecifier || parent.kind === Kind.ExportSpecifier) return nameNodeOf(parent) === node;
  return parent.kind === Kind.ImportClause || nameNodeOf(parent) !== node || isKey(ts, node);
}

/** In an object literal, in a pattern, or among the attributes of a JSX tag. */
export function isKey(ts: Syntax, node: TS.Node): boolean {
  const { parent } = node;
  if (ts.isBindingElement(parent))
    return (
      ts.isObjectBindingPattern(parent.parent) &&
      !parent.dotDotDotToken &&
      (parent.propertyName ?? parent.name) === node
    );
  if (nameNodeOf(parent) !== node) return false;
  return parent.kind === ts.SyntaxKind.JsxAttribute || ts.isObjectLiteralExpression(parent.parent);
}

/** Whether it is a name in an import or an export. */
export function isLink(ts: Syntax, { parent }: TS.Node): boolean {
  const { ImportSpecifier, ImportClause, ExportSpecifier } = ts.SyntaxKind;
  return [ImportSpecifier, ImportClause, ExportSpecifier].includes(parent.kind);
}

/** For the name of a module. It is false in `barrel.db` and `const { db } = barrel`, which name what they take. */
export function isPassedWhole({ ts }: Compiler, node: TS.Node): boolean {
  const { parent } = wrapped(ts, node);
  const isTakenApart = ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name);
  return (
    !isAccess(ts, parent) &&
    !isTakenApart &&
    ![ts.SyntaxKind.QualifiedName, ts.SyntaxKind.ImportSpecifier].includes(parent.kind)
  );
}

/** The `"url"` of `Config["url"]` */
function isIndexOfType({ SyntaxKind: Kind }: Syntax, { parent }: TS.Node): boolean {
  return parent.kind === Kind.LiteralType && parent.parent.kind === Kind.IndexedAccessType;
}

function isSpecifier(compiler: Compiler, node: TS.Node): boolean {
  const { ts } = compiler;
  const { parent } = node;
  if (parent.kind === ts.SyntaxKind.LiteralType)
    return (parent.parent as Partial<TS.ImportTypeNode>).argument === parent;
  if (!ts.isCallExpression(parent))
    return ts.isExternalModuleReference(parent) || specifierOf(compiler, parent as TS.Statement) === node;
  const loads = parent.expression.kind === ts.SyntaxKind.ImportKeyword || isRequire(ts, parent);
  return loads && parent.arguments[0] === node;
}

export function isInErasedCode(ts: Syntax, node: TS.Node): boolean {
  for (let current: TS.Node | undefined = node; current; current = current.parent)
    if (isErased(ts, current)) return true;
  return false;
}
