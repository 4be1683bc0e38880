// Which places may name something that is wanted. All others are passed over, and the checker is not asked what they name.
import type TS from "typescript";
import { derived, memoized, shared } from "../../../lazy.js";
import type { Wanted } from "../../../model/model.js";
import type { Compiler, Syntax } from "../compiler.js";
import { functionIn, isParameterProperty, nameOfMember } from "../declarations/members.js";
import { keyTypeOf, possibleKeysOf, targetsOf } from "../declarations/receivers.js";
import { mayReach, mayReachAs, originalsOf } from "../declarations/written-names.js";
import { importBindingsOf } from "../syntax/imports.js";
import { boundNames, findAncestor, isAfterDot, isFunction, unwrapped } from "../syntax/nodes.js";
import { calledAt, isKey, isLink, isPassedWhole, namedPlacesIn } from "./named-places.js";
import { callsWithWantedTag } from "./tagged-calls.js";
import { ANY_CALLEE } from "./tagged-names.js";
import { declarationsOfTarget } from "./targets.js";
import { callOf } from "./use-annotations.js";

/** It is kept, since a search asks again for each of its pointcuts. */
export const placeTest = memoized((compiler: Compiler, file: TS.SourceFile) =>
  derived((wanted: Wanted): ((node: TS.Expression) => boolean) => {
    const { ts } = compiler;
    const calls = callsWithWantedTag(compiler, file, wanted);
    const callees = new Set(calls.map((call) => unwrapped(ts, calledAt(ts, call)!)));
    const hasWantedName = nameTest(compiler, file, wanted);
    return (node) => callees.has(node) || hasWantedName(node);
  }),
);

/** A name that stands alone is that of its declaration, unless an import has given it. */
function nameTest(compiler: Compiler, file: TS.SourceFile, wanted: Wanted): (node: TS.Expression) => boolean {
  const { ts } = compiler;
  const bindings = importBindingsOf(compiler, file);
  const hasAliases = file.statements.some((each) => ts.isImportEqualsDeclaration(each) || ts.isModuleDeclaration(each));
  const isWanted = memoized((_: TS.SourceFile, name: string): boolean => {
    const local = bindings.get(name)?.local;
    if (!local) return wanted(name);
    const declarations = targetsOf(compiler, local).flatMap((target) => declarationsOfTarget(compiler, target));
    return [...originalsOf(compiler, name), ...declarations.map((each) => each.name)].some((each) => wanted(each));
  });
  const isWantedAsLocal = memoized((_: TS.SourceFile, name: string): boolean => wanted(name, "local"));
  const required = namesRequiredIn(compiler, file);
  const wantsConstructors = wanted("new");
  return (node) => {
    if (node.kind === ts.SyntaxKind.SuperKeyword) return wantsConstructors || wanted(ANY_CALLEE, "tagged");
    if (wantsConstructors && callOf(compiler, node)?.kind === ts.SyntaxKind.NewExpression) return true;
    if (ts.isElementAccessExpression(node)) return mayHaveWantedKey(compiler, node, wanted);
    if (ts.isComputedPropertyName(node)) return hasWantedConstant(compiler, node, wanted);
    const isQualified = isAfterDot(ts, node) || node.parent.kind === ts.SyntaxKind.ImportType;
    if (!ts.isIdentifier(node) || isQualified || isLink(ts, node) || ts.isBindingElement(node.parent))
      return mayReach(compiler, node, wanted);
    const { text } = node;
    if (required.has(text)) return true;
    // A module that is handed on as a whole is a use of the modules behind it, whatever its own name is.
    if (bindings.has(text) && bindings.get(text)!.exported === undefined && isPassedWhole(compiler, node)) return true;
    const mayBeWanted = isWanted(file, text) || (hasAliases && !bindings.has(text) && mayReach(compiler, node, wanted));
    return mayBeWanted && (isWantedAsLocal(file, text) || !isLocalName(compiler, node));
  };
}

/** In JavaScript, a variable that holds `require(...)` is an import, under any name. */
function namesRequiredIn(compiler: Compiler, file: TS.SourceFile): ReadonlySet<string> {
  const { ts } = compiler;
  const specifiers = file.flags & ts.NodeFlags.JavaScriptFile ? namedPlacesIn(compiler, file).specifiers : [];
  const variables = specifiers.flatMap((specifier) => findAncestor(specifier, ts.isVariableDeclaration) ?? []);
  return new Set(variables.flatMap(({ name }) => boundNames(ts, name)));
}

function hasWantedConstant(compiler: Compiler, { expression }: TS.ComputedPropertyName, wanted: Wanted): boolean {
  const constant = compiler.literalValueOf(compiler.checker.getTypeAtLocation(expression));
  return typeof constant === "string" && wanted(constant);
}

/** What nothing declares, such as `process.env[name]`, goes by the key as it is written. */
function mayHaveWantedKey(compiler: Compiler, node: TS.ElementAccessExpression, wanted: Wanted): boolean {
  const { ts } = compiler;
  const type = keyTypeOf(compiler, node);
  if (type.flags & ts.TypeFlags.UniqueESSymbol || wanted(nameOfMember(ts, node))) return true;
  const constant = compiler.literalValueOf(type);
  const keys = constant === undefined ? possibleKeysOf(compiler, node) : [String(constant)];
  return keys.some((key) => mayReachAs(compiler, node, key, wanted));
}

/**
 * Whether it surely names a variable, a parameter or a type parameter whose tags can only be written in this file. A
 * function may have those of an interface that it implements, and a call those of its signature. In doubt it says no.
 */
function isLocalName(compiler: Compiler, name: TS.Identifier): boolean {
  const { ts } = compiler;
  const Kind = ts.SyntaxKind;
  // In JavaScript, a variable that holds `require(...)` is an import.
  if (name.flags & ts.NodeFlags.JavaScriptFile || isKey(ts, name) || callOf(compiler, name)) return false;
  const { text, parent } = name;
  const isTag = (parent as Partial<TS.JsxOpeningElement>).tagName === name;
  if (isTag || parent.kind === Kind.QualifiedName) return false;
  const isType = parent.kind === Kind.TypeReference;
  for (let scope = parent; scope.kind !== Kind.SourceFile; scope = scope.parent) {
    if (hasOtherScope(ts, scope)) return false;
    if (isType) {
      if ((scope as TS.SignatureDeclaration).typeParameters?.some((each) => each.name.text === text)) return true;
    } else if (scope.kind === Kind.Block || isFunction(ts, scope)) {
      const isPlain = valuesOf(compiler, scope).get(text);
      if (isPlain !== undefined) return isPlain;
    }
  }
  return false;
}

/** A name there need not mean what it means in the function that it is written in. */
function hasOtherScope({ SyntaxKind: Kind }: Syntax, { kind }: TS.Node): boolean {
  return kind === Kind.Decorator || kind === Kind.ComputedPropertyName || kind === Kind.HeritageClause;
}

/** The names that a block or a function declares, each with whether it is a plain variable. */
const valuesOf = shared(({ ts }: Compiler, scope: TS.Node): ReadonlyMap<string, boolean> => {
  const declarations = isFunction(ts, scope)
    ? [...scope.parameters]
    : (scope as TS.Block).statements.flatMap((statement): readonly TS.Node[] =>
        ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement],
      );
  const names = new Map<string, boolean>();
  for (const node of declarations) {
    const isValue = ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isFunctionDeclaration(node);
    if (!isValue || !node.name) continue;
    const isPlain = !functionIn(ts, node) && !isParameterProperty(ts, node);
    for (const name of boundNames(ts, node.name)) names.set(name, isPlain);
  }
  return names;
});
