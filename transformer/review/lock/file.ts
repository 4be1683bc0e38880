// The text of `weaver.lock`. Every version of the format that was ever written must stay readable.
import { findNodeAtLocation, type Node } from "jsonc-parser";
import { parseStoredJson, type Unusable } from "../../config/stored-json.js";
import type { Location } from "../../model/model.js";
import type { Lock } from "./entries.js";

export const LOCK_NAME = "weaver.lock";
const LOCK_VERSION = 1;
const REWRITE = "Restore it from version control, or write it anew with: aspect-weaver lint --update-lock";

export function printLock(lock: Lock): string {
  return `${JSON.stringify({ lockVersion: LOCK_VERSION, advice: Object.fromEntries(lock) }, undefined, 2)}\n`;
}

export interface RecordedLock {
  readonly kind: "lock";
  readonly lock: Lock;
  /** Where each advice is named. */
  readonly locations: ReadonlyMap<string, Location>;
}

export function parseLock(fileName: string, content: string): RecordedLock | Unusable {
  const format = { versionKey: "lockVersion", version: LOCK_VERSION, fix: REWRITE };
  const parsed = parseStoredJson({ fileName, path: LOCK_NAME }, content, format);
  if (parsed.kind !== "json") return parsed;
  const { root, locate, damaged } = parsed;
  const advice = findNodeAtLocation(root, ["advice"]);
  if (advice?.type !== "object") return damaged('"advice" must be an object', advice);
  const lock = new Map<string, string[]>();
  const locations = new Map<string, Location>();
  for (const property of advice.children!) {
    const [name, list] = property.children as [Node, Node];
    const key = name.value as string;
    if (lock.has(key)) return damaged("this advice is listed twice", name);
    const wrong = list.type === "array" ? list.children!.find(({ type }) => type !== "string") : list;
    if (wrong) return damaged("the join points of an advice must be a list of strings", wrong);
    const entries = list.children!.map(({ value }) => value as string);
    lock.set(key, entries);
    locations.set(key, locate(name));
  }
  return { kind: "lock", lock, locations };
}
