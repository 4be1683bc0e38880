// The adapter for TypeScript 5.4 to 6, which run in this process.
import path from "node:path";
import type TS from "typescript";
import type { Ts5, CompilerAdapter } from "../../frontend/typescript/compiler.js";
import { forwardSlashes } from "../../paths.js";
import { shortenChains } from "./inference-order.js";

export function ts5Compiler(ts: Ts5, program: TS.Program): CompilerAdapter {
  const options = program.getCompilerOptions();
  // Making the checker also binds the files, which gives their nodes parents.
  const checker = program.getTypeChecker();
  const isEmitted = (file: TS.SourceFile): boolean =>
    !file.isDeclarationFile &&
    !file.fileName.endsWith(".json") &&
    !program.isSourceFileFromExternalLibrary(file) &&
    !isReferenced(program, file);
  const sourceFiles = program.getSourceFiles().filter(isEmitted);
  const libraryFiles = program.getSourceFiles().filter((file) => !isEmitted(file));
  shortenChains(ts, checker, sourceFiles);
  const { Type, Value, Namespace } = ts.SymbolFlags;
  const { AllowUniqueESSymbolType, UseAliasDefinedOutsideCurrentScope, NoTruncation, InTypeAlias } = ts.TypeFormatFlags;
  // The first two are what `typeToString` uses by default.
  const inFull = AllowUniqueESSymbolType | UseAliasDefinedOutsideCurrentScope | NoTruncation;
  return {
    ts,
    checker,
    root: rootOf(program),
    keepsUnusedImports: options.verbatimModuleSyntax === true,
    inlinesConstEnums: !options.isolatedModules && !options.preserveConstEnums,
    libs: options.lib,
    emitsDecoratorMetadata: options.emitDecoratorMetadata === true,
    sourceNames: sourceFiles.map(({ fileName }) => fileName),
    libraryFiles: () => libraryFiles,
    fileNames: program.getSourceFiles().map(({ fileName }) => fileName),
    fileNamed: (fileName) => program.getSourceFile(fileName),
    libraryNames: libraryFiles.map(({ fileName }) => fileName),
    textOf: (fileName) => program.getSourceFile(fileName)!.text,
    formatOf: (file) => formatOf(ts, options, file),
    declarationsOf: (symbol) => symbol.declarations ?? [],
    declarationOfSignature: (signature) => signature.declaration,
    parametersOf: (signature) => signature.parameters,
    symbolOf: (type) => type.getSymbol(),
    aliasOf: (type) => type.aliasSymbol && { symbol: type.aliasSymbol, arguments: type.aliasTypeArguments ?? [] },
    membersOf: (type) => (type as TS.UnionOrIntersectionType).types,
    isReference: (type) => ((type as TS.ObjectType).objectFlags & ts.ObjectFlags.Reference) !== 0,
    literalValueOf(type) {
      if (type.flags & ts.TypeFlags.BooleanLiteral) return checker.typeToString(type) === "true";
      return type.isStringLiteral() || type.isNumberLiteral() ? type.value : undefined;
    },
    print: (type) => checker.typeToString(type),
    printInFull: (type) => checker.typeToString(type, undefined, inFull),
    printWithoutAlias: (type) => checker.typeToString(type, undefined, inFull | InTypeAlias),
    resolveName: (name, location, includeGlobals) =>
      checker.resolveName(name, location, Type | Value | Namespace, !includeGlobals),
  };
}

/** A language service gives a program the sources of its referenced projects, which that program does not emit. */
function isReferenced(program: TS.Program, file: TS.SourceFile): boolean {
  const references = program.getResolvedProjectReferences() ?? [];
  return references.some((reference) => reference?.commandLine.fileNames.includes(file.fileName));
}

export function rootOf(program: TS.Program): string {
  const { configFilePath } = program.getCompilerOptions();
  const folder = typeof configFilePath === "string" ? path.dirname(configFilePath) : ".";
  return forwardSlashes(path.resolve(program.getCurrentDirectory(), folder));
}

function formatOf(ts: Ts5, options: TS.CompilerOptions, file: TS.SourceFile): "esm" | "commonjs" | "script" {
  const isJavaScript = /\.c?jsx?$/.test(file.fileName);
  if (!ts.isExternalModule(file)) {
    return isJavaScript && /\b(?:require\s*\(|exports\b)/.test(file.text) ? "commonjs" : "script";
  }
  const { CommonJS, ESNext, Node16, NodeNext, Preserve } = ts.ModuleKind;
  const isOldDefault = (options.target ?? ts.ScriptTarget.ES5) < ts.ScriptTarget.ES2015 && parseInt(ts.version) < 6;
  const module = options.module ?? (isOldDefault ? CommonJS : ESNext);
  if (module >= Node16 && module <= NodeNext) return file.impliedNodeFormat === ESNext ? "esm" : "commonjs";
  // From 5.6 on, the extension decides in every mode.
  const extensionDecides = !/^5\.[45]\./.test(ts.version);
  if (extensionDecides && /\.c[jt]s$/.test(file.fileName) && module !== Preserve) return "commonjs";
  if (extensionDecides && /\.m[jt]s$/.test(file.fileName)) return "esm";
  const assignsExports = file.statements.some(
    (statement) => ts.isExportAssignment(statement) && statement.isExportEquals,
  );
  return module === CommonJS || assignsExports || (/\.c[jt]s$/.test(file.fileName) && module === Preserve)
    ? "commonjs"
    : "esm";
}
