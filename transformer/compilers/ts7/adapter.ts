// The adapter for TypeScript 7.1 and later.
//
// The model is written against the classic typings, and only passes symbols, types and signatures back to the
// adapter. So they keep their native form, and are cast where they cross.
import path from "node:path";
import type TS from "typescript";
import type { Compiler, Syntax } from "../../frontend/typescript/compiler.js";
import { lazy } from "../../lazy.js";
import type { Ast, Native, NativeTypeScript } from "./api.js";
import { nativeChecker, remembered } from "./checker.js";
import { hideReparsedNodes } from "./reparsed-nodes.js";

const nativeType = (type: TS.Type): Native.Type => type as unknown as Native.Type;
const nativeSignature = (signature: TS.Signature): Native.Signature => signature as unknown as Native.Signature;
const classicTypes = (types: readonly Native.Type[]): readonly TS.Type[] => types as unknown as readonly TS.Type[];
const classicSymbol = (symbol: Native.Symbol | undefined): TS.Symbol | undefined =>
  symbol as unknown as TS.Symbol | undefined;

export function nativeCompiler(native: NativeTypeScript, program: Native.Program): Compiler {
  const { sync } = native;
  const project = program.getProject();
  const options = program.getCompilerOptions();
  const fileNames = program.getSourceFileNames();
  const emitted = new Set(fileNames.filter((fileName) => isEmitted(program, fileName)));
  const filesNamed = (names: readonly string[]): TS.SourceFile[] =>
    names.map((name) => program.getSourceFile(name) as unknown as TS.SourceFile);
  const resolve = (handle: Native.NodeHandle | undefined): TS.Declaration | undefined =>
    handle?.resolve(project) as TS.Declaration | undefined;
  const { Type, Value, Namespace } = sync.SymbolFlags;
  const { AllowUniqueESSymbolType, UseAliasDefinedOutsideCurrentScope, NoTruncation } = sync.TypeFormatFlags;
  // The first two are what `typeToString` uses by default.
  const inFull = AllowUniqueESSymbolType | UseAliasDefinedOutsideCurrentScope | NoTruncation;
  return {
    ts: syntaxOf(native),
    ...nativeChecker(native, project.checker),
    root: path.posix.dirname(options.configFilePath!),
    keepsUnusedImports: options.verbatimModuleSyntax === true,
    sourceFiles: filesNamed([...emitted]).map((file) => hideReparsedNodes(native, file)),
    libraryFiles: lazy(() => filesNamed(fileNames.filter((fileName) => !emitted.has(fileName)))),
    fileNamed: (fileName) => (fileNames.some((name) => name === fileName) ? filesNamed([fileName])[0] : undefined),
    formatOf: (file) => formatOf(native, program, file as unknown as Ast.SourceFile),
    declarationsOf: remembered((symbol) =>
      (symbol as unknown as Native.Symbol).declarations.flatMap((handle) => resolve(handle) ?? []),
    ),
    declarationOfSignature(signature) {
      const declaration = resolve(nativeSignature(signature).declaration);
      // Every native node has every property, so `in` cannot tell what takes parameters.
      return (declaration as TS.SignatureDeclaration | undefined)?.parameters && declaration;
    },
    parametersOf: remembered((signature) => nativeSignature(signature).getParameters() as unknown as TS.Symbol[]),
    symbolOf: remembered((type) => classicSymbol(nativeType(type).getSymbol())),
    aliasOf: remembered((type) => {
      const symbol = classicSymbol(nativeType(type).getAliasSymbol());
      return symbol && { symbol, arguments: classicTypes(nativeType(type).getAliasTypeArguments()) };
    }),
    membersOf: remembered((type) => classicTypes((nativeType(type) as Native.UnionType).getTypes())),
    isReference: (type) => sync.isTypeReference(nativeType(type)),
    literalValueOf: (type) => literalValueOf(native, nativeType(type)),
    print: remembered((type) => project.checker.typeToString(nativeType(type))),
    printInFull: (type) => project.checker.typeToString(nativeType(type), undefined, inFull),
    resolveName: (name, location, includeGlobals) =>
      classicSymbol(
        project.checker.resolveName(name, Type | Value | Namespace, location as unknown as Ast.Node, !includeGlobals),
      ),
  };
}

function syntaxOf({ ast, sync }: NativeTypeScript): Syntax {
  const { SymbolFlags, TypeFlags, SignatureKind } = sync;
  // The annotation makes the build fail when the model starts to use a name that version 7 lacks.
  const syntax: Record<keyof Syntax, unknown> = {
    ...ast,
    SymbolFlags,
    TypeFlags,
    SignatureKind,
    isParameter: ast.isParameterDeclaration,
  };
  return syntax as Syntax;
}

function isEmitted(program: Native.Program, fileName: string): boolean {
  if (/\.d\.(?:[cm]?ts|[^/]+\.ts)$|\.json$/.test(fileName)) return false;
  return program.getSourceFileMetadata(fileName)?.isFromExternalLibrary === false;
}

function literalValueOf({ sync }: NativeTypeScript, type: Native.Type): string | number | boolean | undefined {
  const hasValue = sync.isStringLiteralType(type) || sync.isNumberLiteralType(type) || sync.isBooleanLiteralType(type);
  return hasValue ? type.value : undefined;
}

function formatOf(
  { ast, sync }: NativeTypeScript,
  program: Native.Program,
  file: Ast.SourceFile,
): "esm" | "commonjs" | "script" {
  if (!file.externalModuleIndicator) {
    return /\.c?jsx?$/.test(file.fileName) && /\b(?:require\s*\(|exports\b)/.test(file.text) ? "commonjs" : "script";
  }
  const { CommonJS, ESNext, Node16, NodeNext } = sync.ModuleKind;
  const module = program.getCompilerOptions().module ?? ESNext;
  if (module >= Node16 && module <= NodeNext)
    return program.getSourceFileMetadata(file.fileName)?.impliedNodeFormat === ESNext ? "esm" : "commonjs";
  if (/\.c[jt]s$/.test(file.fileName)) return "commonjs";
  if (/\.m[jt]s$/.test(file.fileName)) return "esm";
  const assignsExports = file.statements.some(
    (statement) => ast.isExportAssignment(statement) && statement.isExportEquals,
  );
  return module === CommonJS || assignsExports ? "commonjs" : "esm";
}
