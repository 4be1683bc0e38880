// Looks up a path among the files and the packages.
import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import picomatch from "picomatch";
import { editsBetween, respell } from "../../diagnostics/spelling.js";
import { entriesUnder } from "../../files.js";
import { installedPackages } from "../../frontend/installed-packages.js";
import { least } from "../../least.js";
import { matchesDeclaration, matchesOrigin } from "../../match/patterns/names.js";
import type { Scope } from "../../model/aspect-source.js";
import type { Project } from "../../model/model.js";
import { relativePath, withoutExtension } from "../../paths.js";
import { globTest } from "../../pointcut/globs.js";
import type { TypePattern } from "../../pointcut/syntax.js";
import { FOUND, type Verdict } from "./name.js";

export function lookUpPath(
  project: Project,
  pattern: TypePattern & { kind: "path" },
  scope: Scope,
  isNegated: boolean,
): Verdict {
  const isLoaded = (among: "project" | "libraries"): boolean =>
    project.declaredMembers.modules(among).some((module) => matchesDeclaration(pattern, module, scope));
  // The first test needs no syntax trees.
  if (project.units.some(({ origin }) => origin && matchesOrigin(pattern, origin)) || isLoaded("project")) return FOUND;
  const glob = pattern.glob.replaceAll("\\", "/").replace(/^\.\/|\/$/g, "");
  const { base, isGlob } = picomatch.scan(glob);
  // An exception such as !within("src/**/*.test.ts") is right before the first such file is written.
  if (isNegated && isGlob && existsSync(path.join(project.root, base))) return FOUND;
  // A package that nothing imports, and a file that this tsconfig leaves out, exist all the same.
  const matches = globTest(glob);
  const packages = installedPackages(project.root);
  const isOnDisk = (): boolean =>
    [project.root, project.workspaceFolder].some((top) => top && hasFile(top, base, matches));
  if (isBuiltin(glob) || packages.some(matches) || isOnDisk() || isLoaded("libraries")) return FOUND;
  const meant = meantBy(project, base, packages);
  const near = meant && `"${meant}${glob.slice(base.length)}"`;
  const problem = `"${pattern.glob}", which matches no file and no package`;
  return { status: "unknown", problem, near, hint: near && `Did you mean ${near}?` };
}

function hasFile(root: string, base: string, matches: (path: string) => boolean): boolean {
  // A path without wildcards may lack its extension, so the search starts in the folder above it.
  const start = path.join(root, path.posix.dirname(base));
  const isWanted = (name: string): boolean =>
    relativePath(root, name).startsWith(base) && path.basename(name) !== ".git";
  for (const { name, entry } of entriesUnder(start, isWanted)) {
    const place = relativePath(root, name);
    if (!entry.isDirectory() && (matches(place) || matches(withoutExtension(place)))) return true;
  }
  return false;
}

/** The file, folder or package that the part of a glob before its first wildcard is close to. */
function meantBy({ units }: Project, base: string, packages: readonly string[]): string | undefined {
  const paths = units.flatMap((unit) => {
    const parts = unit.path.split("/");
    return [...parts.map((_, index) => parts.slice(0, index + 1).join("/")), withoutExtension(unit.path)];
  });
  if (base === "" || paths.includes(base)) return undefined;
  const close = [...new Set([...paths, ...packages])].filter((name) => respell(base, name));
  return paths.find((name) => name.endsWith(`/${base}`)) ?? least(close, (name) => editsBetween(base, name));
}
