// A file's woven text, and its source map.
//
// A stack trace needs the place of each generated call. A coverage tool counts whatever statement, branch or function has
// both of its ends mapped. So on a line without the user's code, only the callees are mapped, and nothing after them. In
// a body, what follows the user's last statement maps to the end of that line (see `endOfLineAt`).
import { encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";

/** A stretch of the woven text. */
export interface Run {
  /** `kept` is the user's own text, and a `boundary` is generated code at which a part of that starts or ends. */
  readonly kind: "kept" | "generated" | "boundary";
  /** For generated code that follows the user's in a statement or a body: the offset at which that ends. */
  readonly follows?: number | undefined;
  readonly text: string;
  /** The offset in the original at which kept text starts, or that other text stands for. */
  readonly origin: number;
}

/**
 * A tool that instruments code takes no notice of where a mapping ends. For it, generated lines are not mapped at all.
 * `none` is for a build that emits no maps.
 */
export type MapUse = "all" | "instrumenting" | "none";

/** The part of a run that lies on one line. */
interface Piece extends Run {
  readonly column: number;
}

/** With no segment at all, a compiler that joins this line to the one before would give it that one's mapping. */
const UNMAPPED: SourceMapSegment = [0];

/** The end of a line counts too, since a compiler maps the end of each statement. */
const TOKEN = /\w+|\S|(?<=\S)(?=\r?$)/g;
const FIRST_TOKEN = /\S.*/gs;

/** Where an engine places a frame: at what is called, constructed or read from the target, and at what waits. */
const FRAME =
  /\b(?:await|new)\b|\byield\*|(?<=\btarget\.)[\w$#]+|(?<![\w$]|function\*? )(?!(?:if|for|while|switch|catch|function|async|return)\b)[\w$]+(?=(?:\?\.)?\()/g;

export class EditedText {
  private readonly text: string;

  constructor(
    readonly original: string,
    private readonly runs: readonly Run[],
  ) {
    this.text = runs.map(({ text }) => text).join("");
  }

  toString(): string {
    return this.text;
  }

  hasChanged(): boolean {
    return this.text !== this.original;
  }

  /** The `mappings` of a source map whose one source is the original. */
  mappings(use: MapUse = "all"): string {
    return use === "none" ? "" : encode(this.segments(use));
  }

  /** The segments of each line. */
  segments(use: MapUse = "all"): SourceMapSegment[][] {
    return this.mappedLines(use, TOKEN);
  }

  /**
   * Makes the function that takes a line and a column of the woven text to those of the original. It gives null for
   * generated code that stands for nothing, and undefined where no mapping reaches. All numbers start at 0.
   */
  tracer(): (line: number, column: number) => Position | null | undefined {
    const lines = this.mappedLines("all", FIRST_TOKEN);
    return (line, column) => {
      const segment = lines[line]?.findLast(([start]) => start <= column);
      if (!segment || segment.length === 1) return segment && null;
      // Within the user's own text, each column leads to its own.
      const { keptLength = 0 } = segment as Segment;
      return [segment[2], segment[3] + Math.min(column - segment[0], keptLength)];
    };
  }

  /** `starts` finds the places in the user's own text that get a segment. */
  private mappedLines(use: MapUse, starts: RegExp): SourceMapSegment[][] {
    const locate = locator(this.original);
    const isOwn = ({ kind, text, follows }: Piece): boolean =>
      kind !== "generated" && /\S/.test(text) && (follows === undefined || use === "instrumenting");
    const lines = this.lines().map((pieces) => {
      if (pieces.some(isOwn)) return pieces.flatMap((piece) => ofOwnLine(piece, locate, starts));
      return use === "all" ? pieces.flatMap((piece) => ofGeneratedLine(piece, locate, this.original)) : [UNMAPPED];
    });
    if (use === "instrumenting") return lines;
    // c8 finds the module's own range by its first and last characters.
    if (lines[0]!.length === 0 && this.runs.find(({ text }) => text)?.kind === "generated")
      lines[0] = [[0, 0, 0, 0], [1]];
    if (this.runs.findLast(({ text }) => text)?.kind === "generated") {
      const last = this.text.trimEnd().split("\n");
      lines[last.length - 1]!.push([last.at(-1)!.length, 0, ...locate(this.original.trimEnd().length)]);
    }
    return lines;
  }

  private lines(): Piece[][] {
    const lines: Piece[][] = [[]];
    let column = 0;
    for (const { kind, follows, origin, text: whole } of this.runs) {
      let offset = 0;
      for (const text of whole.split("\n")) {
        if (offset > 0) {
          lines.push([]);
          column = 0;
        }
        lines.at(-1)!.push({ kind, follows, text, column, origin: kind === "kept" ? origin + offset : origin });
        column += text.length;
        offset += text.length + 1;
      }
    }
    return lines;
  }
}

type Position = [line: number, column: number];
type Locate = (offset: number) => Position;

/** One in the user's own text also says how much of that follows on its line. */
type Segment = SourceMapSegment & { keptLength?: number };

function ofOwnLine({ kind, text, column, origin }: Piece, locate: Locate, starts: RegExp): Segment[] {
  if (kind !== "kept") {
    const start = text.search(/\S/);
    const segments: Segment[] = start < 0 ? [] : [[column + start, 0, ...locate(origin)]];
    // A brace stands for the last character of the replaced code, so what follows the one follows the other.
    if (kind === "boundary" && text.trim() === "}") segments.push([column + start + 1, 0, ...locate(origin + 1)]);
    return segments;
  }
  const [line, first] = locate(origin);
  return Array.from(text.matchAll(starts), ({ index }) => {
    const segment: Segment = [column + index, 0, line, first + index];
    if (starts === FIRST_TOKEN) segment.keptLength = text.length - index;
    return segment;
  });
}

/** A segment of one number ends the mapping before it. */
function ofGeneratedLine(
  { text, column, origin, follows }: Piece,
  locate: Locate,
  original: string,
): SourceMapSegment[] {
  const between = (at: number): SourceMapSegment =>
    follows === undefined ? [at] : [at, 0, ...locate(endOfLineAt(original, follows))];
  const frames = [...text.matchAll(FRAME)].flatMap(({ 0: word, index }): SourceMapSegment[] => [
    [column + index, 0, ...locate(origin)],
    between(column + index + word.length),
  ]);
  return follows === undefined || frames[0]?.[0] === column ? frames : [between(column), ...frames];
}

/**
 * The range of code that was not reached may run on into generated code, and c8 drops it unless its end is mapped. So such
 * code maps to the end of the user's last line. A range that also starts there is empty, and does not count.
 */
export function endOfLineAt(text: string, offset: number): number {
  const rest = /[^\r\n]*/y;
  rest.lastIndex = offset;
  return offset + rest.exec(text)![0].length;
}

/** Gives the line and the column of an offset, both from 0. */
function locator(text: string): Locate {
  const starts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return [low, offset - starts[low]!];
  };
}
