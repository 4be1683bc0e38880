// `.vue` and `.svelte` files. A compiler is given each as a TypeScript file that has its scripts at the same offsets.
import type { Span } from "./shapes.js";

export interface Component {
  /** Absolute, with forward slashes. */
  readonly fileName: string;
  readonly text: string;
  /** What the compiler reads. It is never on disk, and is neither checked nor emitted. */
  readonly script: { readonly fileName: string; readonly text: string };
  /** The content of the script that runs once for all instances, or else the tag that would open one. */
  readonly moduleScript: Span | { readonly tag: string };
  /** The scripts whose top-level names the template sees, the innermost first. */
  readonly scriptsOfTemplate: readonly Span[];
  /** Those whose value is code. */
  readonly attributes: readonly TemplateAttribute[];
  /** Why it does not parse. It then has no script. */
  readonly problem?: { readonly message: string; readonly offset: number };
}

export interface TemplateAttribute {
  readonly tag: string;
  /** Each spelling by which a pointcut can name it. */
  readonly names: readonly string[];
  readonly value: Span;
  /** The names that the template itself declares there, as a loop does. They hide those of the scripts. */
  readonly locals: readonly string[];
}

const SCRIPT_SUFFIX = /\.__script__\.tsx?$/;

export function scriptNameOf(fileName: string, hasJsx: boolean): string {
  return `${fileName}.__script__.${hasJsx ? "tsx" : "ts"}`;
}

export function isScriptOfComponent(fileName: string): boolean {
  return SCRIPT_SUFFIX.test(fileName);
}

/** Any other name stays as it is. */
export function componentNameOf(fileName: string): string {
  return fileName.replace(SCRIPT_SUFFIX, "");
}
