// Finds the user's own compiler.
import { createRequire } from "node:module";
import path from "node:path";
import { UsageError } from "../diagnostics/levels.js";
import { noteCompiler } from "../diagnostics/tested-compilers.js";
import type { Ts5 } from "../frontend/typescript/compiler.js";

export interface InstalledTypeScript {
  readonly version: string;
  /** The path of its `package.json`. */
  readonly manifest: string;
  /** Resolves `typescript` and its subpaths to this installation. */
  readonly require: NodeJS.Require;
}

/**
 * Looks beside the project first, and then beside this package, which may be linked or installed globally.
 * `wanted` is what to install if there is none.
 */
function findTypeScript(folder: string, wanted: string): InstalledTypeScript {
  for (const from of [path.resolve(folder, "package.json"), __filename]) {
    const require = createRequire(from);
    try {
      const { version } = require("typescript/package.json") as { version: string };
      noteCompiler(version);
      return { version, manifest: require.resolve("typescript/package.json"), require };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    }
  }
  throw new UsageError(`TypeScript is not installed. Run: npm install --save-dev ${wanted}`);
}

export function isTs5(version: string): boolean {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return major === 6 || (major === 5 && minor >= 4);
}

/** Version 7.0 has no API. */
function isTs7(version: string): boolean {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return major > 7 || (major === 7 && minor >= 1);
}

/** Throws unless the compiler is supported. For one that is too old it suggests 5, which most other tools accept. */
export function findSupportedTypeScript(folder: string): InstalledTypeScript {
  const installed = findTypeScript(folder, "typescript");
  if (isTs5(installed.version) || isTs7(installed.version)) return installed;
  throw new UsageError(
    `This needs TypeScript 5.4 to 6, or 7.1 and later, but found ${installed.version}. Run: npm install --save-dev typescript@${parseInt(installed.version) < 7 ? 5 : 7}`,
  );
}

/** Throws unless the compiler can run transformers, which version 7 cannot. */
export function requireTs5(version: string): void {
  if (isTs5(version)) return;
  const alternative = isTs7(version) ? "Build with aspect-weaver weave or a bundler plugin, or run" : "Run";
  // An old compiler comes with an old ts-patch or ts-jest, which would not work with 6.
  const major = parseInt(version) < 7 ? 5 : 6;
  throw new UsageError(
    `This needs TypeScript 5.4 to 6, but found ${version}. ${alternative}: npm install --save-dev typescript@${major}`,
  );
}

export function findTs5(folder: string): InstalledTypeScript {
  const installed = findTypeScript(folder, "typescript@6");
  requireTs5(installed.version);
  return installed;
}

export function loadTs5(folder: string): Ts5 {
  return findTs5(folder).require("typescript") as Ts5;
}
