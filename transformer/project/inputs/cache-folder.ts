// The folder `node_modules/.cache/aspect-weaver`. Whatever is in it may be deleted at any time.
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { statusOf } from "../../files.js";

/** In bytes. The oldest files are deleted first. */
const MAX_FOLDER_SIZE = 256e6;
export const MAX_FILE_SIZE = 64e6;

/** A cache that cannot be written costs only time. */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Makes it in the nearest `node_modules`. Undefined if that fails, or if caching is turned off. */
export function cacheFolderFor(place: string): string | undefined {
  if (process.env.ASPECT_WEAVER_CACHE === "off") return undefined;
  const packages = path.join(place, "node_modules");
  if (!existsSync(packages)) return path.dirname(place) === place ? undefined : cacheFolderFor(path.dirname(place));
  const folder = path.join(packages, ".cache", "aspect-weaver");
  attempt(() => mkdirSync(folder, { recursive: true }));
  return existsSync(folder) ? folder : undefined;
}

/** For one more file. */
export function makeRoom(folder: string): void {
  const files = readdirSync(folder).flatMap((name) => {
    const stats = statusOf(path.join(folder, name));
    return stats ? { name, stats } : [];
  });
  let size = MAX_FILE_SIZE;
  for (const { name, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs))
    if ((size += stats.size) > MAX_FOLDER_SIZE) rmSync(path.join(folder, name), { force: true });
}
