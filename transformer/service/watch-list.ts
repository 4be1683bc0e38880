// What a watcher must look at. No module imports a new aspect, so the host would not notice it by itself.
import path from "node:path";
import { relativePath } from "../paths.js";
import type { Workspace } from "./workspace.js";

export interface WatchList {
  readonly files: string[];
  /** To be watched at any depth, for new files. */
  readonly folders: string[];
}

/** The project's own folder and those that hold `output` are left out: each build would set off the next. */
export function watchListOf({ root, snapshot }: Workspace, output?: string): WatchList {
  const sources = [...snapshot.files].filter(([, { unit }]) => !unit.dependency).map(([name]) => name);
  const topFolderOf = (fileName: string): string => {
    const folder = path.dirname(fileName);
    return contains(root, folder) ? path.join(root, relativePath(root, folder).split("/")[0]!) : folder;
  };
  const folders = [...new Set(sources.map(topFolderOf))].filter(
    (folder) => !contains(folder, root) && !(output !== undefined && contains(folder, output)),
  );
  return {
    files: [...sources, ...snapshot.configFiles].map((fileName) => path.normalize(fileName)),
    folders: folders.map((folder) => path.normalize(folder)),
  };
}

function contains(folder: string, inner: string): boolean {
  const relative = relativePath(folder, inner);
  return relative.split("/")[0] !== ".." && !path.isAbsolute(relative);
}
