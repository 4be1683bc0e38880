// Which unit of the model stands for each file that is being compiled. `openProject` fills this in.
import type TS from "typescript";
import { derived } from "../../lazy.js";
import type { SourceUnit } from "../../model/model.js";
import type { Compiler } from "./compiler.js";

export const unitsOf = derived<Compiler, Map<TS.SourceFile, SourceUnit>>(() => new Map());

/** Undefined for a file that is not being compiled. */
export function unitOf(compiler: Compiler, file: TS.SourceFile): SourceUnit | undefined {
  return unitsOf(compiler).get(file);
}
