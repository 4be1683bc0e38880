// Tells the calls that wrap a function, such as `memo(...)`, from those that only use it, such as `items.map(...)`.
import type TS from "typescript";
import { memoized } from "../../../lazy.js";
import type { Type } from "../../../model/model.js";
import { declarationsIn, inherits, isCallable } from "../../../model/plain-types.js";
import type { Compiler, Syntax } from "../compiler.js";
import { boundFunctionOf, isAccess, nameNodeOf, unwrapped } from "../syntax/nodes.js";
import { targetsOf } from "../declarations/receivers.js";
import { typeOf } from "../declarations/types.js";

export type CallOrNew = TS.CallExpression | TS.NewExpression;

export function isCallOrNew(ts: Syntax, node: TS.Node): node is CallOrNew {
  return ts.isCallExpression(node) || ts.isNewExpression(node);
}

/**
 * A wrapper's result is callable, and is not of its receiver's type. The second half rules out a chained
 * `router.get(...)`, as a router is itself a function.
 */
export const isWrapperCall = memoized((compiler: Compiler, call: CallOrNew): boolean => {
  const { ts, checker } = compiler;
  const typeAt = (node: TS.Node): Type => typeOf(compiler, checker.getNonNullableType(checker.getTypeAtLocation(node)));
  const callee = unwrapped(ts, call.expression);
  const result = typeAt(call);
  // Most plain functions that take a function and return `any` are wrappers without types. Few methods are.
  if (result.kind === "any") return ts.isCallExpression(call) && ts.isIdentifier(callee);
  return isCallable(result) && !(isAccess(ts, callee) && isOfType(typeAt(callee.expression), result));
});

function isOfType(receiver: Type, result: Type): boolean {
  const declarations = declarationsIn(result);
  return (
    receiver === result || declarationsIn(receiver).some((own) => declarations.some((other) => inherits(own, other)))
  );
}

/** `f`, for `f.bind(object)`. Another method of that name, as in `AsyncResource.bind(f)`, is a call like any other. */
export function functionBoundBy(compiler: Compiler, node: TS.Node): TS.Expression | undefined {
  const bound = boundFunctionOf(compiler.ts, node);
  const isOfFunctions = ({ parent }: TS.Node): boolean =>
    /^(?:Callable|Newable)?Function$/.test(nameNodeOf(parent)?.getText() ?? "");
  return bound && targetsOf(compiler, (node as TS.CallExpression).expression).every(isOfFunctions) ? bound : undefined;
}
