import path from "node:path";

export function forwardSlashes(fileName: string): string {
  return path.sep === "/" ? fileName : fileName.replaceAll(path.sep, "/");
}

/** `/src/main.ts`, with no `.` or `..` among its parts. */
const PLAIN_PATH = /^(?:\/[^/\\.][^/\\]*)+$/;

export function relativePath(folder: string, fileName: string): string {
  // A build asks this for every file, and most lie in the folder.
  const rest = fileName.startsWith(folder) ? fileName.slice(folder.length) : "";
  return PLAIN_PATH.test(rest) && folder !== "" ? rest.slice(1) : forwardSlashes(path.relative(folder, fileName));
}

/** How one file names another in an import: `./b.ts`, `../c/b.ts`. */
export function specifierFrom(importer: string, fileName: string): string {
  const relative = relativePath(path.dirname(importer), fileName);
  // On Windows, no relative path leads to another drive.
  return relative.startsWith("../") || path.isAbsolute(relative) ? relative : `./${relative}`;
}

/** `src/util/url-tools.d.ts` => `src/util/url-tools` */
export function withoutExtension(fileName: string): string {
  return fileName.replace(/(?:\.d)?\.[cm]?[jt]sx?$|\.(?:vue|svelte)$/, "");
}

/** A dot in the name of a file or folder separates segments too, or no pattern could spell that name. */
export function segmentsOf(name: string): string[] {
  return name.split(/[/.:]/).filter(Boolean);
}
