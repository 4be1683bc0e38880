// The seam to the compiler. An adapter implements it, and `typescript/` builds the model from it.
//
// The syntax trees of TypeScript 5 to 7 have the same shape, so nodes keep the types of version 5. The numbers of their
// kinds and flags differ, so those are only ever read from `Syntax`.
import type TS from "typescript";
import type { AnnotationUse, DecoratorFacts } from "../../model/annotations.js";
import type { Declaration, Member, Parameter, Shadow, SourceUnit, UnseenStore } from "../../model/model.js";
import type { NameIndex } from "../../model/name-index.js";
import type { SharedObject } from "../../model/shapes.js";

/** The API of TypeScript 5.4 to 6, which run in this process. */
export type Ts5 = typeof TS;

export type Syntax = Pick<
  typeof TS,
  | "SyntaxKind"
  | "NodeFlags"
  | "SymbolFlags"
  | "TypeFlags"
  | "SignatureKind"
  | "getJSDocTags"
  | "getTextOfJSDocComment"
  | "isArrayLiteralExpression"
  | "isArrayTypeNode"
  | "isArrowFunction"
  | "isBinaryExpression"
  | "isBindingElement"
  | "isBlock"
  | "isCallExpression"
  | "isCatchClause"
  | "isClassDeclaration"
  | "isClassExpression"
  | "isClassStaticBlockDeclaration"
  | "isComputedPropertyName"
  | "isConditionalExpression"
  | "isConstructorDeclaration"
  | "isDecorator"
  | "isElementAccessExpression"
  | "isEnumDeclaration"
  | "isEnumMember"
  | "isExportAssignment"
  | "isExportDeclaration"
  | "isExpressionStatement"
  | "isExternalModuleReference"
  | "isForInStatement"
  | "isForOfStatement"
  | "isFunctionDeclaration"
  | "isFunctionExpression"
  | "isGetAccessorDeclaration"
  | "isHeritageClause"
  | "isIdentifier"
  | "isIfStatement"
  | "isImportDeclaration"
  | "isImportEqualsDeclaration"
  | "isInterfaceDeclaration"
  | "isMethodDeclaration"
  | "isModuleDeclaration"
  | "isNamedExports"
  | "isNamespaceImport"
  | "isNewExpression"
  | "isNoSubstitutionTemplateLiteral"
  | "isNumericLiteral"
  | "isObjectBindingPattern"
  | "isObjectLiteralExpression"
  | "isParameter"
  | "isParenthesizedExpression"
  | "isParenthesizedTypeNode"
  | "isPostfixUnaryExpression"
  | "isPrefixUnaryExpression"
  | "isPrivateIdentifier"
  | "isPropertyAccessExpression"
  | "isPropertyAssignment"
  | "isPropertyDeclaration"
  | "isReturnStatement"
  | "isSetAccessorDeclaration"
  | "isShorthandPropertyAssignment"
  | "isSourceFile"
  | "isSpreadElement"
  | "isStringLiteral"
  | "isTaggedTemplateExpression"
  | "isTemplateExpression"
  | "isTryStatement"
  | "isTypeAliasDeclaration"
  | "isTypeOperatorNode"
  | "isTypeQueryNode"
  | "isTypeReferenceNode"
  | "isVariableDeclaration"
  | "isVariableStatement"
>;

/** The questions that every supported checker answers under the same name. */
export type Checker = Pick<
  TS.TypeChecker,
  | "getAliasedSymbol"
  | "getApparentType"
  | "getBaseConstraintOfType"
  | "getBaseTypes"
  | "getContextualType"
  | "getDeclaredTypeOfSymbol"
  | "getImmediateAliasedSymbol"
  | "getNonNullableType"
  | "getPropertiesOfType"
  | "getPropertyOfType"
  | "getResolvedSignature"
  | "getReturnTypeOfSignature"
  | "getShorthandAssignmentValueSymbol"
  | "getSignatureFromDeclaration"
  | "getSignaturesOfType"
  | "getSymbolAtLocation"
  | "getTypeArguments"
  | "getTypeAtLocation"
  | "getTypeFromTypeNode"
  | "getTypeOfSymbol"
  | "isArrayType"
  | "isTupleType"
  | "isTypeAssignableTo"
>;

/** Plain answers about the type at a node, by question. */
export type Notes = Map<string, string>;

/** The notes that still hold from earlier programs, to which more may be added. */
export type Memory = (node: TS.Node) => Notes | undefined;

/** Of a symbol, only `name` and `flags` are read directly; of a type, only `flags`. Both are compared by identity. */
export interface CompilerAdapter {
  readonly ts: Syntax;
  readonly checker: Checker;
  /** The folder of the tsconfig: absolute, with forward slashes. */
  readonly root: string;
  /** Imports stay in the output even where they bring in only types. */
  readonly keepsUnusedImports: boolean;
  /** Nothing remains of a `const enum`, nor of an import of one. */
  readonly inlinesConstEnums: boolean;
  /** The types of decorated members are emitted as values. */
  readonly emitsDecoratorMetadata: boolean;
  /** The tsconfig's `lib`, if it has one. */
  readonly libs: readonly string[] | undefined;
  /** The files for which JavaScript is emitted. Programs that have the same ones may share the array. */
  readonly sourceNames: readonly string[];
  /** All the others. Asked for only when a name is found nowhere else. */
  libraryFiles(): readonly TS.SourceFile[];
  /** Programs that have the same ones, with the same text, may share the array. */
  readonly libraryNames: readonly string[];
  /** Of those and of the sources. */
  readonly fileNames: readonly string[];
  fileNamed(fileName: string): TS.SourceFile | undefined;
  /** For searching. It can be had without the tree, and may have a byte-order mark that the tree's text lacks. */
  textOf(fileName: string): string;
  formatOf(file: TS.SourceFile): "esm" | "commonjs" | "script";
  declarationsOf(symbol: TS.Symbol): readonly TS.Declaration[];
  declarationOfSignature(signature: TS.Signature): TS.Declaration | undefined;
  parametersOf(signature: TS.Signature): readonly TS.Symbol[];
  symbolOf(type: TS.Type): TS.Symbol | undefined;
  aliasOf(type: TS.Type): { readonly symbol: TS.Symbol; readonly arguments: readonly TS.Type[] } | undefined;
  /** Of a union or an intersection. */
  membersOf(type: TS.Type): readonly TS.Type[];
  isReference(type: TS.Type): boolean;
  literalValueOf(type: TS.Type): string | number | boolean | undefined;
  print(type: TS.Type): string;
  /** Like `print`, but leaves nothing out of a long type. */
  printInFull(type: TS.Type): string;
  /** Like `printInFull`, but shows what the type's own alias stands for. */
  printWithoutAlias(type: TS.Type): string;
  resolveName(name: string, location: TS.Node, includeGlobals: boolean): TS.Symbol | undefined;
  readonly memory?: Memory | undefined;
  /** A hint that the symbols at these nodes are about to be asked for, where one request for all is cheaper. */
  prefetchSymbols?(nodes: readonly TS.Node[]): void;
  /** The same for the types at these nodes. */
  prefetchTypes?(nodes: readonly TS.Node[]): void;
  /** The same for the types that are expected there. */
  prefetchExpectedTypes?(nodes: readonly TS.Node[]): void;
  /** The same for the signatures that these calls resolve to. */
  prefetchCalls?(calls: readonly TS.CallLikeExpression[]): void;
  /** The same for a property of each of these types. */
  prefetchProperties?(properties: readonly { readonly type: TS.Type; readonly name: string }[]): void;
  /** The same for the signatures of these types. */
  prefetchSignaturesOfTypes?(types: readonly TS.Type[], kind: TS.SignatureKind): void;
  /** The same for the types of these functions' parameters and results, and for their text. */
  prefetchSignatures?(functions: readonly TS.SignatureDeclaration[]): void;
}

/** An adapter, with what `modelOf` adds to it. Each function of this front end is given one. */
export interface Compiler extends CompilerAdapter {
  /** One for each source, sorted by path. */
  readonly units: readonly CompiledUnit[];
  /** The index of each among the units, by the name that the compiler has for it. */
  readonly positions: ReadonlyMap<string, number>;
  /** The folder of a config that the project shares with others. */
  readonly workspaceFolder: string | undefined;
  readonly names: NameIndex<CompiledUnit>;
  /** Filled by `noteBodyRead`, since the model reads a body only when some pass asks for what it decides. */
  readonly filesWithBodiesRead: Set<SourceUnit>;
  /** Filled by `noteUsesRead`. */
  readonly namesWithUsesRead: Set<string>;
  readonly readers: Readers;
}

/** Its tree is fetched when it is first asked for. */
export interface CompiledUnit extends SourceUnit {
  readonly file: TS.SourceFile;
  /** Its text, for a search that may save fetching the tree. */
  readonly searchText: string;
  readonly mayHaveDecorator: boolean;
}

/**
 * A member or a class has properties, such as its annotations, that are themselves made of members and classes. The code
 * that reads them imports `declarations/`, so `declarations/` is handed that code and does not import it.
 */
export interface Readers {
  annotationsOn(compiler: Compiler, node: TS.Node): readonly AnnotationUse[];
  recordedAnnotationsOn(compiler: Compiler, file: TS.SourceFile, declaration: Declaration): readonly AnnotationUse[];
  usesAt(compiler: Compiler, decorator: TS.Decorator): readonly AnnotationUse[];
  usesMarking(compiler: Compiler, code: TS.Node | undefined): readonly AnnotationUse[];
  decoratorFactsOf(compiler: Compiler, node: TS.Node, member: Member): DecoratorFacts;
  parametersOfMarker(compiler: Compiler, node: TS.Node): readonly Parameter[] | undefined;
  functionsHeldBy(compiler: Compiler, declaration: TS.Node): readonly Member[];
  fieldValuesIn(compiler: Compiler, owner: TS.ClassLikeDeclaration): readonly Shadow[];
  unseenStoresIn(compiler: Compiler, owner: TS.ClassLikeDeclaration): readonly UnseenStore[];
  openFieldsIn(compiler: Compiler, owner: TS.ClassLikeDeclaration): readonly Shadow[];
  sharedObjectsIn(compiler: Compiler, owner: TS.ClassLikeDeclaration): readonly SharedObject[];
}
