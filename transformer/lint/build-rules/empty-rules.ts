// Build rules whose names all exist, and that can still never match.
import type { Aspect, BuildRule, Pointcut } from "../../aspects/aspect.js";
import { childrenOf } from "../../aspects/bindings.js";
import { locationIn } from "../../aspects/excerpts.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import { graphOf, isCycles } from "../../match/designators/cycles.js";
import { namesByKindOf } from "../../match/designators/kinds.js";
import type { Plan } from "../../match/plan/plan.js";
import { matchRules } from "../../match/plan/violations.js";
import type { Project } from "../../model/model.js";
import { printPointcut } from "../../pointcut/print.js";
import { namesInPointcut } from "../names/list.js";
import { unknownAmong } from "../names/name.js";
import { kindedIn } from "../names/shadows.js";
import { searchSpaceOf } from "../why/entries.js";
import { missOf, sentencesOf } from "../why/miss.js";
import { demandsOf } from "./demands.js";

interface EmptyPart {
  readonly part: Pointcut;
  /** Completes the sentence "the rule names ...". */
  readonly problem: string;
  readonly fix: string;
}

export function emptyRules({ rules }: Aspect, plan: Plan): Finding[] {
  return rules.flatMap((rule) => {
    const parts = emptyPartsOf(plan.project, rule.pointcut);
    return (parts.length > 0 ? parts : missingSubjects(plan, rule)).map(({ part, problem, fix }) =>
      finding("unknownNameInRule", locationIn(part.text, part.syntax), [rule.name, problem], [fix]),
    );
  });
}

/** "Every route has a guard" holds too where the rule finds no route. */
function missingSubjects(plan: Plan, rule: BuildRule): EmptyPart[] {
  const subjects = demandsOf(rule.pointcut)?.subjects;
  if (!subjects || plan.violations.some((violation) => violation.rule === rule)) return [];
  const space = searchSpaceOf(plan);
  if (space.units.some((unit) => matchRules({ ...space, units: [unit] }, [{ pointcut: subjects }]).length > 0))
    return [];
  // A wrong name has a warning of its own.
  if (unknownAmong(namesInPointcut(plan.project, subjects)).length > 0) return [];
  const [cause] = namesByKindOf(subjects).has("use") ? [] : sentencesOf(missOf(plan, subjects));
  const fix = cause ?? "Correct the rule, or remove it.";
  return [{ part: subjects, problem: "no code of this project, and so demands nothing", fix }];
}

/** The innermost ones. */
export function emptyPartsOf(project: Project, part: Pointcut): EmptyPart[] {
  const inside = childrenOf(part).flatMap((child) => emptyPartsOf(project, child));
  const [problem, fix] = (inside.length === 0 && problemWith(project, part)) || [];
  return problem && fix ? [{ part, problem, fix }] : inside;
}

function problemWith(project: Project, part: Pointcut): [problem: string, fix: string] | undefined {
  if (isCycles(part)) {
    const [first, second] = new Set(graphOf(project, part).nodes.values());
    if (first === undefined || second !== undefined) return undefined;
    return [
      `only "${first}" in cycles(), and a cycle needs two folders or files`,
      `For those in a folder, write: cycles(${first}/*)`,
    ];
  }
  const inner = part.kind === "and" && namesByKindOf(part).size === 0 ? kindedIn(part).at(-1) : undefined;
  if (!inner) return undefined;
  const fix = `For what stands inside a function or a call, write: contains(${printPointcut(inner.syntax)})`;
  return ['two kinds of place with "&&", and no place is of both', fix];
}
