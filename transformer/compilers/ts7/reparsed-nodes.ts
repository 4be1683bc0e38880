// In JavaScript, TypeScript 7 turns JSDoc into syntax: `@typedef` becomes a statement, and `@private` a modifier.
// Such a node lies inside a comment, so code that was inserted before it would be commented out.
import type TS from "typescript";
import { walk } from "../../frontend/typescript/nodes.js";
import type { Ts7 } from "./api.js";

const LISTS = ["statements", "modifiers"] as const;

/** Leaves only what was written as code in the lists that the model reads. The checker is not affected. */
export function hideReparsedNodes({ ast }: Ts7, file: TS.SourceFile): TS.SourceFile {
  if (!/\.[cm]?jsx?$/.test(file.fileName) || !file.text.includes("/**")) return file;
  const isWritten = (node: TS.Node): boolean => (node.flags & ast.NodeFlags.Reparsed) === 0;
  const hideIn = (node: TS.Node): void => {
    for (const name of LISTS) {
      const list = (node as Partial<Record<typeof name, TS.NodeArray<TS.Node>>>)[name];
      if (!list || list.every(isWritten)) continue;
      const value = Object.assign(list.filter(isWritten), { pos: list.pos, end: list.end });
      Object.defineProperty(node, name, { value });
    }
  };
  hideIn(file);
  walk(file, hideIn);
  return file;
}
