// Decorated classes, as aspects.
import { finding, LINT_RULES, type Finding, type RuleName } from "../diagnostics/rules.js";
import type { AspectSource, Directive, MemberSource } from "../model/aspect-source.js";
import type { Project } from "../model/model.js";
import { adviceFrom, type AdviceDeclaration } from "./advice.js";
import type { Advice, Aspect, Pointcut } from "./aspect.js";
import {
  buildRuleOf,
  declaredAnnotationOf,
  introductionOf,
  perClauseOf,
  precedenceListOf,
  type EnvironmentFor,
} from "./declarations.js";
import {
  adviceDirectivesOn,
  checkDirectives,
  checkWrapped,
  directiveNamed,
  invalidAspect,
  lineageOf,
} from "./directives.js";
import { waivedFor } from "./libraries.js";
import { NamedPointcuts } from "./named-pointcuts.js";
import { Unresolved } from "./resolve.js";
import type { SharedPointcuts } from "./shared-pointcuts.js";

export interface Declared {
  /** Those that are instantiated. Advice with a mistake in it is left out. */
  readonly aspects: readonly Aspect[];
  readonly findings: readonly Finding[];
}

/** Passes on what has a pointcut, or throws {@link Unresolved} if a bare name in that stands for nothing. */
type CheckNames = <T extends { pointcut: Pointcut } | undefined>(owner: T, isMissReported: boolean) => T;

export interface BareNameContext {
  readonly project: Project;
  /** The names of the config's pointcuts. */
  readonly shared: readonly string[];
  /** Whether the user is told if the whole pointcut matches nothing, as for advice. */
  readonly isMissReported: boolean;
}

/** Finds the names without a designator that stand for nothing. That takes the matcher, so the caller supplies it. */
export type BareNameCheck = (pointcut: Pointcut, context: BareNameContext) => Finding[];

export function readAspects(project: Project, shared: SharedPointcuts, unknownBareNames: BareNameCheck): Declared {
  const sources = project.aspectSources;
  const findings = [...sources.flatMap(checkDirectives), ...project.wrappedDecorators.flatMap(checkWrapped)];
  const pointcuts = new NamedPointcuts(sources, findings, shared);
  const checkNames: CheckNames = (owner, isMissReported) => {
    const context = { project, shared: [...shared.keys()], isMissReported };
    const unknown = owner ? unknownBareNames(owner.pointcut, context) : [];
    if (unknown.length > 0) throw new Unresolved(unknown);
    return owner;
  };
  const marked = sources.filter((source) => directiveNamed(source, "Aspect"));
  // An aspect that another extends gets no instance of its own, or its advice would run twice.
  const ancestors = new Set(marked.flatMap((source) => lineageOf(source).slice(1)));
  const aspects: Aspect[] = [];
  for (const source of sources) {
    pointcuts.check(source);
    if (ancestors.has(source)) continue;
    if (!marked.includes(source)) findings.push(...checkUnmarked(source));
    else if (!source.isTopLevel) findings.push(notTopLevel(source));
    else {
      // An abstract aspect is read too, so that its mistakes are reported.
      const aspect = readAspect(source, pointcuts, checkNames, findings);
      if (!source.isAbstract) aspects.push(aspect);
    }
  }
  return { aspects, findings };
}

function checkUnmarked(source: AspectSource): Finding[] {
  const directives = [source, ...source.members].flatMap((decorated) => decorated.directives);
  const idle = directives.find(
    ({ name }) => name !== "Pointcut" && name !== "Order" && name !== "SuppressWeaveWarnings",
  );
  const { name } = source.declaration;
  if (!idle || source.isAbstract) return [];
  return [
    invalidAspect(idle.location, `${name} uses @${idle.name}, but is not an aspect`, `Put @Aspect() on ${name}.`),
  ];
}

function notTopLevel({ declaration }: AspectSource): Finding {
  const fix = "Declare it with a name at the top level of its file, and export it.";
  return finding("aspectNotImportable", declaration.location, [declaration.name], [fix]);
}

function readAspect(
  source: AspectSource,
  pointcuts: NamedPointcuts,
  checkNames: CheckNames,
  findings: Finding[],
): Aspect {
  const { declaration } = source;
  const lineage = lineageOf(source);
  const attempt = <T>(read: () => T | undefined): T[] => {
    try {
      return [read()].filter((result) => result !== undefined);
    } catch (error) {
      if (!(error instanceof Unresolved)) throw error;
      findings.push(...error.findings);
      return [];
    }
  };
  const environmentFor: EnvironmentFor = (owner, text) => ({
    text,
    scope: owner.scope,
    variables: [],
    joinPoint: undefined,
    lookUp: pointcuts.lookUpFrom(source, owner),
  });
  const onFields = (...names: string[]): [AspectSource, MemberSource, Directive][] =>
    lineage.flatMap((owner) =>
      owner.members.flatMap((field) =>
        field.directives
          .filter(({ name }) => names.includes(name))
          .map((directive): [AspectSource, MemberSource, Directive] => [owner, field, directive]),
      ),
    );
  const [order] = lineage.flatMap((owner) => directiveNamed(owner, "Order")?.arguments ?? []);
  const advice: Advice[] = [];
  const aspect: Aspect = {
    name: declaration.name,
    declaration,
    source,
    order: order?.kind === "number" ? order.value : Infinity,
    advice,
    perClause: attempt(() => checkNames(perClauseOf(source, environmentFor), false))[0],
    precedence: lineage.flatMap((owner) =>
      owner.directives
        .filter(({ name }) => name === "DeclarePrecedence")
        .flatMap((directive) => attempt(() => precedenceListOf(owner, directive))),
    ),
    rules: onFields("DeclareWarning", "DeclareError").flatMap((use) =>
      attempt(() => checkNames(buildRuleOf(...use, environmentFor), false)),
    ),
    introductions: onFields("DeclareParents").flatMap((use) => attempt(() => introductionOf(...use))),
    annotations: onFields("DeclareAnnotation").flatMap((use) =>
      attempt(() => checkNames(declaredAnnotationOf(source, ...use, environmentFor), true)),
    ),
  };
  advice.push(
    ...adviceDeclarationsOf(source, pointcuts).flatMap((declared) =>
      attempt(() => checkNames(adviceFrom(aspect, declared), true)),
    ),
  );
  return aspect;
}

/** An override with advice decorators replaces the inherited advice. One without keeps its pointcut. */
function adviceDeclarationsOf(aspect: AspectSource, pointcuts: NamedPointcuts): AdviceDeclaration[] {
  const taken = new Set<string>();
  return lineageOf(aspect).flatMap((owner, inheritance) =>
    owner.members.flatMap((source) => {
      const directives = taken.has(source.member.name) ? [] : adviceDirectivesOn(source);
      if (directives.length > 0) taken.add(source.member.name);
      const suppressed = [...[aspect, owner, source].flatMap(suppressedBy), ...waivedFor(aspect)];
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

export function suppressedBy(decorated: AspectSource | MemberSource): readonly RuleName[] {
  const args = directiveNamed(decorated, "SuppressWeaveWarnings")?.arguments;
  if (args?.length === 0) return LINT_RULES;
  return LINT_RULES.filter((rule) => args?.some((argument) => argument.kind === "string" && argument.value === rule));
}
