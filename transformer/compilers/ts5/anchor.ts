import type TS from "typescript";
import type { Config } from "../../config/config.js";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { anchorFor } from "../../model/library.js";
import { rootOf } from "./adapter.js";
import { unpatchedCreateProgram } from "./private-api.js";

/**
 * A program for the weaver to read, which also holds the aspect packages. It shares every syntax tree with the
 * given one, which is still the one that is checked and emitted: a package's globals must not reach the user's code.
 */
export function withAnchor(ts: Ts5, program: TS.Program, config: Config): TS.Program {
  const anchor = anchorFor(rootOf(program), config);
  if (!anchor) return program;
  const options = program.getCompilerOptions();
  const disk = ts.createCompilerHost(options);
  const host: TS.CompilerHost = {
    ...disk,
    getCurrentDirectory: () => program.getCurrentDirectory(),
    fileExists: (fileName) => program.getSourceFile(fileName) !== undefined || disk.fileExists(fileName),
    getSourceFile: (fileName, parseOptions) =>
      fileName === anchor.fileName
        ? ts.createSourceFile(fileName, anchor.text, parseOptions)
        : (program.getSourceFile(fileName) ?? disk.getSourceFile(fileName, parseOptions)),
  };
  const rootNames = [...program.getRootFileNames(), anchor.fileName];
  return unpatchedCreateProgram(ts)({ rootNames, options, host, projectReferences: program.getProjectReferences() });
}
