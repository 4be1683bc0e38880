// Lists the names in a pointcut, each as found, unknown or not exposed. The rules about names filter this list.
import type { Pointcut } from "../../aspects/aspect.js";
import { childrenOf } from "../../aspects/bindings.js";
import { lazy } from "../../lazy.js";
import { localFunction, matchesSubject } from "../../match/designators/signatures.js";
import type { Project, Shadow } from "../../model/model.js";
import { printName, printType } from "../../pointcut/print.js";
import { isAnything, isExact, type Range, type SignaturePattern, type TypePattern } from "../../pointcut/syntax.js";
import { hasWildcard } from "../../pointcut/wildcards.js";
import { lookUpBareName } from "./bare-names.js";
import { lookUpBody } from "./bodies.js";
import { leavesWrittenIn, type Leaf } from "./leaves.js";
import { callbackInPlaceOf, lookUpExactMember, lookUpMember, writtenNameOf } from "./members.js";
import { FOUND, unknownAmong, type PointcutName, type Verdict } from "./name.js";
import { lookUpPath } from "./paths.js";
import { missingFromPlace } from "./places.js";
import { namesSomething, opened } from "./shadows.js";
import { lookUpTypePattern } from "./type-patterns.js";
import { lookUpType } from "./types.js";
import { lookUpUsedMember, lookUpUsedName } from "./used-names.js";

/** `matched` holds shadows that the pointcut is known to match. A name that one of them has needs no search. */
export function namesInPointcut(project: Project, root: Pointcut, matched: readonly Shadow[] = []): PointcutName[] {
  const visit = (part: Pointcut, enclosing: readonly Pointcut[]): PointcutName[] => {
    const context: Context = { project, root, matched, part, enclosing };
    const ofTypes = leavesWrittenIn(part).flatMap((leaf) => nameOfLeaf(context, leaf) ?? []);
    const inside = [...enclosing, part];
    return [
      ...ofTypes,
      ...namesOfSignature(context, ofTypes),
      ...namesOfMemberUsed(context),
      ...childrenOf(part).flatMap((child) => visit(child, inside)),
    ];
  };
  return visit(root, []);
}

interface Context extends Pick<PointcutName, "part" | "enclosing"> {
  readonly project: Project;
  readonly root: Pointcut;
  readonly matched: readonly Shadow[];
}

function nameIn(
  { part, enclosing }: Context,
  kind: PointcutName["kind"],
  written: string,
  range: Range,
  lookUp: () => Verdict,
): PointcutName {
  return { kind, written, part, range, enclosing, verdict: lazy(lookUp) };
}

function isNegated({ enclosing }: Context): boolean {
  return enclosing.filter(({ kind }) => kind === "not").length % 2 === 1;
}

function nameOfLeaf(context: Context, leaf: Leaf): PointcutName | undefined {
  const { project, root, matched, part } = context;
  const { pattern, role } = leaf;
  if (pattern.kind === "name" && role === "used") {
    const lookUp = (): Verdict => lookUpUsedName(project, pattern, part.scope);
    return nameIn(context, "used", printName(pattern.segments), pattern, lookUp);
  }
  if (pattern.kind === "name" && role !== "used" && isExact(pattern)) {
    const lookUp = (): Verdict => lookUpType(project, root, { pattern, role, part }, matched);
    return nameIn(context, "type", pattern.segments.join("."), pattern, lookUp);
  }
  // Patterns are held against the types that own members, and annotations and type arguments need not be among those.
  if (role === "annotation" || leaf.isTypeArgument || isAnything(pattern)) return undefined;
  if (pattern.kind === "name") {
    const lookUp = (): Verdict => lookUpTypePattern(project, pattern, part.scope);
    return nameIn(context, "typePattern", printName(pattern.segments), pattern, lookUp);
  }
  const isException = isNegated(context) !== Boolean(leaf.isNegated);
  return nameIn(context, "path", pattern.glob, pattern, () => lookUpPath(project, pattern, part.scope, isException));
}

function namesOfMemberUsed(context: Context): PointcutName[] {
  const { syntax } = context.part;
  const member = "used" in syntax ? syntax.used.member : undefined;
  return member ? [nameIn(context, "used", member, syntax, () => lookUpUsedMember(context.project, member))] : [];
}

function namesOfSignature(context: Context, ofTypes: readonly PointcutName[]): PointcutName[] {
  const { project, matched, part } = context;
  const { syntax } = part;
  if (!("signature" in syntax)) return [];
  const { signature } = syntax;
  const written = writtenNameOf(signature);
  const names: PointcutName[] = [];
  if (signature.member !== "constructor" && signature.name !== "*") {
    // Nothing can be said of the members of a type that is itself unknown.
    const hasUnknownType = (): boolean => unknownAmong(ofTypes.filter(({ kind }) => kind !== "type")).length > 0;
    const lookUp = (): Verdict =>
      hasUnknownType() ? FOUND : lookUpMember(project, part, signature, isNegated(context));
    names.push(nameIn(context, "member", written, signature, lookUp));
    if (!hasWildcard(signature.name)) names.push(...exactMembersOf(context, signature));
  }
  if (part.kind !== "kinded" || syntax.kind !== "execution") return names;
  // Only a signature with no designator around it starts where its pointcut does.
  if (signature.start === syntax.start && signature.member === "method" && !hasWildcard(signature.name)) {
    names.push(nameIn(context, "bareName", written, syntax, () => lookUpBareName(project, signature, part.scope)));
  }
  if (namesSomething(part)) {
    names.push(nameIn(context, "body", written, syntax, () => lookUpBody(project, part, signature, matched)));
  }
  return names;
}

/**
 * In `{Users,Orders}.{find,save}`, a type need not have each of the names. But some type must have each name, and each
 * type must have some name.
 */
function exactMembersOf(context: Context, signature: SignaturePattern): PointcutName[] {
  const { project, matched, part } = context;
  const { declaringType } = signature;
  const named = (owner: TypePattern | undefined, lookUp: () => Verdict): PointcutName => ({
    ...nameIn(context, "exactMember", writtenNameOf({ ...signature, declaringType: owner }), signature, lookUp),
    owner,
  });
  const whole = named(declaringType, () => lookUpInPlace(context, signature));
  const ofOneType = (owner: TypePattern) => (): Verdict => {
    if (whole.verdict().status === "unknown") return FOUND;
    const lookUp = (each: SignaturePattern): Verdict => lookUpExactMember(project, part, each, owner, matched);
    const hasAny = alternativesTo(context, signature).some((each) => lookUp(each).status === "found");
    return hasAny ? FOUND : lookUp(signature);
  };
  const types = declaringType?.kind === "or" ? declaringType.operands : [];
  return [whole, ...types.map((owner) => named(owner, ofOneType(owner)))];
}

function lookUpInPlace(context: Context, signature: SignaturePattern): Verdict {
  const { project, matched, part, enclosing } = context;
  const { declaringType, name } = signature;
  const anywhere = (): Verdict => lookUpExactMember(project, part, signature, declaringType, matched);
  if (part.syntax.kind !== "execution") return anywhere();
  const named = { ...opened(signature), name, declaringType };
  if (matched.some((shadow) => matchesSubject(named, shadow, part.scope))) return FOUND;
  // What `!execution(save)` leaves out stays out once `save` has become a callback.
  if (callbackInPlaceOf(project, named, part.scope)) return isNegated(context) ? FOUND : anywhere();
  const isOpen = !declaringType || isAnything(declaringType);
  const isPlain = isOpen && !localFunction(signature, part.scope);
  return (isPlain && missingFromPlace(project, part, enclosing, name)) || anywhere();
}

/** The signatures that one pair of braces gives the same types, this one included. */
function alternativesTo({ enclosing }: Context, signature: SignaturePattern): SignaturePattern[] {
  const around = enclosing.at(-1);
  const typesOf = ({ declaringType }: SignaturePattern): string | undefined =>
    declaringType && printType(declaringType);
  if (around?.kind !== "or") return [signature];
  return around.operands
    .flatMap(({ syntax }) => ("signature" in syntax ? syntax.signature : []))
    .filter((other) => other.start === signature.start && typesOf(other) === typesOf(signature));
}
