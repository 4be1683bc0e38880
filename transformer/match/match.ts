// One pointcut against one shadow.
import type { FlowPointcut, Operand, Pointcut, Variable } from "../aspects/aspect.js";
import { variablesIn } from "../aspects/bindings.js";
import { derived } from "../lazy.js";
import type { Member, Project, Shadow, Type } from "../model/model.js";
import { ownSignature, signaturesOf } from "../model/signatures.js";
import { isAnything } from "../pointcut/syntax.js";
import { matchAnnotations } from "./annotations.js";
import { matchArguments, matchEachArgument } from "./arguments.js";
import { kindOfShadow, kindPickedBy } from "./kinds.js";
import { allOf, anyOf, bound, matchIf, NO_MATCH, type Match } from "./matches.js";
import { matchesDeclaration } from "./names.js";
import { isPassedTo } from "./passed-to.js";
import { all, NEVER, not, type Value } from "./residue.js";
import { matchAnnotatedValue } from "./runtime-annotations.js";
import { matchesSubject, type Subject } from "./signatures.js";
import { testConstraint } from "./value-tests.js";

export function matchPointcut(project: Project, pointcut: Pointcut, shadow: Shadow): Match {
  const { scope } = pointcut;
  switch (pointcut.kind) {
    case "and":
      return matchConjunction(project, pointcut, shadow);
    case "or":
      return anyOf(pointcut.operands.map((operand) => matchPointcut(project, operand, shadow)));
    case "not": {
      // The only bindings here are those that an `if()` inside needs.
      const { residue, bindings } = matchPointcut(project, pointcut.operand, shadow);
      return { residue: not(residue), bindings };
    }
    case "kinded":
      return kindPickedBy(pointcut) === kindOfShadow(shadow) ? matchKinded(project, pointcut, shadow) : NO_MATCH;
    case "within":
      return matchIf(shadow.enclosingTypes.some((type) => matchesDeclaration(pointcut.type, type, scope)));
    case "withincode":
      return matchIf(
        shadow.enclosingCode.some((member) => matchesSubject(pointcut.signature, subjectOf(member), scope)),
      );
    case "passedto":
      return matchIf(isPassedTo(project, pointcut, shadow));
    case "this":
      return matchObject(project, "this", shadow.thisType, pointcut.operand);
    case "target":
      return matchObject(project, "target", shadow.targetType, pointcut.operand);
    case "args":
      return matchArguments(project, pointcut.operands, shadow);
    case "@annotation":
      return matchAnnotations([shadow.member], pointcut.operand);
    case "@within":
      return matchAnnotations(shadow.enclosingTypes, pointcut.operand);
    case "@withincode":
      return matchAnnotations(shadow.enclosingCode, pointcut.operand);
    case "@this":
    case "@target": {
      const [kind, type] =
        pointcut.kind === "@this" ? (["this", shadow.thisType] as const) : (["target", shadow.targetType] as const);
      return type ? matchAnnotatedValue(project, { value: { kind }, type: () => type }, pointcut.operand) : NO_MATCH;
    }
    case "@args":
      return matchEachArgument(pointcut.operands, shadow, (subject, operand) =>
        isWildcard(operand) ? matchIf(true) : matchAnnotatedValue(project, subject, operand),
      );
    case "cflow":
      return flowMatch(pointcut);
    case "if":
      return bound({
        kind: "condition",
        owner: pointcut.owner,
        method: pointcut.method,
        parameters: pointcut.parameters,
      });
  }
}

function matchKinded(
  project: Project,
  { signature, type, scope }: Pointcut & { kind: "kinded" },
  shadow: Shadow,
): Match {
  if (signature) return matchIf(matchesSubject(signature, shadow, scope));
  if (!type) return matchIf(true);
  if (shadow.kind !== "exception-handler") return matchIf(matchesDeclaration(type, shadow.member.declaringType, scope));
  // A `catch` clause declares no type, so it is the error that is tested.
  return matchArguments(
    project,
    [{ variable: undefined, constraints: [{ kind: "pattern", pattern: type, scope }] }],
    shadow,
  );
}

function isWildcard({ constraints }: Operand): boolean {
  return constraints.every((constraint) => constraint.kind === "pattern" && isAnything(constraint.pattern));
}

const flowMatch = derived((flow: FlowPointcut): Match => {
  const values = variablesIn(flow).map((variable, index): [Variable, Value] => [
    variable,
    { kind: "flow", flow, index },
  ]);
  return { residue: { kind: "inFlow", flow }, bindings: new Map(values) };
});

/** Tries the operands that need no types first, but keeps their run-time tests in the order written. */
function matchConjunction(project: Project, pointcut: Pointcut & { kind: "and" | "or" }, shadow: Shadow): Match {
  const matches: Match[] = [];
  for (const index of cheapestFirst(pointcut)) {
    const match = matchPointcut(project, pointcut.operands[index]!, shadow);
    if (match.residue === NEVER) return NO_MATCH;
    matches[index] = match;
  }
  return allOf(matches);
}

const cheapestFirst = derived(({ operands }: Pointcut & { kind: "and" | "or" }): readonly number[] => {
  const cost = ({ kind }: Pointcut): number =>
    kind === "within" ? 0 : kind === "this" || kind === "target" || kind === "args" ? 2 : 1;
  return [...operands.keys()].sort((a, b) => cost(operands[a]!) - cost(operands[b]!));
});

function matchObject(
  project: Project,
  kind: "this" | "target",
  type: Type | undefined,
  { variable, constraints }: Operand,
): Match {
  if (!type) return NO_MATCH;
  const subject = { value: { kind }, type: () => type };
  return bound(
    all(constraints.map((constraint) => testConstraint(project, subject, constraint))),
    variable,
    subject.value,
  );
}

export function subjectOf(member: Member): Subject {
  return {
    member,
    signature: ownSignature(member),
    get inheritedSignatures() {
      return signaturesOf(member).slice(1);
    },
  };
}
