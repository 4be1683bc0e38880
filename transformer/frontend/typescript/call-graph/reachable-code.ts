// The graph that `reaches()` searches. A routine has only the calls that are sure to happen, and this has all that may.
import type TS from "typescript";
import { derived, lazy, memoized, withLazy } from "../../../lazy.js";
import type { Code, Declaration, PlaceKind, TypeDeclaration } from "../../../model/model.js";
import { declarationsIn } from "../../../model/plain-types.js";
import { functionAt } from "../callbacks/callback-members.js";
import { declarationsBehind } from "../callbacks/passed-functions.js";
import { isCallOrNew } from "../callbacks/wrappers.js";
import type { Compiler, Syntax } from "../compiler.js";
import { declarationAt } from "../declarations/declarations.js";
import { functionIn, memberAt } from "../declarations/members.js";
import { prefetchTargets, targetsOf } from "../declarations/receivers.js";
import { typeOf } from "../declarations/types.js";
import { unitOf } from "../syntax/compiled-files.js";
import {
  boundFunctionOf,
  isAccess,
  isAssignment,
  isClass,
  isErased,
  isFunction,
  isStatic,
  spanOf,
  unwrapped,
  walk,
  wrapped,
} from "../syntax/nodes.js";
import { calleesOf, lookalikesOf, mayBeAccessor, methodsBelow } from "./callees.js";

/** The code of the shadow at a node. That of a call is its arguments, and it also leads to what is called. */
export function codeAt(compiler: Compiler, node: TS.Node, kind: PlaceKind): Code {
  const { ts } = compiler;
  if (kind === "initialization") return codeOfDeclaration(compiler, isClass(ts, node) ? node : node.parent);
  if (isFunction(ts, node)) return codeOfDeclaration(compiler, node);
  return codeOf(compiler, node, undefined, partsOfShadow(ts, node, kind), kind.endsWith("-call") ? [node] : []);
}

function partsOfShadow(ts: Syntax, node: TS.Node, kind: PlaceKind): readonly TS.Node[] {
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return node.arguments ?? [];
  if (ts.isTaggedTemplateExpression(node)) return [node.template];
  if (ts.isCatchClause(node)) return [node.block];
  if (kind === "staticinitialization")
    return (node as TS.ClassLikeDeclaration).members.filter(
      (member) => isStatic(ts, member) && !functionIn(ts, member),
    );
  if (kind !== "field-set") return [];
  const { parent } = wrapped(ts, node);
  if (isAssignment(ts, parent)) return [parent.right];
  return ts.isPropertyDeclaration(node) ? [node.initializer!] : [];
}

/** For a function, or for the construction of a class. */
const codeOfDeclaration: (compiler: Compiler, node: TS.Node) => Code = memoized((compiler, node) => {
  const { ts } = compiler;
  if (isFunction(ts, node)) return codeOf(compiler, node, () => functionAt(compiler, node), [node], []);
  const parts = (node as TS.ClassLikeDeclaration).members.filter(
    (member) =>
      ts.isConstructorDeclaration(member) ||
      (ts.isPropertyDeclaration(member) && !isStatic(ts, member) && !functionIn(ts, member)),
  );
  return codeOf(compiler, node, () => declarationAt(compiler, node), parts, [node]);
});

/** `callers` are further nodes that set code running, without being a part of the text. */
function codeOf(
  compiler: Compiler,
  node: TS.Node,
  owner: (() => Declaration) | undefined,
  parts: readonly TS.Node[],
  callers: readonly TS.Node[],
): Code {
  const nodes = lazy(() => [...callers, ...parts.flatMap((part) => callersIn(compiler.ts, part))]);
  const callees = (): Code[] => {
    if (!prefetched.has(code)) prefetchWithUpcoming(compiler, code);
    const found = [...new Set(nodes().flatMap((each) => codeRunBy(compiler, each)))];
    for (const callee of found) upcomingIn(compiler).add(callee);
    return found;
  };
  const code: Code = withLazy(
    { unit: unitOf(compiler, node.getSourceFile())!, spans: parts.map(spanOf) },
    { owner: () => owner?.(), callees },
  );
  callersOfCode.set(code, nodes);
  return code;
}

/** It has no entry for a method that only stands for its implementations. */
const callersOfCode = new WeakMap<Code, () => readonly TS.Node[]>();
const prefetched = new WeakSet<Code>();

/** The code that has been handed out as a callee since the last request. */
const upcomingIn = derived<Compiler, Set<Code>>(() => new Set());

/** A search goes breadth first, so one request to the checker can serve all the functions of its next level. */
function prefetchWithUpcoming(compiler: Compiler, first: Code): void {
  const { ts } = compiler;
  const upcoming = upcomingIn(compiler);
  const written = [first, ...upcoming].flatMap((code) => (callersOfCode.has(code) ? code : code.callees));
  const codes = [...new Set(written)].filter((code) => !prefetched.has(code));
  upcoming.clear();
  for (const code of codes) prefetched.add(code);
  const nodes = codes.flatMap((code) => callersOfCode.get(code)!());
  const accessors = nodes.filter(ts.isPropertyAccessExpression).filter((node) => mayBeAccessor(compiler, node));
  const names = nodes.flatMap((node) => valuesOf(ts, node)).filter((value) => isName(ts, value));
  prefetchTargets(compiler, [...accessors, ...names]);
  prefetchHolders(compiler, names);
}

/** Whether a variable or a property holds a function depends on its first value, or without one on its type. */
function prefetchHolders(compiler: Compiler, names: readonly TS.Expression[]): void {
  const { ts } = compiler;
  const { VariableDeclaration, PropertyDeclaration, PropertySignature, PropertyAssignment } = ts.SyntaxKind;
  const kinds = [VariableDeclaration, PropertyDeclaration, PropertySignature, PropertyAssignment];
  const holders = [...new Set(names.flatMap((name) => targetsOf(compiler, name)))].filter(
    (target) => kinds.includes(target.kind) && unitOf(compiler, target.getSourceFile()),
  ) as TS.VariableDeclaration[];
  const values = holders.flatMap(({ initializer }) => (initializer ? unwrapped(ts, initializer) : []));
  const held = values.filter((value) => isName(ts, value));
  const made = values.filter((value) => isCallOrNew(ts, value));
  const empty = holders.filter(({ initializer }) => !initializer).map(({ name }) => name);
  prefetchTargets(compiler, held);
  compiler.prefetchTypes?.([...made, ...empty]);
}

function isName(ts: Syntax, node: TS.Node): boolean {
  return ts.isIdentifier(node) || isAccess(ts, node);
}

function callersIn(ts: Syntax, root: TS.Node): TS.Node[] {
  const found: TS.Node[] = [];
  const visit = (node: TS.Node): boolean => {
    if (calledBy(ts, node) || ts.isPropertyAccessExpression(node)) found.push(node);
    return !isErased(ts, node) && !ts.isDecorator(node);
  };
  if (visit(root)) walk(root, visit);
  return found;
}

function calledBy(ts: Syntax, node: TS.Node): TS.Expression | undefined {
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return unwrapped(ts, node.expression);
  if (ts.isTaggedTemplateExpression(node)) return unwrapped(ts, node.tag);
  const isTag = node.kind === ts.SyntaxKind.JsxOpeningElement || node.kind === ts.SyntaxKind.JsxSelfClosingElement;
  return isTag ? ((node as TS.JsxOpeningElement).tagName as TS.Expression) : undefined;
}

/** What a call calls, and what it passes on. An argument that is a call or a function is searched as a part of the text. */
function valuesOf(ts: Syntax, node: TS.Node): TS.Expression[] {
  const callee = calledBy(ts, node);
  const args = callee ? ((node as Partial<TS.CallExpression>).arguments ?? []) : [];
  const passed = args.map((each) => unwrapped(ts, boundFunctionOf(ts, each) ?? each));
  return callee ? [callee, ...passed.filter((each) => !calledBy(ts, each) && !isFunction(ts, each))] : [];
}

function codeRunBy(compiler: Compiler, node: TS.Node): Code[] {
  const { ts } = compiler;
  const callee = calledBy(ts, node);
  const sure = calleesOf(compiler, node).map((body) => codeOfDeclaration(compiler, body));
  if (!callee || (isAccess(ts, callee) && callee.expression.kind === ts.SyntaxKind.SuperKeyword)) return sure;
  const targets = isName(ts, callee) ? targetsOf(compiler, callee) : [];
  const behind = (value: TS.Expression): Code[] =>
    [...(value === callee ? targets : []), ...declarationsBehind(compiler, value)].flatMap(
      (declaration) => codeBehind(compiler, declaration)(receiverOf(compiler, value, declaration)) ?? [],
    );
  return [...sure, ...valuesOf(ts, node).flatMap(behind)];
}

/** The subtype through which a method is reached, if that rules out some of its overrides. */
function receiverOf(compiler: Compiler, value: TS.Expression, method: TS.Node): TypeDeclaration | undefined {
  if (!isAccess(compiler.ts, value) || methodsBelow(compiler, method).length === 0) return undefined;
  const [type, another] = declarationsIn(typeOf(compiler, compiler.checker.getTypeAtLocation(value.expression)));
  return !another && type?.supertypes.includes(memberAt(compiler, method).declaringType) ? type : undefined;
}

/** A method's own body, and those that may run in its place. All its calls share them, which keeps the graph small. */
const codeBehind = memoized((compiler: Compiler, declaration: TS.Node) => {
  const { ts } = compiler;
  const unit = unitOf(compiler, declaration.getSourceFile());
  const bodyOf = (node: TS.Node): Code[] => {
    const code = functionIn(ts, node);
    return code && isFunction(ts, code) && code.body ? [codeOfDeclaration(compiler, code)] : [];
  };
  const through = memoized((_: TS.Node, receiver: TypeDeclaration | undefined): Code | undefined => {
    const others = [...methodsBelow(compiler, declaration, receiver), ...lookalikesOf(compiler, declaration)].flatMap(
      bodyOf,
    );
    if (others.length === 0) return bodyOf(declaration)[0];
    return {
      unit: unit!,
      owner: memberAt(compiler, declaration),
      spans: [],
      callees: [...bodyOf(declaration), ...others],
    };
  });
  return (receiver: TypeDeclaration | undefined) => unit && through(declaration, receiver);
});
