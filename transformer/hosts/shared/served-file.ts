// One source file, as it is woven for a host that compiles the files one by one.
import path from "node:path";
import { hashOf } from "../../hash.js";
import { inFile } from "../../diagnostics/fault.js";
import { lazy } from "../../lazy.js";
import type { SourceUnit } from "../../model/model.js";
import { hashOfWeaver } from "../../project/inputs/stamps.js";
import { applyToText } from "../../rewrite/apply/apply-to-text.js";
import type { MapUse } from "../../rewrite/apply/edited-text.js";
import type { Edit } from "../../rewrite/code/edits.js";
import type { WovenText } from "./public-types.js";

/** Files that hold a script among other things. No compiler reads them. */
export const COMPONENT = /\.(?:vue|svelte|astro)$/;

export interface ServedFile {
  readonly unit: Pick<SourceUnit, "path" | "fileName" | "text" | "dependency">;
  readonly edits: () => readonly Edit[];
  /** Changes whenever the edits do. Empty for a file that stays as it is. */
  readonly stamp: () => string;
}

export type { WovenText };

export function servedFile(unit: ServedFile["unit"], rewrite: () => readonly Edit[]): ServedFile {
  const edits = lazy(rewrite);
  const stamp = lazy(() => {
    try {
      return stampOf(edits());
    } catch (fault) {
      // No cache has this stamp, so the host asks for the file again, and that is where a failure reaches the user.
      return String(fault);
    }
  });
  return { unit, edits, stamp };
}

/** A hash of the edits and of the weaver's code, since another version may apply the same edits differently. */
export function stampOf(edits: readonly Edit[]): string {
  return edits.length > 0 ? hashOf(hashOfWeaver() + JSON.stringify(edits)) : "";
}

/** The text of the edits, without their places. */
export function addedCodeOf({ edits }: ServedFile): string {
  return edits()
    .flatMap(({ pieces }) => pieces.filter((piece) => typeof piece === "string"))
    .join("");
}

/** `source` is the name by which the map refers to the file. */
export function wovenText(
  { unit, edits }: ServedFile,
  source = path.normalize(unit.fileName),
  use?: MapUse,
): WovenText {
  const output = inFile(unit.path, () => applyToText(unit.text, edits()));
  const map = { version: 3, sources: [source], sourcesContent: [unit.text], names: [], mappings: output.mappings(use) };
  return { code: output.toString(), map };
}

/** Hosts differ in whether they keep a byte-order mark, and some change the ends of lines. */
export function isSameText(a: string, b: string): boolean {
  const plain = (text: string): string => text.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
  return a === b || plain(a) === plain(b);
}
