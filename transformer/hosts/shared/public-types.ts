// The types of `aspect-weaver/api`.
import type { WeaverOptions } from "../../project/finding/weaver-options.js";
import type { Message } from "./messages.js";

/** The options that every plugin takes. */
export interface ProjectOptions extends WeaverOptions {
  /** The tsconfig, or its folder. By default, the nearest to the tool's root. */
  readonly project?: string | undefined;
}

/** A woven file, with its source map. */
export interface WovenText {
  /** The file in its own language. It is for a compiler that strips types: it does not pass a type check. */
  readonly code: string;
  /** Leads from `code` to the file as it was written. */
  readonly map: {
    version: number;
    sources: string[];
    sourcesContent: string[];
    names: string[];
    mappings: string;
  };
}

/** The files and folders that can change the weaving. */
export interface WatchList {
  /** Absolute paths. Some may not exist yet. */
  readonly files: string[];
  /** To be watched at any depth, for new files. */
  readonly folders: string[];
}

/** A project with all that it references. Paths start at the working directory. */
export interface WeaverProject {
  /**
   * The woven text of a file, or undefined if the file stays as it is. Throws if the project has errors.
   *
   * @param text What your tool has read. If another tool has changed it, this throws rather than weave the wrong text.
   * @param warn Gets the warning for a file that the tsconfig leaves out. By default, `console.warn`.
   */
  weave(fileName: string, text?: string, warn?: (message: string) => void): WovenText | undefined;
  /** The weaver's errors and warnings for the whole project. Type errors are not among them. */
  diagnostics(): readonly Message[];
  /** Changes whenever the file's weaving does, as after an edit to an aspect. Add it to your own key for the file. */
  cacheKey(fileName: string): string;
  /**
   * What can change the weaving. No file imports a new aspect, so your tool would not notice one by itself.
   *
   * @param outDir A folder that your tool writes to. No folder that holds it is listed.
   */
  watchList(outDir?: string): WatchList;
  /** Puts unsaved text in place of a source or of the config. `undefined` goes back to the disk. */
  setText(fileName: string, text: string | undefined): void;
  /** Call it when files have changed. The work is done when a result is next asked for. */
  refresh(): void;
  /** The same for a tool that is not told of changes: it looks at the files of {@link watchList} itself. */
  refreshIfChanged(): void;
  /** Frees the compilers. They are started again if the project is used again. */
  close(): void;
}
