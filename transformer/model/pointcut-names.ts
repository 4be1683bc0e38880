// The words of a class's pointcuts: a cheap superset of the names that they can refer to.
import type { AspectSource, Constant } from "./aspect-source.js";

export function namesInPointcuts(source: AspectSource): string[] {
  const directives = [source, ...source.members].flatMap((decorated) => decorated.directives);
  return [...new Set(directives.flatMap((directive) => directive.arguments ?? []).flatMap(namesIn))];
}

export function wordsIn(text: string): string[] {
  return text.match(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu) ?? [];
}

function namesIn(constant: Constant): string[] {
  if (constant.kind === "object") return [...constant.properties.values()].flatMap(namesIn);
  return constant.kind === "string" ? wordsIn(constant.value) : [];
}
