// The places where a method is taken from its object, to be called in a way that is no call of it:
// `router.get.bind(router)`, `router.get.call(...)`, `const add = router.get`, `(router as any)[method](...)`.
// `passedto` cannot see what it is then given.
import type TS from "typescript";
import { lazy } from "../../../lazy.js";
import type { LostFunction, Shadow } from "../../../model/model.js";
import { UNKNOWN } from "../../../model/plain-types.js";
import type { Compiler, Syntax } from "../compiler.js";
import { formsOfValue } from "../declarations/forms.js";
import { memberAt } from "../declarations/members.js";
import { lookUpThrough, targetsOf, type Route } from "../declarations/receivers.js";
import { indexOf } from "../syntax/file-index.js";
import { locationOf } from "../syntax/names.js";
import { unwrapped, wrapped } from "../syntax/nodes.js";
import { isCallTarget } from "./calls.js";
import { NodeShadow } from "./shadow.js";

/** Each is described as a call, so that a signature can be matched against it. None is a join point. */
export function detachedMethodsIn(
  compiler: Compiler,
  file: TS.SourceFile,
  wanted: (name: string) => boolean,
): Shadow[] {
  const { ts, checker } = compiler;
  return indexOf(compiler, file).accesses.flatMap((access) => {
    const isWanted = !ts.isPropertyAccessExpression(access) || wanted(access.name.text);
    if (isWanted && isCalledThroughCast(compiler, access)) {
      const receiver = checker.getNonNullableType(checker.getTypeAtLocation(unwrapped(ts, access.expression)));
      const mayBeCalled = ({ name }: TS.Symbol): boolean =>
        ts.isPropertyAccessExpression(access) ? name === access.name.text : wanted(name);
      return checker
        .getPropertiesOfType(receiver)
        .filter(mayBeCalled)
        .flatMap((property) =>
          shadowAt(compiler, access, access, { receiver, targets: compiler.declarationsOf(property) }),
        );
    }
    const use = isWanted && ts.isPropertyAccessExpression(access) && detachingUseOf(ts, access);
    if (!use) return [];
    const receiver = checker.getNonNullableType(checker.getTypeAtLocation(access.expression));
    return shadowAt(compiler, access, use, {
      receiver,
      targets: targetsOf(compiler, access),
      written: access.expression,
    });
  });
}

function isCalledThroughCast({ ts, checker }: Compiler, access: TS.AccessExpression): boolean {
  const callee = wrapped(ts, access);
  const isCalled = ts.isCallExpression(callee.parent) && callee.parent.expression === callee;
  if (!isCalled || unwrapped(ts, access.expression) === access.expression) return false;
  return (checker.getTypeAtLocation(access.expression).flags & ts.TypeFlags.Any) !== 0;
}

function shadowAt(compiler: Compiler, access: TS.Expression, use: TS.Node, route: Route): Shadow[] {
  const target = route.targets.find((each) => isCallTarget(compiler.ts, each));
  if (!target) return [];
  const member = memberAt(compiler, target);
  const reach = lazy(() => lookUpThrough(compiler, route, member, () => formsOfValue(compiler, target)));
  const lost = (): LostFunction[] => (member.holdsFunction === "yes" ? [lostThrough(compiler, use)] : []);
  const shadow = new NodeShadow(compiler, access, {
    kind: "method-call",
    member,
    at: access,
    signature: () => reach().signature,
    inheritedSignatures: () => reach().inheritedSignatures(),
    passing: () => ({ functions: new Map(), lost }),
    arguments: () => ({ fixed: [], rest: UNKNOWN, required: 0 }),
    resultType: () => UNKNOWN,
    shape() {
      throw new Error("A detached method is never woven.");
    },
  });
  return [shadow];
}

/** The call of `bind`, `call` or `apply`, or the access itself where it initialises a variable. */
function detachingUseOf(ts: Syntax, access: TS.Expression): TS.Node | undefined {
  const value = wrapped(ts, access);
  const { parent } = value;
  if (ts.isVariableDeclaration(parent)) return ts.isIdentifier(parent.name) ? value : undefined;
  const isRelay = ts.isPropertyAccessExpression(parent) && /^(?:bind|call|apply)$/.test(parent.name.text);
  return isRelay && ts.isCallExpression(parent.parent) ? parent.parent : undefined;
}

function lostThrough(compiler: Compiler, use: TS.Node): LostFunction {
  const { ts } = compiler;
  const { parent } = wrapped(ts, use);
  const isCalledAtOnce = ts.isCallExpression(use) && !use.expression.getText().endsWith("bind");
  const isNamed = !isCalledAtOnce && (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent));
  const helper = isNamed ? memberAt(compiler, parent) : undefined;
  return { location: locationOf(compiler, use), text: use.getText(), helper, isDetachedMethod: true };
}
