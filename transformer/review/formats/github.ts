// The workflow commands of GitHub Actions, which become annotations on a pull request.
import type { Diagnostic } from "../../diagnostics/levels.js";
import { installedSectionOf } from "../../diagnostics/manual.js";
import { onOneLine } from "../../diagnostics/plain-format.js";
import { relativePath } from "../../paths.js";
import { endOf, type Sources } from "./sources.js";

/** GitHub looks for a file from the root of the repository, wherever the step ran. */
export function checkoutFolder(): string {
  return process.env.GITHUB_WORKSPACE || process.cwd();
}

export function formatGithub(diagnostics: readonly Diagnostic[], sources: Sources): string[] {
  return diagnostics.map(({ severity, rule, buildRule, code, message, notes, location }) => {
    const { endLine, endColumn } = endOf(sources, location);
    const properties = {
      file: relativePath(checkoutFolder(), location.fileName),
      line: location.line,
      endLine,
      // An annotation of several lines can have no columns.
      ...(endLine === location.line && { col: location.column, endColumn }),
      title: `${buildRule ?? rule} (TS${code})`,
    };
    const list = Object.entries(properties).map(([key, value]) => `${key}=${escaped(String(value), /[%\r\n:,]/g)}`);
    const lines = [message, ...notes, `See ${installedSectionOf(rule)}`];
    return `::${severity} ${list.join(",")}::${escaped(lines.map(onOneLine).join("\n"), /[%\n]/g)}`;
  });
}

function escaped(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
