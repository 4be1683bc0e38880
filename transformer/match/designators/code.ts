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

/** A search that stops early leaves code open, which the next may visit again. Past this, none stops, so the total is linear. */
const MOST_VISITS_PER_CODE = 20;

class CodeSearch {
  /** Undefined for code that leads to no match. Code that has no entry is still open. */
  readonly steps = new Map<Code, Step | undefined>();
  private readonly visited = new Set<Code>();
  private visits = 0;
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

  /** Goes forwards to the nearest code that is known to lead to a match, and from there backwards to all that calls it. */
  private settle(starts: readonly Code[]): void {
    const callers = new Map<Code, Code[]>();
    const leading: Code[] = [];
    const reached = new Set<Code>();
    const reach = (code: Code): void => {
      if (!reached.has(code) && this.visit(code)) leading.push(code);
      reached.add(code);
    };
    starts.forEach(reach);
    let isWhole = true;
    // A set and an array visit what is added during the loop.
    for (const code of reached) {
      isWhole = leading.length === 0 || this.visits > MOST_VISITS_PER_CODE * this.visited.size;
      if (!isWhole) break;
      for (const callee of this.steps.has(code) ? [] : code.callees) {
        addToGroup(callers, callee, code);
        reach(callee);
      }
    }
    for (const code of leading)
      for (const caller of callers.get(code) ?? []) {
        if (this.steps.has(caller)) continue;
        this.steps.set(caller, code);
        leading.push(caller);
      }
    if (isWhole) for (const code of reached) if (!this.steps.has(code)) this.steps.set(code, undefined);
  }

  private visit(code: Code): Step | undefined {
    const match = this.visited.has(code) ? undefined : this.matchIn(code);
    if (match) this.steps.set(code, match);
    this.visited.add(code);
    this.visits++;
    return this.steps.get(code);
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
