// Opens a tsconfig on TypeScript 7.
import type { Native, NativeTypeScript } from "../project/native-api.js";

export function loadNative(version: string, require: NodeJS.Require): NativeTypeScript {
  return {
    version,
    manifest: require.resolve("typescript/package.json"),
    ast: require("typescript/ast") as NativeTypeScript["ast"],
    fs: require("typescript/fs") as NativeTypeScript["fs"],
    sync: require("typescript/sync") as NativeTypeScript["sync"],
  };
}

export interface OpenProgram {
  /** Holds the files as they were read. Disposing of it frees the program. */
  readonly snapshot: Native.Snapshot;
  readonly program: Native.Program;
}

/** Reads the files as they are now. The tsconfig is not opened as a project, since that would take no flags. */
export function openProgram(api: Native.API, config: Native.ParsedCommandLine): OpenProgram {
  const { fileNames: rootFiles, options, projectReferences } = config;
  // An editor reads the sources of referenced projects, and `tsc` their declarations.
  const compilerOptions = { ...options, disableSourceOfProjectReferenceRedirect: true };
  const snapshot = api.createSnapshot({
    createPrograms: [{ rootFiles, compilerOptions, options: { projectReferences } }],
  });
  return { snapshot, program: snapshot.operation.createdPrograms[0] };
}
