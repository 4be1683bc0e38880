// The report's data, and the indexes over it that the views need.
import type { JoinPointData, Place, ReportData } from "../data.js";

export const report = JSON.parse(document.getElementById("data")!.textContent) as ReportData;

export function groupBy<T, Key>(items: readonly T[], keysOf: (item: T) => readonly Key[]): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (group) group.push(item);
      else groups.set(key, [item]);
    }
  }
  return groups;
}

function adviceAt({ steps }: JoinPointData): number[] {
  return steps.flatMap(({ advice }) => advice ?? []);
}

export function aspectsAt(joinPoint: JoinPointData): number[] {
  return [...new Set(adviceAt(joinPoint).map((advice) => report.advice[advice]!.aspect))].sort((a, b) => a - b);
}

export const joinPointsByAdvice = groupBy(report.joinPoints, adviceAt);
export const joinPointsByAspect = groupBy(report.joinPoints, aspectsAt);
export const joinPointsByFile = groupBy(report.joinPoints, ({ file }) => [file]);

export function joinPointsIn(files: readonly number[]): JoinPointData[] {
  return files.flatMap((file) => joinPointsByFile.get(file) ?? []);
}

export function folderOf(file: number): string {
  const { path } = report.files[file]!;
  return path.slice(0, Math.max(0, path.lastIndexOf("/"))) || ".";
}

export interface Folder {
  readonly path: string;
  readonly files: readonly number[];
}

export const compiledFiles = [...report.files.keys()].filter((file) => report.files[file]!.isCompiled);

export const folders: readonly Folder[] = [...groupBy(compiledFiles, (file) => [folderOf(file)])]
  .map(([path, files]) => ({ path, files }))
  .sort((a, b) => (a.path < b.path ? -1 : 1));

export function placeText({ file, line }: Place): string {
  return `${report.files[file]!.path}:${line}`;
}
