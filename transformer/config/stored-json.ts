// A JSON file that a command writes and users commit, such as the lock. Merges damage such files, and later versions of
// the weaver may write other formats.
import { findNodeAtLocation, type Node } from "jsonc-parser";
import { positionIn } from "../lines.js";
import type { Location } from "../model/model.js";
import { parseJsonTree } from "./json-tree.js";

export interface Format {
  /** The property that holds the number of the format. */
  readonly versionKey: string;
  readonly version: number;
  /** What to do about a damaged file. */
  readonly fix: string;
}

export interface Unusable {
  readonly kind: "damaged" | "newer";
  readonly location: Location;
  /** Completes a sentence that starts with the file's name. */
  readonly problem: string;
  readonly fix: string;
}

type Range = Pick<Node, "offset" | "length">;

export interface StoredJson {
  readonly kind: "json";
  readonly root: Node;
  readonly locate: (range: Range) => Location;
  readonly damaged: (problem: string, range?: Range) => Unusable;
}

export function parseStoredJson(
  file: Pick<Location, "fileName" | "path">,
  content: string,
  format: Format,
): StoredJson | Unusable {
  const text = content.replace(/^\uFEFF/, "");
  const locate = ({ offset, length }: Range): Location => ({
    fileName: file.fileName,
    path: file.path,
    start: offset,
    end: offset + length,
    ...positionIn(text, offset),
  });
  const damaged = (problem: string, range: Range = { offset: 0, length: 0 }): Unusable => ({
    kind: "damaged",
    location: locate(range),
    problem: `is damaged: ${problem}`,
    fix: format.fix,
  });
  const { root, errors, isTooDeep } = parseJsonTree(text, { disallowComments: true });
  if (isTooDeep) return damaged("it is nested too deeply to be read");
  const version = root && findNodeAtLocation(root, [format.versionKey]);
  // The version is checked first, because a later format might fail the other checks.
  if (version?.type === "number" && version.value > format.version) {
    const problem = `has format version ${version.value}, and this aspect-weaver reads up to ${format.version}`;
    const fix = "Upgrade aspect-weaver to the version that wrote it, from a tarball or a Git URL.";
    return { kind: "newer", location: locate(version), problem, fix };
  }
  const conflict = /^<{7}/m.exec(text);
  if (conflict) return damaged("it has an unresolved merge conflict", { offset: conflict.index, length: 7 });
  if (!root || errors.length > 0) return damaged("it is not valid JSON", errors[0]);
  if (version?.value !== format.version) return damaged(`"${format.versionKey}" must be ${format.version}`, version);
  return { kind: "json", root, locate, damaged };
}
