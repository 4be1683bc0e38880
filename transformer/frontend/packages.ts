import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { memoized } from "../lazy.js";

export interface Package {
  readonly name: string;
  readonly folder: string;
}

/** The nearest package with a name. A linked package has no `node_modules` in its path, so its manifest is read. */
export const packageAt: (cache: object, folder: string) => Package | undefined = memoized((cache, folder) => {
  const installed = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(folder);
  if (installed) return { name: installed[1]!, folder: installed[0] };
  const name = manifestName(path.join(folder, "package.json"));
  if (name) return { name, folder };
  const parent = path.posix.dirname(folder);
  return parent === folder || parent === "." ? undefined : packageAt(cache, parent);
});

function manifestName(fileName: string): string | undefined {
  if (!existsSync(fileName)) return undefined;
  try {
    const { name } = JSON.parse(readFileSync(fileName, "utf8").replace(/^\uFEFF/, "")) as { name?: unknown };
    return typeof name === "string" ? name : undefined;
  } catch {
    // A broken manifest is for the compiler and the package manager to report.
    return undefined;
  }
}

/** `@types/babel__core` => `@babel/core` */
export function importedName(packageName: string): string {
  const typed = /^@types\/(.+)$/.exec(packageName)?.[1];
  return typed?.includes("__") ? `@${typed.replace("__", "/")}` : (typed ?? packageName);
}
