// What the project's calls give a parameter of a function or a method, and what its JSX gives a prop of a component.
import type TS from "typescript";
import type { Compiler, Syntax } from "../compiler.js";
import { declarationOfCode } from "../declarations/object-flow.js";
import { targetsOf } from "../declarations/receivers.js";
import { filesThatMayUse, isShared, mentionsIn, namesOf, referencesTo } from "../declarations/references.js";
import { noteBodyRead, noteUsesRead } from "../syntax/compiled-files.js";
import { keyNodeOf } from "../syntax/destructuring.js";
import { isCalledThrough, isFunction, parametersOf, textOfName, unwrapped, wrapped } from "../syntax/nodes.js";
import { lookalikesOf, methodsBelow } from "./callees.js";

/** `unknown` stands for what comes from a call that is not in sight, or from a list that other code may hold. */
export type Given = TS.Expression | "unknown";

/** Takes a parameter, or a name in the pattern of one. With `calls`, no other use of the function counts. */
export function argumentsFor(compiler: Compiler, declaration: TS.Node, calls?: readonly TS.CallExpression[]): Given[] {
  const { ts } = compiler;
  const parameter = ts.isBindingElement(declaration) ? declaration.parent.parent : declaration;
  if (!ts.isParameter(parameter) || !isFunction(ts, parameter.parent)) return [];
  if (ts.isBindingElement(declaration)) {
    const prop = textOfName(ts, keyNodeOf(ts, declaration));
    const uses = calls ? [] : usesOf(compiler, parameter.parent);
    return uses.flatMap(({ parent }) => valuesOfAttribute(ts, parent, prop));
  }
  const index = parametersOf(ts, parameter.parent).indexOf(parameter);
  return (calls ?? callersOf(compiler, parameter.parent)).flatMap((call) => argumentsAt(compiler, call, index, []));
}

/** `relays` are the declarations of the lists that have been followed already. */
function argumentsAt(
  compiler: Compiler,
  call: TS.CallExpression | "unknown",
  index: number,
  relays: readonly TS.Node[],
): Given[] {
  const { ts } = compiler;
  if (call === "unknown") return [call];
  const method = relayingMethodOf(ts, call.expression);
  if (method !== "apply") return itemsAt(compiler, call.arguments.slice(method ? 1 : 0), index, relays);
  return call.arguments[1] ? itemsOfList(compiler, call.arguments[1], index, relays) : [];
}

function itemsAt(
  compiler: Compiler,
  items: readonly TS.Expression[],
  index: number,
  relays: readonly TS.Node[],
): Given[] {
  const spreadAt = items.findIndex(compiler.ts.isSpreadElement);
  if (spreadAt < 0 || index < spreadAt) return items.slice(index, index + 1);
  // The length of a spread is not known, so any later item may stand there too.
  const later = items.slice(spreadAt + 1).filter((each) => !compiler.ts.isSpreadElement(each));
  return [
    ...itemsOfList(compiler, (items[spreadAt] as TS.SpreadElement).expression, index - spreadAt, relays),
    ...later,
  ];
}

/** For a list that is written in place, is in a variable, or is a rest parameter. */
function itemsOfList(compiler: Compiler, value: TS.Expression, index: number, relays: readonly TS.Node[]): Given[] {
  const { ts } = compiler;
  const list = unwrapped(ts, value);
  const [declaration] = ts.isIdentifier(list) ? targetsOf(compiler, list) : [];
  const initializer = declaration && ts.isVariableDeclaration(declaration) && declaration.initializer;
  const written = initializer ? unwrapped(ts, initializer) : list;
  if (declaration && relays.includes(declaration)) return [];
  const followed = declaration ? [...relays, declaration] : relays;
  if (declaration) noteBodyRead(compiler, declaration);
  if (ts.isArrayLiteralExpression(written)) {
    const mayBeHeld =
      declaration && (isShared(compiler, declaration) || referencesTo(compiler, declaration).length > 1);
    return mayBeHeld ? ["unknown"] : itemsAt(compiler, written.elements, index, followed);
  }
  if (!declaration || !ts.isParameter(declaration) || !declaration.dotDotDotToken) return ["unknown"];
  const first = parametersOf(ts, declaration.parent).indexOf(declaration);
  return callersOf(compiler, declaration.parent).flatMap((call) =>
    argumentsAt(compiler, call, first + index, followed),
  );
}

/** A function that is passed on or stored, or that nothing names, is called from somewhere unknown. */
function callersOf(compiler: Compiler, code: TS.Node): (TS.CallExpression | "unknown")[] {
  const { ts } = compiler;
  const callers = usesOf(compiler, code).flatMap((use): (TS.CallExpression | "unknown")[] => {
    const value = wrapped(ts, use);
    const callee = relayingMethodOf(ts, value.parent) ? value.parent : value;
    if (ts.isCallExpression(callee.parent) && callee.parent.expression === callee) return [callee.parent];
    return passesOn(ts, value) ? ["unknown"] : [];
  });
  return callers.length > 0 ? callers : ["unknown"];
}

/** Not so `track.name` and `typeof track`, nor `export default track`, whose imports are among the uses. */
function passesOn(ts: Syntax, { parent }: TS.Node): boolean {
  const Kind = ts.SyntaxKind;
  if (parent.kind === Kind.PropertyAccessExpression) return isCalledThrough(ts, parent);
  return ![Kind.TypeQuery, Kind.TypeOfExpression, Kind.ExportAssignment].includes(parent.kind);
}

/** For `track.call` and `track.apply`, which take a receiver ahead of the arguments. */
function relayingMethodOf(ts: Syntax, node: TS.Node): string | undefined {
  return isCalledThrough(ts, node) && node.name.text !== "bind" ? node.name.text : undefined;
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
