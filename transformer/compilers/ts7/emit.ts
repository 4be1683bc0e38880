// JavaScript on TypeScript 7: the compiler is shown the woven text in place of the sources, which stay as they are.
import { inFile, InternalFault } from "../../diagnostics/fault.js";
import type { SourceUnit } from "../../model/model.js";
import { relativePath } from "../../paths.js";
import type { Weaving } from "../../pipeline.js";
import type { LoadedProgram } from "../../project/open/loaded-program.js";
import { applyToText } from "../../rewrite/apply/apply-to-text.js";
import type { EditedText } from "../../rewrite/apply/edited-text.js";
import { retraced, withMapChanged } from "../../rewrite/apply/source-maps.js";
import type { Api, Ts7 } from "./process/api.js";
import type { OutputFile } from "./check.js";
import type { Ts7Program } from "./reader.js";
import { openWovenProgram, type WovenProgram } from "./woven-program.js";

export interface Emitted {
  readonly diagnostics: readonly Api.Diagnostic[];
  /** By file name. */
  readonly files: ReadonlyMap<string, OutputFile>;
}

/** Where a watcher keeps the woven program, for as long as nothing but the text of sources changes. */
export interface WovenProgramHolder {
  program?: WovenProgram | undefined;
}

/** Without `part`, all files are emitted. No file's JavaScript depends on whether another is woven. */
export function emitWoven(
  ts7: Ts7,
  { program: { opened }, versions }: LoadedProgram<Ts7Program>,
  weaving: Weaving,
  part?: readonly SourceUnit[],
  holder?: WovenProgramHolder,
): Emitted {
  if (part?.length === 0) return { diagnostics: [], files: new Map() };
  const units = weaving.plan.project.units.filter(({ component }) => !component);
  const woven = wovenTexts(weaving, part ?? units);
  const texts = new Map((part ?? units).map((unit) => [unit, woven.get(unit.fileName)?.toString()]));
  const sources = versions?.files ?? new Map<string, string>();
  const made = openWovenProgram(ts7, { opened, units, sources, texts, earlier: holder?.program });
  const { program } = made;
  try {
    assertParses(opened.program, program, woven, weaving.plan.project.root);
    const { diagnostics, outputFiles } = part
      ? program.getJavaScriptEmit(part.map(({ fileName }) => fileName))
      : program.emitToString(ts7.sync.EmitOnly.OnlyJs);
    const files = [...outputFiles].map(([fileName, { text, sourceFileName }]): [string, OutputFile] => {
      const source = sourceFileName && woven.get(sourceFileName);
      const mapped = source ? withMapChanged(fileName, text, (map) => retraced(map, source)) : text;
      return [fileName, { text: mapped, sourceFileName }];
    });
    return { diagnostics, files: new Map(files) };
  } finally {
    (holder ? holder.program : made)?.snapshot.dispose();
    if (holder) holder.program = made;
  }
}

function wovenTexts(weaving: Weaving, units: readonly SourceUnit[]): Map<string, EditedText> {
  const woven = new Map<string, EditedText>();
  for (const unit of units) {
    const edits = weaving.editsFor(unit);
    if (edits.length === 0) continue;
    const text = inFile(unit.path, () => applyToText(unit.text, edits));
    woven.set(unit.fileName, text);
  }
  return woven;
}

/** Throws if weaving made a syntax error. The compiler would not stop at it, and would emit wrong code. */
function assertParses(
  original: Api.Program,
  woven: Api.Program,
  texts: ReadonlyMap<string, EditedText>,
  root: string,
): void {
  for (const { fileName, text, startPosition } of texts.size > 0
    ? woven.getSyntacticDiagnostics([...texts.keys()])
    : []) {
    if (original.getSyntacticDiagnostics(fileName).length > 0) continue;
    const line = sourceLineOf(texts.get(fileName!)!, startPosition?.line ?? 0) + 1;
    throw new InternalFault(relativePath(root, fileName!), `the code woven in at line ${line} does not parse: ${text}`);
  }
}

/** The source line behind a line of woven text. An added line gives the one that it maps to. Lines start at 0. */
function sourceLineOf(woven: EditedText, line: number): number {
  const segments = woven.segments().slice(0, line + 1);
  return segments.flat().findLast((segment) => segment.length > 1)?.[2] ?? 0;
}
