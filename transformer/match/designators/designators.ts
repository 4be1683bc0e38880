// How each designator that narrows a match is matched. The type checker asks for a row for each new one.
import type { Narrowing, Operand, Pointcut } from "../../aspects/aspect.js";
import type { Project, Shadow, Type } from "../../model/model.js";
import { ANY, arrayType, UNKNOWN } from "../../model/plain-types.js";
import { isAnything } from "../../pointcut/syntax.js";
import { matchAnnotations, matchMarked } from "./annotations.js";
import { argumentsFor, matchArguments, matchEachArgument } from "./arguments.js";
import { leadsToMatch } from "./code.js";
import { bound, matchIf, NO_MATCH, type Match } from "./matches.js";
import { matchesDeclaration } from "../patterns/names.js";
import { isPassedTo } from "./passed-to.js";
import { all } from "./residue.js";
import { matchAnnotatedValue } from "./runtime-annotations.js";
import { matchesSubject, subjectOf } from "./signatures.js";
import { testConstraint, type TypedValue } from "./value-tests.js";

/** `whole` is the pointcut that the designator is a part of. */
type Matcher<Kind> = (
  project: Project,
  pointcut: Narrowing & { readonly kind: Kind },
  shadow: Shadow,
  whole: Pointcut,
) => Match;

const MATCHERS: { readonly [Kind in Narrowing["kind"]]: Matcher<Kind> } = {
  within: (_, { type, scope }, { enclosingTypes }) =>
    matchIf(enclosingTypes.some((enclosing) => matchesDeclaration(type, enclosing, scope))),
  withincode: (project, { signature, scope }, { enclosingCode }) =>
    matchIf(enclosingCode.some((member) => matchesSubject(signature, subjectOf(project, member), scope))),
  contains: (project, pointcut, shadow) => matchIf(leadsToMatch(project, pointcut, shadow)),
  reaches: (project, pointcut, shadow) => matchIf(leadsToMatch(project, pointcut, shadow)),
  attribute: (project, pointcut, shadow) => matchIf(isPassedTo(project, pointcut, shadow)),
  passedto: (project, pointcut, shadow) => matchIf(isPassedTo(project, pointcut, shadow)),
  this: (project, { operand }, shadow) => matchObject(project, objectAt("this", shadow.thisType), operand),
  target: (project, { operand }, shadow) => matchObject(project, objectAt("target", shadow.targetType), operand),
  owner: (project, { operand }) => matchObject(project, objectAt("owner", UNKNOWN), operand),
  defaults: (project, { operand }) => matchObject(project, objectAt("defaults", arrayType(ANY)), operand),
  args: (project, { operands }, shadow, whole) =>
    matchArguments(project, operands, argumentsFor(project, operands, shadow, whole)),
  "@annotation": (project, { operand }, shadow) => matchAnnotations(project, [shadow], operand),
  "@marked": (project, { operand }, shadow) => matchMarked(project, shadow, operand),
  "@within": (project, { operand }, shadow) => matchAnnotations(project, shadow.enclosingTypes, operand),
  "@withincode": (project, { operand }, shadow) => matchAnnotations(project, shadow.enclosingCode, operand),
  "@this": (project, { operand }, shadow) => matchClassOf(project, objectAt("this", shadow.thisType), operand),
  "@target": (project, { operand }, shadow) => matchClassOf(project, objectAt("target", shadow.targetType), operand),
  "@args": (project, { operands }, shadow, whole) =>
    matchEachArgument(operands, argumentsFor(project, operands, shadow, whole), (argument, operand) =>
      isWildcard(operand) ? matchIf(true) : matchClassOf(project, argument, operand),
    ),
};

export function matchNarrowing(project: Project, pointcut: Narrowing, shadow: Shadow, whole: Pointcut): Match {
  return (MATCHERS[pointcut.kind] as Matcher<Narrowing["kind"]>)(project, pointcut, shadow, whole);
}

/** Undefined where the join point has no such object, as in static code. */
function objectAt(kind: "this" | "target" | "owner" | "defaults", type: Type | undefined): TypedValue | undefined {
  return type && { value: { kind }, type: () => type };
}

function matchObject(project: Project, object: TypedValue | undefined, { variable, constraints }: Operand): Match {
  if (!object) return NO_MATCH;
  const tests = constraints.map((constraint) => testConstraint(project, object, constraint));
  return bound(all(tests), variable, object.value);
}

function matchClassOf(project: Project, object: TypedValue | undefined, operand: Operand): Match {
  return object ? matchAnnotatedValue(project, object, operand) : NO_MATCH;
}

function isWildcard({ constraints }: Operand): boolean {
  return constraints.every((constraint) => constraint.kind === "pattern" && isAnything(constraint.pattern));
}
