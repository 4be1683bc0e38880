import type { Diagnostic } from "../../diagnostics/levels.js";
import { formatPlain } from "../../diagnostics/plain-format.js";
import { formatGithub } from "./github.js";
import { formatJson } from "./json.js";
import { formatSarif } from "./sarif.js";
import type { Sources } from "./sources.js";

/** Gives the lines to print. */
export type Format = (diagnostics: readonly Diagnostic[], sources: Sources) => string[];

export const formats: ReadonlyMap<string, Format> = new Map<string, Format>([
  ["plain", (diagnostics) => diagnostics.map((diagnostic) => formatPlain(diagnostic))],
  ["json", formatJson],
  ["sarif", formatSarif],
  ["github", formatGithub],
]);
