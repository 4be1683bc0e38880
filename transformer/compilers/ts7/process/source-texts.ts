// The text of a program's files on TypeScript 7. The compiler sends a text only with its syntax tree, which is many times
// larger, so they are read from the disk where that is sure to give the same.
import { changedAt, CLOCK_TICK_MS } from "../../../project/inputs/stamps.js";
import { contentOf } from "../../../files.js";

export class SourceTexts {
  /** `start` is the time before which the compiler had read nothing. `known` has the texts that it was given. */
  constructor(
    private readonly start: number,
    private readonly known: Map<string, string | undefined>,
  ) {}

  /** Undefined if the compiler may have another text, or if the file is in UTF-16. */
  of(fileName: string): string | undefined {
    if (!this.known.has(fileName)) {
      const content = contentOf(fileName);
      const isSame = content && !content.includes(0) && changedAt(fileName) < this.start - CLOCK_TICK_MS;
      this.known.set(fileName, isSame ? content.toString() : undefined);
    }
    return this.known.get(fileName);
  }

  /** For the program after an edit. */
  after(written: readonly string[], typed: ReadonlyMap<string, string>): SourceTexts {
    const unknown = written.map((fileName) => [fileName, undefined] as const);
    return new SourceTexts(this.start, new Map([...this.known, ...unknown, ...typed]));
  }
}
