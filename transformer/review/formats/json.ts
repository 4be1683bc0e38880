// The shape is public, and documented in docs/commands.md. Keys may be added, but none may change.
import { countOf } from "../../diagnostics/counts.js";
import type { Diagnostic } from "../../diagnostics/levels.js";
import { relativePath } from "../../paths.js";
import { endOf, type Sources } from "./sources.js";

export function formatJson(diagnostics: readonly Diagnostic[], sources: Sources): string[] {
  const output = {
    version: 1,
    errorCount: countOf("error", diagnostics),
    warningCount: countOf("warning", diagnostics),
    diagnostics: diagnostics.map(({ rule, buildRule, code, severity, message, notes, location }) => ({
      rule,
      buildRule,
      code,
      severity,
      message,
      notes,
      file: relativePath(process.cwd(), location.fileName),
      line: location.line,
      column: location.column,
      ...endOf(sources, location),
    })),
  };
  return [JSON.stringify(output, undefined, 2)];
}
