// Most names in a program are those of parameters and local variables. The syntax shows that, and so saves asking the checker.
import type TS from "typescript";
import { shared } from "../../../lazy.js";
import type { Compiler, Syntax } from "../compiler.js";
import { functionIn, isParameterProperty } from "../declarations/members.js";
import { boundNames, isFunction } from "../syntax/nodes.js";
import { isKey } from "./named-places.js";
import { callOf } from "./use-annotations.js";

/**
 * Whether it surely names a variable, a parameter or a type parameter whose tags can only be written in this file. A
 * function may have those of an interface that it implements, and a call those of its signature. In doubt it says no.
 */
export function isLocalName(compiler: Compiler, name: TS.Identifier): boolean {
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
