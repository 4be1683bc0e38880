// What the project's calls give a parameter of a function, and what its JSX gives a prop of a component.
import type TS from "typescript";
import type { Compiler, Syntax } from "../compiler.js";
import { nameOfMember } from "../declarations/members.js";
import { callsOf, declarationOfCode, referencesTo } from "../declarations/object-flow.js";
import { noteBodyRead } from "../syntax/compiled-files.js";
import { keyNodeOf } from "../syntax/destructuring.js";
import { filesImporting } from "../syntax/imports.js";
import { isFunction, parametersOf, textOfName } from "../syntax/nodes.js";

/** Takes a parameter, or a name in the pattern of one. Empty for a method, whose callers need not import it. */
export function argumentsFor(compiler: Compiler, declaration: TS.Node): TS.Expression[] {
  const { ts } = compiler;
  const parameter = ts.isBindingElement(declaration) ? declaration.parent.parent : declaration;
  if (!ts.isParameter(parameter) || !isFunction(ts, parameter.parent)) return [];
  const owner = declarationOfCode(ts, parameter.parent);
  if (!ts.isFunctionDeclaration(owner) && !ts.isVariableDeclaration(owner)) return [];
  for (const file of filesImporting(compiler, nameOfMember(ts, owner))) noteBodyRead(compiler, file);
  if (ts.isBindingElement(declaration)) {
    const prop = textOfName(ts, keyNodeOf(ts, declaration));
    return referencesTo(compiler, owner).flatMap(({ parent }) => valuesOfAttribute(ts, parent, prop));
  }
  const index = parametersOf(ts, parameter.parent).indexOf(parameter);
  return callsOf(compiler, parameter.parent).flatMap((call) => call.arguments[index] ?? []);
}

function valuesOfAttribute({ SyntaxKind: Kind }: Syntax, element: TS.Node, name: string): TS.Expression[] {
  if (element.kind !== Kind.JsxOpeningElement && element.kind !== Kind.JsxSelfClosingElement) return [];
  return (element as TS.JsxOpeningLikeElement).attributes.properties.flatMap((attribute) => {
    const isWanted = attribute.kind === Kind.JsxAttribute && attribute.name.getText() === name;
    return (isWanted && attribute.initializer?.kind === Kind.JsxExpression && attribute.initializer.expression) || [];
  });
}
