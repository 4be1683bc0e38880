// A type's text, which programs see in `jp.signature`. A compiler prints the type of a module with its absolute path:
//
//   typeof import("/home/app/src/page", { with: { "resolution-mode": "import" } })  =>  typeof import("./src/page")
//   typeof import("/home/app/node_modules/.pnpm/db@1.0.0/node_modules/db/lib/pool")  =>  typeof import("db/lib/pool")
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import { withoutExtension } from "../../../paths.js";
import type { Compiler } from "../compiler.js";
import { portablePath } from "../syntax/names.js";

/** Only some compilers print the attributes. */
const IMPORT_TYPE = /\bimport\("((?:[^"\\]|\\.)*)"(?:, \{ (?:with|assert): \{ "resolution-mode": "\w+" \} \})?\)/g;

const EXTENSIONS = [
  ".ts",
  ".tsx",
  ".d.ts",
  ".mts",
  ".d.mts",
  ".cts",
  ".d.cts",
  ".js",
  ".jsx",
  ".mjs",
  ".cjs",
  ".json",
  "",
];

/** The length at which the compilers cut a type's text off. */
const MAX_LENGTH = 320;

export const textOfType = memoized((compiler: Compiler, type: TS.Type): string => {
  const text = compiler.print(type);
  if (!text.includes('import("')) return text;
  // What the compiler leaves out of a long type depends on the length of the paths in it, so the cut is made here.
  const whole = compiler
    .printInFull(type)
    .replace(IMPORT_TYPE, (_, name: string) => `import("${moduleName(compiler, name)}")`);
  return whole.length > MAX_LENGTH ? `${whole.slice(0, MAX_LENGTH - 3)}...` : whole;
});

/** A string, or the innermost of any brackets. */
const ENCLOSED = /"(?:[^"\\]|\\.)*"|\{[^{}]*\}|\([^()]*\)|\[[^[\]]*\]|<[^<>]*>/;

/** The names in `[user: string, password: string]`. The API of TypeScript 7 has them only in the text. */
export function labelsOfTuple(compiler: Compiler, type: TS.Type): string[] {
  let items = /^(?:readonly )?\[(.*)\]$/.exec(compiler.printWithoutAlias(type))?.[1]?.replaceAll("=>", "") ?? "";
  while (ENCLOSED.test(items)) items = items.replace(ENCLOSED, "");
  return items.split(", ").map((item) => /^(?:\.{3})?([\p{ID_Continue}$]+)\??:/u.exec(item)?.[1] ?? "");
}

/** `printed` and the result are the insides of string literals. The name in `declare module "fs"` stays as it is. */
function moduleName(compiler: Compiler, printed: string): string {
  const stem = printed.replace(/\\u([\dA-F]{4})|\\(.)/gi, (_, code: string | undefined, character: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : character,
  );
  for (const extension of EXTENSIONS) {
    const file = compiler.fileNamed(stem + extension);
    if (file?.fileName === stem + extension)
      return JSON.stringify(withoutExtension(portablePath(compiler, file))).slice(1, -1);
  }
  return printed;
}

/**
 * Each compiler prints a union's members in an order of its own, and versions 5 and 6 by what they have checked so far.
 * So where the source gives an order, as in `Promise<Zebra | Ant>`, that is kept. Undefined for a type without a union.
 */
export function textOfWrittenUnion(compiler: Compiler, node: TS.TypeNode): string | undefined {
  const { ts, checker } = compiler;
  const textOf = (part: TS.TypeNode): string =>
    textOfWrittenUnion(compiler, part) ??
    (ts.isParenthesizedTypeNode(part)
      ? `(${textOf(part.type)})`
      : textOfType(compiler, checker.getTypeFromTypeNode(part)));
  const around = (part: TS.TypeNode, before: string, after: string): string | undefined => {
    const text = textOfWrittenUnion(compiler, part);
    return text && before + text + after;
  };
  if (node.kind === ts.SyntaxKind.UnionType) return (node as TS.UnionTypeNode).types.map(textOf).join(" | ");
  if (ts.isParenthesizedTypeNode(node)) return around(node.type, "(", ")");
  if (ts.isArrayTypeNode(node)) return around(node.elementType, "", "[]");
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword)
    return around(node.type, "readonly ", "");
  if (!ts.isTypeReferenceNode(node) || !node.typeArguments?.some((part) => textOfWrittenUnion(compiler, part)))
    return undefined;
  const name = ts.isIdentifier(node.typeName) ? node.typeName : node.typeName.right;
  return `${name.text}<${node.typeArguments.map(textOf).join(", ")}>`;
}
