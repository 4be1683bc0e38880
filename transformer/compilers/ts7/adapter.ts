// The adapter for TypeScript 7.1 and later.
//
// The model is written against the typings of version 5, and only passes symbols, types and signatures back to the
// adapter. So they keep the form that version 7 gives them, and are cast where they cross.
import path from "node:path";
import type TS from "typescript";
import type { CompilerAdapter, Syntax } from "../../frontend/typescript/compiler.js";
import { lazy } from "../../lazy.js";
import type { Ast, Api, Ts7 } from "./process/api.js";
import { ts7Checker, remembered } from "./checker.js";
import { hideReparsedNodes } from "./process/private-api.js";
import type { OpenProgram } from "./process/program.js";

const ts7Type = (type: TS.Type): Api.Type => type as unknown as Api.Type;
const ts7Signature = (signature: TS.Signature): Api.Signature => signature as unknown as Api.Signature;
const modelTypes = (types: readonly Api.Type[]): readonly TS.Type[] => types as unknown as readonly TS.Type[];
const modelSymbol = (symbol: Api.Symbol | undefined): TS.Symbol | undefined =>
  symbol as unknown as TS.Symbol | undefined;

export function ts7Compiler(ts7: Ts7, api: Api.API, { anchored: program, files, texts }: OpenProgram): CompilerAdapter {
  const { sync } = ts7;
  const project = program.getProject();
  const options = program.getCompilerOptions();
  const treeOf = (fileName: string): TS.SourceFile => program.getSourceFile(fileName) as unknown as TS.SourceFile;
  for (const fileName of files.javaScriptSources) hideReparsedNodes(ts7, treeOf(fileName));
  const resolve = (handle: Api.NodeHandle | undefined): TS.Declaration | undefined =>
    handle?.resolve(project) as TS.Declaration | undefined;
  const { Type, Value, Namespace } = sync.SymbolFlags;
  const { AllowUniqueESSymbolType, UseAliasDefinedOutsideCurrentScope, NoTruncation, InTypeAlias } =
    sync.TypeFormatFlags;
  // The first two are what `typeToString` uses by default.
  const inFull = AllowUniqueESSymbolType | UseAliasDefinedOutsideCurrentScope | NoTruncation;
  return {
    ts: syntaxOf(ts7),
    ...ts7Checker(ts7, api, project.checker),
    root: path.posix.dirname(options.configFilePath!),
    keepsUnusedImports: options.verbatimModuleSyntax === true,
    inlinesConstEnums: !options.isolatedModules && !options.preserveConstEnums,
    libs: options.lib,
    emitsDecoratorMetadata: options.emitDecoratorMetadata === true,
    sourceNames: files.readByWeaver,
    libraryFiles: lazy(() => files.libraries.map(treeOf)),
    fileNames: files.all,
    fileNamed: (fileName) => (files.has(fileName) ? treeOf(fileName) : undefined),
    libraryNames: files.libraries,
    textOf: (fileName) => texts.of(fileName) ?? treeOf(fileName).text,
    formatOf: (file) => formatOf(ts7, program, file as unknown as Ast.SourceFile),
    declarationsOf: remembered((symbol) =>
      (symbol as unknown as Api.Symbol).declarations.flatMap((handle) => resolve(handle) ?? []),
    ),
    declarationOfSignature(signature) {
      const declaration = resolve(ts7Signature(signature).declaration);
      // On version 7 every node has every property, so `in` cannot tell what takes parameters.
      return (declaration as TS.SignatureDeclaration | undefined)?.parameters && declaration;
    },
    parametersOf: remembered((signature) => ts7Signature(signature).getParameters() as unknown as TS.Symbol[]),
    symbolOf: remembered((type) => modelSymbol(ts7Type(type).getSymbol())),
    aliasOf: remembered((type) => {
      const symbol = modelSymbol(ts7Type(type).getAliasSymbol());
      return symbol && { symbol, arguments: modelTypes(ts7Type(type).getAliasTypeArguments()) };
    }),
    membersOf: remembered((type) => modelTypes((ts7Type(type) as Api.UnionType).getTypes())),
    isReference: (type) => sync.isTypeReference(ts7Type(type)),
    literalValueOf: (type) => literalValueOf(ts7, ts7Type(type)),
    printInFull: (type) => project.checker.typeToString(ts7Type(type), undefined, inFull),
    printWithoutAlias: (type) => project.checker.typeToString(ts7Type(type), undefined, inFull | InTypeAlias),
    resolveName: (name, location, includeGlobals) =>
      modelSymbol(
        project.checker.resolveName(name, Type | Value | Namespace, location as unknown as Ast.Node, !includeGlobals),
      ),
  };
}

function syntaxOf({ ast, sync }: Ts7): Syntax {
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

function literalValueOf({ sync }: Ts7, type: Api.Type): string | number | boolean | undefined {
  const hasValue = sync.isStringLiteralType(type) || sync.isNumberLiteralType(type) || sync.isBooleanLiteralType(type);
  return hasValue ? type.value : undefined;
}

function formatOf({ ast, sync }: Ts7, program: Api.Program, file: Ast.SourceFile): "esm" | "commonjs" | "script" {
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
