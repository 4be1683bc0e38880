import path from "node:path";

export function forwardSlashes(fileName: string): string {
  return path.sep === "/" ? fileName : fileName.replaceAll(path.sep, "/");
}

export function relativePath(folder: string, fileName: string): string {
  return forwardSlashes(path.relative(folder, fileName));
}

/** `src/util/url-tools.d.ts` => `src/util/url-tools` */
export function withoutExtension(fileName: string): string {
  return fileName.replace(/(?:\.d)?\.[cm]?[jt]sx?$/, "");
}
