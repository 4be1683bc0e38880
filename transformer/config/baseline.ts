// The text of `weaver.baseline`: how often each build rule may match in each function of each file. Every version of the
// format that was ever written must stay readable.
import { readFileSync } from "node:fs";
import path from "node:path";
import type { Node } from "jsonc-parser";
import { decode } from "../files.js";
import { groupBy } from "../group-by.js";
import { forwardSlashes, relativePath } from "../paths.js";
import { propertiesOf, valueAt } from "./document.js";
import { parseStoredJson, type Format, type StoredJson, type Unusable } from "./stored-json.js";

const BASELINE_NAME = "weaver.baseline";

const FORMAT: Format = {
  versionKey: "baselineVersion",
  version: 1,
  fix: "Restore it from version control, or accept all of today's matches with: aspect-weaver lint --update-baseline",
};

/** The path of the file starts at the baseline's folder. */
export type BaselineKey = readonly [rule: string, file: string, function: string];

/** Each key is a {@link BaselineKey} as JSON. */
export type Counts = ReadonlyMap<string, number>;

export interface Baseline {
  /** Absolute, with forward slashes. */
  readonly fileName: string;
  /** Undefined if there is no such file. */
  readonly text: string | undefined;
  readonly counts: Counts;
  readonly unusable?: Unusable;
}

export function baselineBeside(configFile: string): string {
  return forwardSlashes(path.join(path.dirname(configFile), BASELINE_NAME));
}

export function noBaseline(configFile: string): Baseline {
  return { fileName: baselineBeside(configFile), text: undefined, counts: new Map() };
}

/** Never throws, so that a watcher outlives a merge. `root` is the project's. */
export function readBaseline(configFile: string, root: string, unsaved?: ReadonlyMap<string, string>): Baseline {
  const none = noBaseline(configFile);
  const file = { fileName: none.fileName, path: relativePath(root, none.fileName) };
  let text: string;
  try {
    text = unsaved?.get(file.fileName) ?? decode(readFileSync(file.fileName));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return none;
    const location = { ...file, start: 0, end: 0, line: 1, column: 1 };
    const fix = "Make it a file that can be read.";
    return { ...none, text: "", unusable: { kind: "damaged", location, problem: `cannot be read (${code})`, fix } };
  }
  const parsed = parseStoredJson(file, text, FORMAT);
  if (parsed.kind !== "json") return { ...none, text, unusable: parsed };
  const counts = new Map<string, number>();
  return { ...none, text, counts, unusable: collect(parsed, valueAt(parsed.root, "rules"), [], counts) };
}

const LEVELS = ['"rules"', "the files of a rule", "the functions of a file"];

/** Adds the counts under a node, to which the names in `key` lead. */
function collect(
  json: StoredJson,
  node: Node | undefined,
  key: readonly string[],
  counts: Map<string, number>,
): Unusable | undefined {
  const level = LEVELS[key.length];
  if (!level) {
    const count: unknown = node!.value;
    if (!Number.isSafeInteger(count) || (count as number) < 0)
      return json.damaged("a count must be a whole number", node);
    if (counts.has(JSON.stringify(key))) return json.damaged("this function is listed twice", node!.parent);
    counts.set(JSON.stringify(key), count as number);
    return undefined;
  }
  if (node?.type !== "object") return json.damaged(`${level} must be an object`, node);
  return propertiesOf(node)
    .map(({ name, value }) => collect(json, value, [...key, name], counts))
    .find(Boolean);
}

export function printBaseline(counts: Counts): string {
  const nested = (keys: readonly string[][], depth: number): unknown => {
    if (depth === LEVELS.length) return counts.get(JSON.stringify(keys[0]));
    const groups = [...groupBy(keys, (key) => key[depth]!)].sort(([a], [b]) => (a < b ? -1 : 1));
    return Object.fromEntries(groups.map(([name, group]) => [name, nested(group, depth + 1)]));
  };
  const rules = nested(
    [...counts.keys()].map((key) => JSON.parse(key) as string[]),
    0,
  );
  return `${JSON.stringify({ [FORMAT.versionKey]: FORMAT.version, rules }, undefined, 2)}\n`;
}

/** Normalised, because macOS may store an accent apart from its letter. */
export function pathInBaseline({ fileName }: Baseline, source: string): string {
  return relativePath(path.dirname(fileName), source).normalize();
}
