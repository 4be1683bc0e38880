import type { Diagnostic } from "./levels.js";

export function countOf(severity: Diagnostic["severity"], diagnostics: readonly Diagnostic[]): number {
  return diagnostics.filter((diagnostic) => diagnostic.severity === severity).length;
}

/** `1 join point`, `2 join points` */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
