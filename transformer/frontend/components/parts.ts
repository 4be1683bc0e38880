import type { TemplateAttribute } from "../../model/components.js";
import type { Span } from "../../model/shapes.js";

/** What a framework's parser finds in a component. */
export interface Parts {
  /** The content of each script. */
  readonly scripts: readonly Span[];
  readonly moduleScript: Span | { readonly tag: string };
  readonly hasJsx: boolean;
  readonly attributes: readonly TemplateAttribute[];
}

export interface ParseProblem {
  readonly message: string;
  readonly offset: number;
}

/** `compiler` is the module of the project's own framework. */
export type Parser = (compiler: never, text: string) => Parts | ParseProblem;
