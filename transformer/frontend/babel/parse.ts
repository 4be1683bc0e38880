// Parses a published file, and lists in one pass the nodes that the model is built from.
import { createRequire } from "node:module";
import type * as Parser from "@babel/parser";
import type * as Babel from "@babel/types";
import { lazy } from "../../lazy.js";
import { packageTypeOf } from "./manifests.js";
import { isClass, isFunction, setParent, walk, type FunctionNode, type Node } from "./nodes.js";

export interface ParsedFile {
  /** Empty, if the file does not parse. */
  readonly program: Babel.Program;
  /** Why it does not. */
  readonly problem: string | undefined;
  readonly isModule: boolean;
  // Each in the order of the source.
  readonly functions: readonly FunctionNode[];
  readonly classes: readonly Babel.Class[];
  readonly assignments: readonly Babel.AssignmentExpression[];
  readonly declarators: readonly Babel.VariableDeclarator[];
  readonly calls: readonly Babel.CallExpression[];
}

/** A project that lists no dependencies never loads it. */
const parser = lazy(() => createRequire(__filename)("@babel/parser") as typeof Parser);

/** A watcher weaves again after every edit, while installed packages hardly ever change. */
const cache = new Map<string, { readonly text: string; readonly parsed: ParsedFile }>();

export function parseFile(fileName: string, text: string): ParsedFile {
  if (cache.get(fileName)?.text !== text) cache.set(fileName, { text, parsed: parseAnew(fileName, text) });
  return cache.get(fileName)!.parsed;
}

function parseAnew(fileName: string, text: string): ParsedFile {
  const sourceType = sourceTypeOf(fileName);
  const parse = (source: string): Babel.Program =>
    parser().parse(source, {
      sourceType,
      // CommonJS runs inside a function.
      allowReturnOutsideFunction: true,
      allowNewTargetOutsideFunction: true,
      createParenthesizedExpressions: true,
      attachComment: false,
    }).program;
  try {
    return indexed(parse(text), undefined);
  } catch (error) {
    // A range error is the parser's stack running out.
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    return indexed(parse(""), error.message);
  }
}

/** As Node decides it. Without a `type`, a file that imports or exports is an ES module. */
function sourceTypeOf(fileName: string): "module" | "script" | "unambiguous" {
  if (fileName.endsWith(".cjs")) return "script";
  return fileName.endsWith(".mjs") || packageTypeOf(fileName) === "module" ? "module" : "unambiguous";
}

function indexed(program: Babel.Program, problem: string | undefined): ParsedFile {
  const nodes: Node[] = [];
  walk(program, (node, parent) => {
    setParent(node, parent);
    nodes.push(node);
  });
  const inOrder = <T extends Node>(found: T[]): T[] => found.sort((a, b) => a.start! - b.start!);
  return {
    program,
    problem,
    isModule: program.sourceType === "module",
    functions: inOrder(nodes.filter(isFunction)),
    classes: inOrder(nodes.filter(isClass)),
    assignments: inOrder(nodes.filter((node) => node.type === "AssignmentExpression")),
    declarators: inOrder(nodes.filter((node) => node.type === "VariableDeclarator")),
    calls: inOrder(nodes.filter((node) => node.type === "CallExpression")),
  };
}
