// Aspects that were built elsewhere, as a consumer sees them.
import type { AspectSource, ExternalImport, Text } from "./aspect-source.js";
import type { Component } from "./components.js";
import type { Location } from "./model.js";

export interface AspectPackage {
  /** Of the file that the package's name leads to. */
  readonly path: string;
  /** That file holds declarations, not source. */
  readonly isBuilt: boolean;
  /** The classes that it exports and that had this package's decorators. */
  readonly sources: readonly AspectSource[];
}

export interface LibraryClass {
  /** How woven code can import it, if its package exports it. */
  readonly export: ExternalImport | undefined;
  /** The named pointcuts of the library's own config. */
  readonly pointcuts: ReadonlyMap<string, Text>;
  /** Its source counts as abstract also where its package is not listed. */
  readonly isDeclaredAbstract: boolean;
  readonly unreadable: LibraryProblem | undefined;
  /** The members of which the declarations say too little. */
  readonly unusableMembers: readonly LibraryProblem[];
}

export interface LibraryProblem {
  readonly location: Location;
  readonly problem: string;
  readonly fix: string;
}

/**
 * A project need not import the packages whose aspects it uses, but the weaver needs their types. So a host adds a
 * file that imports them to the program that the weaver reads. It is never on disk, and nothing is emitted for it.
 */
export interface Anchor {
  readonly fileName: string;
  readonly text: string;
}

export interface AnchoredPackages {
  readonly aspectPackages: readonly Text[];
  /** The modules that the config's `annotate` names, where they may be packages. */
  readonly markerPackages: readonly Text[];
  readonly components: readonly Component[];
}

export function anchorName(root: string): string {
  return `${root.replace(/\/$/, "")}/__aspect-packages__.d.ts`;
}

/** The start of the names under which the anchor imports aspect packages, as opposed to the packages of markers. */
export const ASPECT_PACKAGE = "aspects";

/** The files that only the weaver's own program has: the anchor, and the scripts of components. */
export function addedFilesFor(root: string, packages: AnchoredPackages): Map<string, string> {
  const files = [anchorFor(root, packages) ?? [], ...packages.components.map(({ script }) => script)].flat();
  return new Map(files.map(({ fileName, text }) => [fileName, text]));
}

function anchorFor(root: string, { aspectPackages, markerPackages }: AnchoredPackages): Anchor | undefined {
  const importsOf = (packages: readonly Text[], word: string): string[] =>
    packages.map(({ value }, index) => `import type * as ${word}${index} from ${JSON.stringify(value)};`);
  const imports = [...importsOf(aspectPackages, ASPECT_PACKAGE), ...importsOf(markerPackages, "markers")];
  return imports.length > 0 ? { fileName: anchorName(root), text: imports.join("\n") } : undefined;
}
