// What a file imports and exports.
import type TS from "typescript";
import { addToGroup } from "../../../group-by.js";
import { memoized, shared } from "../../../lazy.js";
import { isScriptOfComponent } from "../../../model/components.js";
import type { Import, SourceUnit } from "../../../model/model.js";
import { commonJsExportsIn, namesExportedBy, requiredBy } from "./commonjs.js";
import { unitOf } from "./compiled-files.js";
import type { Compiler } from "../compiler.js";
import { indexOf } from "./file-index.js";
import { locationOf } from "./names.js";
import { ambientFlag, hasModifier, isErased, isFunction, isReference, modifiersOf, nameNodeOf, walk } from "./nodes.js";
import { aliasTarget, symbolAt } from "./symbols.js";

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
  const isExternal = ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference);
  const isClause = ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement);
  const specifier = isExternal
    ? statement.moduleReference.expression
    : isClause
      ? statement.moduleSpecifier
      : undefined;
  return specifier && ts.isStringLiteral(specifier) ? specifier : undefined;
}

export function isTypeOnly({ ts }: Compiler, statement: TS.Statement): boolean {
  // Newer compilers call it `phaseModifier`, and version 7 has nothing else.
  const clause: { isTypeOnly?: boolean; phaseModifier?: TS.SyntaxKind } | undefined = ts.isImportDeclaration(statement)
    ? statement.importClause
    : (statement as TS.ExportDeclaration);
  return clause?.isTypeOnly === true || clause?.phaseModifier === ts.SyntaxKind.TypeKeyword;
}

export function bindingsIn(compiler: Compiler, statement: TS.Statement): ImportBinding[] {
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

interface UsedNames {
  /** The places in the JavaScript that spell each name. Those in `export { name }` may be types. */
  readonly references: ReadonlyMap<string, readonly TS.Identifier[]>;
  /** The names that the file declares other than by an import, and that may shadow one. */
  readonly redeclared: ReadonlySet<string>;
}

const namesUsedIn = shared(({ ts }: Compiler, file: TS.SourceFile): UsedNames => {
  const references = new Map<string, TS.Identifier[]>();
  const redeclared = new Set<string>();
  walk(file, (node) => {
    if (isErased(ts, node) || ts.isImportDeclaration(node)) return false;
    if (ts.isExportDeclaration(node)) {
      const elements =
        !node.moduleSpecifier && node.exportClause && ts.isNamedExports(node.exportClause)
          ? node.exportClause.elements
          : [];
      for (const { propertyName, name, isTypeOnly } of node.isTypeOnly ? [] : elements)
        if (!isTypeOnly) addToGroup(references, (propertyName ?? name).text, (propertyName ?? name) as TS.Identifier);
      return false;
    }
    if (!ts.isIdentifier(node)) return true;
    const { parent, text } = node;
    if (isReference(ts, node)) addToGroup(references, text, node);
    else if (!ts.isPropertyAccessExpression(parent)) redeclared.add(text);
    return false;
  });
  return { references, redeclared };
});

/** The checker is asked only where the spelling leaves a doubt. */
function isReferredTo(compiler: Compiler, local: TS.Identifier, counts: (name: TS.Identifier) => boolean): boolean {
  const { ts, checker } = compiler;
  const { references, redeclared } = namesUsedIn(compiler, local.getSourceFile());
  return (references.get(local.text) ?? []).some((name) => {
    if (!counts(name)) return false;
    if (name.parent.kind === ts.SyntaxKind.ExportSpecifier) return isValue(compiler, local);
    if (!redeclared.has(local.text)) return true;
    const own = ts.isShorthandPropertyAssignment(name.parent) && checker.getShorthandAssignmentValueSymbol(name.parent);
    const symbol = own ? aliasTarget(compiler, own) : symbolAt(compiler, name);
    return !symbol || symbol === symbolAt(compiler, local);
  });
}

/** The types that `emitDecoratorMetadata` turns into values: those of decorated members, and of their parameters. */
const namesInMetadataOf = memoized((compiler: Compiler, file: TS.SourceFile): ReadonlySet<string> => {
  const { ts } = compiler;
  const isDecorated = (node: TS.Node): boolean => modifiersOf(node).some(ts.isDecorator);
  // Without `strictNullChecks`, `User | null` is no union, and stands for the class.
  const alternativesIn = (type: TS.TypeNode): readonly TS.TypeNode[] =>
    type.kind === ts.SyntaxKind.UnionType && !(compiler.checker.getTypeAtLocation(type).flags & ts.TypeFlags.Union)
      ? (type as TS.UnionTypeNode).types
      : [type];
  const typed = indexOf(compiler, file).classes.flatMap((owner) =>
    owner.members.flatMap((member): TS.Node[] => {
      const parameters = isFunction(ts, member) ? member.parameters : [];
      const hasMetadata =
        isDecorated(ts.isConstructorDeclaration(member) ? owner : member) || parameters.some(isDecorated);
      return hasMetadata ? [member, ...parameters] : [];
    }),
  );
  const types = typed.flatMap((node) => {
    const { type, dotDotDotToken } = node as TS.ParameterDeclaration;
    const isList = dotDotDotToken && type?.kind === ts.SyntaxKind.ArrayType;
    return type ? alternativesIn(isList ? (type as TS.ArrayTypeNode).elementType : type) : [];
  });
  return new Set(types.filter(ts.isTypeReferenceNode).map(({ typeName }) => typeName.getText().split(".")[0]!));
});

/** Whether the JavaScript of a file refers to a name that the file imports, at a place that `counts`. */
export function isUsedAsValue(
  compiler: Compiler,
  { local, isTypeOnly }: Pick<ImportBinding, "local" | "isTypeOnly">,
  counts: (name: TS.Identifier) => boolean = () => true,
): boolean {
  const file = local.getSourceFile();
  if (isTypeOnly) return false;
  if (isReferredTo(compiler, local, counts)) return true;
  // Its template may use the name.
  if (isScriptOfComponent(file.fileName)) return isValue(compiler, local);
  const isInMetadata = compiler.emitsDecoratorMetadata && namesInMetadataOf(compiler, file).has(local.text);
  return isInMetadata && isValue(compiler, local);
}

/** True too for a name that cannot be resolved. */
export function isValue(compiler: Compiler, name: TS.Node): boolean {
  const symbol = symbolAt(compiler, name);
  return !symbol || (symbol.flags & compiler.ts.SymbolFlags.Value) !== 0;
}

/** The compiler drops an import whose names are never used as values, and has no public way to say which. */
function loadedBy(compiler: Compiler, statement: TS.Statement): TS.StringLiteral[] {
  const specifier = specifierOf(compiler, statement);
  if (!specifier) return requiredBy(compiler.ts, statement);
  if (isTypeOnly(compiler, statement)) return [];
  const bindings = bindingsIn(compiler, statement);
  const isUsed = (binding: ImportBinding): boolean => isUsedAsValue(compiler, binding);
  return compiler.keepsUnusedImports || bindings.length === 0 || bindings.some(isUsed) ? [specifier] : [];
}

export function importsOf(compiler: Compiler, file: TS.SourceFile): Import[] {
  const specifiers = file.statements.flatMap((statement) => loadedBy(compiler, statement));
  compiler.prefetchSymbols?.(specifiers);
  return specifiers.flatMap((specifier) => {
    const unit = declaringUnit(compiler, specifier);
    return unit ? { unit, location: locationOf(compiler, specifier) } : [];
  });
}

/** For a function, a variable or a class. */
export function isExported(compiler: Compiler, node: TS.Node): boolean {
  const { ts } = compiler;
  let declaration = node;
  while (ts.isBindingElement(declaration)) declaration = declaration.parent.parent;
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : node;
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

/** `export { a, b as c }`, `export default a`, `module.exports = { a }`, `exports.b = a` */
const listedExports = shared(({ ts }: Compiler, file: TS.SourceFile): ReadonlySet<string> => {
  const names = file.statements.flatMap((statement): string[] => {
    if (ts.isExportAssignment(statement))
      return namesExportedBy(ts, statement.expression, statement.isExportEquals === true);
    if (ts.isExpressionStatement(statement)) return commonJsExportsIn(ts, statement.expression);
    if (!ts.isExportDeclaration(statement) || statement.moduleSpecifier || !statement.exportClause) return [];
    const elements = ts.isNamedExports(statement.exportClause) ? statement.exportClause.elements : [];
    return elements
      .filter((element) => !statement.isTypeOnly && !element.isTypeOnly)
      .map((element) => (element.propertyName ?? element.name).text);
  });
  return new Set(names);
});
