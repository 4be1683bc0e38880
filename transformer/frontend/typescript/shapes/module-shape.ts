// What the generator needs to know of a file as a whole.
import type TS from "typescript";
import { shared, withLazy } from "../../../lazy.js";
import { isScriptOfComponent } from "../../../model/components.js";
import type { ModuleShape, Span } from "../../../model/shapes.js";
import { afterHeader } from "../../leading-comments.js";
import type { Compiler } from "../compiler.js";
import { indexOf } from "../syntax/file-index.js";
import { hoistedMocksIn } from "../syntax/hoisted-mocks.js";
import { importBindingsOf, specifierOf } from "../syntax/imports.js";
import { directivesIn, isErased, nameNodeOf, spanOf, walk } from "../syntax/nodes.js";
import { openingOf } from "../syntax/opening.js";
import { wrapsMember } from "./super-uses.js";
import { runtimeExportName, symbolAt } from "../syntax/symbols.js";
import { searchByText } from "../syntax/compiled-files.js";

export function moduleShapeOf(compiler: Compiler, file: TS.SourceFile): ModuleShape {
  const { ts } = compiler;
  const statements = file.statements.slice(directivesIn(ts, file.statements).length);
  const [first] = statements;
  const mayShadow = (name: string): boolean => file.text.includes(name) && declaredNames(compiler, file).has(name);
  return withLazy(
    {
      format: isScriptOfComponent(file.fileName) ? "esm" : compiler.formatOf(file),
      start: first ? afterHeader(file.text, first.pos, first.getStart()) : file.text.length,
      mayShadow,
      wrapsMember: ({ start, end }: Span, name: string) =>
        indexOf(compiler, file).calls.some(
          (call) =>
            call.end === end && call.getStart() === start && ts.isCallExpression(call) && wrapsMember(ts, call, name),
        ),
    },
    {
      opening: () => openingOf(compiler, statements),
      hoistedMocks: () => hoistedMocksIn(compiler, file, mayShadow),
      relativeSpecifiers: () =>
        statements
          .flatMap((statement) => specifierOf(compiler, statement)?.text ?? [])
          .filter((text) => text.startsWith(".")),
      assertions: () => assertionsIn(compiler, file),
    },
  );
}

const declaredNames = shared(({ ts }: Compiler, file: TS.SourceFile): ReadonlySet<string> => {
  const names = new Set<string>();
  walk(file, (node) => {
    if (ts.isIdentifier(node) && nameNodeOf(node.parent) === node && !ts.isPropertyAccessExpression(node.parent))
      names.add(node.text);
    return !isErased(ts, node);
  });
  return names;
});

const ASSERTION = "assertWoven";

/** Some file must spell the name out, even if it is then passed on under another. */
const filesMentioning = searchByText("assertion", (text) => (text.includes(ASSERTION) ? [ASSERTION] : []));

function assertionsIn(compiler: Compiler, file: TS.SourceFile): Span[] {
  const { ts } = compiler;
  if (filesMentioning(compiler, ASSERTION).length === 0) return [];
  const calls = indexOf(compiler, file).calls.filter((node) => {
    if (!ts.isCallExpression(node) || node.arguments.length > 0) return false;
    const callee = node.expression;
    const isCandidate = ts.isIdentifier(callee)
      ? callee.text === ASSERTION || importBindingsOf(compiler, file).has(callee.text)
      : ts.isPropertyAccessExpression(callee) && callee.name.text === ASSERTION;
    return isCandidate && runtimeExportName(compiler, symbolAt(compiler, callee)) === ASSERTION;
  });
  return calls.map(spanOf);
}
