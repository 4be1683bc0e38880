// JavaScript on TypeScript 7: the compiler is shown the woven text in place of the sources, which stay as they are.
import { createRequire } from "node:module";
import type * as Remapping from "@jridgewell/remapping" with { "resolution-mode": "import" };
import type MagicString from "magic-string";
import type { Native, NativeTypeScript } from "../project/native-api.js";
import { applyToText } from "../rewrite/apply-to-text.js";
import type { Weaving } from "../weave.js";
import { emitsTheSameIsolated } from "./native-isolation.js";
import type { OpenProgram } from "./native-program.js";

// The typings of its CommonJS build do not parse.
const remapping = createRequire(__filename)("@jridgewell/remapping") as typeof Remapping.default;

export interface Emitted {
  readonly diagnostics: readonly Native.Diagnostic[];
  /** By file name. */
  readonly files: ReadonlyMap<string, string>;
}

export function emitWoven({ fs, sync }: NativeTypeScript, opened: OpenProgram, weaving: Weaving): Emitted {
  const woven = wovenTexts(weaving);
  const layer = fs.createFileSystemLayer([...woven].map(([fileName, text]) => [fileName, text.toString()]));
  const reconfigurePrograms = isolation(opened, weaving);
  const snapshot = opened.snapshot.update({ fileSystem: layer, ensurePrograms: true, reconfigurePrograms });
  try {
    const program = snapshot.getProgram(opened.program.id)!;
    assertParses(opened.program, program, [...woven.keys()]);
    const { diagnostics, outputFiles } = program.emitToString(sync.EmitOnly.OnlyJs);
    const { inlineSourceMap } = program.getCompilerOptions();
    const files = [...outputFiles].map(([fileName, { text, sourceFileName }]): [string, string] => {
      const source = sourceFileName && woven.get(sourceFileName);
      if (source && fileName.endsWith(".map")) return [fileName, retraced(text, source)];
      return [fileName, source && inlineSourceMap ? withInlineMapRetraced(text, source) : text];
    });
    return { diagnostics, files: new Map(files) };
  } finally {
    snapshot.dispose();
  }
}

function isolation({ program, definition }: OpenProgram, { plan }: Weaving): Native.ReconfigureSnapshotProgramParams[] {
  const { compilerOptions } = definition;
  if (compilerOptions.isolatedModules || compilerOptions.verbatimModuleSyntax) return [];
  if (!emitsTheSameIsolated(program, new Set(plan.project.units.map(({ fileName }) => fileName)))) return [];
  return [
    {
      ...definition,
      id: program.id as Native.SyntheticProjectId,
      compilerOptions: { ...compilerOptions, isolatedModules: true },
    },
  ];
}

function wovenTexts(weaving: Weaving): Map<string, MagicString> {
  const woven = new Map<string, MagicString>();
  for (const unit of weaving.plan.project.units) {
    try {
      const edits = weaving.editsFor(unit);
      if (edits.length > 0) woven.set(unit.fileName, applyToText(unit.text, edits));
    } catch (cause) {
      throw internalFault(unit.path, cause);
    }
  }
  return woven;
}

/** The compiler would emit its best guess at text that does not parse. */
function assertParses(original: Native.Program, woven: Native.Program, fileNames: readonly string[]): void {
  for (const { fileName, text } of fileNames.length > 0 ? woven.getSyntacticDiagnostics(fileNames) : []) {
    if (original.getSyntacticDiagnostics(fileName).length === 0) throw internalFault(fileName!, text);
  }
}

function internalFault(fileName: string, cause: unknown): Error {
  return new Error(`aspect-weaver has an internal fault, and could not weave ${fileName}. Please report it.`, {
    cause,
  });
}

/** The compiler's map leads to the woven text. This one leads on to the user's. */
function retraced(mapText: string, woven: MagicString): string {
  const map = JSON.parse(mapText) as Remapping.EncodedSourceMap;
  const step = { ...woven.generateDecodedMap({ source: "source", hires: "boundary" }), version: 3 as const };
  const { mappings, names } = remapping([map, step], () => null);
  return JSON.stringify({ ...map, names, mappings, sourcesContent: map.sourcesContent && [woven.original] });
}

const INLINE_MAP = "//# sourceMappingURL=data:application/json;base64,";

function withInlineMapRetraced(code: string, woven: MagicString): string {
  const start = code.lastIndexOf(INLINE_MAP) + INLINE_MAP.length;
  const mapText = Buffer.from(code.slice(start), "base64").toString();
  return code.slice(0, start) + Buffer.from(retraced(mapText, woven)).toString("base64");
}
