// Answers about a project that processes share, in `node_modules/.cache/aspect-weaver`. It loads no compiler.
// "What may be cached" in docs/architecture.md has the rules.
//
// A file there holds the answers for one state of one project. Its first line lists the inputs in that state. Any process
// may append a line with one more answer. Each line has a checksum that covers the state too, so a line that is damaged,
// cut short, or meant for a file that has since been replaced is passed over.
import { appendFileSync } from "node:fs";
import path from "node:path";
import { contentOf, statusOf } from "../../files.js";
import { hashOf } from "../../hash.js";
import { writeWhole } from "../write-file.js";
import { attempt, cacheFolderFor, makeRoom, MAX_FILE_SIZE } from "./cache-folder.js";
import { isCurrent, stateOf, type Inputs, type InputState } from "./stamps.js";

export interface Answers {
  /** An answer is any JSON, so the caller must know its type. */
  get<Answer>(question: string): { readonly answer: Answer } | undefined;
  set(question: string, answer: unknown): void;
}

export class DiskCache {
  private readonly fileName: string | undefined;

  /** `purpose` is JSON. It holds all that the answers depend on, apart from files. */
  constructor(tsconfig: string, purpose: unknown) {
    const folder = cacheFolderFor(path.dirname(tsconfig));
    const key = hashOf(JSON.stringify([tsconfig, purpose, __dirname, process.cwd(), process.version]));
    this.fileName = folder && path.join(folder, key);
  }

  /** Undefined if there are none, or if an input has changed. */
  read(): Answers | undefined {
    const [first = "", ...lines] = this.lines();
    const json = contentIn(first, "");
    return json !== undefined && isCurrent(JSON.parse(json) as InputState) ? this.answers(first, lines) : undefined;
  }

  /** For a project that was read at the time `start`. Undefined if its answers cannot be kept. */
  begin(inputs: () => Inputs | undefined, start: number): Answers | undefined {
    const { fileName } = this;
    const found = fileName === undefined ? undefined : attempt(inputs);
    const state = found && stateOf(found, start);
    if (fileName === undefined || !state) return undefined;
    const existing = this.read();
    if (existing) return existing;
    const first = signed(JSON.stringify(state), "");
    attempt(() => {
      makeRoom(path.dirname(fileName));
      writeWhole(fileName, first, { flush: false });
    });
    return this.answers(first, []);
  }

  private lines(): string[] {
    return (this.fileName === undefined ? undefined : contentOf(this.fileName))?.toString().split("\n") ?? [];
  }

  private answers(first: string, lines: readonly string[]): Answers {
    const fileName = this.fileName!;
    const state = first.slice(0, first.indexOf(" "));
    const keyOf = (question: string): string => hashOf(state + question);
    const byKey = new Map(lines.map((line) => [line.slice(0, line.indexOf(" ")), line.slice(line.indexOf(" ") + 1)]));
    const textOf = (key: string): string | undefined => contentIn(byKey.get(key) ?? "", key);
    return {
      get<Answer>(question: string) {
        const text = textOf(keyOf(question));
        return text === undefined ? undefined : (JSON.parse(text) as { answer: Answer });
      },
      set(question, answer) {
        const key = keyOf(question);
        if (textOf(key) !== undefined || (statusOf(fileName)?.size ?? Infinity) > MAX_FILE_SIZE) return;
        byKey.set(key, signed(JSON.stringify({ answer }), key));
        attempt(() => appendFileSync(fileName, `\n${key} ${byKey.get(key)}`));
      },
    };
  }
}

function signed(text: string, key: string): string {
  return `${hashOf(key + text)} ${text}`;
}

function contentIn(line: string, key: string): string | undefined {
  const text = line.slice(line.indexOf(" ") + 1);
  return line.startsWith(`${hashOf(key + text)} `) ? text : undefined;
}
