// `passedto()` and `attribute()`: the executions of the functions that matching calls or attributes are given.
import type { Pointcut } from "../../aspects/aspect.js";
import { derived, memoized } from "../../lazy.js";
import type { Attribute, ExpectedArguments, Member, Project, Shadow } from "../../model/model.js";
import { matchesQualifiedName, matchesWord } from "../../pointcut/wildcards.js";
import { localFunction, matchesSubject } from "./signatures.js";

export type PassedTo = Pointcut & { readonly kind: "passedto" | "attribute" };

/** A call or an attribute. */
export type Receiver = Pick<Shadow, "unit" | "passing" | "noweaveLine"> & { readonly member?: Member };

export function receiversOf(project: Project, part: PassedTo): readonly Receiver[] {
  return part.kind === "passedto" ? callsNamedBy(project, part) : attributesNamedBy(project, part);
}

export const attributesNamedBy = memoized(
  (project: Project, { attribute }: PassedTo & { kind: "attribute" }): readonly Attribute[] =>
    project.units
      .filter((unit) => !project.skipped.has(unit))
      .flatMap((unit) => unit.attributes?.() ?? [])
      .filter(({ tag, names }) =>
        names.some((name) => matchesQualifiedName(attribute.segments, [...tag.split("."), name])),
      ),
);

export function isPassedTo(project: Project, pointcut: PassedTo, shadow: Shadow): boolean {
  return passedAs(project, pointcut, shadow) !== undefined;
}

/** The function or declaration among the arguments that stands for the shadow's code. */
function passedAs(project: Project, pointcut: PassedTo, shadow: Shadow): Member | undefined {
  if (shadow.kind !== "method-execution") return undefined;
  const { member } = shadow;
  const { functions, declaredNames } = passedFunctions(project, pointcut);
  if (functions.has(member)) return member;
  if (declaredNames.size === 0 || !declaredNames.has(member.name)) return undefined;
  // `controller.list` also stands for what is assigned to that member, overrides it or implements it.
  if (member.declaredAs && functions.has(member.declaredAs)) return member.declaredAs;
  return shadow.inheritedSignatures
    .map(({ declaringType }) => declaringType.member(member.name))
    .find((other) => other !== undefined && functions.has(other));
}

/** The `passedto()` parts that pick join points for the pointcut, and so not those under `!` or in a flow. */
export const passedToIn = derived((pointcut: Pointcut): readonly PassedTo[] => {
  if (pointcut.kind === "and" || pointcut.kind === "or") return pointcut.operands.flatMap(passedToIn);
  return pointcut.kind === "passedto" || pointcut.kind === "attribute" ? [pointcut] : [];
});

/** What the calls that the pointcut names may give the shadow's function. */
export function expectedByCalls(project: Project, pointcut: Pointcut, shadow: Shadow): ExpectedArguments[] {
  return passedToIn(pointcut).flatMap((part) => {
    const member = passedAs(project, part, shadow);
    return member ? receiversOf(project, part).flatMap((call) => call.passing?.functions.get(member)?.() ?? []) : [];
  });
}

/** The calls count wherever they are, also in code that is not woven itself. A rebuild skips no file that has one. */
export const callsNamedBy = memoized(
  (project: Project, { signature, scope }: PassedTo & { kind: "passedto" }): readonly Shadow[] => {
    const kind = signature.member === "constructor" ? "constructor-call" : "method-call";
    const name = localFunction(signature, scope)?.name ?? signature.name;
    return project.units
      .filter((unit) => !project.skipped.has(unit))
      .flatMap((unit) => unit.shadows(kind, (callee) => matchesWord(name, callee)))
      .filter((call) => matchesSubject(signature, call, scope));
  },
);

/** The places where a method that the pointcut names is taken from its object, so that its calls cannot be seen. */
export function detachedMethodsNamedBy(project: Project, part: PassedTo): Shadow[] {
  if (part.kind === "attribute" || part.signature.member === "constructor") return [];
  const { signature, scope } = part;
  return project.units
    .filter((unit) => !project.skipped.has(unit))
    .flatMap((unit) => unit.detachedMethods?.((name) => matchesWord(signature.name, name)) ?? [])
    .filter((place) => matchesSubject(signature, place, scope));
}

interface Passed {
  readonly functions: ReadonlySet<Member>;
  /** The names of those that are declared, and so can be filled or overridden. */
  readonly declaredNames: ReadonlySet<string>;
}

export const passedFunctions = memoized((project: Project, pointcut: PassedTo): Passed => {
  const functions = receiversOf(project, pointcut).flatMap((call) => [...(call.passing?.functions.keys() ?? [])]);
  const declared = functions.flatMap((member) => (member.isCallback ? [] : member.name));
  return { functions: new Set(functions), declaredNames: new Set(declared) };
});
