// What `session.ts` needs from a compiler.
import type { Config } from "../config/config.js";
import type { Compiler } from "../frontend/typescript/compiler.js";

export interface ProgramReader {
  /** Reads the files as they are now. The next call may free the program of this one. */
  read(tsconfig: string): {
    /** The tsconfig, and those that it extends. */
    readonly files: readonly string[];
    readonly errors: readonly TsconfigProblem[];
    /** Makes the program. `problems` are the compiler's complaints about its options. */
    readonly open: (config: Config) => {
      compiler: Compiler;
      fileNames: readonly string[];
      problems: readonly TsconfigProblem[];
    };
  };
  readonly close: () => void;
}

export interface TsconfigProblem {
  readonly code: number;
  readonly text: string;
  /** Counted from 0, as the compilers do. */
  readonly place: { readonly fileName: string; readonly line: number; readonly character: number } | undefined;
}
