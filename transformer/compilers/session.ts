// A project that stays open, for hosts that have no compiler of their own: bundlers, Node, and the review commands.
import path from "node:path";
import { usingCompiler } from "../diagnostics/fault.js";
import type { Weaving } from "../pipeline.js";
import { findSupportedTypeScript, isTs5, loadTs5 } from "./load-typescript.js";
import type { WeaverOptions } from "./options.js";
import { ts5Session } from "./ts5/session.js";
import { loadTs7 } from "./ts7/program.js";
import { ts7Session } from "./ts7/session.js";

export interface Session {
  /** Of the files as they were on disk when the session was opened or last refreshed. Its imports name sources. */
  weaving(): Weaving;
  /** The files outside the sources on which the weaving depends, such as the tsconfig. */
  configFiles(): readonly string[];
  /** The compiler's complaints about the options of the last weaving, which do not stop it. */
  warnings(): readonly string[];
  /** Takes up changed, added and deleted files. An earlier weaving must not be used afterwards. */
  refresh(): void;
  close(): void;
}

/** Uses the project's own compiler. `tsconfig` is an absolute path. */
export function openSession(tsconfig: string, options: WeaverOptions): Session {
  const folder = path.dirname(tsconfig);
  const installed = findSupportedTypeScript(folder);
  const session = usingCompiler(() =>
    isTs5(installed.version)
      ? ts5Session(loadTs5(folder), tsconfig, options)
      : ts7Session(loadTs7(installed), tsconfig, options),
  );
  return {
    ...session,
    weaving: () => usingCompiler(() => session.weaving()),
    close: () => usingCompiler(() => session.close()),
  };
}
