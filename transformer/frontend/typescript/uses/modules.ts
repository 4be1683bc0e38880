// The module that a specifier names, and whether the JavaScript still loads it.
import { isBuiltin } from "node:module";
import path from "node:path";
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { derived, overlay } from "../../../lazy.js";
import type { Origin, SourceUnit, TypeDeclaration } from "../../../model/model.js";
import { relativePath, segmentsOf, withoutExtension } from "../../../paths.js";
import { packageNameOf } from "../../installed-packages.js";
import type { CompiledUnit, Compiler } from "../compiler.js";
import { moduleAt } from "../declarations/declarations.js";
import { bindingsIn, isTypeOnly, isUsedAsValue, isValue } from "../syntax/imports.js";
import { absoluteName, workspacePathOf } from "../syntax/names.js";
import { hasModifier } from "../syntax/nodes.js";
import { aliasTarget, symbolAt } from "../syntax/symbols.js";
import { isInErasedCode } from "./named-places.js";

/** The file or the `declare module` that the compiler finds, and then a package under the name that is written. */
export function modulesNamedBy(compiler: Compiler, specifier: TS.StringLiteralLike): TypeDeclaration[] {
  const { ts, checker } = compiler;
  const symbol = checker.getSymbolAtLocation(specifier);
  const nodes = symbol ? compiler.declarationsOf(symbol) : [];
  const isRelative = specifier.text.startsWith(".");
  const component = componentNamedBy(compiler, specifier);
  if (component) return [moduleAt(compiler, component.file)];
  // `declare module "*.css"` does not say where the file lies.
  const node = nodes.find(ts.isSourceFile) ?? (isRelative ? undefined : nodes.find(ts.isModuleDeclaration));
  const found = node && moduleAt(compiler, node);
  if (found && (found.origin.unit || isRelative)) return [found];
  const written = isRelative ? fileAsWritten(compiler, specifier) : packageAsWritten(compiler, specifier);
  // An alias of the tsconfig's `paths` may lead to a file that is not compiled.
  return !found ? [written] : found.origin.packages.length > 0 ? [written, found] : [found];
}

/** No compiler resolves a component. An alias such as `@/` or `$lib/` is taken to stand for the one folder that has the rest. */
function componentNamedBy(compiler: Compiler, specifier: TS.StringLiteralLike): CompiledUnit | undefined {
  const { text } = specifier;
  if (!/\.(?:vue|svelte)$/.test(text)) return undefined;
  const ending = text.startsWith(".")
    ? path.posix.join(absoluteName(specifier.getSourceFile()), "..", text)
    : text.replace(/^[^/]*/, "");
  const [unit, another] = (componentsByName(compiler).get(path.posix.basename(text)) ?? []).filter(({ fileName }) =>
    fileName.endsWith(ending),
  );
  return another ? undefined : unit;
}

const componentsByName = derived(({ units }: Compiler) =>
  groupBy(
    units.filter(({ component }) => component),
    ({ fileName }) => path.posix.basename(fileName),
  ),
);

/** The files that declare the values which a module exports. `name` is its specifier, or a namespace import. */
export function modulesBehind(compiler: Compiler, name: TS.Node): TypeDeclaration[] {
  const { checker } = compiler;
  const module = symbolAt(compiler, name);
  const exported = module ? checker.getPropertiesOfType(checker.getTypeOfSymbol(module)) : [];
  const nodes = exported.flatMap((symbol) => compiler.declarationsOf(aliasTarget(compiler, symbol)));
  return [...new Set(nodes.map((node) => moduleAt(compiler, node.getSourceFile())))];
}

/** The compiler resolves no `require()` in TypeScript, no style sheet, and no script that exports nothing. */
function fileAsWritten(compiler: Compiler, specifier: TS.StringLiteralLike): TypeDeclaration {
  const fileName = path.posix.join(absoluteName(specifier.getSourceFile()), "..", specifier.text);
  const stem = withoutExtension(fileName);
  const unit = unitsByStem(compiler).get(stem) ?? unitsByStem(compiler).get(`${stem}/index`);
  const origin = unit?.origin ?? {
    path: relativePath(compiler.root, fileName),
    workspacePath: workspacePathOf(compiler, fileName),
    packages: [],
    unit,
  };
  return unreadModule(compiler, specifier, withoutExtension(origin.path), origin);
}

const unitsByStem = derived(
  ({ units }: Compiler): ReadonlyMap<string, SourceUnit> =>
    new Map(units.filter(({ component }) => !component).map((unit) => [withoutExtension(unit.fileName), unit])),
);

function packageAsWritten(compiler: Compiler, specifier: TS.StringLiteralLike): TypeDeclaration {
  const { text } = specifier;
  const name = text.replace(/^node:/, "");
  const packages = isBuiltin(text) ? [name, `node:${name}`] : [packageNameOf(text) ?? text, text];
  return unreadModule(compiler, specifier, name, { path: text, packages, unit: undefined });
}

/** It has only a name and a place. For the rest it borrows from the importing file, which is a module too. */
function unreadModule(compiler: Compiler, specifier: TS.Node, name: string, origin: Origin): TypeDeclaration {
  const segments = segmentsOf(name);
  const importer = moduleAt(compiler, specifier.getSourceFile());
  return overlay(importer, { name: segments.at(-1) ?? name, segments, origin, member: () => undefined });
}

export function isErasedImport(compiler: Compiler, specifier: TS.Node): boolean {
  const { ts } = compiler;
  const statement = ts.isExternalModuleReference(specifier.parent) ? specifier.parent.parent : specifier.parent;
  if (isInErasedCode(ts, specifier)) return true;
  if (ts.isCallExpression(statement)) return false;
  if (isTypeOnly(compiler, statement as TS.Statement)) return true;
  const exported = ts.isExportDeclaration(statement) ? statement.exportClause : undefined;
  const names =
    exported && ts.isNamedExports(exported)
      ? exported.elements.map(({ name }) => name)
      : bindingsIn(compiler, statement as TS.Statement).map(({ local }) => local);
  // The compiler drops `import {} from` too.
  const hasList = exported
    ? ts.isNamedExports(exported)
    : !ts.isExportDeclaration(statement) && !isBare(compiler, statement);
  return (
    !compiler.keepsUnusedImports &&
    hasList &&
    names.every((name) => isErasedLink(compiler, name) || isInlined(compiler, name))
  );
}

/** `import "./set-up.js"` */
function isBare({ ts }: Compiler, statement: TS.Node): boolean {
  return ts.isImportDeclaration(statement) && !statement.importClause;
}

/** For a name in an import or an export: the compiler writes numbers or strings in place of all that it is used for. */
function isInlined(compiler: Compiler, name: TS.Node): boolean {
  const { ts } = compiler;
  if (!compiler.inlinesConstEnums) return false;
  if (hasFlag(compiler, name, ts.SymbolFlags.ConstEnum)) return true;
  const binding = { local: name as TS.Identifier, isTypeOnly: false };
  const isImported = name.parent.kind !== ts.SyntaxKind.ExportSpecifier;
  return isImported && !isUsedAsValue(compiler, binding, (use) => !readsConstant(compiler, use));
}

/** `kinds.Kind.One` for a `const enum`, or the `Other.One` of `enum Kind { One = Other.One }`. */
function readsConstant(compiler: Compiler, name: TS.Node): boolean {
  const { ts } = compiler;
  const { parent } = name;
  if (!ts.isPropertyAccessExpression(parent)) return false;
  if (ts.isPropertyAccessExpression(parent.parent))
    return hasFlag(compiler, parent, ts.SymbolFlags.ConstEnum) || readsConstant(compiler, parent);
  return parent.parent.kind === ts.SyntaxKind.EnumMember && hasFlag(compiler, parent, ts.SymbolFlags.EnumMember);
}

function hasFlag(compiler: Compiler, name: TS.Node, flag: TS.SymbolFlags): boolean {
  return ((symbolAt(compiler, name)?.flags ?? 0) & flag) !== 0;
}

/** For a name in `import Z = b.Db`. The compiler drops such an alias as it does an import. */
export function isInErasedAlias(compiler: Compiler, name: TS.Node): boolean {
  const { ts } = compiler;
  let alias = name.parent;
  while (alias.kind === ts.SyntaxKind.QualifiedName) alias = alias.parent;
  if (!ts.isImportEqualsDeclaration(alias)) return false;
  if (!isValue(compiler, alias.name)) return true;
  const isKept = compiler.keepsUnusedImports || hasModifier(alias, ts.SyntaxKind.ExportKeyword);
  return !isKept && !isUsedAsValue(compiler, { local: alias.name, isTypeOnly: false });
}

/** For a name in an import or an export. */
export function isErasedLink(compiler: Compiler, name: TS.Node): boolean {
  const { ts } = compiler;
  const statement = statementOfLink(compiler, name);
  if (ts.isExportDeclaration(statement)) {
    const isMarked = isTypeOnly(compiler, statement) || (name.parent as TS.ExportSpecifier).isTypeOnly;
    return isMarked || !isValue(compiler, name);
  }
  const binding = bindingsIn(compiler, statement).find(({ local }) => local === name)!;
  if (binding.isTypeOnly || !isValue(compiler, name)) return true;
  return !compiler.keepsUnusedImports && !isUsedAsValue(compiler, binding);
}

export function statementOfLink({ ts }: Compiler, name: TS.Node): TS.Statement {
  let node = name;
  while (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node) && !ts.isImportEqualsDeclaration(node))
    node = node.parent;
  return node;
}
