// `contains()` and `reaches()`: what stands in the text of a join point, or in the code that it calls.
import type { CodePointcut, Pointcut } from "../../aspects/aspect.js";
import { addToGroup } from "../../group-by.js";
import { memoized } from "../../lazy.js";
import type { Code, Project, Shadow, SourceUnit, Wanted } from "../../model/model.js";
import { namesByKindOf, reaches, reachesByTag, restrictedTo } from "./kinds.js";
import { matchPointcut } from "./match.js";
import { ALWAYS } from "./residue.js";

/** How a join point gets to a match of the inner pointcut. */
export interface Chain {
  /** The functions on the way. Empty if the match stands in the join point's own text. */
  readonly through: readonly Code[];
  readonly end: Shadow;
}

export function leadsToMatch(project: Project, pointcut: CodePointcut, shadow: Shadow): boolean {
  return searchFor(project, pointcut).firstStep(shadow) !== undefined;
}

export function chainFrom(project: Project, pointcut: CodePointcut, shadow: Shadow): Chain | undefined {
  const search = searchFor(project, pointcut);
  const through: Code[] = [];
  let step = search.firstStep(shadow);
  for (; step && "spans" in step; step = search.steps.get(step)) through.push(step);
  return step && { through, end: step };
}

/** The next code on the way to a match, or else the match itself. */
type Step = Code | Shadow;

const searchFor = memoized((project: Project, pointcut: CodePointcut) => new CodeSearch(project, pointcut));

class CodeSearch {
  /** Undefined for code that leads to no match. Each is settled once, however many join points lead to it. */
  readonly steps = new Map<Code, Step | undefined>();
  private readonly matches = new Map<SourceUnit, readonly Shadow[]>();

  constructor(
    private readonly project: Project,
    private readonly whole: CodePointcut,
  ) {}

  firstStep(shadow: Shadow): Step | undefined {
    const { code } = shadow;
    const own = code && this.matchIn(code, shadow);
    if (own || !code || this.whole.kind === "contains") return own;
    this.settle(code.callees);
    return code.callees.find((callee) => this.steps.get(callee));
  }

  /** Goes forwards to the code that has a match, and from there backwards to all that calls it. */
  private settle(starts: readonly Code[]): void {
    const callers = new Map<Code, Code[]>();
    const leading: Code[] = [];
    // A set and an array visit what is added during the loop.
    const reached = new Set(starts);
    for (const code of reached) {
      const isNew = !this.steps.has(code);
      if (isNew) this.steps.set(code, this.matchIn(code));
      if (this.steps.get(code)) leading.push(code);
      else if (isNew)
        for (const callee of code.callees) {
          addToGroup(callers, callee, code);
          reached.add(callee);
        }
    }
    for (const code of leading)
      for (const caller of callers.get(code) ?? []) {
        if (this.steps.get(caller)) continue;
        this.steps.set(caller, code);
        leading.push(caller);
      }
  }

  private matchIn({ unit, spans }: Code, except?: Shadow): Shadow | undefined {
    if (spans.length === 0) return undefined;
    if (!this.matches.has(unit)) this.matches.set(unit, matchesIn(this.project, this.whole.pointcut, unit));
    return this.matches.get(unit)!.find((match) => {
      const { start, end } = match.extent!;
      return match !== except && spans.some((span) => span.start <= start && end <= span.end);
    });
  }
}

/** A match that only the running program could confirm does not count. */
function matchesIn(project: Project, pointcut: Pointcut, unit: SourceUnit): Shadow[] {
  return [...namesByKindOf(pointcut)].flatMap(([kind, names]) => {
    const restricted = restrictedTo(kind, pointcut)!;
    const wanted: Wanted = (name, scope) => (scope === "tagged" ? reachesByTag : reaches)(names, name, project);
    const shadows = unit.shadows(kind, wanted, true);
    return shadows.filter((shadow) => matchPointcut(project, restricted, shadow).residue === ALWAYS);
  });
}
