// Finds the timers in a file: those that it calls, and those that it hands on to be called under another name.
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import type { Compiler, Syntax } from "../compiler.js";
import { declarationsInOrder, keyTypeOf, possibleKeysOf, targetsOf } from "../declarations/receivers.js";
import { searchByText } from "../syntax/compiled-files.js";
import { keyTakenBy, propertiesIn, propertyTakenBy, type PatternProperty } from "../syntax/destructuring.js";
import { indexOf } from "../syntax/file-index.js";
import { importBindingsOf } from "../syntax/imports.js";
import {
  ambientFlag,
  isAccess,
  isAssignment,
  isCalledThrough,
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
const RENAMING = new RegExp(String.raw`(?:${ANY_TIMER.source})["']?\s*(?::|\bas\b)\s*([\p{ID_Continue}$]+)`, "gu");
/** No variable can have this name. */
const ANY_NAME = "*";

const filesThatMayGiveName = searchByText("renamed timer", (text) =>
  [...text.matchAll(RENAMING)].flatMap(([, given]) => [given!, ANY_NAME]),
);

function mayNameTimer(compiler: Compiler, name: string): boolean {
  return TIMERS.includes(name) || filesThatMayGiveName(compiler, name).length > 0;
}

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
  const { ts, checker } = compiler;
  const names = namesAt(compiler, node);
  const hasName = names.some((name) => TIMERS.includes(name));
  if (!hasName && !names.some((name) => mayBeRenamed(compiler, node, name))) return false;
  if (timersTakenIn(compiler, node.getSourceFile()).undeclared.has(node.getText())) return true;
  // A member is as likely to be the platform's: `window` fits the type of a fake clock.
  if (hasName && isAccess(ts, node)) return true;
  const declarations = ts.isShorthandPropertyAssignment(node.parent)
    ? declarationsInOrder(compiler, checker.getShorthandAssignmentValueSymbol(node.parent))
    : targetsOf(compiler, node);
  if (declarations.some((each) => isOwnFunction(ts, each))) return false;
  return hasName || declarations.some((each) => declaresTimer(compiler, each));
}

function isOwnFunction(ts: Syntax, declaration: TS.Declaration): boolean {
  if (declaration.flags & ambientFlag(ts)) return false;
  const value = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  return isFunction(ts, value ? unwrapped(ts, value) : declaration);
}

/** It spares the checker a question about each name in the file. */
function mayBeRenamed(compiler: Compiler, node: TS.Expression, name: string): boolean {
  const file = node.getSourceFile();
  if (mayNameTimer(compiler, name) || timersTakenIn(compiler, file).names.has(name)) return true;
  const root = compiler.ts.isPropertyAccessExpression(node) ? node.expression : node;
  const isImported = compiler.ts.isIdentifier(root) && importBindingsOf(compiler, file).has(root.text);
  return isImported && mayNameTimer(compiler, ANY_NAME);
}

function declaresTimer(compiler: Compiler, declaration: TS.Declaration, seen: readonly TS.Node[] = []): boolean {
  const name = nameNodeOf(declaration);
  if (name && TIMERS.includes(textOfName(compiler.ts, name))) return true;
  const file = declaration.getSourceFile();
  const taken = file.isDeclarationFile ? undefined : timersTakenIn(compiler, file).byTarget.get(declaration);
  if (!taken || seen.includes(declaration)) return false;
  if (TIMERS.includes(keyTakenBy(compiler, taken))) return true;
  const sources = declarationsInOrder(compiler, propertyTakenBy(compiler, taken));
  return sources.some((each) => declaresTimer(compiler, each, [...seen, declaration]));
}

/** The parts of a file's patterns that may take a timer. A pattern reads one without any expression that could be wrapped. */
interface TakenTimers {
  /** By the declaration of the variable or the property that is given it. */
  readonly byTarget: ReadonlyMap<TS.Declaration, PatternProperty>;
  /** The text of each target that nothing declares, such as the member of an `any`. */
  readonly undeclared: ReadonlySet<string>;
  readonly names: ReadonlySet<string>;
}

const timersTakenIn = memoized((compiler: Compiler, file: TS.SourceFile): TakenTimers => {
  const { ts } = compiler;
  const properties = indexOf(compiler, file)
    .patterns.flatMap((pattern) => propertiesIn(ts, pattern))
    .filter((each) => mayNameTimer(compiler, keyTakenBy(compiler, each)));
  const byTarget = new Map<TS.Declaration, PatternProperty>();
  const undeclared = new Set<string>();
  const names = new Set<string>();
  for (const property of properties) {
    const target = targetOf(ts, property);
    if (!ts.isIdentifier(target) && !isAccess(ts, target)) continue;
    const declarations = ts.isPropertyAssignment(property) ? targetsOf(compiler, target) : [property];
    for (const declaration of declarations) byTarget.set(declaration, property);
    if (declarations.length === 0) undeclared.add(target.getText());
    for (const name of namesAt(compiler, target)) names.add(name);
  }
  return { byTarget, undeclared, names };
});

/** What is given the value, without its default. */
function targetOf(ts: Syntax, property: PatternProperty): TS.Node {
  if (!ts.isPropertyAssignment(property)) return property.name;
  const { initializer } = property;
  return unwrapped(ts, isAssignment(ts, initializer) ? initializer.left : initializer);
}

export interface TimerValues {
  /** The expressions that give a timer and do not call it, as in `set = setTimeout` and `setTimeout.bind(window)`. */
  readonly handedOn: readonly TS.Expression[];
  /** The `patched` of `window.setTimeout = patched`. */
  readonly installed: readonly TS.Expression[];
}

export function timerValuesIn(compiler: Compiler, file: TS.SourceFile): TimerValues {
  const { ts } = compiler;
  const handedOn: TS.Expression[] = [];
  const installed: TS.Expression[] = [];
  const mayHaveTimers =
    ANY_TIMER.test(file.text) || mayNameTimer(compiler, ANY_NAME) || timersTakenIn(compiler, file).names.size > 0;
  if (!mayHaveTimers) return { handedOn, installed };
  walk(file, (node) => {
    if (isErased(ts, node) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
    const isName = isAccess(ts, node) || isReference(ts, node);
    if (
      isName
        ? isHandedOn(ts, node) && isTimer(compiler, node) && mayBeCalled(compiler, node)
        : looksUpTimer(compiler, node)
    )
      handedOn.push(node as TS.Expression);
    if (isAssignment(ts, node) && replacesTimer(compiler, node)) installed.push(node.right);
    return node.kind !== ts.SyntaxKind.ImportEqualsDeclaration;
  });
  return { handedOn, installed };
}

function isHandedOn(ts: Syntax, node: TS.Expression): boolean {
  const outer = wrapped(ts, node);
  const { parent } = outer;
  if (isWritten(ts, node)) return false;
  if (isAccess(ts, parent) && parent.expression === outer) return isCalledThrough(ts, parent);
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return parent.expression !== outer;
  const { label, tagName, tag } = parent as Partial<Record<"label" | "tagName" | "tag", TS.Node>>;
  // After `typeof`, the name of a timer that the platform lacks does not throw.
  const { TypeOfExpression, DeleteExpression, PrefixUnaryExpression, PostfixUnaryExpression } = ts.SyntaxKind;
  const operators = [TypeOfExpression, DeleteExpression, PrefixUnaryExpression, PostfixUnaryExpression];
  return ![label, tagName, tag].includes(outer) && !operators.includes(parent.kind);
}

/** False for a counter or an option that is named after a timer. */
function mayBeCalled({ ts, checker }: Compiler, node: TS.Node): boolean {
  const { StringLike, NumberLike, BooleanLike } = ts.TypeFlags;
  return !(checker.getNonNullableType(checker.getTypeAtLocation(node)).flags & (StringLike | NumberLike | BooleanLike));
}

/** `Reflect.get(window, "setTimeout")` */
function looksUpTimer(compiler: Compiler, node: TS.Node): boolean {
  const { ts, checker } = compiler;
  if (
    !ts.isCallExpression(node) ||
    !node.arguments.some((each) => ts.isStringLiteral(each) && TIMERS.includes(each.text))
  )
    return false;
  const type = checker.getTypeAtLocation(node);
  const parts = type.flags & ts.TypeFlags.Intersection ? compiler.membersOf(type) : [type];
  return parts.some((each) => TIMERS.includes(compiler.symbolOf(each)?.name ?? ""));
}

function replacesTimer(compiler: Compiler, assignment: TS.BinaryExpression): boolean {
  const { ts } = compiler;
  const target = unwrapped(ts, assignment.left);
  if (!isAccess(ts, target) || !namesAt(compiler, target).some((name) => TIMERS.includes(name))) return false;
  return targetsOf(compiler, target).every((each) => each.flags & ambientFlag(ts));
}
