// Decorated classes, as aspects.
import { finding, LINT_RULES, type Finding, type RuleName } from "../lint/rules.js";
import type { AspectSource, MemberSource } from "../project/aspect-source.js";
import type { Project } from "../project/model.js";
import { adviceFrom, type AdviceDeclaration } from "./advice.js";
import type { Advice, Aspect } from "./aspect.js";
import { adviceDirectivesOn, checkDirectives, directiveNamed, invalidAspect, lineageOf } from "./directives.js";
import { NamedPointcuts } from "./named-pointcuts.js";
import { Unresolved } from "./resolve.js";

export interface Declared {
  /** Those that are instantiated. Advice with a mistake in it is left out. */
  readonly aspects: readonly Aspect[];
  readonly findings: readonly Finding[];
}

export function readAspects(project: Project): Declared {
  const sources = project.aspectSources;
  const findings = sources.flatMap(checkDirectives);
  const pointcuts = new NamedPointcuts(sources, findings);
  const marked = sources.filter((source) => directiveNamed(source, "Aspect"));
  // An aspect that another extends serves through that one alone, or its advice would run twice.
  const ancestors = new Set(marked.flatMap((source) => lineageOf(source).slice(1)));
  const aspects: Aspect[] = [];
  for (const source of sources) {
    pointcuts.check(source);
    if (ancestors.has(source)) continue;
    if (!marked.includes(source)) findings.push(...checkUnmarked(source));
    else if (!source.isTopLevel) findings.push(notTopLevel(source));
    else {
      // An abstract aspect is read too, for the sake of its mistakes.
      const aspect = readAspect(source, pointcuts, findings);
      if (!source.isAbstract) aspects.push(aspect);
    }
  }
  return { aspects, findings };
}

function checkUnmarked(source: AspectSource): Finding[] {
  const [advice] = source.members.flatMap(adviceDirectivesOn);
  const { name } = source.declaration;
  if (!advice || source.isAbstract) return [];
  return [invalidAspect(advice.location, `${name} has advice, but is not an aspect`, `Put @Aspect() on ${name}.`)];
}

function notTopLevel({ declaration }: AspectSource): Finding {
  const fix = "Declare it with a name at the top level of its file, and export it.";
  return finding("aspectNotImportable", declaration.location, [declaration.name], [fix]);
}

function readAspect(source: AspectSource, pointcuts: NamedPointcuts, findings: Finding[]): Aspect {
  const { declaration } = source;
  const [order] = lineageOf(source).flatMap((owner) => directiveNamed(owner, "Order")?.arguments ?? []);
  const advice: Advice[] = [];
  const aspect: Aspect = {
    name: declaration.name,
    declaration,
    source,
    order: order?.kind === "number" ? order.value : Infinity,
    advice,
  };
  for (const declared of adviceDeclarationsOf(source, pointcuts)) {
    try {
      advice.push(adviceFrom(aspect, declared));
    } catch (error) {
      if (!(error instanceof Unresolved)) throw error;
      findings.push(...error.findings);
    }
  }
  return aspect;
}

/** An override with advice decorators replaces the inherited advice. One without keeps its pointcut. */
function adviceDeclarationsOf(aspect: AspectSource, pointcuts: NamedPointcuts): AdviceDeclaration[] {
  const taken = new Set<string>();
  return lineageOf(aspect).flatMap((owner, inheritance) =>
    owner.members.flatMap((source) => {
      const directives = taken.has(source.member.name) ? [] : adviceDirectivesOn(source);
      if (directives.length > 0) taken.add(source.member.name);
      const suppressed = [aspect, owner, source].flatMap(suppressedBy);
      const lookUp = pointcuts.lookUpFrom(aspect, owner);
      return directives.map((directive) => ({
        ...directive,
        source,
        scope: owner.scope,
        lookUp,
        inheritance,
        suppressed,
      }));
    }),
  );
}

function suppressedBy(holder: AspectSource | MemberSource): readonly RuleName[] {
  const args = directiveNamed(holder, "SuppressWeaveWarnings")?.arguments;
  if (args?.length === 0) return LINT_RULES;
  return LINT_RULES.filter((rule) => args?.some((argument) => argument.kind === "string" && argument.value === rule));
}
