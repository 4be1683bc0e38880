import type TS from "typescript";
import { groupBy } from "../../group-by.js";
import { memoized, shared, withLazy } from "../../lazy.js";
import type { Component } from "../../model/components.js";
import type { Declaration, Project, SourceUnit, TypeDeclaration } from "../../model/model.js";
import { PACKAGE } from "../../model/plain-types.js";
import { relativePath } from "../../paths.js";
import { packageAt } from "../packages.js";
import { aspectSourceAt, findAspectSources } from "./aspects/aspect-sources.js";
import { anySourceFile, searchByName, searchByText, unitOf } from "./syntax/compiled-files.js";
import type { CompiledUnit, Compiler, CompilerAdapter, Readers } from "./compiler.js";
import { filesThatMayWrite } from "./call-graph/shared-uses.js";
import { declarationAt, declarationNamedBy } from "./declarations/declarations.js";
import { declaredMembersOf } from "./declarations/declared-members.js";
import { indirectUseOf, meaningsOfName } from "./declarations/declared-names.js";
import { indexOf } from "./syntax/file-index.js";
import { importBindingsOf } from "./syntax/imports.js";
import { isUsedByLibrary, recordedAnnotationsOn } from "./annotations/library-annotations.js";
import { absoluteName } from "./syntax/names.js";
import { nameNodeOf, walk } from "./syntax/nodes.js";
import { valueNamed } from "./declarations/package-exports.js";
import { symbolAt } from "./syntax/symbols.js";
import { isAssignable } from "./declarations/types.js";
import { FileUnit, type SourceName } from "./units.js";
import { findWrappedDecorators } from "./annotations/wrapped-decorators.js";
import { aspectPackage, aspectsBeside, builtInAspects, libraryClassesUsedBy } from "./aspects/library-packages.js";
import { annotationsOn, usesAt } from "./annotations/annotations.js";
import { usesMarking } from "./annotations/markings.js";
import { decoratorFactsOf } from "./annotations/composed-decorators.js";
import { parametersOfMarker } from "./annotations/markers.js";
import { functionsHeldBy } from "./callbacks/passed-functions.js";
import { fieldValuesIn, openFieldsIn } from "./shadows/field-values.js";
import { sharedObjectsIn } from "./shadows/shared-objects.js";
import { waysToBase } from "./shapes/ways-to-bases.js";
import { unseenStoresIn } from "./shadows/unseen-stores.js";
import { namesTaggedIn, namesTaggedWith } from "./uses/tagged-names.js";
import { NameIndex } from "../../model/name-index.js";

export interface CompiledProject extends Project {
  /** Undefined for a file that is not being compiled. */
  unitOf(file: TS.SourceFile): SourceUnit | undefined;
}

const READERS: Readers = {
  annotationsOn,
  recordedAnnotationsOn,
  usesAt,
  usesMarking,
  decoratorFactsOf,
  parametersOfMarker,
  functionsHeldBy,
  fieldValuesIn,
  unseenStoresIn,
  openFieldsIn,
  sharedObjectsIn,
};

/** The model of the program that a compiler holds. */
export function modelOf(
  adapter: CompilerAdapter,
  workspaceFolder?: string,
  components: readonly Component[] = [],
): CompiledProject {
  const { names, positions } = sortedSources(adapter, adapter.sourceNames);
  const units: CompiledUnit[] = [];
  const compiler: Compiler = {
    ...adapter,
    units,
    positions,
    workspaceFolder,
    names: new NameIndex(units),
    filesWithBodiesRead: new Set(),
    namesWithUsesRead: new Set(),
    readers: READERS,
  };
  const byName = new Map(components.map((component) => [component.fileName, component]));
  for (const name of names) units.push(new FileUnit(compiler, name, byName.get(name.fileName)));
  return projectOf(compiler, new Set());
}

/** Sorted, so that nothing depends on the order in which imports were found. */
const sortedSources = shared(({ root }: CompilerAdapter, sourceNames: readonly string[]) => {
  const names = sourceNames.map((name): SourceName => {
    const fileName = absoluteName({ fileName: name });
    return { name, fileName, path: relativePath(root, fileName) };
  });
  names.sort((a, b) => (a.path < b.path ? -1 : 1));
  return { names, positions: new Map(names.map(({ name }, position) => [name, position])) };
});

function projectOf(compiler: Compiler, skipped: ReadonlySet<SourceUnit>): CompiledProject {
  const { units } = compiler;
  const searched = units.filter((unit) => !skipped.has(unit));
  const fileOf = (unit: SourceUnit): TS.SourceFile => (unit as CompiledUnit).file;
  const typesIn = (unit: SourceUnit): TypeDeclaration[] => {
    const { classes, otherTypes } = indexOf(compiler, fileOf(unit));
    return [...classes, ...otherTypes].map((node) => declarationAt(compiler, node));
  };
  return withLazy(
    {
      root: compiler.root,
      packageName: packageAt(compiler, compiler.root)?.name,
      workspaceFolder: compiler.workspaceFolder,
      units,
      skipped,
      unitOf: (file) => unitOf(compiler, file),
      typesIn,
      skipping: (others) => projectOf(compiler, others),
      names: compiler.names,
      namesContextManager: () => filesWithContextManager(compiler, CONTEXT_MANAGER).length > 0,
      waysToBase: (name) => waysToBase(compiler, name),
      mayDeclareMarkers: () => filesWithMarkers(compiler, MARKER).length > 0,
      isUsedByLibrary: (marker) => isUsedByLibrary(compiler, marker),
      filesWithBodiesRead: compiler.filesWithBodiesRead,
      namesWithUsesRead: compiler.namesWithUsesRead,
      classesIn: (unit) =>
        fileOf(unit)
          .statements.filter(compiler.ts.isClassDeclaration)
          .filter(({ name }) => name)
          .map((node) => aspectSourceAt(compiler, node)),
      importNamed(unit, name) {
        const binding = importBindingsOf(compiler, fileOf(unit)).get(name);
        return binding && { specifier: binding.specifier.text, exported: binding.exported };
      },
      aspectPackage: (name) => aspectPackage(compiler, name),
      builtInAspects: () => builtInAspects(compiler),
      aspectsBeside: (declaration) => aspectsBeside(compiler, declaration),
      valueNamed: (from, name) => valueNamed(compiler, typeof from === "string" ? from : fileOf(from), name),
      libraryClassesUsedBy: (source) => libraryClassesUsedBy(compiler, source),
      declarationsNamed: (name) => declarationsNamed(compiler, name),
      meaningsOfName: (name) => meaningsOfName(compiler, name),
      declaredMembers: declaredMembersOf(compiler),
      namesTaggedWith: (tag, unit) =>
        unit ? namesTaggedIn(compiler, fileOf(unit), tag) : namesTaggedWith(compiler, tag),
      indirectUseOf: (member) => indirectUseOf(compiler, member),
      filesThatMayWrite: (root) => filesThatMayWrite(compiler, root),
      isAssignable: (source, target) => isAssignable(compiler, source, target),
    },
    {
      isForBrowser: () => isForBrowser(compiler),
      types: () => [...new Set(units.flatMap(typesIn))],
      aspectSources: () => searched.flatMap((unit) => findAspectSources(compiler, unit)),
      wrappedDecorators: () => searched.flatMap((unit) => findWrappedDecorators(compiler, unit)),
    },
  );
}

/** The default `lib` has the DOM too, so without a `lib` it goes by whether the types of Node are there. */
function isForBrowser({ libs, libraryNames }: Compiler): boolean {
  if (libs) return libs.some((name) => /dom|webworker/i.test(name));
  return !libraryNames.some((name) => name.includes("/@types/node/"));
}

const CONTEXT_MANAGER = "FlowContextManager";

const filesWithContextManager = searchByText("context manager", (text) =>
  text.includes(CONTEXT_MANAGER) ? [CONTEXT_MANAGER] : [],
);

const MARKER = "annotation";

const filesWithMarkers = searchByText("marker", (text) =>
  text.includes(PACKAGE) && /\bannotation\b/.test(text) ? [MARKER] : [],
);

const filesDeclaring = searchByName("declared", (compiler, file) => outerNamesIn(compiler, file).keys());

const declarationsNamed = memoized((compiler: Compiler, name: string): readonly Declaration[] => {
  const anyFile = anySourceFile(compiler);
  const own = declarationsIn(compiler, filesDeclaring(compiler, name), name);
  const symbol = anyFile && compiler.resolveName(name, anyFile, true);
  const isGlobal = anyFile && symbol !== compiler.resolveName(name, anyFile, false);
  const global = isGlobal ? declarationNamedBy(compiler, symbol) : undefined;
  const found = [...new Set(global ? [...own, global] : own)];
  if (found.length > 0) return found;
  const libraries = compiler.libraryNames
    .filter((fileName) => compiler.textOf(fileName).includes(name))
    .map((fileName) => compiler.fileNamed(fileName)!);
  return declarationsIn(compiler, libraries, name);
});

function declarationsIn(compiler: Compiler, files: readonly TS.SourceFile[], name: string): Declaration[] {
  const names = files.flatMap((file) => outerNamesIn(compiler, file).get(name) ?? []);
  return [...new Set(names.flatMap((node) => declarationNamedBy(compiler, symbolAt(compiler, node)) ?? []))];
}

/** Where a file declares each name, at its top level or in a namespace. */
const outerNamesIn = shared(({ ts }: Compiler, file: TS.SourceFile): ReadonlyMap<string, readonly TS.Identifier[]> => {
  const Kind = ts.SyntaxKind;
  const kinds = [
    Kind.ClassDeclaration,
    Kind.InterfaceDeclaration,
    Kind.TypeAliasDeclaration,
    Kind.EnumDeclaration,
    Kind.ModuleDeclaration,
    Kind.FunctionDeclaration,
    Kind.VariableDeclaration,
  ];
  const containers = [Kind.ModuleDeclaration, Kind.ModuleBlock, Kind.VariableStatement, Kind.VariableDeclarationList];
  const found: TS.Identifier[] = [];
  walk(file, (node) => {
    const name = kinds.includes(node.kind) ? nameNodeOf(node) : undefined;
    if (name && ts.isIdentifier(name)) found.push(name);
    return containers.includes(node.kind);
  });
  return groupBy(found, ({ text }) => text);
});
