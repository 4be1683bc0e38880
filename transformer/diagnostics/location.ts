/** A range of text in a file. */
export interface Location {
  readonly fileName: string;
  /** Relative to the project's root. */
  readonly path: string;
  readonly start: number;
  readonly end: number;
  /** From 1, like `column`. */
  readonly line: number;
  readonly column: number;
}
