// What a file imports and exports.
import type TS from "typescript";
import type { Compiler } from "../compiler.js";
import { shared } from "../lazy.js";
import type { Import, SourceUnit } from "../model.js";
import { locationOf } from "./names.js";
import { ambientFlag, hasModifier, nameNodeOf, referencedNames } from "./nodes.js";
import { symbolAt } from "./symbols.js";
import { unitOf } from "./units.js";

export interface ImportBinding {
  readonly specifier: TS.StringLiteral;
  readonly local: TS.Identifier;
  /** Undefined for the whole module. */
  readonly exported: string | undefined;
  readonly isTypeOnly: boolean;
}

export const importBindingsOf = shared(
  (compiler: Compiler, file: TS.SourceFile): ReadonlyMap<string, ImportBinding> => {
    const bindings = file.statements.flatMap((statement) => bindingsIn(compiler, statement));
    return new Map(bindings.map((binding) => [binding.local.text, binding]));
  },
);

export function specifierOf({ ts }: Compiler, statement: TS.Statement): TS.StringLiteral | undefined {
  const isRequire = ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference);
  const isClause = ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement);
  const specifier = isRequire ? statement.moduleReference.expression : isClause ? statement.moduleSpecifier : undefined;
  return specifier && ts.isStringLiteral(specifier) ? specifier : undefined;
}

function isTypeOnly({ ts }: Compiler, statement: TS.Statement): boolean {
  // Newer compilers call it `phaseModifier`, and version 7 has nothing else.
  const clause: { isTypeOnly?: boolean; phaseModifier?: TS.SyntaxKind } | undefined = ts.isImportDeclaration(statement)
    ? statement.importClause
    : (statement as TS.ExportDeclaration);
  return clause?.isTypeOnly === true || clause?.phaseModifier === ts.SyntaxKind.TypeKeyword;
}

function bindingsIn(compiler: Compiler, statement: TS.Statement): ImportBinding[] {
  const { ts } = compiler;
  const specifier = specifierOf(compiler, statement);
  if (!specifier) return [];
  const bind = (local: TS.Identifier, exported: string | undefined, isType = false): ImportBinding => ({
    specifier,
    local,
    exported,
    isTypeOnly: isType || isTypeOnly(compiler, statement),
  });
  if (ts.isImportEqualsDeclaration(statement)) return [bind(statement.name, undefined)];
  if (!ts.isImportDeclaration(statement) || !statement.importClause) return [];
  const { name, namedBindings } = statement.importClause;
  const first = name ? [bind(name, "default")] : [];
  if (!namedBindings) return first;
  if (ts.isNamespaceImport(namedBindings)) return [...first, bind(namedBindings.name, undefined)];
  return [
    ...first,
    ...namedBindings.elements.map((element) =>
      bind(element.name, (element.propertyName ?? element.name).text, element.isTypeOnly),
    ),
  ];
}

function declaringUnit(compiler: Compiler, node: TS.Node): SourceUnit | undefined {
  const symbol = symbolAt(compiler, node);
  const [declaration] = symbol ? compiler.declarationsOf(symbol) : [];
  return declaration && unitOf(compiler, declaration.getSourceFile());
}

const namesUsedIn = shared(({ ts }: Compiler, file: TS.SourceFile): ReadonlySet<string> => referencedNames(ts, file));

/** The compiler drops an import whose names are never used as values, and has no public way to say which. */
export function importsOf(compiler: Compiler, file: TS.SourceFile): Import[] {
  const used = namesUsedIn(compiler, file);
  return file.statements.flatMap((statement) => {
    const specifier = specifierOf(compiler, statement);
    if (!specifier || isTypeOnly(compiler, statement)) return [];
    const bindings = bindingsIn(compiler, statement);
    const isKept =
      compiler.keepsUnusedImports ||
      bindings.length === 0 ||
      bindings.some((binding) => !binding.isTypeOnly && used.has(binding.local.text));
    const unit = isKept ? declaringUnit(compiler, specifier) : undefined;
    return unit ? { unit, location: locationOf(compiler, specifier) } : [];
  });
}

/** For a function, a variable or a class. */
export function isExported(compiler: Compiler, node: TS.Node): boolean {
  const { ts } = compiler;
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  if (
    ts.isExportAssignment(node) ||
    node.flags & ambientFlag(ts) ||
    hasModifier(statement, ts.SyntaxKind.ExportKeyword)
  )
    return true;
  const name = nameNodeOf(node);
  return (
    ts.isSourceFile(statement.parent) &&
    name !== undefined &&
    ts.isIdentifier(name) &&
    listedExports(compiler, statement.parent).has(name.text)
  );
}

/** `export { a, b as c }`, `export default a` */
const listedExports = shared(({ ts }: Compiler, file: TS.SourceFile): ReadonlySet<string> => {
  const names = file.statements.flatMap((statement): string[] => {
    if (ts.isExportAssignment(statement))
      return ts.isIdentifier(statement.expression) ? [statement.expression.text] : [];
    if (!ts.isExportDeclaration(statement) || statement.moduleSpecifier || !statement.exportClause) return [];
    return ts.isNamedExports(statement.exportClause)
      ? statement.exportClause.elements.map((element) => (element.propertyName ?? element.name).text)
      : [];
  });
  return new Set(names);
});
