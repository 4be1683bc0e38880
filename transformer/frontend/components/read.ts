// Reads a component with the project's own Vue or Svelte.
import { createRequire } from "node:module";
import path from "node:path";
import { scriptNameOf, type Component } from "../../model/components.js";
import type { Span } from "../../model/shapes.js";
import { installedManifests } from "../installed-packages.js";
import type { Parser } from "./parts.js";
import { parseSvelte } from "./svelte.js";
import { parseVue } from "./vue.js";

/** By the extension of its files, which is also the name of its package. */
const FRAMEWORKS: Readonly<Record<string, { readonly compiler: string; readonly parse: Parser }>> = {
  vue: { compiler: "vue/compiler-sfc", parse: parseVue },
  svelte: { compiler: "svelte/compiler", parse: parseSvelte },
};

/** The extensions of the components that can be read in a folder. */
export function frameworksIn(root: string): string[] {
  return Object.keys(FRAMEWORKS).filter((name) => installedManifests(root, name).length > 0);
}

/** By the file's name. A watcher reads all components again after each edit. */
const lastRead = new Map<string, Component>();

export function readComponent(root: string, fileName: string, text: string): Component {
  if (lastRead.get(fileName)?.text !== text) lastRead.set(fileName, parsed(root, fileName, text));
  return lastRead.get(fileName)!;
}

function parsed(root: string, fileName: string, text: string): Component {
  const { compiler, parse } = FRAMEWORKS[path.extname(fileName).slice(1)]!;
  const parts = parse(createRequire(path.join(root, "package.json"))(compiler) as never, text);
  if ("message" in parts) {
    const script = { fileName: scriptNameOf(fileName, false), text: onlyScripts(text, []) };
    return { fileName, text, script, moduleScript: { tag: "" }, scriptsOfTemplate: [], attributes: [], problem: parts };
  }
  const { scripts, hasJsx, moduleScript, scriptsOfTemplate, attributes } = parts;
  const script = { fileName: scriptNameOf(fileName, hasJsx), text: onlyScripts(text, scripts) };
  return { fileName, text, script, moduleScript, scriptsOfTemplate, attributes };
}

/** It takes the place of `</script>`, and makes the text a module. */
const END_OF_SCRIPT = ";export{}";

/** Blanks out all but the scripts and the line breaks, so that each offset, line and column stays as it is. */
function onlyScripts(text: string, scripts: readonly Span[]): string {
  const blank = (start: number, end?: number): string => text.slice(start, end).replace(/[^\r\n\u2028\u2029]/g, " ");
  let result = "";
  for (const { start, end } of scripts.toSorted((a, b) => a.start - b.start)) {
    result += blank(result.length, start) + text.slice(start, end);
    if (text.startsWith("</script>", end)) result += END_OF_SCRIPT;
  }
  return result + blank(result.length);
}
