import type TS from "typescript";
import { memoized, shared, withLazy } from "../../lazy.js";
import type { Declaration, Project, SourceUnit, TypeDeclaration } from "../../model/model.js";
import { packageAt } from "../packages.js";
import { aspectSourceAt, findAspectSources } from "./aspect-sources.js";
import { filesWithBodiesRead, unitsOf } from "./compiled-files.js";
import type { Compiler, Syntax } from "./compiler.js";
import { declarationAt, declarationNamedBy } from "./declarations.js";
import { declaredMembersOf } from "./declared-members.js";
import { indirectUseOf, meaningsOfName } from "./declared-names.js";
import { indexOf } from "./file-index.js";
import { importBindingsOf } from "./imports.js";
import { aspectPackage, aspectsBeside, builtInAspects, libraryClassesUsedBy } from "./library-sources.js";
import { workspaceOf } from "./names.js";
import { nameNodeOf, walk } from "./nodes.js";
import { valueNamed } from "./package-exports.js";
import { symbolAt } from "./symbols.js";
import { isAssignable } from "./types.js";
import { FileUnit } from "./units.js";
import { findWrappedDecorators } from "./wrapped-decorators.js";

/** The model of the program that a compiler holds. */
export function modelOf(compiler: Compiler, workspaceFolder?: string): Project {
  workspaceOf(compiler).folder = workspaceFolder;
  // Sorted, so that nothing depends on the order in which imports were found.
  const pairs = compiler.sourceFiles.map((file) => [new FileUnit(compiler, file), file] as const);
  const filesByUnit = new Map<SourceUnit, TS.SourceFile>(pairs.sort(([a], [b]) => (a.path < b.path ? -1 : 1)));
  for (const [unit, file] of filesByUnit) unitsOf(compiler).set(file, unit);
  return projectOf(compiler, filesByUnit, new Set());
}

function projectOf(
  compiler: Compiler,
  filesByUnit: ReadonlyMap<SourceUnit, TS.SourceFile>,
  skipped: ReadonlySet<SourceUnit>,
): Project {
  const searched = [...filesByUnit].flatMap(([unit, file]) => (skipped.has(unit) ? [] : file));
  const fileOf = (unit: SourceUnit): TS.SourceFile => filesByUnit.get(unit)!;
  const typesIn = (unit: SourceUnit): TypeDeclaration[] => {
    const { classes, otherTypes } = indexOf(compiler, fileOf(unit));
    return [...classes, ...otherTypes].map((node) => declarationAt(compiler, node));
  };
  return withLazy(
    {
      root: compiler.root,
      packageName: packageAt(compiler, compiler.root)?.name,
      workspaceFolder: workspaceOf(compiler).folder,
      units: [...filesByUnit.keys()],
      skipped,
      typesIn,
      skipping: (units) => projectOf(compiler, filesByUnit, units),
      filesWithBodiesRead: filesWithBodiesRead(compiler),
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
      indirectUseOf: (member) => indirectUseOf(compiler, member),
      isAssignable: (source, target) => isAssignable(compiler, source, target),
    },
    {
      types: () => [...new Set([...filesByUnit.keys()].flatMap(typesIn))],
      aspectSources: () => searched.flatMap((file) => findAspectSources(compiler, file)),
      wrappedDecorators: () => searched.flatMap((file) => findWrappedDecorators(compiler, file)),
    },
  );
}

const declarationsNamed = memoized((compiler: Compiler, name: string): readonly Declaration[] => {
  const [anyFile] = compiler.sourceFiles;
  const own = declarationsIn(compiler, compiler.sourceFiles, name);
  const symbol = anyFile && compiler.resolveName(name, anyFile, true);
  const isGlobal = anyFile && symbol !== compiler.resolveName(name, anyFile, false);
  const global = isGlobal ? declarationNamedBy(compiler, symbol) : undefined;
  const found = [...new Set(global ? [...own, global] : own)];
  return found.length > 0 ? found : declarationsIn(compiler, compiler.libraryFiles(), name);
});

function declarationsIn(compiler: Compiler, files: readonly TS.SourceFile[], name: string): Declaration[] {
  const names: TS.Identifier[] = [];
  for (const file of files) names.push(...outerNamesIn(compiler, file)(name));
  return [...new Set(names.flatMap((node) => declarationNamedBy(compiler, symbolAt(compiler, node)) ?? []))];
}

/** Finds where a file declares a name, at its top level or in a namespace. A rebuild asks the same of each file again. */
const outerNamesIn = shared(({ ts }: Compiler, file: TS.SourceFile): ((name: string) => readonly TS.Identifier[]) => {
  const found = new Map<string, readonly TS.Identifier[]>();
  return (name) =>
    found.get(name) ?? found.set(name, file.text.includes(name) ? namesIn(ts, file, name) : []).get(name)!;
});

function namesIn(ts: Syntax, file: TS.SourceFile, text: string): TS.Identifier[] {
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
    if (name && ts.isIdentifier(name) && name.text === text) found.push(name);
    return containers.includes(node.kind);
  });
  return found;
}
