// Which unit of the model stands for each file that is being compiled. `modelOf` fills this in.
import type TS from "typescript";
import { derived } from "../../lazy.js";
import type { SourceUnit } from "../../model/model.js";
import type { Compiler } from "./compiler.js";

export const unitsOf = derived<Compiler, Map<TS.SourceFile, SourceUnit>>(() => new Map());

/** Undefined for a file that is not being compiled. */
export function unitOf(compiler: Compiler, file: TS.SourceFile): SourceUnit | undefined {
  return unitsOf(compiler).get(file);
}

export const filesWithBodiesRead = derived<Compiler, Set<SourceUnit>>(() => new Set());

/** Call it wherever a function's body decides how other code is woven. After an edit to its file, all is woven again. */
export function noteBodyRead(compiler: Compiler, node: TS.Node): void {
  const unit = unitOf(compiler, node.getSourceFile());
  if (unit) filesWithBodiesRead(compiler).add(unit);
}
