// The files that are being compiled: their units in the model, and the ways to search them.
import type TS from "typescript";
import { derived, memoized, shared } from "../../../lazy.js";
import type { SourceUnit } from "../../../model/model.js";
import type { CompiledUnit, Compiler } from "../compiler.js";
import { maySpell, readingsOf } from "./text-scan.js";

/** Undefined for a file that is not being compiled. */
export const unitOf = memoized(({ units, positions }: Compiler, file: TS.SourceFile): SourceUnit | undefined => {
  const unit = units[positions.get(file.fileName) ?? -1];
  return unit?.file === file ? unit : undefined;
});

/** The trees of all files that are being compiled. A rebuild should do without, and use {@link searchByName}. */
export const sourceFilesOf = derived((compiler: Compiler): readonly TS.SourceFile[] =>
  compiler.sourceNames.map((name) => compiler.fileNamed(name)!),
);

export const readingsOfUnit = derived(({ searchText }: CompiledUnit) => readingsOf(searchText));

export function unitMaySpell(unit: CompiledUnit, name: string): boolean {
  return maySpell(unit.searchText, name, () => readingsOfUnit(unit));
}

/** For so many names of one role, it is quicker to search the texts than to read every tree for an index. */
const MOST_NAMES_TO_SCAN = 20;

/** The searches of one role so far. */
interface Scans {
  names: number;
  readonly found: Set<CompiledUnit>;
}

/**
 * Gives a search for the files that have a name in some role, sorted by path. `namesIn` must go by syntax alone, and give
 * only names that the file spells.
 */
export function searchByName(
  role: string,
  namesIn: (compiler: Compiler, file: TS.SourceFile) => Iterable<string>,
): (compiler: Compiler, name: string) => readonly TS.SourceFile[] {
  const namesOf = shared((compiler: Compiler, file: TS.SourceFile) => new Set(namesIn(compiler, file)));
  const scans = derived<Compiler, Scans>(() => ({ names: 0, found: new Set() }));
  return memoized((compiler: Compiler, name: string) => {
    const done = scans(compiler);
    // Once most trees have been read anyway, the index costs little more.
    const isScanned =
      !compiler.names.has(role) && done.names++ < MOST_NAMES_TO_SCAN && done.found.size <= compiler.units.length / 2;
    const units = isScanned
      ? compiler.units.filter((unit) => unitMaySpell(unit, name))
      : compiler.names.filesWith({ name: role, namesIn: ({ file }) => namesOf(compiler, file) }, name);
    for (const unit of units) done.found.add(unit);
    return units.map(({ file }) => file).filter((file) => namesOf(compiler, file).has(name));
  });
}

/** The same where the text is enough to tell. It fetches no tree. */
export function searchByText(
  role: string,
  namesIn: (text: string) => Iterable<string>,
): (compiler: Compiler, name: string) => readonly CompiledUnit[] {
  const namesOf = derived(({ searchText }: CompiledUnit) => new Set(namesIn(searchText)));
  return memoized((compiler: Compiler, name: string) =>
    compiler.names.filesWith({ name: role, namesIn: namesOf }, name).filter((unit) => namesOf(unit).has(name)),
  );
}

/** A place from which to look up a global name. */
export function anySourceFile(compiler: Compiler): TS.SourceFile | undefined {
  const [name] = compiler.sourceNames;
  return name === undefined ? undefined : compiler.fileNamed(name);
}

/** Call it wherever a function's body decides how other code is woven. After an edit to its file, all is woven again. */
export function noteBodyRead(compiler: Compiler, node: TS.Node): void {
  const unit = unitOf(compiler, node.getSourceFile());
  if (unit) compiler.filesWithBodiesRead.add(unit);
}

/** Call it wherever the uses of a name decide how other code is woven. An edit to a body in any file may add one. */
export function noteUsesRead(compiler: Compiler, name: string): void {
  compiler.namesWithUsesRead.add(name);
}
