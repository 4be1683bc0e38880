// The shadows at property accesses. Reading or writing through an accessor calls it.
import type TS from "typescript";
import { lazy, memoized } from "../../../lazy.js";
import type { JoinPointKind, Member, Shadow, Type } from "../../../model/model.js";
import { PACKAGE, VOID } from "../../../model/plain-types.js";
import { NO_ARGUMENTS, oneArgument } from "../../../model/signatures.js";
import { keyOf, siteOf } from "../shapes/chains.js";
import type { Compiler } from "../compiler.js";
import { nodesIn } from "../syntax/file-index.js";
import { memberAt } from "../declarations/members.js";
import { prefetchTargets, lookUpMember, targetsOf } from "../declarations/receivers.js";
import { mayReach } from "../declarations/written-names.js";
import { NodeShadow } from "./shadow.js";
import { nameIn } from "../syntax/symbols.js";
import { typeOf } from "../declarations/types.js";

export function accessorCalls(
  compiler: Compiler,
  file: TS.SourceFile,
  wanted: (name: string) => boolean,
  withUnwoven?: boolean,
): Shadow[] {
  return accessesNamed(compiler, file, wanted, withUnwoven).flatMap((node) => accessorCallsAt(compiler, node));
}

export function accessesNamed(
  compiler: Compiler,
  file: TS.SourceFile,
  wanted: (name: string) => boolean,
  withUnwoven: boolean | undefined,
): TS.AccessExpression[] {
  const isOfSuper = (node: TS.AccessExpression): boolean =>
    node.expression.kind === compiler.ts.SyntaxKind.SuperKeyword;
  const candidates = nodesIn(compiler, file, "accesses", withUnwoven).filter(
    (node) => mayReach(compiler, node, wanted) && (withUnwoven || !isOfSuper(node)),
  );
  prefetchTargets(compiler, candidates);
  return candidates;
}

const accessorCallsAt = memoized((compiler: Compiler, node: TS.AccessExpression): Shadow[] => {
  const { ts } = compiler;
  const targets = targetsOf(compiler, node);
  const [getter, setter] = [targets.find(ts.isGetAccessorDeclaration), targets.find(ts.isSetAccessorDeclaration)];
  if (!getter && !setter) return [];
  const { reads, writes } = siteOf(ts, node);
  return [
    ...(reads && getter ? [accessOf(compiler, node, "method-call", "read", memberAt(compiler, getter))] : []),
    ...(writes && setter ? [accessOf(compiler, node, "method-call", "write", memberAt(compiler, setter))] : []),
  ].filter(({ member }) => !member.origin.packages.includes(PACKAGE));
});

function accessOf(
  compiler: Compiler,
  node: TS.AccessExpression,
  kind: JoinPointKind,
  access: "read" | "write",
  member: Member,
): Shadow {
  const { ts, checker } = compiler;
  const site = siteOf(ts, node);
  const reach = lazy(() => lookUpMember(compiler, node, member, () => member.forms));
  const declared = (): Type => member.forms[0]!.parameters[0]?.type ?? member.forms[0]!.returnType;
  const stored = (): Type => (site.value ? typeOf(compiler, checker.getTypeAtLocation(site.value)) : declared());
  return new NodeShadow(compiler, node, {
    kind,
    member,
    at: nameIn(compiler, node),
    signature: () => reach().signature,
    inheritedSignatures: () => reach().inheritedSignatures(),
    targetType: () => reach().targetType(),
    arguments: () => (access === "read" ? NO_ARGUMENTS : oneArgument(stored())),
    resultType: () => (access === "read" ? declared() : VOID),
    shape: () => ({ kind: "access", access, key: keyOf(ts, node), end: node.end, use: site.use() }),
  });
}
