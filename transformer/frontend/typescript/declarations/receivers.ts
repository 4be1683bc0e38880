// What a call or an access reaches, and through which type.
import type TS from "typescript";
import { lazy, memoized, withLazy } from "../../../lazy.js";
import type { Declaration, Form, Member, Signature, Type, TypeDeclaration } from "../../../model/model.js";
import { declarationsIn } from "../../../model/plain-types.js";
import { inheritedSignatures } from "../../../model/signatures.js";
import type { Compiler } from "../compiler.js";
import { declarationOfSymbol, declarationOfVariable } from "./declarations.js";
import { libraryAliasesOf } from "./library-aliases.js";
import { memberAt } from "./members.js";
import { ambientFlag, findAncestor, hasModifier, isAccess, nameNodeOf, unwrapped } from "../syntax/nodes.js";
import { aliasTarget, nameIn, symbolAt } from "../syntax/symbols.js";
import { typeOf } from "./types.js";

/** The names among which a key such as `keyof Cart` chooses. Empty where it is one name, or any. */
export const possibleKeysOf = memoized((compiler: Compiler, node: TS.ElementAccessExpression): readonly string[] => {
  const { ts } = compiler;
  const key = node.argumentExpression;
  if (ts.isStringLiteral(key) || ts.isNumericLiteral(key)) return [];
  const type = keyTypeOf(compiler, node);
  const members = type.flags & ts.TypeFlags.Union ? compiler.membersOf(type) : [];
  return members.map((member) => compiler.literalValueOf(member)).filter((value) => typeof value === "string");
});

export function keyTypeOf({ ts, checker }: Compiler, node: TS.ElementAccessExpression): TS.Type {
  const type = checker.getTypeAtLocation(node.argumentExpression);
  return (type.flags & ts.TypeFlags.Instantiable && checker.getBaseConstraintOfType(type)) || type;
}

export function prefetchTargets(compiler: Compiler, nodes: readonly TS.Expression[]): void {
  const named = nodes.filter((node) => !compiler.ts.isElementAccessExpression(node));
  compiler.prefetchSymbols?.(named.map((node) => nameIn(compiler, node)));
  compiler.prefetchTypes?.(nodes.filter(compiler.ts.isElementAccessExpression).map((node) => node.argumentExpression));
}

/** The declarations of what a name or a property access refers to. */
export const targetsOf = memoized((compiler: Compiler, node: TS.Expression): readonly TS.Declaration[] => {
  const { ts, checker } = compiler;
  if (!ts.isElementAccessExpression(node)) {
    const symbol = symbolAt(compiler, node);
    return declarationsInOrder(compiler, symbol);
  }
  const keyType = keyTypeOf(compiler, node);
  const key = compiler.literalValueOf(keyType);
  if (key === undefined && !(keyType.flags & ts.TypeFlags.UniqueESSymbol)) return [];
  const receiver = checker.getApparentType(checker.getNonNullableType(checker.getTypeAtLocation(node.expression)));
  if (key !== undefined) {
    const symbol = checker.getPropertyOfType(receiver, String(key));
    return declarationsInOrder(compiler, symbol);
  }
  const isKeyed = (declaration: TS.Node): boolean => {
    const name = nameNodeOf(declaration);
    return (
      name !== undefined && ts.isComputedPropertyName(name) && checker.getTypeAtLocation(name.expression) === keyType
    );
  };
  return checker.getPropertiesOfType(receiver).flatMap((symbol) => compiler.declarationsOf(symbol).filter(isKeyed));
});

/** The property of a union lists its declarations in the order of the union, which differs between compilers. */
export function declarationsInOrder(compiler: Compiler, symbol: TS.Symbol | undefined): readonly TS.Declaration[] {
  const all = symbol ? compiler.declarationsOf(aliasTarget(compiler, symbol)) : [];
  if (all.every(({ parent }) => parent === all[0]!.parent) || all.some(compiler.ts.isSourceFile)) return all;
  return all.toSorted((a, b) => byName(memberAt(compiler, a), memberAt(compiler, b)));
}

function byName(a: Declaration, b: Declaration): number {
  const [left, right] = [a.segments.join("."), b.segments.join(".")];
  return left < right ? -1 : left > right ? 1 : 0;
}

export interface MemberLookup {
  readonly signature: Signature;
  readonly inheritedSignatures: () => readonly Signature[];
  readonly targetType: () => Type | undefined;
}

/** A call starts from the receiver's static type, which may only inherit the member. */
export function lookUpMember(
  compiler: Compiler,
  node: TS.Expression,
  member: Member,
  computeForms: () => readonly Form[],
): MemberLookup {
  const { ts, checker } = compiler;
  if (!isAccess(ts, node) || member.declaringType.kind === "module")
    return lookUpThrough(compiler, undefined, member, computeForms);
  const receiver = checker.getNonNullableType(checker.getTypeAtLocation(node.expression));
  const route = { receiver, targets: targetsOf(compiler, node), written: node.expression };
  return lookUpThrough(compiler, route, member, computeForms);
}

/** The object in which a member is looked up, and the declarations that were found there. */
export interface Route {
  readonly receiver: TS.Type;
  readonly targets: readonly TS.Node[];
  readonly written?: TS.Expression | undefined;
}

export function lookUpThrough(
  compiler: Compiler,
  route: Route | undefined,
  member: Member,
  computeForms: () => readonly Form[],
): MemberLookup {
  const forms = lazy(computeForms);
  const through = (declaringType: TypeDeclaration): Signature => withLazy({ declaringType }, { forms });
  if (!route || member.declaringType.kind === "module") {
    return { signature: through(member.declaringType), inheritedSignatures: () => [], targetType: () => undefined };
  }
  const { receiver, targets, written } = route;
  const isStatic = member.modifiers.includes("static");
  const symbol = isStatic ? compiler.symbolOf(receiver) : undefined;
  const staticOwner = symbol && declarationOfSymbol(compiler, symbol);
  const candidates = staticOwner
    ? [staticOwner]
    : declarationsIn(typeOf(compiler, receiver)).filter(
        (type) => type === member.declaringType || type.member(member.name),
      );
  const [nearest = member.declaringType, ...others] = candidates.toSorted(byName);
  const inherited = (): Signature[] => {
    // In a union, each alternative may have a declaration of its own.
    const owners = targets.map((target) => memberAt(compiler, target).declaringType);
    const starts = new Set([nearest, ...others, ...owners]);
    const variable = written && libraryVariable(compiler, written);
    const direct = [...starts, ...libraryAliasesOf(compiler, nearest), ...(variable ? [variable] : [])]
      .slice(1)
      .filter((type) => !nearest.supertypes.includes(type));
    return [...direct.map(through), ...[...starts].flatMap((start) => inheritedSignatures(start, member, forms()))];
  };
  return {
    signature: through(nearest),
    inheritedSignatures: inherited,
    targetType: () => (isStatic ? undefined : typeOf(compiler, receiver)),
  };
}

/** In `namespace N { export const f = ...; f(); }`, the compiler emits `N.f()`. A function of the same block stays `f()`. */
export function isReachedThroughNamespace(compiler: Compiler, callee: TS.Expression): boolean {
  const { ts } = compiler;
  if (!ts.isIdentifier(callee) || !findAncestor(callee, ts.isModuleDeclaration)) return false;
  return targetsOf(compiler, callee).some((target) => {
    const namespace = findAncestor(target, ts.isModuleDeclaration);
    const isInScope = findAncestor(callee, (outer): outer is TS.Node => outer === namespace) !== undefined;
    let statement: TS.Node = target;
    while (namespace && statement.parent !== namespace.body && statement !== namespace) statement = statement.parent;
    const isExported = hasModifier(statement, ts.SyntaxKind.ExportKeyword) || (target.flags & ambientFlag(ts)) !== 0;
    const isMember = ts.isVariableStatement(statement)
      ? findAncestor(target, ts.isVariableStatement) === statement
      : statement === target && !isInScope;
    return namespace !== undefined && isExported && isMember;
  });
}

export function libraryVariable(compiler: Compiler, receiver: TS.Expression): TypeDeclaration | undefined {
  const { ts } = compiler;
  const name = unwrapped(ts, receiver);
  const variable = ts.isIdentifier(name) ? targetsOf(compiler, name).find(ts.isVariableDeclaration) : undefined;
  const isLibrary = variable && variable.flags & ambientFlag(ts);
  return variable && (isLibrary || ts.isSourceFile(variable.parent.parent.parent))
    ? declarationOfVariable(compiler, variable)
    : undefined;
}
