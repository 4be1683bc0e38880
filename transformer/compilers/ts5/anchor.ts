import type TS from "typescript";
import type { Config } from "../../config/config.js";
import type { Ts5 } from "../../frontend/typescript/compiler.js";
import { addedFilesFor } from "../../model/library.js";
import { rootOf } from "./adapter.js";
import { unpatchedCreateProgram } from "./private-api.js";

/**
 * A program for the weaver to read, which also holds the aspect packages and the components. It shares every syntax tree with the
 * given one, which is still the one that is checked and emitted: a package's globals must not reach the user's code.
 */
export function withAnchor(ts: Ts5, program: TS.Program, config: Config): TS.Program {
  const added = addedFilesFor(rootOf(program), config);
  if (added.size === 0) return program;
  const options = program.getCompilerOptions();
  const disk = ts.createCompilerHost(options);
  const host: TS.CompilerHost = {
    ...disk,
    getCurrentDirectory: () => program.getCurrentDirectory(),
    fileExists: (fileName) => program.getSourceFile(fileName) !== undefined || disk.fileExists(fileName),
    getSourceFile: (fileName, parseOptions) =>
      added.has(fileName)
        ? ts.createSourceFile(fileName, added.get(fileName)!, parseOptions)
        : (program.getSourceFile(fileName) ?? disk.getSourceFile(fileName, parseOptions)),
  };
  const rootNames = [...program.getRootFileNames(), ...added.keys()];
  return unpatchedCreateProgram(ts)({ rootNames, options, host, projectReferences: program.getProjectReferences() });
}
