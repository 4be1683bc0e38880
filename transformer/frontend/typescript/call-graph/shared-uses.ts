// The reads and writes through which one module's statements can affect those of a module that loads later.
import type TS from "typescript";
import type { SourceUnit } from "../../../model/model.js";
import type { SharedUse } from "../../../model/routines.js";
import type { Compiler, Syntax } from "../compiler.js";
import { targetsOf } from "../declarations/receivers.js";
import { searchByName, unitOf } from "../syntax/compiled-files.js";
import { importBindingsOf } from "../syntax/imports.js";
import { locationOf } from "../syntax/names.js";
import {
  findAncestor,
  isAccess,
  isAssignment,
  isFunction,
  isObjectAssign,
  isReference,
  literalOf,
  nameNodeOf,
  walk,
  wrapped,
  type FunctionNode,
} from "../syntax/nodes.js";

const ENVIRONMENT = "process.env";
const GLOBAL_OBJECTS = ["globalThis", "global", "window"];

type Written = Pick<SharedUse, "path" | "isWrite">;

export function sharedUsesAmong(compiler: Compiler, nodes: readonly TS.Node[]): SharedUse[] {
  const { ts } = compiler;
  return nodes.flatMap((node) => {
    if (!isReference(ts, node)) return [];
    const use = writtenAt(compiler, node);
    const location = locationOf(compiler, node);
    if (use.path[0] === ENVIRONMENT || use.path[0] === "globalThis") return { ...use, unit: undefined, location };
    const variable = targetsOf(compiler, node).find(ts.isVariableDeclaration);
    const isAtTop = variable && variable.name !== node && ts.isSourceFile(variable.parent.parent.parent);
    const unit = isAtTop ? unitOf(compiler, variable.getSourceFile()) : undefined;
    return unit ? { ...use, unit, location } : [];
  });
}

/** By the syntax alone. */
function writtenAt(compiler: Compiler, name: TS.Identifier): Written {
  const { ts } = compiler;
  const first = propertyOf(ts, name);
  if (loadsEnvironment(compiler, name, first?.name)) return { path: [ENVIRONMENT], isWrite: true };
  const isEnvironment = name.text === "process" && first?.name === "env";
  const root = isEnvironment ? ENVIRONMENT : GLOBAL_OBJECTS.includes(name.text) ? "globalThis" : name.text;
  const object = isEnvironment ? first.access : name;
  const property = propertyOf(ts, object);
  let whole = wrapped(ts, object);
  while (isAccess(ts, whole.parent) && whole.parent.expression === whole) whole = wrapped(ts, whole.parent);
  const { parent } = whole;
  const isAssigned = isAssignment(ts, parent) && parent.left === whole;
  const isFilled = isObjectAssign(ts, parent) && parent.arguments[0] === whole;
  return { path: property ? [root, property.name] : [root], isWrite: isAssigned || isFilled };
}

function propertyOf(ts: Syntax, object: TS.Node): { readonly name: string; readonly access: TS.Node } | undefined {
  const value = wrapped(ts, object);
  const access = value.parent;
  if (!isAccess(ts, access) || access.expression !== value) return undefined;
  const name = ts.isPropertyAccessExpression(access) ? access.name.text : literalOf(ts, access.argumentExpression);
  return typeof name === "string" ? { name, access } : undefined;
}

function loadsEnvironment(compiler: Compiler, name: TS.Identifier, property: string | undefined): boolean {
  if (name.text === "loadEnvFile" || (name.text === "process" && property === "loadEnvFile")) return true;
  const specifier = importBindingsOf(compiler, name.getSourceFile()).get(name.text)?.specifier;
  return specifier !== undefined && /^["'](?:@dotenvx\/)?dotenv/.test(specifier.getText());
}

/** The files that write to that root, and those with a top-level call of a function in which they do. */
export function filesThatMayWrite(compiler: Compiler, root: string): SourceUnit[] {
  const writers = filesWriting(compiler, root);
  const functions = writers.flatMap((file) =>
    writesIn(compiler, file).flatMap(({ path, node }) =>
      path[0] === root ? nameOfFunctionAround(compiler.ts, node) : [],
    ),
  );
  const callers = functions.flatMap((name) => filesCalling(compiler, name));
  return [...new Set([...writers, ...callers])].flatMap((file) => unitOf(compiler, file) ?? []);
}

function writesIn(compiler: Compiler, file: TS.SourceFile): (Written & { readonly node: TS.Node })[] {
  const found: (Written & { readonly node: TS.Node })[] = [];
  walk(file, (node) => {
    const use = isReference(compiler.ts, node) ? writtenAt(compiler, node) : undefined;
    if (use?.isWrite) found.push({ ...use, node });
  });
  return found;
}

function nameOfFunctionAround(ts: Syntax, node: TS.Node): string | [] {
  const around = findAncestor(node, (outer): outer is FunctionNode => isFunction(ts, outer));
  return (around && (nameNodeOf(around) ?? nameNodeOf(around.parent))?.getText()) ?? [];
}

const filesWriting = searchByName("write", (compiler, file) => writesIn(compiler, file).map(({ path }) => path[0]));

const filesCalling = searchByName("top-level call", ({ ts }, file) => {
  const names: string[] = [];
  walk(file, (node) => {
    if (ts.isCallExpression(node)) names.push((nameNodeOf(node.expression) ?? node.expression).getText());
    return !isFunction(ts, node);
  });
  return names.filter((name) => /^[\w$]+$/.test(name));
});
