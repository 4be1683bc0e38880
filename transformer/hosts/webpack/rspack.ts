// `aspect-weaver/rspack`
import type { Compiler, RspackPluginInstance } from "@rspack/core";
import { createRspackPlugin } from "unplugin";
import type { Compiler as WebpackCompiler } from "webpack";
import type { ProjectOptions } from "../../service/project-service.js";
import { webpackHooks } from "./hooks.js";

function weaver(options: ProjectOptions = {}): RspackPluginInstance {
  // Rspack copies all of webpack's API that the hooks use, under types of its own.
  const apply = (compiler: Compiler): void =>
    createRspackPlugin(() => webpackHooks(compiler as unknown as WebpackCompiler, options))().apply(compiler);
  return { apply };
}

export = weaver;
