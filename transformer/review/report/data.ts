// All that the page knows. The parts refer to each other by their index in these lists.

export interface ReportData {
  readonly title: string;
  /** The highest precedence first. */
  readonly aspects: readonly AspectData[];
  readonly advice: readonly AdviceData[];
  readonly introductions: readonly IntroductionData[];
  readonly files: readonly FileData[];
  /** By file, then by position. */
  readonly joinPoints: readonly JoinPointData[];
  readonly problems: readonly ProblemData[];
}

export interface Place {
  readonly file: number;
  readonly line: number;
}

interface AspectData extends Place {
  readonly name: string;
  /** A library offers advice that a project need not use. */
  readonly isFromLibrary: boolean;
}

interface AdviceData extends Place {
  readonly aspect: number;
  readonly name: string;
  readonly kind: string;
  readonly pointcut: string;
  /** Those that its parameters bind, such as `@Retry`. The pointcut has only the parameter's name for them. */
  readonly markers: readonly string[];
}

export interface IntroductionData extends Place {
  readonly name: string;
  readonly mixin: string;
  readonly members: readonly string[];
  readonly targets: readonly (Place & { readonly name: string })[];
}

export interface FileData {
  readonly path: string;
  readonly lineCount: number;
  /** False for a file that is only pointed at, such as the config. */
  readonly isCompiled: boolean;
  /** Only of a file that has an aspect, a join point, an introduced member or a problem, or that a problem names. */
  readonly lines: readonly string[] | undefined;
}

export interface JoinPointData extends Place {
  readonly signature: string;
  /** In running order. */
  readonly steps: readonly StepData[];
}

export interface StepData {
  /** Undefined for the join point itself. */
  readonly advice: number | undefined;
  readonly hasRuntimeTest: boolean | undefined;
}

export interface ProblemData extends Place {
  readonly severity: "warning" | "error";
  readonly rule: string;
  readonly message: string;
  /** The lines of the notes as one text, in parts. */
  readonly notes: readonly NotePart[];
}

export interface NotePart {
  readonly text: string;
  /** Where the text is a file and a line. */
  readonly place?: Place;
}
