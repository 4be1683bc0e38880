// JavaScript on TypeScript 7: the compiler is shown the woven text in place of the sources, which stay as they are.
import { inFile, InternalFault } from "../../diagnostics/fault.js";
import type { SourceUnit } from "../../model/model.js";
import { relativePath } from "../../paths.js";
import type { Weaving } from "../../pipeline.js";
import { applyToText } from "../../rewrite/apply-to-text.js";
import type { EditedText } from "../../rewrite/edited-text.js";
import { retraced, withMapChanged } from "../../rewrite/source-maps.js";
import type { Api, Ts7 } from "./api.js";
import type { OutputFile } from "./check.js";
import { emitsTheSameIsolated } from "./isolation.js";
import type { OpenProgram } from "./program.js";

export interface Emitted {
  readonly diagnostics: readonly Api.Diagnostic[];
  /** By file name. */
  readonly files: ReadonlyMap<string, OutputFile>;
}

/** For fewer files, it is quicker to work out their types than to see whether that is needed. */
const MIN_FILES_TO_ISOLATE = 10;

/** Without `part`, all files are emitted. No file's JavaScript depends on whether another is woven. */
export function emitWoven(
  { fs, sync }: Ts7,
  opened: OpenProgram,
  weaving: Weaving,
  part?: readonly SourceUnit[],
): Emitted {
  if (part?.length === 0) return { diagnostics: [], files: new Map() };
  const woven = wovenTexts(weaving, part ?? weaving.plan.project.units);
  const layer = fs.createFileSystemLayer([...woven].map(([fileName, text]) => [fileName, text.toString()]));
  const reconfigurePrograms = part && part.length < MIN_FILES_TO_ISOLATE ? [] : isolation(opened, weaving);
  const snapshot = opened.snapshot.update({ fileSystem: layer, ensurePrograms: true, reconfigurePrograms });
  try {
    const program = snapshot.getProgram(opened.program.id)!;
    assertParses(opened.program, program, woven, weaving.plan.project.root);
    const { diagnostics, outputFiles } = part
      ? program.getJavaScriptEmit(part.map(({ fileName }) => fileName))
      : program.emitToString(sync.EmitOnly.OnlyJs);
    const files = [...outputFiles].map(([fileName, { text, sourceFileName }]): [string, OutputFile] => {
      const source = sourceFileName && woven.get(sourceFileName);
      const mapped = source ? withMapChanged(fileName, text, (map) => retraced(map, source, sourceFileName)) : text;
      return [fileName, { text: mapped, sourceFileName }];
    });
    return { diagnostics, files: new Map(files) };
  } finally {
    snapshot.dispose();
  }
}

function isolation({ program, definition }: OpenProgram, { plan }: Weaving): Api.ReconfigureSnapshotProgramParams[] {
  if (!definition) return [];
  const { compilerOptions } = definition;
  if (compilerOptions.isolatedModules || compilerOptions.verbatimModuleSyntax) return [];
  if (!emitsTheSameIsolated(program, new Set(plan.project.units.map(({ fileName }) => fileName)))) return [];
  return [
    {
      ...definition,
      id: program.id as Api.SyntheticProjectId,
      compilerOptions: { ...compilerOptions, isolatedModules: true },
    },
  ];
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
  const segments = woven.segments(false).slice(0, line + 1);
  return segments.flat().at(-1)?.[2] ?? 0;
}
