import type { TemplateAttribute } from "../../model/components.js";
import type { Span } from "../../model/shapes.js";

/** What a framework's parser finds in a component. */
export interface Parts {
  /** The content of each script. */
  readonly scripts: readonly Span[];
  readonly moduleScript: Span | { readonly tag: string };
  readonly scriptsOfTemplate: readonly Span[];
  readonly hasJsx: boolean;
  readonly attributes: readonly TemplateAttribute[];
}

export interface ParseProblem {
  readonly message: string;
  readonly offset: number;
}

/** `compiler` is the module of the project's own framework. */
export type Parser = (compiler: never, text: string) => Parts | ParseProblem;

/** The names in a pattern such as `{ id, label: text }`, apart from its keys and simple defaults. */
export function namesDeclaredBy(pattern: string): string[] {
  const words = pattern.matchAll(/(=\s*)?([\p{ID_Start}$_][\p{ID_Continue}$]*)(\s*:)?/gu);
  const isObject = pattern.trimStart().startsWith("{");
  return [...words].flatMap(([, isDefault, name, isKey]) => (isDefault || (isKey && isObject) ? [] : name!));
}
