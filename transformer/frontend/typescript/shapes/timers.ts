// Finds the timers in a file: those that it calls, and those that it hands on to be called under another name.
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import type { Compiler, Syntax } from "../compiler.js";
import { keyTypeOf, possibleKeysOf, targetsOf } from "../declarations/receivers.js";
import { searchByText } from "../syntax/compiled-files.js";
import { keyNodeOf, propertiesIn } from "../syntax/destructuring.js";
import { indexOf } from "../syntax/file-index.js";
import { importBindingsOf } from "../syntax/imports.js";
import {
  ambientFlag,
  isAccess,
  isAssignment,
  isErased,
  isFunction,
  isReference,
  nameNodeOf,
  textOfName,
  unwrapped,
  walk,
  wrapped,
} from "../syntax/nodes.js";
import { isWritten } from "./chains.js";

const TIMERS = [
  "setTimeout",
  "setInterval",
  "setImmediate",
  "queueMicrotask",
  "requestAnimationFrame",
  "requestIdleCallback",
];
const ANY_TIMER = new RegExp(TIMERS.join("|"));

/** The text of `const { setTimeout: later } = window` and of `export { setTimeout as later }`, and of some other code. */
const RENAMING = new RegExp(String.raw`(?:${ANY_TIMER.source})["']?\s*(?::|\bas\b|/)`);
const RENAMES = "renames";
const filesThatMayRename = searchByText("renamed timer", (text) => (RENAMING.test(text) ? [RENAMES] : []));

/** The names that an identifier or the key of an access may have. */
export function namesAt(compiler: Compiler, node: TS.Expression): readonly string[] {
  const { ts } = compiler;
  if (ts.isIdentifier(node)) return [node.text];
  if (ts.isPropertyAccessExpression(node)) return [node.name.text];
  if (!ts.isElementAccessExpression(node)) return [];
  const key = node.argumentExpression;
  const only = ts.isStringLiteral(key) ? key.text : compiler.literalValueOf(keyTypeOf(compiler, node));
  return typeof only === "string" ? [only] : possibleKeysOf(compiler, node);
}

/** The project's own function with a timer's name is none. It carries the flow itself, where it hands the callback on. */
export function isTimer(compiler: Compiler, node: TS.Expression): boolean {
  const { ts } = compiler;
  const hasName = namesAt(compiler, node).some((name) => TIMERS.includes(name));
  if (!hasName && !mayBeRenamed(compiler, node)) return false;
  const declarations = targetsOf(compiler, node);
  if (declarations.some((each) => isOwnFunction(ts, each))) return false;
  return hasName || declarations.some((each) => declaresTimer(compiler, each));
}

function isOwnFunction(ts: Syntax, declaration: TS.Declaration): boolean {
  if (declaration.flags & ambientFlag(ts)) return false;
  const isDefault = ts.isParameter(declaration) || ts.isBindingElement(declaration);
  const value = isDefault ? undefined : (declaration as Partial<TS.VariableDeclaration>).initializer;
  return isFunction(ts, value ? unwrapped(ts, value) : declaration);
}

function declaresTimer(compiler: Compiler, declaration: TS.Declaration): boolean {
  const name = nameNodeOf(declaration);
  if (name && TIMERS.includes(textOfName(compiler.ts, name))) return true;
  const file = declaration.getSourceFile();
  return !file.isDeclarationFile && variablesGivenTimers(compiler, file).has(declaration);
}

/** It spares the checker a question about each name in the file. */
function mayBeRenamed(compiler: Compiler, node: TS.Expression): boolean {
  const { ts } = compiler;
  const root = ts.isPropertyAccessExpression(node) ? node.expression : node;
  return ts.isIdentifier(root) && namesThatMayBeTimers(compiler, node.getSourceFile()).has(root.text);
}

const namesThatMayBeTimers = memoized((compiler: Compiler, file: TS.SourceFile): ReadonlySet<string> => {
  const renaming = filesThatMayRename(compiler, RENAMES);
  if (renaming.length === 0) return new Set();
  const own = [...variablesGivenTimers(compiler, file)].map((each) => textOfName(compiler.ts, nameNodeOf(each)!));
  return new Set([...own, ...importBindingsOf(compiler, file).keys()]);
});

/** A pattern reads a timer without any expression that names it. */
const variablesGivenTimers = memoized((compiler: Compiler, file: TS.SourceFile): ReadonlySet<TS.Declaration> => {
  const { ts } = compiler;
  const properties = indexOf(compiler, file).patterns.flatMap((pattern) => propertiesIn(ts, pattern));
  const timers = properties.filter((each) => TIMERS.includes(textOfName(ts, keyNodeOf(ts, each))));
  return new Set(
    timers.flatMap((each): readonly TS.Declaration[] => {
      if (!ts.isPropertyAssignment(each)) return [each];
      const target = isAssignment(ts, each.initializer) ? each.initializer.left : each.initializer;
      return ts.isIdentifier(target) ? targetsOf(compiler, target) : [];
    }),
  );
});

/** The expressions that read a timer and do not call it, as in `set = setTimeout` and `setTimeout.bind(window)`. */
export function timersHandedOn(compiler: Compiler, file: TS.SourceFile): TS.Expression[] {
  const { ts } = compiler;
  if (!ANY_TIMER.test(file.text) && namesThatMayBeTimers(compiler, file).size === 0) return [];
  const found: TS.Expression[] = [];
  walk(file, (node) => {
    if (isErased(ts, node) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
    if ((isAccess(ts, node) || isReference(ts, node)) && isHandedOn(ts, node) && isTimer(compiler, node))
      found.push(node);
    return node.kind !== ts.SyntaxKind.ImportEqualsDeclaration;
  });
  return found;
}

function isHandedOn(ts: Syntax, node: TS.Expression): boolean {
  const outer = wrapped(ts, node);
  const { parent } = outer;
  if (isWritten(ts, node)) return false;
  if (isAccess(ts, parent) && parent.expression === outer) return isCalledThrough(ts, parent);
  if (ts.isCallExpression(parent)) return parent.expression !== outer;
  const { TypeOfExpression, DeleteExpression, NewExpression, TaggedTemplateExpression } = ts.SyntaxKind;
  if (parent.kind === NewExpression) return (parent as TS.NewExpression).expression !== outer;
  // After `typeof`, the name of a timer that the platform lacks does not throw.
  return ![TypeOfExpression, DeleteExpression, TaggedTemplateExpression].includes(parent.kind);
}

/** `f.call`, `f.apply` or `f.bind` */
export function isCalledThrough(ts: Syntax, access: TS.Node): access is TS.PropertyAccessExpression {
  return ts.isPropertyAccessExpression(access) && ["call", "apply", "bind"].includes(access.name.text);
}
