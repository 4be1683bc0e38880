// A file without the code that other files cannot see. While its outline and its declarations stay the same, an edit to
// it changes no join point elsewhere.
import type TS from "typescript";
import { hasDocComment, isSignature } from "./annotations/overloads.js";
import type { Compiler } from "./compiler.js";
import { indexOf } from "./syntax/file-index.js";
import { importBindingsOf, isExported } from "./syntax/imports.js";
import { declarationsListedBy } from "./declarations/listed-functions.js";
import {
  findAncestor,
  functionMarkedBy,
  isClass,
  isFunction,
  nameNodeOf,
  walk,
  type FunctionNode,
} from "./syntax/nodes.js";

export function outlineOf(compiler: Compiler, file: TS.SourceFile): string {
  const { ts } = compiler;
  // JavaScript declares members in the bodies of its functions, and a script's names are global.
  if (!/\.[cm]?tsx?$/.test(file.fileName) || compiler.formatOf(file) === "script") return file.text;
  const seen = seenFromOutside(compiler, file);
  const isHidden = (node: TS.Node): boolean => !seen.some(({ pos, end }) => node.pos <= pos && end <= node.end);
  const outline = (statement: TS.Node): string => {
    const pieces: string[] = [];
    let from = statement.pos;
    const enter = (node: TS.Node): boolean => {
      if (!isFunction(ts, node) || !node.body || !isHidden(node.body)) return true;
      pieces.push(file.text.slice(from, node.body.pos));
      from = node.body.end;
      return false;
    };
    if (enter(statement)) walk(statement, enter);
    return [...pieces, file.text.slice(from, statement.end)].join("{}");
  };
  const isLocal = (statement: TS.Statement): boolean =>
    isHidden(statement) &&
    (ts.isFunctionDeclaration(statement)
      ? !isExported(compiler, statement)
      : ts.isExpressionStatement(statement) && ts.isCallExpression(statement.expression));
  const shown = file.statements
    .filter((statement) => !isLocal(statement))
    .map(outline)
    .join("");
  // An exported constant may hold a function that is not exported itself.
  const mentioned = file.statements.filter((statement) => {
    const name = ts.isFunctionDeclaration(statement) && isLocal(statement) ? statement.name?.text : undefined;
    return name !== undefined && shown.includes(name);
  });
  return shown + mentioned.map(outline).join("");
}

/** The nodes that matter to other files even inside a function. */
function seenFromOutside(compiler: Compiler, file: TS.SourceFile): TS.Node[] {
  const { ts } = compiler;
  const { calls, classes, otherTypes, listings } = indexOf(compiler, file);
  const functions = file.statements.flatMap((statement): readonly TS.Node[] =>
    ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement],
  );
  const topLevel = new Set([
    ...importBindingsOf(compiler, file).keys(),
    ...functions.map((node) => nameNodeOf(node)?.getText()),
  ]);
  // `{ save }` makes a function of another file the method of an interface.
  const listed = listings.filter((listing) =>
    ts.isShorthandPropertyAssignment(listing)
      ? topLevel.has(listing.name.text)
      : declarationsListedBy(compiler, listing).length > 0,
  );
  // An inferred type can be that of an object literal, whose members and name are then those of join points elsewhere.
  const inferred: TS.Node[] = [];
  const isAnnotated = (node: TS.Node): node is FunctionNode | TS.VariableDeclaration =>
    (isFunction(ts, node) || ts.isVariableDeclaration(node)) && node.type !== undefined;
  walk(file, (node) => {
    if (ts.isObjectLiteralExpression(node) && !findAncestor(node, isAnnotated)) inferred.push(node);
    // It can also be that of an inner function's overloads, or a written one, and their tags hold where they are used.
    const isPartOfType = isSignature(compiler, node) || node.parent.kind === ts.SyntaxKind.TypeLiteral;
    if (isPartOfType && hasDocComment(node)) inferred.push(node);
    return !isClass(ts, node) || ts.isSourceFile(node.parent);
  });
  // The guard in `this.refund = marked(...)` is also that of the field's overrides.
  const markings = calls.filter(
    (call) => functionMarkedBy(ts, call) && findAncestor(call, (ancestor) => isClass(ts, ancestor)),
  );
  return [...classes, ...otherTypes, ...listed, ...inferred, ...markings];
}
