// What a host that does not compile the project makes of the compiler's complaints about a tsconfig.
import { UsageError } from "../diagnostics/levels.js";
import { relativePath } from "../paths.js";

export interface TsconfigProblem {
  readonly code: number;
  readonly text: string;
  /** Counted from 0, as the compilers do. */
  readonly place: { readonly fileName: string; readonly line: number; readonly character: number } | undefined;
}

/** A tsconfig that cannot be read in full may lack files or options on which the weaving depends. */
export function rejectUnreadable(tsconfig: string, problems: readonly TsconfigProblem[]): void {
  if (problems.length > 0) throw new UsageError(problems.map((one) => format(tsconfig, one, "error")).join("\n"));
}

/** Two outputs, or an output and a source, have one name. That does not matter where nothing is written. */
const OUTPUT_COLLISIONS = [5055, 5056];

/** For options that conflict or are deprecated. They fail `tsc`, but a bundler may well build with them. */
export function optionWarnings(tsconfig: string, problems: readonly TsconfigProblem[]): string[] {
  return problems
    .filter(({ code }) => !OUTPUT_COLLISIONS.includes(code))
    .map((one) => format(tsconfig, one, "warning"));
}

function format(tsconfig: string, { code, text, place }: TsconfigProblem, severity: string): string {
  const position = place ? `(${place.line + 1},${place.character + 1})` : "";
  return `${relativePath(process.cwd(), place?.fileName ?? tsconfig)}${position}: ${severity} TS${code}: ${text}`;
}
