// Calls that a later compiler finds by where they stand: Svelte's runes, Vue's macros, and Angular's `input()` and its kin.
import type TS from "typescript";
import type { Compiler } from "../compiler.js";
import { importBindingsOf } from "./imports.js";
import { unwrapped } from "./nodes.js";

const RUNE = /^\$(?:state|derived|effect|props|bindable|inspect|host)$/;
const MACRO = /^(?:define(?:Props|Emits|Expose|Options|Slots|Model)|withDefaults)$/;
const ANGULAR = /^(?:input|model|output|outputFromObservable|(?:view|content)Child(?:ren)?)$/;

/** Why the expression must stay as it is written, if it is such a call. */
export function compilerCallObstacle(compiler: Compiler, expression: TS.Node | undefined): string | undefined {
  const { ts } = compiler;
  const call = expression && unwrapped(ts, expression as TS.Expression);
  if (!call || !ts.isCallExpression(call)) return undefined;
  const names: string[] = [];
  let callee: TS.Expression = call.expression;
  for (; ts.isPropertyAccessExpression(callee); callee = callee.expression) names.unshift(callee.name.text);
  if (!ts.isIdentifier(callee)) return undefined;
  const file = call.getSourceFile();
  const imported = importBindingsOf(compiler, file).get(callee.text);
  const isAngular =
    imported?.specifier.text.startsWith("@angular/core") && ANGULAR.test(imported.exported ?? names[0] ?? "");
  const isRune = !imported && RUNE.test(callee.text) && /\.svelte\./.test(file.fileName);
  const isMacro = MACRO.test(callee.text) && file.fileName.includes(".vue.");
  if (!isAngular && !isRune && !isMacro) return undefined;
  return `${isRune ? "Svelte" : isMacro ? "Vue" : "Angular"}'s compiler must find ${call.expression.getText()}(...) as it is written; advise the code that uses its value`;
}
