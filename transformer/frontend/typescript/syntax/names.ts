// Qualified names and origins. Folders play the part of packages.
import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import type TS from "typescript";
import { derived, memoized } from "../../../lazy.js";
import { componentNameOf } from "../../../model/components.js";
import type { Location, Origin, SourceUnit } from "../../../model/model.js";
import type { Span } from "../../../model/shapes.js";
import { relativePath, segmentsOf, withoutExtension } from "../../../paths.js";
import { importedName, packageAt } from "../../packages.js";
import { unitOf } from "./compiled-files.js";
import type { Compiler } from "../compiler.js";
import { findAncestor, spanOf } from "./nodes.js";

interface FileNames {
  readonly origin: Origin;
  readonly folders: readonly string[];
  /** The file's name without its extension. */
  readonly module: string;
}

const unambiguousPackageName = derived((compiler: Compiler): string | undefined => {
  const name = packageAt(compiler, compiler.root)?.name;
  return name !== undefined && !existsSync(path.join(compiler.root, name)) ? name : undefined;
});

/** For one of the files that are being compiled. */
export function originOfUnit(compiler: Compiler, unit: SourceUnit): Origin {
  const workspacePath = workspacePathOf(compiler, unit.fileName);
  return { path: unit.path, workspacePath, ownPackage: unambiguousPackageName(compiler), packages: [], unit };
}

export function workspacePathOf({ workspaceFolder }: Compiler, fileName: string): string | undefined {
  return workspaceFolder && !fileName.includes("/node_modules/") ? relativePath(workspaceFolder, fileName) : undefined;
}

export const namesOfFile = memoized((compiler: Compiler, file: TS.SourceFile): FileNames => {
  const fileName = absoluteName(file);
  const relative = relativePath(compiler.root, fileName);
  const unit = unitOf(compiler, file);
  const module = withoutExtension(path.posix.basename(fileName));
  if (/^lib\.(?:.*\.)?d\.ts$/.test(path.posix.basename(fileName)) && !unit) {
    return { origin: { path: relative, packages: [], unit }, folders: [], module: "globalThis" };
  }
  const owner = unit ? undefined : packageAt(compiler, path.posix.dirname(fileName));
  const isOwn = !relative.startsWith("../") && !relative.includes("node_modules/");
  const foreign = isOwn && owner?.folder === packageAt(compiler, compiler.root)?.folder ? undefined : owner;
  const location = foreign ? `${importedName(foreign.name)}/${relativePath(foreign.folder, fileName)}` : relative;
  const packages = foreign ? [importedName(foreign.name)] : [];
  const workspacePath = workspacePathOf(compiler, fileName);
  const ownPackage = foreign ? undefined : unambiguousPackageName(compiler);
  return {
    origin: { path: relative, workspacePath, ownPackage, packages, unit },
    folders: segmentsOf(path.posix.dirname(location)),
    module,
  };
});

export function absoluteName({ fileName }: Pick<TS.SourceFile, "fileName">): string {
  return componentNameOf(path.isAbsolute(fileName) ? fileName : path.resolve(fileName).replaceAll(path.sep, "/"));
}

export function originOf(compiler: Compiler, node: TS.Node): Origin {
  const { origin } = namesOfFile(compiler, node.getSourceFile());
  const name = origin.unit ? undefined : ambientModuleName(compiler, node);
  if (name === undefined) return origin;
  const bare = name.replace(/^node:/, "");
  return { ...origin, packages: isBuiltin(name) ? [bare, `node:${bare}`] : [name] };
}

/** `fs`, for anything in `declare module "fs"`. */
export function ambientModuleName({ ts }: Compiler, node: TS.Node): string | undefined {
  const isAmbientModule = (candidate: TS.Node): candidate is TS.ModuleDeclaration =>
    ts.isModuleDeclaration(candidate) && ts.isStringLiteral(candidate.name);
  return (isAmbientModule(node) ? node : findAncestor(node, isAmbientModule))?.name.text;
}

export function locationOf(compiler: Compiler, node: TS.Node): Location {
  return locationIn(compiler, node.getSourceFile(), spanOf(node));
}

export function locationIn(compiler: Compiler, file: TS.SourceFile, { start, end }: Span): Location {
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  const { path } = namesOfFile(compiler, file).origin;
  return { fileName: absoluteName(file), path, start, end, line: line + 1, column: character + 1 };
}

/** Names a place in the running program, where packages that were woven apart may meet. */
export function runtimeKey(compiler: Compiler, node: TS.Node, suffix: string): string {
  const owner = packageAt(compiler, compiler.root);
  return `${owner?.name ?? ""}:${fileKey(compiler, node.getSourceFile(), owner?.folder ?? compiler.root)}#${suffix}`;
}

/** Where the compiler and the packages lie depends on the machine and on the package manager. */
function fileKey(compiler: Compiler, file: TS.SourceFile, folder: string): string {
  const { origin, module } = namesOfFile(compiler, file);
  if (!origin.unit && module === "globalThis") return module;
  return origin.packages.length > 0 ? portablePath(compiler, file) : relativePath(folder, absoluteName(file));
}

/**
 * Names a file in a way that does not depend on where the project or its packages lie: `./src/page.ts` from the folder
 * of the tsconfig, or `db/lib/pool.d.ts` from the name of a package.
 */
export function portablePath(compiler: Compiler, file: TS.SourceFile): string {
  const { origin } = namesOfFile(compiler, file);
  const [packageName] = origin.packages;
  const fileName = absoluteName(file);
  const owner = packageName === undefined ? undefined : packageAt(compiler, path.posix.dirname(fileName));
  if (owner) return `${packageName}/${relativePath(owner.folder, fileName)}`;
  return origin.path.startsWith("../") ? origin.path : `./${origin.path}`;
}
