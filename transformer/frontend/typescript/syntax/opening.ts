// The statements at the top of a file that load other modules and set things up, and where imports can go among them.
import type TS from "typescript";
import { shared } from "../../../lazy.js";
import type { OpeningStatement } from "../../../model/shapes.js";
import type { Compiler, Syntax } from "../compiler.js";
import { requiredBy } from "./commonjs.js";
import { specifierOf } from "./imports.js";
import { isClass, isErased, isFunction, referencedNames, walk } from "./nodes.js";

/** `statements` are those after the directives. */
export function openingOf(compiler: Compiler, statements: readonly TS.Statement[]): OpeningStatement[] {
  const { ts } = compiler;
  const opening: OpeningStatement[] = [];
  for (const statement of statements) {
    const declared = specifierOf(compiler, statement);
    if (!declared && isErased(ts, statement)) continue;
    if (!declared && !isSetUp(compiler, statement)) break;
    const specifiers = (declared ? [declared] : requiredBy(compiler.ts, statement)).map(({ text }) => text);
    const hasNoResult = declared
      ? ts.isImportDeclaration(statement) && !statement.importClause
      : ts.isExpressionStatement(statement);
    opening.push({
      start: statement.getStart(),
      end: statement.end,
      next: startOfNextLine(statement.getSourceFile().text, statement.end),
      specifiers,
      isForEffect: hasNoResult,
      isDeclaration: declared !== undefined,
    });
  }
  return opening;
}

/** A statement such as `dotenv.config();`, which neither defines nor mentions any of the file's own code. */
function isSetUp(compiler: Compiler, statement: TS.Statement): boolean {
  const { ts } = compiler;
  if (ts.isImportEqualsDeclaration(statement) || ts.isExportDeclaration(statement)) return true;
  if (!ts.isExpressionStatement(statement) && !ts.isVariableStatement(statement) && !ts.isIfStatement(statement))
    return false;
  let definesCode = false;
  walk(statement, (node) => !(definesCode ||= isClass(ts, node) || ts.isFunctionDeclaration(node)));
  const hoisted = hoistedFunctionsIn(ts, statement.getSourceFile());
  return !definesCode && ![...referencedNames(ts, statement)].some((name) => hoisted.has(name));
}

const hoistedFunctionsIn = shared(
  (ts: Syntax, file: TS.SourceFile): ReadonlySet<string> =>
    new Set(file.statements.flatMap((statement) => (isFunction(ts, statement) && statement.name?.getText()) || [])),
);

/** Comments on the rest of a statement's line stay with it. Where more code follows there, the position stays. */
function startOfNextLine(text: string, position: number): number {
  const rest = /[ \t]*(?:\/\/.*)?\r?\n/y;
  rest.lastIndex = position;
  return rest.test(text) ? rest.lastIndex : position;
}
