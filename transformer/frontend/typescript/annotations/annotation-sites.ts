// Every decorator and JSDoc tag of a file, whether or not it stands on something that has join points.
import type TS from "typescript";
import { withLazy } from "../../../lazy.js";
import type { Annotated, AnnotationSite, Marking, UnitAnnotations } from "../../../model/annotations.js";
import type { Member } from "../../../model/model.js";
import { usesAt } from "./annotations.js";
import { commentsAt, tagsIn } from "../syntax/comments.js";
import { MARKED } from "../syntax/marked-calls.js";
import { unitMaySpell } from "../syntax/compiled-files.js";
import { mayHaveTag } from "../syntax/text-scan.js";
import type { CompiledUnit, Compiler } from "../compiler.js";
import { composedValueOf, writtenDecoratorsIn } from "./composed-decorators.js";
import { declarationAt, moduleAround } from "../declarations/declarations.js";
import { classesThatMayBeDecorated, indexOf } from "../syntax/file-index.js";
import { isExported } from "../syntax/imports.js";
import { markingsIn } from "./markings.js";
import { memberAt, nameOfMember } from "../declarations/members.js";
import { locationOf } from "../syntax/names.js";
import { findAncestor, isAccess, isClass, spanOf, unwrapped, walk, wrapped } from "../syntax/nodes.js";
import { nameIn } from "../syntax/symbols.js";
import { decoratorsOn, partsOf, tagUse } from "../syntax/decorators.js";

export function annotationsIn(compiler: Compiler, unit: CompiledUnit): UnitAnnotations {
  const markings = (): readonly Marking[] => (unitMaySpell(unit, MARKED) ? markingsIn(compiler, unit.file) : []);
  return withLazy(
    { tagsNamed: (names) => (mayHaveTag(unit.searchText, names) ? tagsNamed(compiler, unit.file, names) : []) },
    {
      decorators: () => [...decoratorsIn(compiler, unit), ...markings().flatMap(sitesOf)],
      markings,
      onFunctions: () => (unit.mayHaveDecorator ? decoratorsOnFunctions(compiler, unit.file) : []),
      exported: () => exportedBy(compiler, unit.file),
    },
  );
}

function sitesOf(marking: Marking): AnnotationSite[] {
  return marking.kind === "function" ? marking.markers.map(({ site }) => site) : [];
}

function decoratorsOnFunctions(compiler: Compiler, file: TS.SourceFile): UnitAnnotations["onFunctions"] {
  const { ts } = compiler;
  return indexOf(compiler, file).functions.flatMap((code) => {
    const { parent } = wrapped(ts, code);
    const [host, named] = ts.isVariableDeclaration(parent) ? [parent.parent.parent, parent] : [code, code];
    return (isClass(ts, host.parent) ? [] : decoratorsOn(ts, host)).map((decorator) => ({
      text: decorator.expression.getText(),
      name: nameOfMember(ts, named),
      location: locationOf(compiler, decorator),
    }));
  });
}

function decoratorsIn(compiler: Compiler, unit: CompiledUnit): AnnotationSite[] {
  const parametersOf = (node: TS.Node): readonly TS.Node[] => (node as Partial<TS.MethodDeclaration>).parameters ?? [];
  const nodes = classesThatMayBeDecorated(compiler, unit).flatMap((node) => [
    node,
    ...node.members.flatMap((member) => [member, ...parametersOf(member)]),
  ]);
  return nodes.flatMap((node) =>
    decoratorsOn(compiler.ts, node).map((decorator) => ({
      on: annotatedAt(compiler, node),
      span: spanOf(node),
      written: writtenDecoratorsIn(compiler, decorator.expression),
      uses: usesAt(compiler, decorator),
      expression: expressionAfter(compiler, decorator),
    })),
  );
}

function expressionAfter({ ts }: Compiler, decorator: TS.Decorator): AnnotationSite["expression"] {
  const expression = unwrapped(ts, decorator.expression);
  return { ...spanOf(expression), isMethod: isAccess(ts, expression) };
}

function tagsNamed(compiler: Compiler, file: TS.SourceFile, names: readonly string[]): AnnotationSite[] {
  const { text } = file;
  const sites: AnnotationSite[] = [];
  // A comment belongs to the outermost of the nodes that start after it.
  let seen = -1;
  walk(file, (node) => {
    if (node.pos === seen || node.kind === compiler.ts.SyntaxKind.JsxText) return;
    seen = node.pos;
    const tags = commentsAt(text, node.pos).flatMap(tagsIn);
    for (const tag of tags.filter(({ name }) => names.includes(name))) {
      const use = tagUse(compiler, tag.name, tag.text, node);
      sites.push({ on: annotatedAt(compiler, node), span: spanOf(node), written: [], uses: [use] });
    }
  });
  return sites;
}

function annotatedAt(compiler: Compiler, node: TS.Node): Annotated {
  const { ts } = compiler;
  const { parent } = node;
  const isType =
    isClass(ts, node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isModuleDeclaration(node);
  if (isType) return { kind: "type", declaration: declarationAt(compiler, node) };
  if (ts.isParameter(node) && isClass(ts, parent.parent))
    return { kind: "parameter", declaration: memberAt(compiler, parent) };
  const isMember =
    ts.isFunctionDeclaration(node) ||
    ts.isExportAssignment(node) ||
    (
      (parent as Partial<TS.ClassDeclaration>).members ?? (parent as Partial<TS.ObjectLiteralExpression>).properties
    )?.some((each: TS.Node) => each === node);
  const declared = ts.isVariableStatement(node) ? node.declarationList.declarations[0] : isMember ? node : undefined;
  if (declared) return { kind: "member", declaration: memberAt(compiler, declared) };
  const owner = findAncestor(node, (ancestor) => isClass(ts, ancestor));
  return { kind: "code", declaration: owner ? declarationAt(compiler, owner) : moduleAround(compiler, node) };
}

function exportedBy(compiler: Compiler, file: TS.SourceFile): Member[] {
  const { ts } = compiler;
  const declared = file.statements.flatMap((statement): readonly TS.Node[] =>
    ts.isVariableStatement(statement)
      ? statement.declarationList.declarations
      : ts.isFunctionDeclaration(statement)
        ? [statement]
        : [],
  );
  const candidates = declared.filter((node) => isExported(compiler, node) && composedValueOf(ts, node));
  compiler.prefetchSymbols?.(
    candidates.map((node) => nameIn(compiler, partsOf(ts, composedValueOf(ts, node)!).callee)),
  );
  return candidates.map((node) => memberAt(compiler, node));
}
