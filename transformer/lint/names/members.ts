// Looks up the method, function or field that a signature names.
import type { Pointcut } from "../../aspects/aspect.js";
import { place } from "../../diagnostics/places.js";
import { respell } from "../../diagnostics/spelling.js";
import { least } from "../../least.js";
import { kindPickedBy } from "../../match/designators/kinds.js";
import { localFunction, matchesParameters, matchesSubject } from "../../match/designators/signatures.js";
import { matchesDeclaration } from "../../match/patterns/names.js";
import { declarationsNamedBy } from "../../match/patterns/pattern-types.js";
import type { Scope } from "../../model/aspect-source.js";
import type { Declaration, Member, Project, Shadow, ShadowKind } from "../../model/model.js";
import { printType } from "../../pointcut/print.js";
import {
  ANYTHING,
  ELLIPSIS,
  isAnything,
  isExact,
  type SignaturePattern,
  type TypePattern,
} from "../../pointcut/syntax.js";
import { hasWildcard, matchesWord } from "../../pointcut/wildcards.js";
import { FOUND, type Unknown, type Verdict } from "./name.js";
import { opened, shadowsNamed } from "./shadows.js";
import { ownersIn } from "./type-patterns.js";
import type { DeclaredMember } from "../../model/declared-names.js";

/** These look like calls, but are never join points. */
export const NEVER_CALLS = ["eval", "require", "import", "super"];

/** One name in one designator. */
interface Question {
  readonly project: Project;
  readonly signature: SignaturePattern;
  /** Undefined where any type will do. */
  readonly owner: TypePattern | undefined;
  readonly scope: Scope;
  readonly kind: ShadowKind;
  /** The member need not exist: the rule may forbid declaring it, or exempt it with `!` in case it is added. */
  readonly mayBeAbsent: boolean;
  /** Only the project's own functions and methods count. */
  readonly needsBody?: boolean;
}

/** `Repo.find`, or `find` */
export function writtenNameOf({ declaringType, name }: SignaturePattern): string {
  return declaringType ? `${printType(declaringType)}.${name}` : name;
}

export function lookUpMember(
  project: Project,
  part: Pointcut,
  signature: SignaturePattern,
  isNegated: boolean,
): Verdict {
  const { declaringType } = signature;
  const kind = kindNamedIn(part);
  const owner = declaringType && !isAnything(declaringType) ? declaringType : undefined;
  const mayBeAbsent = isNegated || (part.kind === "kinded" && part.joinPoint === "method-execution");
  // Only build rules ask this, and they see these calls.
  if (kind === "method-call" && !owner && ["eval", "require"].includes(signature.name)) return FOUND;
  return problemWith({ project, signature, owner, scope: part.scope, kind, mayBeAbsent }) ?? FOUND;
}

/** Whether `owner` has a member of the signature's name, whatever its parameters and modifiers are. */
export function lookUpExactMember(
  project: Project,
  part: Pointcut,
  written: SignaturePattern,
  declaringType: TypePattern | undefined,
  matched: readonly Shadow[],
): Verdict {
  const { scope } = part;
  const { name } = written;
  const signature = { ...opened(written), name, declaringType };
  // Like `toString`, it is left out with `!` before any class declares it.
  if (name === "toJSON" || matched.some((shadow) => matchesSubject(signature, shadow, scope))) return FOUND;
  const kind = kindNamedIn(part);
  const owner = declaringType && !isAnything(declaringType) ? declaringType : undefined;
  const onlyCallback = part.syntax.kind === "execution" && callbackInPlaceOf(project, signature, scope);
  if (onlyCallback) return onlyCallback;
  // `execution(freeze)` is not about `Object.freeze`.
  const needsBody = kind === "method-execution" && !owner;
  return problemWith({ project, signature, owner, scope, kind, mayBeAbsent: true, needsBody }) ?? FOUND;
}

/** Once `withdraw() {}` has become `withdraw = retry(() => {})`, its name exists, and `execution` no longer picks it. */
export function callbackInPlaceOf(project: Project, signature: SignaturePattern, scope: Scope): Unknown | undefined {
  const has = (kind: ShadowKind): boolean =>
    shadowsNamed(project, kind, [signature.name]).some((shadow) => matchesSubject(signature, shadow, scope));
  if (has("method-execution") || !has("callback")) return undefined;
  const written = writtenNameOf(signature);
  return {
    status: "unknown",
    problem: `${written}, which is a callback, and so is not picked by execution()`,
    hint: `Join this to the pointcut with "||": callback(${written})`,
  };
}

function kindNamedIn(part: Pointcut): ShadowKind {
  return part.kind === "kinded" ? kindPickedBy(part) : part.kind === "passedto" ? "method-call" : "method-execution";
}

function problemWith(question: Question): Verdict | undefined {
  const { signature, owner, scope, kind, mayBeAbsent, needsBody } = question;
  const { name } = signature;
  // Every object inherits `toString` and the like, without a declaration that says so.
  if (localFunction(signature, scope) || (name in Object.prototype && name !== "constructor")) return undefined;
  const written = owner ? `${printType(owner)}.${name}` : name;
  const isField = signature.member === "field";
  const fits = ({ role, member }: DeclaredMember): boolean =>
    isField ? role === "field" : !needsBody || member.kind === "method";
  const isNeverCall = kind === "method-call" && !owner && NEVER_CALLS.includes(name);
  const hasJoinPoint = (): boolean => hasShadow(question, { ...opened(signature), name, declaringType: owner });
  // The search for matches has listed these already, whereas a wildcard among all members takes a walk through each file.
  if (kind === "method-execution" && hasWildcard(name) && hasJoinPoint()) return undefined;
  const named: DeclaredMember[] = [];
  const isWanted = (other: string): boolean => matchesWord(name, other);
  for (const members of isNeverCall ? [] : membersOfOwner(question, isWanted, name)) {
    if (members.some(fits)) return wrongParameterCount(question, written, members);
    named.push(...members);
  }
  if (hasJoinPoint()) return undefined;
  if (isNeverCall) {
    return {
      status: "unknown",
      problem: `${name}, whose calls are never join points`,
      hint: name === "import" ? "In a build rule, uses() picks the imports of a path or a package." : undefined,
    };
  }
  if (isField && named[0]) return notAField(written, named[0]);
  if (owner && !isKnown(question, owner)) return { status: "unknownOwner" };
  const meant = nearestMember(question, fits);
  // `*Sync` or `legacy*` may be a naming convention, which no member has to follow.
  if (!meant && hasWildcard(name) && (mayBeAbsent || !owner)) return undefined;
  return {
    status: "unknown",
    problem: `${written}, but there is no such ${isField ? "field" : owner ? "method" : "function or method"}`,
    near: meant?.name,
    hint: meant && `Did you mean ${placed(meant)}?`,
  };
}

/** The members with such a name that the owner may have, in the order of what it costs to find them. */
function* membersOfOwner(
  question: Question,
  wanted: (name: string) => boolean,
  pattern?: string,
): Generator<readonly DeclaredMember[]> {
  const { project, owner, scope } = question;
  const { declaredMembers } = project;
  const membersOf = (types: readonly Declaration[]): DeclaredMember[] =>
    types.flatMap((type) => declaredMembers.of(type)).filter(({ member }) => wanted(member.name));
  const isOwned = ({ member }: DeclaredMember): boolean =>
    !owner || [member.declaringType, ...(member.listedBy ?? [])].some((type) => matchesDeclaration(owner, type, scope));
  if (owner) yield membersOf(typesNamedBy(project, owner, scope));
  if (pattern !== undefined && !hasWildcard(pattern)) yield declaredMembers.spelt(pattern).filter(isOwned);
  yield declaredMembers.named(wanted, "project").filter(isOwned);
  if (question.needsBody) return;
  if (owner) yield membersOf(project.types.filter((type) => matchesDeclaration(owner, type, scope)));
  const inLibraries = declaredMembers.named(wanted, "libraries", pattern && /[\w$]+/.exec(pattern)?.[0]);
  // A package's types can inherit from those of another package.
  yield owner && isLoadedPackage(question, owner) ? inLibraries : inLibraries.filter(isOwned);
  // What a module re-exports, and what is spread into an object.
  if (owner) yield membersOf(ownersIn(project).filter((type) => matchesDeclaration(owner, type, scope)));
}

function typesNamedBy(project: Project, pattern: TypePattern, scope: Scope): readonly Declaration[] {
  if (pattern.kind === "name") return isExact(pattern) ? declarationsNamedBy(project, pattern, scope) : [];
  return "operands" in pattern ? pattern.operands.flatMap((operand) => typesNamedBy(project, operand, scope)) : [];
}

function isLoadedPackage({ project, scope }: Question, owner: TypePattern): boolean {
  if (owner.kind === "name" && owner.segments.at(-1) !== "*") return false;
  const modules = project.declaredMembers.modules("libraries");
  return modules.some((module) => module.origin.packages.length > 0 && matchesDeclaration(owner, module, scope));
}

/** False for a type that is misspelt, which is reported by itself, and for a package that nothing imports. */
function isKnown(question: Question, owner: TypePattern): boolean {
  const { project, scope } = question;
  const isOwner = (type: Declaration): boolean => matchesDeclaration(owner, type, scope);
  return (
    typesNamedBy(project, owner, scope).length > 0 ||
    ownersIn(project).some(isOwner) ||
    project.declaredMembers.modules("libraries").some(isOwner)
  );
}

/** Some members are known only from the code that uses them, such as a parameter that is called. */
function hasShadow({ project, kind, scope }: Question, pattern: SignaturePattern): boolean {
  return project.units.some((unit) =>
    shadowsNamed(project, kind, [pattern.name], [unit]).some((shadow) => matchesSubject(pattern, shadow, scope)),
  );
}

/** `call(* Repo.find())`, where `find` has a parameter. */
function wrongParameterCount(
  question: Question,
  written: string,
  members: readonly DeclaredMember[],
): Unknown | undefined {
  const { signature, owner, scope, mayBeAbsent } = question;
  const { name, parameters = [ELLIPSIS] } = signature;
  const isOneMethod = owner?.kind === "name" && isExact(owner) && !owner.subtypes && !hasWildcard(name);
  if (mayBeAbsent || !isOneMethod || parameters.includes(ELLIPSIS)) return undefined;
  const counted = { ...opened(signature), name, parameters: parameters.map(() => ({ type: ANYTHING, rest: false })) };
  const mayMatch = ({ member, role }: DeclaredMember): boolean =>
    role !== "method" ||
    [member, ...member.declaringType.supertypes.flatMap((type) => type.member(name) ?? [])].some(({ forms }) =>
      forms.some((form) => matchesParameters(counted, form, scope)),
    );
  if (members.some(mayMatch) || hasShadow(question, { ...counted, declaringType: owner })) return undefined;
  const { member } = members[0]!;
  const count = parameters.length === 1 ? "1 parameter" : `${parameters.length || "no"} parameters`;
  return {
    status: "unknown",
    problem: `${written} with ${count}, but there is no such method`,
    hint: `${placed(member)} has ${member.forms[0]!.parameters.length || "none"}. For any parameters, write ${name}(..)`,
  };
}

function notAField(written: string, { member, role }: DeclaredMember): Unknown {
  const hint =
    role === "variable"
      ? `${placed(member)} is a variable, and only the fields of objects are join points. In a build rule, write: uses(${written})`
      : `${placed(member)} is ${role === "method" ? "a method" : "an accessor"}. Write: call(${written})`;
  return { status: "unknown", problem: `${written}, but there is no such field`, hint };
}

function nearestMember(question: Question, fits: (found: DeclaredMember) => boolean): Member | undefined {
  const { name } = question.signature;
  // Among the thousands of names in the libraries, some are close to any pattern by chance.
  const isLikely = (found: DeclaredMember): boolean =>
    fits(found) && (!hasWildcard(name) || found.member.origin.unit !== undefined || question.owner !== undefined);
  for (const members of membersOfOwner(question, (other) => respell(name, other) !== undefined)) {
    // Where a function and a method are equally close, the function comes first.
    const best = least(
      members.filter(isLikely),
      ({ member }) => respell(name, member.name)!.edits + (member.declaringType.kind === "module" ? 0 : 0.5),
    );
    if (best) return best.member;
  }
  return undefined;
}

/** Where a library lies depends on the package manager, so only the project's members get a place. */
function placed({ declaringType, name, origin, location }: Member): string {
  return `${declaringType.name}.${name}${origin.unit ? ` (${place(location)})` : ""}`;
}
