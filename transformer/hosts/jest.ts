// ts-jest, with the weaver added. Its own cache key for a file cannot depend on an aspect, so this wraps it.
// No other file uses ts-jest. test/unit/private-apis.test.mjs checks the undocumented parts.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { isMainThread } from "node:worker_threads";
import type TS from "typescript";
import { hashOf } from "../hash.js";
import { findTs5 } from "../compilers/load-typescript.js";
import { locateTsconfig } from "../compilers/solution.js";
import { UsageError } from "../diagnostics/levels.js";
import type { Ts5 } from "../frontend/typescript/compiler.js";
import { reportUnreached } from "../service/missed-dependencies.js";
import { Workspace, type WorkspaceOptions } from "../service/workspace.js";
import { workspaceTransformer } from "../service/workspace-transformer.js";
import { typedPath } from "../typed-path.js";

/** ts-jest's options, and under `weaver` the weaver's. */
export interface JestOptions {
  readonly weaver?: WorkspaceOptions;
  readonly tsconfig?: string | object;
  readonly astTransformers?: { readonly before?: readonly unknown[] };
}

interface JestContext {
  readonly config: { readonly rootDir: string; readonly cwd: string; readonly cacheDirectory: string };
}

type Hook<Result> = (text: string, fileName: string, context: JestContext) => Result;

export interface JestTransformer {
  readonly getCacheKey: Hook<string>;
  readonly process: Hook<unknown>;
  readonly processAsync: Hook<Promise<unknown>>;
}

interface TsJestCompiler {
  readonly configSet: { readonly compilerModule: Ts5 };
}

/** Jest starts new workers for each run, also when it watches, so these never need to be refreshed. */
const workspaces = new Map<string, Workspace>();

function workspaceFor(options: WorkspaceOptions): Workspace {
  const key = JSON.stringify(options);
  if (!workspaces.has(key)) workspaces.set(key, new Workspace(options.project!, options));
  return workspaces.get(key)!;
}

export function createTransformer(options: JestOptions = {}): JestTransformer {
  let opened: JestTransformer | undefined;
  const open = (context: JestContext): JestTransformer => (opened ??= wrapTsJest(options, context));
  return {
    getCacheKey: (text, fileName, context) => open(context).getCacheKey(text, fileName, context),
    process: (text, fileName, context) => open(context).process(text, fileName, context),
    processAsync: (text, fileName, context) => open(context).processAsync(text, fileName, context),
  };
}

function wrapTsJest({ weaver, ...options }: JestOptions, { config }: JestContext): JestTransformer {
  const named = weaver?.project ?? (typeof options.tsconfig === "string" ? options.tsconfig : undefined);
  const place =
    named &&
    path.resolve(
      config.cwd,
      typedPath(named).replace(/^<rootDir>/, () => `${config.rootDir}/`),
    );
  const settings = { ...weaver, project: locateTsconfig(config.rootDir, place) };
  const workspace = workspaceFor(settings);
  const before = [{ path: __filename, options: settings }, ...(options.astTransformers?.before ?? [])];
  const tsJest = loadTsJest(config.rootDir)({ ...options, astTransformers: { ...options.astTransformers, before } });
  const warn = (message: string): void => warnOnce(message, config.cacheDirectory);
  for (const notice of workspace.snapshot.notices) warn(notice);
  reportUnreached(workspace, warn);
  return {
    ...tsJest,
    // Asked for every file, also when its output is in the cache.
    getCacheKey(text, fileName, context) {
      const file = workspace.concerns(fileName) ? workspace.fileToWeave(fileName, text, warn) : undefined;
      return hashOf(tsJest.getCacheKey(text, fileName, context) + (file?.stamp() ?? ""));
    },
  };
}

function loadTsJest(folder: string): (options: object) => JestTransformer {
  // ts-jest neither installs nor runs beside TypeScript 7.
  findTs5(folder);
  const require = createRequire(path.join(folder, "package.json"));
  try {
    require.resolve("ts-jest");
  } catch {
    throw new UsageError("ts-jest is not installed. Run: npm install --save-dev ts-jest");
  }
  const { TsJestTransformer } = require("ts-jest") as { TsJestTransformer: new (options: object) => JestTransformer };
  return (options) => new TsJestTransformer(options);
}

const claims: string[] = [];

/** Every Jest worker finds the same warnings. Only the one that first creates a marker file for a warning prints it. */
function warnOnce(message: string, cacheDirectory: string): void {
  const isChild = isMainThread && process.send !== undefined;
  const claim = path.join(cacheDirectory, `aspect-weaver-${isChild ? process.ppid : process.pid}-${hashOf(message)}`);
  try {
    mkdirSync(cacheDirectory, { recursive: true });
    writeFileSync(claim, "", { flag: "wx" });
    if (claims.push(claim) === 1) process.on("exit", () => claims.forEach((name) => rmSync(name, { force: true })));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return;
  }
  process.stderr.write(`${message}\n`);
}

// The next three exports let ts-jest load this file as one of its `astTransformers`.
export const name = "aspect-weaver";
export const version = 1;

export function factory(
  { configSet }: TsJestCompiler,
  options: WorkspaceOptions,
): TS.TransformerFactory<TS.SourceFile> {
  return workspaceTransformer(configSet.compilerModule, workspaceFor(options), () => {});
}
