// Makes a program weave as it emits, so that `tsc`'s own build, incremental and watch logic can drive it.
import { createHash } from "node:crypto";
import type TS from "typescript";
import type { Diagnostic } from "../lint/levels.js";
import { formatPosition, messageText } from "../lint/plain-format.js";
import type { ClassicTypeScript } from "../project/classic.js";
import { lazy } from "../project/lazy.js";
import { noticesOf, weaveProgram, type ClassicWeaving } from "./classic-weaving.js";
import type { WeaverOptions } from "./options.js";

const PATCHED = Symbol.for("aspect-weaver patched");
const VERSION_SEPARATOR = "+weave.";

/** The members that the incremental builder uses, and the compiler's typings leave out. */
type BuilderView = TS.Program & {
  [PATCHED]?: true;
  getBindAndCheckDiagnostics: (file: TS.SourceFile, token?: TS.CancellationToken) => readonly TS.Diagnostic[];
};
type VersionedFile = TS.SourceFile & { version?: string };

export function patchProgram(
  ts: ClassicTypeScript,
  target: TS.Program,
  options: WeaverOptions,
  writesFiles: boolean,
): TS.Program {
  const program = target as BuilderView;
  if (program[PATCHED]) return program;
  program[PATCHED] = true;
  // As late as possible: what the checker is asked first can change the order in which it prints unions.
  const weaving = lazy(() => {
    const result = weaveProgram(ts, program, options, writesFiles);
    const stream = program.getCompilerOptions().pretty === false ? undefined : process.stdout;
    // Given to the compiler, a warning would fail the build.
    for (const notice of noticesOf(result, options, stream)) ts.sys.write(notice + ts.sys.newLine);
    return result;
  });
  const errorsIn = (file: TS.SourceFile | undefined): TS.Diagnostic[] => errorsOf(ts, program, weaving(), file);
  const emit = program.emit.bind(program);
  const getSemanticDiagnostics = program.getSemanticDiagnostics.bind(program);
  const { getBindAndCheckDiagnostics } = program;
  program.getSemanticDiagnostics = (file, ...rest) => [...getSemanticDiagnostics(file, ...rest), ...errorsIn(file)];
  program.getBindAndCheckDiagnostics = (file, ...rest) => [
    ...getBindAndCheckDiagnostics(file, ...rest),
    ...errorsIn(file),
  ];
  program.emit = (file, writeFile, token, onlyDeclarations, transformers, ...rest) => {
    // The builder passes a sixth argument when it emits declarations only to see whether they changed.
    const isProbe = (rest as unknown[])[0] === true;
    if (weaving().hasErrors && !isProbe) return { emitSkipped: true, diagnostics: [], emittedFiles: [] };
    const before = [weaving().transformer, ...(transformers?.before ?? [])];
    return emit(file, writeFile, token, onlyDeclarations, { ...transformers, before }, ...rest);
  };
  const files: readonly VersionedFile[] = program.getSourceFiles();
  if (files.some(({ version }) => version !== undefined)) stampVersions(files, weaving());
  return program;
}

/** The builder re-emits a file when its version changes, so the version is made to cover its weaving too. */
function stampVersions(files: readonly VersionedFile[], weaving: ClassicWeaving): void {
  // After a failed build every file is stale, because the builder takes a skipped emit for a finished one.
  const failure = weaving.hasErrors
    ? weaving.diagnostics.map((diagnostic) => [diagnostic.location, messageText(diagnostic), diagnostic.severity])
    : undefined;
  for (const file of files) {
    const unit = weaving.unitOf(file);
    if (!unit || file.version === undefined) continue;
    const content = failure ?? weaving.editsFor(unit);
    const stamp =
      content.length > 0
        ? VERSION_SEPARATOR + createHash("sha256").update(JSON.stringify(content)).digest("base64url")
        : "";
    file.version = file.version.split(VERSION_SEPARATOR)[0] + stamp;
  }
}

/** The errors of one file, or of all. One that lies outside the sources is charged to the first of them. */
function errorsOf(
  ts: ClassicTypeScript,
  program: TS.Program,
  weaving: ClassicWeaving,
  wanted: TS.SourceFile | undefined,
): TS.Diagnostic[] {
  if (!weaving.hasErrors) return [];
  const fallback = program.getSourceFile(weaving.plan.project.units[0]?.fileName ?? "");
  const convert = (error: Diagnostic): TS.Diagnostic[] => {
    const { location, code } = error;
    const file = program.getSourceFile(location.fileName);
    if (wanted && wanted !== (file ?? fallback)) return [];
    const range = file
      ? { start: location.start, length: location.end - location.start }
      : { start: undefined, length: undefined };
    const text = file ? messageText(error) : `${formatPosition(location)}: ${messageText(error)}`;
    return [{ file, ...range, code, category: ts.DiagnosticCategory.Error, messageText: text }];
  };
  return weaving.diagnostics.filter(({ severity }) => severity === "error").flatMap(convert);
}
