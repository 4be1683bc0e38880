// The exports that give a function another name or another module than it is written with, as `export { g as f }` does.
// None is a join point. Each is described as an execution, so that a pointcut can be tried on it.
import type TS from "typescript";
import { overlay, withLazy } from "../../../lazy.js";
import type { Member, Shadow } from "../../../model/model.js";
import { functionsHeldBy } from "../callbacks/passed-functions.js";
import type { Compiler, Syntax } from "../compiler.js";
import { moduleAround } from "../declarations/declarations.js";
import { memberAt } from "../declarations/members.js";
import { declarationsInOrder } from "../declarations/receivers.js";
import { unitOf } from "../syntax/compiled-files.js";
import { symbolAt } from "../syntax/symbols.js";
import { valueShadowOf } from "./field-values.js";

/** The member of each is that of the exported declaration, with the name and the module that the export gives it. */
export function exportAliasesIn(compiler: Compiler, file: TS.SourceFile, wanted: (name: string) => boolean): Shadow[] {
  return file.statements
    .filter(compiler.ts.isExportDeclaration)
    .flatMap((statement) => namesExportedBy(compiler, statement, wanted))
    .flatMap(({ name, at, symbol }) => {
      const declaration = declarationsInOrder(compiler, symbol).find((each) => isFunctionOrValue(compiler.ts, each));
      if (!declaration || !unitOf(compiler, declaration.getSourceFile())) return [];
      const original = memberAt(compiler, declaration);
      if (original.name === name && declaration.getSourceFile() === file) return [];
      const declaringType = moduleAround(compiler, at);
      const alias = overlay(original, { name, declaringType, segments: [...declaringType.segments, name] });
      const holding = withLazy<Member, "heldFunctions">(alias, {
        heldFunctions: () => functionsHeldBy(compiler, declaration),
      });
      return valueShadowOf(compiler, holding, at, at);
    });
}

interface ExportedName {
  readonly name: string;
  readonly at: TS.Expression;
  readonly symbol: TS.Symbol | undefined;
}

function namesExportedBy(
  compiler: Compiler,
  { exportClause, moduleSpecifier, isTypeOnly }: TS.ExportDeclaration,
  wanted: (name: string) => boolean,
): ExportedName[] {
  const { ts, checker } = compiler;
  if (isTypeOnly) return [];
  if (exportClause) {
    return (ts.isNamedExports(exportClause) ? exportClause.elements : [])
      .filter((element) => !element.isTypeOnly && wanted(element.name.text))
      .map(({ name }) => ({ name: name.text, at: name, symbol: symbolAt(compiler, name) }));
  }
  const module = symbolAt(compiler, moduleSpecifier!);
  return (module ? checker.getPropertiesOfType(checker.getTypeOfSymbol(module)) : [])
    .filter(({ name }) => name !== "default" && wanted(name))
    .map((symbol) => ({ name: symbol.name, at: moduleSpecifier!, symbol }));
}

function isFunctionOrValue(ts: Syntax, declaration: TS.Node): boolean {
  return (
    ts.isFunctionDeclaration(declaration) ||
    ts.isVariableDeclaration(declaration) ||
    ts.isBindingElement(declaration) ||
    ts.isExportAssignment(declaration)
  );
}
