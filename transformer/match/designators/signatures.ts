// Signature patterns against members, with the cheap tests first.
import { withLazy } from "../../lazy.js";
import type { Scope } from "../../model/aspect-source.js";
import { patternNameOf } from "../../model/callback-names.js";
import type { AnnotationUse, Form, Member, Parameter, Project, Shadow, Signature } from "../../model/model.js";
import { elementOf } from "../../model/plain-types.js";
import { ownSignature, signaturesOf } from "../../model/signatures.js";
import { ELLIPSIS, isAnything, type ParameterPattern, type SignaturePattern } from "../../pointcut/syntax.js";
import { matchesSequence, matchesWord } from "../../pointcut/wildcards.js";
import { annotationsAt } from "./annotations.js";
import { describes, matchesAnnotations, matchesDeclaration } from "../patterns/names.js";
import { matchesType } from "../patterns/type-patterns.js";

/** A shadow, or the function around one. */
export interface Subject {
  readonly member: Member;
  readonly signature: Signature;
  readonly inheritedSignatures: readonly Signature[];
  /** Set where they may not be those of the member, as when the config adds some. */
  readonly annotations?: readonly AnnotationUse[] | undefined;
}

export function subjectAt(project: Project, shadow: Shadow): Subject {
  if (!project.configuredAnnotations?.has(shadow)) return shadow;
  const { member, signature, inheritedSignatures } = shadow;
  return { member, signature, inheritedSignatures, annotations: annotationsAt(project, shadow) };
}

export function subjectOf(project: Project, member: Member): Subject {
  const annotations = project.configuredAnnotations?.has(member) ? annotationsAt(project, member) : undefined;
  return withLazy(
    { member, signature: ownSignature(member), annotations },
    { inheritedSignatures: () => signaturesOf(member).slice(1) },
  );
}

export function matchesSubject(pattern: SignaturePattern, subject: Subject, scope: Scope): boolean {
  const { member } = subject;
  if (!matchesMemberName(pattern, member, scope) || !matchesModifiers(pattern, member)) return false;
  if (pattern.qualifiedName) return matchesQualifiedName(pattern.qualifiedName, subject);
  const matches = (signature: Signature): boolean =>
    (!pattern.declaringType || matchesDeclaration(pattern.declaringType, signature.declaringType, scope)) &&
    (acceptsAnyForm(pattern) || signature.forms.some((form) => matchesForm(pattern, form, scope)));
  const isUnconstrained = (!pattern.declaringType || isAnything(pattern.declaringType)) && acceptsAnyForm(pattern);
  if (!isUnconstrained && !matches(subject.signature) && !subject.inheritedSignatures.some(matches)) return false;
  return (
    pattern.annotations.length === 0 ||
    matchesAnnotations(pattern.annotations, subject.annotations ? subject : member, scope)
  );
}

/** By the method's own name, or by its name in a supertype. */
function matchesQualifiedName(pattern: RegExp, subject: Subject): boolean {
  const { name, segments } = subject.member;
  const matches = ({ declaringType }: Signature): boolean => pattern.test([...declaringType.segments, name].join("."));
  return pattern.test(segments.join(".")) || subject.inheritedSignatures.some(matches);
}

/** The function that the pattern's bare name stands for, if the aspect's file declares or imports one. */
export function localFunction({ member, declaringType, name }: SignaturePattern, scope: Scope): Member | undefined {
  const local = member !== "method" || declaringType || name.includes("*") ? undefined : scope.resolve(name);
  return local?.kind === "method" && local.isFunction ? local : undefined;
}

export function matchesMemberName(pattern: SignaturePattern, member: Member, scope: Scope): boolean {
  if ((pattern.member === "constructor") !== (member.kind === "constructor")) return false;
  const local = localFunction(pattern, scope);
  // A callback may be named after that function, as what it returns or is given.
  if (member.isCallback) return pattern.name === "*" || matchesWord(local?.name ?? pattern.name, patternNameOf(member));
  return local ? local === member || describes(local, member) : matchesWord(pattern.name, member.name);
}

export function matchesModifiers({ modifiers }: SignaturePattern, member: Member): boolean {
  return modifiers.every(({ negated, modifier }) => member.modifiers.includes(modifier) !== negated);
}

function acceptsAnyForm({ type, parameters = [ELLIPSIS] }: SignaturePattern): boolean {
  return (!type || isAnything(type)) && parameters.length === 1 && parameters[0] === ELLIPSIS;
}

function matchesForm(pattern: SignaturePattern, form: Form, scope: Scope): boolean {
  return matchesParameters(pattern, form, scope) && matchesReturnType(pattern, form, scope);
}

export function matchesReturnType({ type }: SignaturePattern, form: Form, scope: Scope): boolean {
  return !type || isAnything(type) || matchesType(type, form.returnType, scope);
}

export function matchesParameters({ parameters = [] }: SignaturePattern, form: Form, scope: Scope): boolean {
  const matches = (pattern: ParameterPattern, parameter: Parameter): boolean => {
    if (pattern === ELLIPSIS) return true;
    if (!matchesAnnotations(pattern.annotations ?? [], parameter, scope)) return false;
    if (!pattern.rest && isAnything(pattern.type)) return true;
    return (
      pattern.rest === parameter.rest &&
      matchesType(pattern.type, parameter.rest ? elementOf(parameter.type) : parameter.type, scope)
    );
  };
  return matchesSequence(parameters, form.parameters, (pattern) => pattern === ELLIPSIS, matches);
}
