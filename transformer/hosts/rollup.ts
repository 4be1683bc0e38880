// `aspect-weaver/rollup`
import path from "node:path";
import type { Plugin, PluginContext } from "rollup";
import { createRollupPlugin } from "unplugin";
import { locateTsconfig } from "../compilers/solution.js";
import { lazy } from "../lazy.js";
import { checkComponent, PLUGIN_NAME, sourceOf, weaveModule } from "../service/bundler-module.js";
import { reportExternalModules } from "../service/missed-dependencies.js";
import { watchListOf } from "../service/watch-list.js";
import { Workspace, type WorkspaceOptions } from "../service/workspace.js";

function weaver(options: WorkspaceOptions = {}): Plugin {
  return createRollupPlugin<undefined, false>(() => ({ name: PLUGIN_NAME, rollup: hooksFor(options) }))() as Plugin;
}

function hooksFor(options: WorkspaceOptions): Partial<Plugin> {
  const workspace = lazy(() => new Workspace(locateTsconfig(path.resolve(), options.project), options));
  // Rollup ignores a path for good once a build leaves it out, so a deleted aspect stays listed in case it comes back.
  const watched = new Set<string>();
  return {
    buildStart() {
      startBuild(workspace(), watched, this);
    },
    transform: {
      order: "pre",
      handler(code, id) {
        checkComponent(workspace(), id, this);
        const fileName = sourceOf(workspace(), id);
        if (!fileName) return null;
        const woven = weaveModule(workspace(), fileName, code, this);
        return { ...woven, meta: { [PLUGIN_NAME]: workspace().stampOf(fileName) } };
      },
    },
    shouldTransformCachedModule({ id, meta }) {
      const fileName = sourceOf(workspace(), id);
      return fileName && meta[PLUGIN_NAME] !== workspace().stampOf(fileName) ? true : null;
    },
    buildEnd() {
      reportExternalModules(workspace(), this);
      if (!this.meta.watchMode) workspace().close();
    },
    closeWatcher: () => workspace().close(),
  };
}

function startBuild(workspace: Workspace, watched: Set<string>, context: PluginContext): void {
  workspace.refresh();
  const { files, folders } = watchListOf(workspace);
  for (const name of [...files, ...folders]) watched.add(name);
  for (const name of watched) context.addWatchFile(name);
  const { notices, errors } = workspace.snapshot;
  for (const notice of notices) context.warn(notice);
  if (errors.length > 0) context.error(errors.join("\n"));
}

export = weaver;
