// The source maps of woven files, through the compilers that come after the weaver.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import type * as Remapping from "@jridgewell/remapping" with { "resolution-mode": "import" };
import { decode, encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import type { EditedText } from "./edited-text.js";

// The typings of its CommonJS build do not parse.
const loadRemapping = (): typeof Remapping.default =>
  createRequire(__filename)("@jridgewell/remapping") as typeof Remapping.default;

/**
 * TypeScript 5 and 6 cannot end a mapping. So they map the frames of generated code to a twin of the user's file, whose name has
 * this ending, and {@link withFramesEnded} finishes the map.
 */
export const TWIN = ".aspect-weaver-frames";

export interface SourceMap {
  readonly version: 3;
  readonly sources: readonly string[];
  readonly sourcesContent?: readonly (string | null)[] | undefined;
  readonly names: readonly string[];
  readonly mappings: string;
}

/** A compiler's map leads to the woven text. The result leads on to the user's. */
export function retraced(map: SourceMap, woven: EditedText): SourceMap {
  const trace = woven.tracer();
  const retrace = (segments: readonly SourceMapSegment[]): SourceMapSegment[] => {
    const traced: SourceMapSegment[] = [];
    for (const segment of segments) {
      const origin = segment.length === 1 ? null : trace(segment[2], segment[3]);
      const last = traced.at(-1);
      if (origin === null && last && last.length > 1) traced.push([segment[0]]);
      // A mapping that repeats the one before says nothing.
      if (origin && (last?.[2] !== origin[0] || last[3] !== origin[1]))
        traced.push(segment.length === 5 ? [segment[0], 0, ...origin, segment[4]] : [segment[0], 0, ...origin]);
    }
    return traced;
  };
  const mappings = fenced(decode(map.mappings).map(retrace));
  return { ...map, sourcesContent: map.sourcesContent && [woven.original], mappings };
}

/** For a host that has only the encoded map of the weaving. `map` leads to the woven text, and may be JSON. */
export function tracedThrough(map: string | object, weaving: object): SourceMap {
  const traced = loadRemapping()([map, weaving] as Remapping.SourceMapInput[], () => null, { decodedMappings: true });
  return { ...traced, mappings: fenced(traced.mappings as SourceMapSegment[][]) } as SourceMap;
}

/**
 * Where c8 finds no mapping, it takes the next one on the line. So a frame of generated code, which is a mapping that
 * an empty one ends, gets an empty one before it too.
 */
function fenced(lines: readonly SourceMapSegment[][]): string {
  const withFence = (segment: SourceMapSegment, index: number, line: SourceMapSegment[]): SourceMapSegment[] => {
    const [column] = segment;
    const before = line[index - 1] ?? [-1];
    const isFrame = segment.length > 1 && before.length === 1 && line[index + 1]?.length === 1;
    return isFrame && before[0] < column - 1 ? [[column - 1], segment] : [segment];
  };
  return encode(lines.map((line) => (line.some(({ length }) => length === 1) ? line.flatMap(withFence) : line)));
}

export function withoutInlineMap(text: string): { code: string; map?: string } {
  const found = /\/\/# sourceMappingURL=data:application\/json;(?:charset=[\w-]+;)?base64,([\w+/=]*)\s*$/.exec(text);
  return found
    ? { code: text.slice(0, found.index), map: Buffer.from(found[1]!, "base64").toString() }
    : { code: text };
}

/** The map of JavaScript that runs as it was woven, with no compiler after the weaver. */
export function directMap(woven: EditedText, fileName: string): SourceMap {
  return { version: 3, sources: [pathToFileURL(fileName).href], names: [], mappings: fenced(woven.segments()) };
}

/** Leads each mapping from a twin to the user's file, and ends it after one character. */
export function withFramesEnded(map: SourceMap): SourceMap {
  const isTwin = map.sources.map((source) => source.endsWith(TWIN));
  if (!isTwin.includes(true)) return map;
  const names = map.sources.map((source, index) => (isTwin[index] ? source.slice(0, -TWIN.length) : source));
  const sources = [...new Set(names)];
  const finished = (segment: SourceMapSegment): SourceMapSegment[] => {
    if (segment.length === 1) return [segment];
    const own = segment.with(1, sources.indexOf(names[segment[1]]!)) as SourceMapSegment;
    return isTwin[segment[1]] ? [own, [segment[0] + 1]] : [own];
  };
  const lines = decode(map.mappings);
  const { sourcesContent } = map;
  return {
    ...map,
    sources,
    sourcesContent: sourcesContent && sources.map((source) => sourcesContent[names.indexOf(source)]!),
    mappings: fenced(lines.map((segments) => segments.flatMap(finished))),
  };
}

const INLINE_MAP = "//# sourceMappingURL=data:application/json;base64,";

/** The comment that holds a map. */
export function inlineMap(map: object): string {
  return INLINE_MAP + Buffer.from(JSON.stringify(map)).toString("base64");
}

/** Changes the source map that an emitted file is, or ends with. Any other file stays as it is. */
export function withMapChanged(fileName: string, text: string, change: (map: SourceMap) => SourceMap): string {
  const changed = (json: string): string => JSON.stringify(change(JSON.parse(json) as SourceMap));
  if (fileName.endsWith(".map")) return changed(text);
  const lastLine = text.lastIndexOf("\n") + 1;
  if (!text.startsWith(INLINE_MAP, lastLine)) return text;
  const start = lastLine + INLINE_MAP.length;
  return (
    text.slice(0, start) + Buffer.from(changed(Buffer.from(text.slice(start), "base64").toString())).toString("base64")
  );
}
