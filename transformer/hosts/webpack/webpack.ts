// `aspect-weaver/webpack`
import { createWebpackPlugin } from "unplugin";
import type { Compiler, WebpackPluginInstance } from "webpack";
import type { ProjectOptions } from "../../service/project-service.js";
import { webpackHooks } from "./hooks.js";

function weaver(options: ProjectOptions = {}): WebpackPluginInstance {
  return {
    apply: (compiler: Compiler) => createWebpackPlugin(() => webpackHooks(compiler, options))().apply(compiler),
  };
}

export = weaver;
