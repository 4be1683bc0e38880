// The `.vue` and `.svelte` files of a project. No compiler lists them, so one counts where a `.ts` file in its place would.
import path from "node:path";
import picomatch from "picomatch";
import { entriesUnder, textOfFile } from "../../files.js";
import { frameworksIn, readComponent } from "../../frontend/components/read.js";
import type { Component } from "../../model/components.js";
import { forwardSlashes, relativePath } from "../../paths.js";
import { globTest } from "../../pointcut/globs.js";
import { typedPath } from "../../typed-path.js";
import { readRaw } from "./solution.js";
import { tsconfigChain } from "./tsconfig-chain.js";

export function componentsOf(tsconfig: string | undefined, unsaved: ReadonlyMap<string, string>): Component[] {
  return componentNamesOf(tsconfig).flatMap((fileName) => {
    const text = unsaved.get(fileName) ?? textOfFile(fileName);
    return text === undefined ? [] : readComponent(path.dirname(tsconfig!), fileName, text);
  });
}

/** Sorted. It is empty, at next to no cost, where neither framework is installed. */
export function componentNamesOf(tsconfig: string | undefined): string[] {
  const extensions = tsconfig === undefined ? [] : frameworksIn(path.dirname(tsconfig));
  if (tsconfig === undefined || extensions.length === 0) return [];
  const root = path.dirname(tsconfig);
  const include = globsOf(tsconfig, "include") ?? (globsOf(tsconfig, "files") ? [] : ["**"]);
  const [included, excluded] = [include, globsOf(tsconfig, "exclude") ?? []].map((globs) =>
    globs.map((glob) => globTest(glob)),
  );
  const isPartOf = (name: string): boolean => {
    const spellings = [name, name.replace(/\w+$/, "ts")].map((each) => relativePath(root, each));
    return included!.some((test) => spellings.some(test)) && !excluded!.some((test) => spellings.some(test));
  };
  const bases = [...new Set(include.map((glob) => path.resolve(root, picomatch.scan(glob).base)))];
  const found = bases.flatMap((base) => [
    base,
    ...[...entriesUnder(base, (name) => !path.basename(name).startsWith("."))].map(({ name }) => name),
  ]);
  const components = found.filter((name) => extensions.includes(path.extname(name).slice(1)) && isPartOf(name));
  return [...new Set(components.map(forwardSlashes))].sort();
}

/** From the nearest tsconfig that has the key. They start at the folder of `tsconfig`. */
function globsOf(tsconfig: string, key: "include" | "exclude" | "files"): string[] | undefined {
  const root = path.dirname(tsconfig);
  const owner = tsconfigChain(tsconfig).find((fileName) => Array.isArray(readRaw(fileName).json[key]));
  if (owner === undefined) return undefined;
  return (readRaw(owner).json[key] as unknown[]).flatMap((glob) => {
    if (typeof glob !== "string") return [];
    const absolute = path.resolve(
      owner,
      "..",
      typedPath(glob).replace("${configDir}", () => root),
    );
    return relativePath(root, absolute) || "**";
  });
}
