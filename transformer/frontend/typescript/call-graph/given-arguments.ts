// What the project's calls give a parameter of a function or a method, and what its JSX gives a prop of a component.
import type TS from "typescript";
import type { Compiler, Syntax } from "../compiler.js";
import { declarationOfCode } from "../declarations/object-flow.js";
import { targetsOf } from "../declarations/receivers.js";
import { filesThatMayUse, isShared, mentionsIn, namesOf, referencesTo } from "../declarations/references.js";
import { noteBodyRead, noteUsesRead } from "../syntax/compiled-files.js";
import { keyNodeOf } from "../syntax/destructuring.js";
import { isFunction, parametersOf, textOfName, wrapped } from "../syntax/nodes.js";
import { lookalikesOf, methodsBelow } from "./callees.js";

/** Takes a parameter, or a name in the pattern of one. With `calls`, no other use of the function counts. */
export function argumentsFor(
  compiler: Compiler,
  declaration: TS.Node,
  calls?: readonly TS.CallExpression[],
): TS.Expression[] {
  const { ts } = compiler;
  const parameter = ts.isBindingElement(declaration) ? declaration.parent.parent : declaration;
  if (!ts.isParameter(parameter) || !isFunction(ts, parameter.parent)) return [];
  if (ts.isBindingElement(declaration)) {
    const prop = textOfName(ts, keyNodeOf(ts, declaration));
    const uses = calls ? [] : usesOf(compiler, parameter.parent);
    return uses.flatMap(({ parent }) => valuesOfAttribute(ts, parent, prop));
  }
  const index = parametersOf(ts, parameter.parent).indexOf(parameter);
  return (calls ?? callersOf(compiler, parameter.parent)).flatMap(
    (call) => call.arguments[isDotCall(ts, call.expression) ? index + 1 : index] ?? [],
  );
}

export function callersOf(compiler: Compiler, code: TS.Node): TS.CallExpression[] {
  const { ts } = compiler;
  return usesOf(compiler, code).flatMap((use) => {
    const value = wrapped(ts, use);
    const callee = isDotCall(ts, value.parent) ? value.parent : value;
    return ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : [];
  });
}

/** `track.call`, which takes a receiver ahead of the arguments. */
function isDotCall(ts: Syntax, node: TS.Node): boolean {
  return ts.isPropertyAccessExpression(node) && node.name.text === "call";
}

/** For a method, also the uses of what it overrides, implements or fits. */
function usesOf(compiler: Compiler, code: TS.Node): TS.Expression[] {
  const owner = declarationOfCode(compiler.ts, code);
  const standsForOwner = (target: TS.Node): boolean =>
    methodsBelow(compiler, target).includes(owner) || lookalikesOf(compiler, target).includes(owner);
  const throughTypes = namesOf(compiler, owner).flatMap((name) => {
    const files = filesThatMayUse(compiler, owner, name);
    for (const file of files) noteBodyRead(compiler, file);
    if (isShared(compiler, owner)) noteUsesRead(compiler, name);
    return files
      .flatMap((file) => mentionsIn(compiler, file).expressions.get(name) ?? [])
      .filter((each) => compiler.ts.isPropertyAccessExpression(each) && targetsOf(compiler, each).some(standsForOwner));
  });
  return [...referencesTo(compiler, owner), ...throughTypes];
}

function valuesOfAttribute({ SyntaxKind: Kind }: Syntax, element: TS.Node, name: string): TS.Expression[] {
  if (element.kind !== Kind.JsxOpeningElement && element.kind !== Kind.JsxSelfClosingElement) return [];
  return (element as TS.JsxOpeningLikeElement).attributes.properties.flatMap((attribute) => {
    const isWanted = attribute.kind === Kind.JsxAttribute && attribute.name.getText() === name;
    return (isWanted && attribute.initializer?.kind === Kind.JsxExpression && attribute.initializer.expression) || [];
  });
}
