import path from "node:path";
import type TS from "typescript";
import { relativePath } from "../../paths.js";
import { packageAt } from "../packages.js";
import type { Compiler } from "./compiler.js";
import { absoluteName, namesOfFile } from "./names.js";

/**
 * Names a file in a way that does not depend on where the project or its packages lie: `./src/page.ts` from the folder
 * of the tsconfig, or `db/lib/pool.d.ts` from the name of a package.
 */
export function portablePath(compiler: Compiler, file: TS.SourceFile): string {
  const { origin } = namesOfFile(compiler, file);
  const [packageName] = origin.packages;
  const fileName = absoluteName(compiler, file);
  const owner = packageName === undefined ? undefined : packageAt(compiler, path.posix.dirname(fileName));
  if (owner) return `${packageName}/${relativePath(owner.folder, fileName)}`;
  return origin.path.startsWith("../") ? origin.path : `./${origin.path}`;
}
