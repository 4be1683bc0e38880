/** A command line as one compiler has parsed it. This is all that `driver.ts` needs from a compiler. */
export interface Invocation {
  /** The value of each flag, under the compiler's own spelling of its name. */
  readonly given: Readonly<Record<string, unknown>>;
  /** The arguments that are neither flags nor their values. */
  readonly operands: readonly string[];
  /** The compiler's first complaint about the flags. */
  readonly error: string | undefined;
  /** Flags such as `explainFiles` whose report `compile` cannot print. */
  readonly unsupportedReports: readonly string[];
  /** A project's root files, and where `--build` keeps its record. */
  readonly filesOf: (tsconfig: string) => { sources: readonly string[]; recordFile: string | undefined };
  /** Builds with weaving, and says whether there was no error. Under `--watch` it returns after the first build. */
  compile(tsconfigs: readonly string[]): boolean | Promise<boolean>;
}

/** Whether errors are printed with colours and source lines. `option` is the value of `--pretty`. */
export function isPretty(option: boolean | undefined): boolean {
  return option ?? (process.stdout.isTTY === true && !process.env.NO_COLOR);
}
