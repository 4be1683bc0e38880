// The places at which a file's code hands work to a promise, a timer or an async generator, which run it later.
import type TS from "typescript";
import type { Callback, Pauses, Scheduler } from "../../../model/pauses.js";
import type { Compiler, Syntax } from "../compiler.js";
import { targetsOf } from "../declarations/receivers.js";
import {
  ambientFlag,
  isAccess,
  isCalledThrough,
  isComparison,
  literalOf,
  spanOf,
  unwrapped,
  wrapped,
} from "../syntax/nodes.js";
import { noweaveLineOf } from "../syntax/noweave.js";
import { chainOf } from "./chains.js";
import { isTimer, namesAt, timerValuesIn } from "./timers.js";

const REQUESTS = ["next", "return", "throw"];

export function laterCallsIn(
  compiler: Compiler,
  file: TS.SourceFile,
  calls: readonly TS.CallExpression[],
): Pick<Pauses, "callbacks" | "schedulers"> {
  const { ts } = compiler;
  const isWoven = (node: TS.Node): boolean => noweaveLineOf(compiler, node) === undefined;
  const { handedOn, installed } = timerValuesIn(compiler, file);
  const timers = handedOn.filter(isWoven);
  // A timer that is handed on becomes a proxy, so what it is compared with must become the same one.
  const compared = timers.flatMap((node) => {
    const { parent } = wrapped(ts, node);
    return isComparison(ts, parent) ? [parent.left, parent.right].map((each) => unwrapped(ts, each)) : [];
  });
  const values = [...new Set([...timers, ...compared.filter((each) => literalOf(ts, each) === undefined)])];
  return {
    callbacks: calls.flatMap((node) => callbacksOf(compiler, node)),
    schedulers: [
      ...calls.flatMap((node) => requestAt(compiler, node) ?? []),
      ...calls.flatMap((node) => detachedAt(compiler, node) ?? []),
      ...installed
        .filter((node) => isWoven(node) && !values.includes(unwrapped(ts, node)))
        .map((node): Scheduler => ({
          kind: "ownTimer",
          place: { kind: "expression", span: spanOf(node), key: undefined },
        })),
      ...values.map((node): Scheduler => ({ kind: "timer", place: placeOf(ts, node) })),
    ],
  };
}

function placeOf(ts: Syntax, node: TS.Expression): Scheduler["place"] {
  if (isAccess(ts, node)) return { kind: "chain", chain: chainOf(ts, node) };
  const { parent } = node;
  const key = ts.isShorthandPropertyAssignment(parent) && parent.name === node ? parent.name.text : undefined;
  return { kind: "expression", span: spanOf(node), key };
}

/** Only a method that gives a promise can be an async generator's, which leaves out the `next` of an observer. */
function requestAt(compiler: Compiler, call: TS.CallExpression): Scheduler | undefined {
  const { ts, checker } = compiler;
  const callee = unwrapped(ts, call.expression);
  if (!isAccess(ts, callee)) return undefined;
  const names = namesAt(compiler, callee);
  const isRequest =
    names.length > 0 ? names.some((name) => REQUESTS.includes(name)) : isGenerator(compiler, callee.expression);
  if (!isRequest) return undefined;
  if (!mayBePromise(compiler, checker.getTypeAtLocation(call))) return undefined;
  const name = names.length === 1 ? names[0] : undefined;
  return { kind: "request", name, place: { kind: "chain", chain: chainOf(ts, call) } };
}

function isGenerator({ ts, checker }: Compiler, value: TS.Expression): boolean {
  const type = checker.getNonNullableType(checker.getTypeAtLocation(unwrapped(ts, value)));
  return REQUESTS.every((name) => checker.getPropertyOfType(type, name));
}

/** For the method of a promise or a generator that is given its receiver by `call`, `apply` or `bind`. */
function detachedAt(compiler: Compiler, call: TS.CallExpression): Scheduler | undefined {
  const { ts } = compiler;
  const callee = unwrapped(ts, call.expression);
  if (!isCalledThrough(ts, callee)) return undefined;
  const given = callee.expression.getText() === "Reflect" ? call.arguments[0] : callee.expression;
  if (!given || ts.isSpreadElement(given)) return undefined;
  const method = unwrapped(ts, given);
  return promiseMethodAt(compiler, method)
    ? { kind: "then", place: placeOf(ts, method) }
    : detachedRequestAt(compiler, method);
}

/** For the `next` of `next.call(generator)`. Its type tells what it is, whatever name it has been given. */
function detachedRequestAt(compiler: Compiler, method: TS.Expression): Scheduler | undefined {
  const { ts, checker } = compiler;
  const type = checker.getNonNullableType(checker.getTypeAtLocation(method));
  const isAny = (type.flags & ts.TypeFlags.Any) !== 0;
  const names = [...namesAt(compiler, method), compiler.symbolOf(type)?.name];
  if (!names.some((name) => name && REQUESTS.includes(name))) return undefined;
  const results = checker
    .getSignaturesOfType(type, ts.SignatureKind.Call)
    .map((each) => checker.getReturnTypeOfSignature(each));
  if (!isAny && !results.some((result) => mayBePromise(compiler, result))) return undefined;
  return { kind: "request", name: undefined, place: placeOf(ts, method) };
}

function mayBePromise({ ts, checker }: Compiler, type: TS.Type): boolean {
  const present = checker.getNonNullableType(type);
  return (present.flags & ts.TypeFlags.Any) !== 0 || checker.getPropertyOfType(present, "then") !== undefined;
}

/** A callback that is tied to its flow is another function object, so only promises and timers are given one. */
function callbacksOf(compiler: Compiler, call: TS.CallExpression): Callback[] {
  const { ts } = compiler;
  if (call.arguments.length === 0) return [];
  const callee = unwrapped(ts, call.expression);
  const method = promiseMethodAt(compiler, callee);
  if (!method && !isTimer(compiler, callee)) return [];
  const count = method === "then" ? 2 : 1;
  // A spread may be empty. A promise ignores further arguments, but a timer hands them to its callback as they are.
  const mayShift = method && call.arguments.some((each) => ts.isSpreadElement(each));
  // Vite moves the `then` of an `import()` into a function that runs later, unless something stands between the two.
  const receiver = method && isAccess(ts, callee) ? unwrapped(ts, callee.expression) : undefined;
  const isImport =
    receiver && ts.isCallExpression(receiver) && receiver.expression.kind === ts.SyntaxKind.ImportKeyword;
  const values = [...(isImport ? [receiver] : []), ...call.arguments.slice(0, mayShift ? undefined : count)];
  return values.flatMap((each): Callback[] => {
    if (ts.isSpreadElement(each)) return [{ span: spanOf(each.expression), spreadCount: count }];
    return literalOf(ts, each) === undefined ? [{ span: spanOf(each), spreadCount: undefined }] : [];
  });
}

/** The project's own method of such a name is none. It carries the flow itself, where it hands the callback on. */
function promiseMethodAt(compiler: Compiler, callee: TS.Expression): string | undefined {
  const { ts, checker } = compiler;
  if (!isAccess(ts, callee)) return undefined;
  const names = namesAt(compiler, callee);
  const name = ["then", "catch", "finally"].find((each) => names.includes(each));
  if (!name) return undefined;
  const declarations = targetsOf(compiler, callee);
  if (declarations.length === 0) return name;
  if (declarations.some((each) => !(each.flags & ambientFlag(ts)))) return undefined;
  const type = checker.getNonNullableType(checker.getTypeAtLocation(callee.expression));
  return checker.getPropertyOfType(checker.getApparentType(type), "then") ? name : undefined;
}
