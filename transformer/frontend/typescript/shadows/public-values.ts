// The places where a public name is given a function that is written elsewhere: a value, as in `export const f = wrap(g)`,
// or an export, as in `export { g as f }`.
// None is a join point. Each is described as an execution, so that a pointcut can be tried on it.
import type TS from "typescript";
import { overlay, withLazy } from "../../../lazy.js";
import type { Member, Shadow } from "../../../model/model.js";
import { functionsHeldBy, functionsIn } from "../callbacks/passed-functions.js";
import type { Compiler, Syntax } from "../compiler.js";
import { moduleAround } from "../declarations/declarations.js";
import { memberAt, nameOfMember } from "../declarations/members.js";
import { declarationsInOrder, targetsOf } from "../declarations/receivers.js";
import { unitOf } from "../syntax/compiled-files.js";
import { isFunction, unwrapped, walk } from "../syntax/nodes.js";
import { symbolAt } from "../syntax/symbols.js";
import { isStore, mayBeUnseenFunction, valueShadowOf } from "./field-values.js";

/** The member of each has the functions of that value as its `heldFunctions`. */
export function publicValuesIn(compiler: Compiler, file: TS.SourceFile, wanted: (name: string) => boolean): Shadow[] {
  const { ts } = compiler;
  const shadows: Shadow[] = [];
  walk(file, (node) => {
    const [place, value] = placeAndValueAt(ts, node) ?? [];
    if (!place || !value || !wanted(ts.isIdentifier(place) ? place.text : nameOfMember(ts, place))) return;
    if (isFunction(ts, unwrapped(ts, value)) || !mayBeUnseenFunction(compiler, value)) return;
    const [declaration] = ts.isBinaryExpression(node) ? targetsOf(compiler, place as TS.Expression) : [node];
    if (!declaration || !unitOf(compiler, declaration.getSourceFile())) return;
    const member = memberAt(compiler, declaration);
    if (member.isFunction || !member.modifiers.includes("public")) return;
    const holding = withLazy<Member, "heldFunctions">(overlay(member, {}), {
      heldFunctions: () => functionsIn(compiler, value),
    });
    shadows.push(valueShadowOf(compiler, holding, place, value));
  });
  return shadows;
}

/** For a declaration with a value, a name in a pattern, an assignment, and `export default`. */
function placeAndValueAt(ts: Syntax, node: TS.Node): [TS.Node, TS.Expression | undefined] | undefined {
  if (ts.isExportAssignment(node)) return [node, node.expression];
  if (ts.isBinaryExpression(node)) {
    const place = isStore(ts, node) ? unwrapped(ts, node.left) : undefined;
    return place && (ts.isIdentifier(place) || ts.isPropertyAccessExpression(place)) ? [place, node.right] : undefined;
  }
  if (ts.isBindingElement(node)) return node.name && ts.isIdentifier(node.name) ? [node.name, node.name] : undefined;
  const isDeclaration =
    ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node);
  return isDeclaration && ts.isIdentifier(node.name) ? [node.name, node.initializer] : undefined;
}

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
  return ts.isFunctionDeclaration(declaration) || placeAndValueAt(ts, declaration) !== undefined;
}
