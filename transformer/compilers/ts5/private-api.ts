// What the weaver uses of TypeScript 5.4 to 6 that their typings leave out. test/unit/private-apis.test.mjs checks each.
import type TS from "typescript";
import type { Ts5 } from "../../frontend/typescript/compiler.js";

export type ErrorSummary = (count: number, files: readonly unknown[]) => void;

/** The parts from which `tsc` itself is made. */
export type PrivateTs = Ts5 & {
  convertToOptionsWithAbsolutePaths(options: object, resolve: (name: string) => string): TS.CompilerOptions;
  createBuilderStatusReporter(system: TS.System, pretty: boolean): TS.DiagnosticReporter;
  createDiagnosticReporter(system: TS.System, pretty: boolean): TS.DiagnosticReporter;
  createWatchStatusReporter(system: TS.System, pretty: boolean): TS.WatchStatusReporter;
  emitFilesAndReportErrorsAndGetExitStatus(
    program: TS.Program | TS.BuilderProgram,
    report: TS.DiagnosticReporter,
    writeLine: (line: string) => void,
    summary: ErrorSummary | undefined,
  ): TS.ExitStatus;
  getErrorSummaryText(count: number, files: readonly unknown[], newLine: string, host: TS.System): string;
};

/** A builder that was read from a `.tsbuildinfo` file has no program, and its public `getProgram` would throw. */
export function programOfBuilder(builder: TS.BuilderProgram | undefined): TS.Program | undefined {
  return (builder as { getProgramOrUndefined?: () => TS.Program | undefined } | undefined)?.getProgramOrUndefined?.();
}

/** The solution builder reads each tsconfig with this option, which from 5.6 on gives it a `.tsbuildinfo` file. */
export const AS_SOLUTION_BUILDER: TS.CompilerOptions = { tscBuild: true };
