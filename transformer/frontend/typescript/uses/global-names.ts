// `process.env` is declared as `Process.env`, and `localStorage.clear` as `Storage.clear`. Users write the former.
import type TS from "typescript";
import { segmentsOf } from "../../../paths.js";
import type { Compiler } from "../compiler.js";
import { nameOfMember } from "../declarations/members.js";
import { targetsOf } from "../declarations/receivers.js";
import { keyTakenBy, type PatternProperty } from "../syntax/destructuring.js";
import { unitOf } from "../syntax/compiled-files.js";
import { isRequire } from "../syntax/commonjs.js";
import { specifierOf } from "../syntax/imports.js";
import { ambientFlag, findAncestor, isAccess, unwrapped } from "../syntax/nodes.js";
import { aliasesAt } from "../syntax/symbols.js";
import { isKey } from "./named-places.js";

type Name = readonly string[] | undefined;

/** Constants can refer to each other in a circle, and no real name is this long. */
const MOST_STEPS = 20;

/** The way from a global, or from a library's module, to what a node names. A constant of the project has none itself. */
export function globalNameAt(compiler: Compiler, node: TS.Node): Name {
  const { ts } = compiler;
  if (isKey(ts, node)) return nameOfProperty(compiler, node.parent as PatternProperty, MOST_STEPS);
  if (isAccess(ts, node)) return nameOfValue(compiler, node, MOST_STEPS);
  return ts.isIdentifier(node) ? nameOfRoot(compiler, node) : undefined;
}

function nameOfValue(compiler: Compiler, expression: TS.Expression, steps: number): Name {
  const { ts } = compiler;
  const node = unwrapped(ts, expression);
  if (steps === 0) return undefined;
  if (node.kind === ts.SyntaxKind.MetaProperty) return node.getText().split(".");
  if (isAccess(ts, node)) return joined(nameOfValue(compiler, node.expression, steps - 1), nameOfMember(ts, node));
  if (isRequire(ts, node)) {
    const specifier = node.arguments[0] as TS.StringLiteral;
    return isOfLibrary(compiler, specifier) ? segmentsOf(specifier.text) : undefined;
  }
  if (!ts.isIdentifier(node)) return undefined;
  const [target] = targetsOf(compiler, node);
  if (target && ts.isBindingElement(target) && ts.isObjectBindingPattern(target.parent))
    return nameOfProperty(compiler, target, steps - 1);
  const value = target && ts.isVariableDeclaration(target) ? target.initializer : undefined;
  return value ? nameOfValue(compiler, value, steps - 1) : nameOfRoot(compiler, node);
}

function isOfLibrary(compiler: Compiler, name: TS.Expression): boolean {
  return targetsOf(compiler, name).every(({ flags }) => flags & ambientFlag(compiler.ts));
}

function nameOfRoot(compiler: Compiler, node: TS.Identifier): Name {
  if (!isOfLibrary(compiler, node)) return undefined;
  // The last of the project's own imports and re-exports on the way is the one that names the library.
  const link = aliasesAt(compiler, node).findLast((alias) => unitOf(compiler, alias.getSourceFile()));
  if (link) return nameOfLink(compiler, link);
  return node.text === "globalThis" ? [node.text] : ["globalThis", node.text];
}

/** Takes the declaration of an import, of a re-export, or of a variable that holds `require(...)`. */
function nameOfLink(compiler: Compiler, link: TS.Node): Name {
  const { ts } = compiler;
  if (ts.isBindingElement(link)) return nameOfProperty(compiler, link, MOST_STEPS);
  if (ts.isVariableDeclaration(link)) return link.initializer && nameOfValue(compiler, link.initializer, MOST_STEPS);
  const statement = findAncestor(
    link,
    (outer): outer is TS.Statement => outer.parent?.kind === ts.SyntaxKind.SourceFile,
  );
  const specifier = specifierOf(compiler, statement ?? (link as TS.Statement));
  if (!specifier) return undefined;
  const isNamed = link.kind === ts.SyntaxKind.ImportSpecifier || link.kind === ts.SyntaxKind.ExportSpecifier;
  const { propertyName, name } = link as TS.ImportSpecifier;
  const exported = isNamed ? (propertyName ?? name).text : "default";
  return [...segmentsOf(specifier.text), ...(exported === "default" ? [] : [exported])];
}

/** For the `env` of `const { env } = process`. */
function nameOfProperty(compiler: Compiler, property: PatternProperty, steps: number): Name {
  const { ts } = compiler;
  const holder: TS.Node = property.parent.parent;
  const source = (): Name => {
    if (ts.isBindingElement(holder)) return nameOfProperty(compiler, holder, steps);
    if (ts.isBinaryExpression(holder) && holder.left === property.parent)
      return nameOfValue(compiler, holder.right, steps);
    const value = ts.isBindingElement(property) ? (holder as TS.VariableDeclaration).initializer : undefined;
    return value && nameOfValue(compiler, value, steps);
  };
  return joined(source(), keyTakenBy(compiler, property));
}

function joined(owner: Name, name: string): Name {
  return (
    owner && [...(owner.length === 2 && /^(?:window|self|global)$/.test(owner[1]!) ? ["globalThis"] : owner), name]
  );
}
