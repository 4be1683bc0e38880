// What webpack and Rspack share.
import { existsSync } from "node:fs";
import type { UnpluginOptions } from "unplugin";
import type { Compilation, Compiler, LoaderContext, Module, NormalModule } from "webpack";
import { locateTsconfig } from "../../compilers/solution.js";
import {
  bypassed,
  checkComponent,
  PLUGIN_NAME,
  sourceOf,
  weaveModule,
  type Reporter,
} from "../../service/bundler-module.js";
import { reportExternal } from "../../service/missed-dependencies.js";
import { watchListOf } from "../../service/watch-list.js";
import { Workspace, type WorkspaceOptions } from "../../service/workspace.js";
import { externalRequestOf, moduleOf, withoutStack } from "./private-api.js";
import { TsLoaderBridge } from "./ts-loader.js";

/** The key in a module's `buildInfo` for the hash of the edits it was built with. Both bundlers cache `buildInfo`. */
const STAMP = "aspectWeaverStamp";

export function webpackHooks(compiler: Compiler, options: WorkspaceOptions): UnpluginOptions {
  const workspace = new Workspace(locateTsconfig(compiler.context, options.project), options);
  let current: Compilation | undefined;
  const tsLoader = new TsLoaderBridge(workspace, () => reporterOf(current!));
  // Rspack has no hook through which to mark one module as stale.
  const isRspack = "rspack" in compiler;
  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => startBuild(workspace, (current = compilation)));
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    if (!isRspack) hookModules(workspace, tsLoader, compilation);
    reportBypassed(workspace, tsLoader, compilation);
  });
  compiler.hooks.done.tap(PLUGIN_NAME, () => void (compiler.watchMode || workspace.close()));
  compiler.hooks.watchClose.tap(PLUGIN_NAME, () => workspace.close());
  return {
    name: PLUGIN_NAME,
    enforce: "pre",
    transformInclude: (id) => sourceOf(workspace, id) !== undefined,
    transform(code, id) {
      const { loaderContext } = this.getNativeBuildContext!() as unknown as { loaderContext: LoaderContext<unknown> };
      const fileName = sourceOf(workspace, id);
      if (!fileName || isAsset(moduleOf(loaderContext))) return undefined;
      if (isRspack) loaderContext.cacheable(false);
      const woven = weaveModule(workspace, fileName, code, {
        warn: (message) => loaderContext.emitWarning(withoutStack(message)),
        error(message) {
          throw withoutStack(message);
        },
      });
      moduleOf(loaderContext).buildInfo![STAMP] = workspace.stampOf(fileName);
      return woven;
    },
  };
}

function startBuild(workspace: Workspace, compilation: Compilation): void {
  workspace.refresh();
  const { files, folders } = watchListOf(workspace, compilation.outputOptions.path);
  const { notices, configFiles } = workspace.snapshot;
  compilation.hooks.finishModules.tap(PLUGIN_NAME, (modules) => {
    compilation.fileDependencies.addAll(files.filter((name) => existsSync(name)));
    compilation.missingDependencies.addAll(configFiles.filter((name) => !existsSync(name)));
    compilation.contextDependencies.addAll(folders);
    for (const notice of notices) compilation.warnings.push(withoutStack(notice));
    reportExternal(workspace, reporterOf(compilation), () => [...modules].flatMap(externalRequestOf));
  });
}

function reporterOf(compilation: Compilation): Reporter {
  return {
    warn: (message) => addOnce(compilation.warnings, message),
    error: (message) => addOnce(compilation.errors, message),
  };
}

function hookModules(workspace: Workspace, tsLoader: TsLoaderBridge, compilation: Compilation): void {
  const hooks = compilation.compiler.webpack.NormalModule.getCompilationHooks(compilation);
  hooks.needBuild.tapAsync(PLUGIN_NAME, (module, _, answer) =>
    isStale(workspace, module) ? answer(null, true) : answer(),
  );
  hooks.beforeLoaders.tap(PLUGIN_NAME, (loaders, module) => {
    const fileName = codeOf(workspace, module);
    if (fileName && tsLoader.takes(loaders, fileName)) module.buildInfo![STAMP] = workspace.stampOf(fileName);
  });
}

/** An inline request such as `!!loader!./a.ts` switches the weaver's loader off, and so does thread-loader. */
function reportBypassed(workspace: Workspace, tsLoader: TsLoaderBridge, compilation: Compilation): void {
  compilation.hooks.finishModules.tap(PLUGIN_NAME, (modules) => {
    if (workspace.snapshot.errors.length > 0) return;
    for (const module of modules as Iterable<NormalModule>) {
      if (module.resource && !isAsset(module)) checkComponent(workspace, module.resource, reporterOf(compilation));
      const fileName = codeOf(workspace, module);
      if (!fileName || module.error) continue;
      const isMissed = module.buildInfo?.[STAMP] === undefined || tsLoader.hasSkipped(fileName);
      if (isMissed && workspace.stampOf(fileName)) compilation.errors.push(withoutStack(bypassed(fileName)));
    }
  });
}

function isStale(workspace: Workspace, module: NormalModule): boolean {
  const fileName = codeOf(workspace, module);
  // A package that the config no longer lists may have been woven by an earlier build.
  if (fileName === undefined) return Boolean(module.buildInfo?.[STAMP]);
  return module.buildInfo?.[STAMP] !== workspace.stampOf(fileName);
}

function codeOf(workspace: Workspace, module: NormalModule): string | undefined {
  return module.resource && !isAsset(module) ? sourceOf(workspace, module.resource) : undefined;
}

function isAsset({ type }: Module): boolean {
  return type.startsWith("asset");
}

function addOnce(reports: Error[], message: string): void {
  if (!reports.some((report) => report.message === message)) reports.push(withoutStack(message));
}
