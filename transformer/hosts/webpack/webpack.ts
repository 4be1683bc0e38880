// `aspect-weaver/webpack`
import { createWebpackPlugin } from "unplugin";
import type { Compiler, WebpackPluginInstance } from "webpack";
import type { WorkspaceOptions } from "../../service/workspace.js";
import { webpackHooks } from "./hooks.js";

function weaver(options: WorkspaceOptions = {}): WebpackPluginInstance {
  return {
    apply: (compiler: Compiler) => createWebpackPlugin(() => webpackHooks(compiler, options))().apply(compiler),
  };
}

export = weaver;
