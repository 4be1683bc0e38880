// `aspect-weaver/webpack`
import { createWebpackPlugin } from "unplugin";
import type { Compiler, WebpackPluginInstance } from "webpack";
import { webpackHooks } from "./webpack-hooks.js";
import type { WorkspaceOptions } from "./workspace.js";

function weaver(options: WorkspaceOptions = {}): WebpackPluginInstance {
  return {
    apply: (compiler: Compiler) => createWebpackPlugin(() => webpackHooks(compiler, options))().apply(compiler),
  };
}

export = weaver;
