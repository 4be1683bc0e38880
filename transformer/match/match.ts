// One pointcut against one shadow.
import type { Operand, Pointcut } from "../aspects/aspect.js";
import { derived } from "../project/lazy.js";
import type { Member, Project, Shadow, Type } from "../project/model.js";
import { signaturesOf } from "../project/signatures.js";
import { matchAnnotations } from "./annotations.js";
import { matchArguments } from "./arguments.js";
import { allOf, anyOf, bound, matchIf, NO_MATCH, type Match } from "./matches.js";
import { matchesDeclaration } from "./names.js";
import { all, NEVER, not } from "./residue.js";
import { matchesSubject, type Subject } from "./signatures.js";
import { testConstraint } from "./value-tests.js";

export function matchPointcut(project: Project, pointcut: Pointcut, shadow: Shadow): Match {
  const { scope } = pointcut;
  switch (pointcut.kind) {
    case "and":
      return matchConjunction(project, pointcut, shadow);
    case "or":
      return anyOf(pointcut.operands.map((operand) => matchPointcut(project, operand, shadow)));
    case "not":
      return bound(not(matchPointcut(project, pointcut.operand, shadow).residue));
    case "kinded":
      return matchIf(pointcut.joinPoint === shadow.kind && matchesSubject(pointcut.signature, shadow, scope));
    case "within":
      return matchIf(shadow.enclosingTypes.some((type) => matchesDeclaration(pointcut.type, type, scope)));
    case "withincode":
      return matchIf(
        shadow.enclosingCode.some((member) => matchesSubject(pointcut.signature, subjectOf(member), scope)),
      );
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
  }
}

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
    signature: {
      declaringType: member.declaringType,
      get forms() {
        return member.forms;
      },
    },
    get inheritedSignatures() {
      return signaturesOf(member).slice(1);
    },
  };
}
