// How a woven file names the file of an aspect. That depends on what will resolve the import.
import { lazy } from "../../lazy.js";
import type { Project, SourceUnit } from "../../model/model.js";
import { specifierFrom } from "../../paths.js";
import type { Linking } from "../../rewrite/module/woven-module.js";
import { realName } from "./solution.js";

function relativeSpecifier(from: Pick<SourceUnit, "fileName">, to: Pick<SourceUnit, "fileName">): string {
  return specifierFrom(from.fileName, to.fileName);
}

/** For files that are written to disk: the name of the emitted file, which is what Node needs. */
export function outputLinking(preservesJsx: boolean, emits = false): Linking {
  return {
    leavesOutComponents: emits,
    specifier(from, to) {
      const specifier = relativeSpecifier(from, to)
        .replace(/\.[jt]sx$/, preservesJsx ? ".jsx" : ".js")
        .replace(/\.([cm]?)ts$/, ".$1js");
      // An ES module's specifier is a URL, from which tabs and line breaks are dropped.
      return from.module.format === "esm" ? specifier.replace(/[%#?\t\n\r]/g, encodeURIComponent) : specifier;
    },
  };
}

/** For bundlers and loaders, which are given the sources. */
export const sourceLinking: Linking = { specifier: relativeSpecifier, reachesDependencies: true };

/** A bundler follows symbolic links, and takes a file's format from its syntax, whatever the tsconfig says. */
export function bundlerLinking({ fileName, text, module, dependency }: SourceUnit): Linking {
  if (dependency) return sourceLinking;
  const hasModuleSyntax = /^(?:import\s*[{*"']|import\s+\w+\s*(?:,|from\b)|export\b)/m.test(text);
  const isCommonJs = /\.[cm]?tsx?$/.test(fileName) ? /^\s*export\s*=/m.test(text) : !hasModuleSyntax;
  const real = (unit: SourceUnit): { fileName: string } => ({ fileName: realName(unit.fileName) });
  return {
    specifier: (from, to) => relativeSpecifier(real(from), real(to)),
    format: module.format === "commonjs" && isCommonJs ? "commonjs" : "esm",
  };
}

/**
 * For an unknown host: adds an extension or leaves it out as the project's own imports do, since those must resolve.
 * A host that `writesSources` may have them run as they are, so there a `.ts` is imitated too.
 */
export function imitatingLinking(project: Project, preservesJsx: boolean, writesSources = false): Linking {
  const output = outputLinking(preservesJsx);
  const own = lazy(() => project.units.flatMap(({ module }) => module.relativeSpecifiers));
  const isScript = (specifier: string): boolean => /\.[cm]?jsx?$/.test(specifier);
  const namesSources = lazy(() => own().some((specifier) => /\.[cm]?tsx?$/.test(specifier)));
  return {
    specifier(from, to) {
      if (writesSources && namesSources()) return relativeSpecifier(from, to);
      const bare = relativeSpecifier(from, to).replace(/\.[jt]sx?$/, "");
      // `require` adds the extension itself, in Node, Jest and webpack alike.
      if (/\.[jt]sx?$/.test(to.fileName) && from.module.format === "commonjs") return bare;
      const omitsExtensions =
        own().length > 0 && !own().some(isScript) && own().some((specifier) => !/\.\w+$/.test(specifier));
      return omitsExtensions ? bare : output.specifier(from, to);
    },
  };
}
