import type { Advice, Aspect } from "../aspects/aspect.js";
import { suppressedBy } from "../aspects/read.js";
import type { Config } from "../config/config.js";
import { checksMembers, levelOf, type Levels } from "../diagnostics/levels.js";
import { rules, type Finding, type RuleName } from "../diagnostics/rules.js";
import type { Plan } from "../match/plan/plan.js";
import { isOfBuiltInModule } from "../model/built-in-aspects.js";
import { emptyRules } from "./build-rules/empty-rules.js";
import { reportViolations } from "./build-rules/violations.js";
import { adviceDidNotMatch } from "./checks/advice-did-not-match.js";
import { adviceRecursion } from "./checks/advice-recursion.js";
import { annotationNotAdvised } from "./checks/markers/annotation-not-advised.js";
import { aspectImportCycle, markerImportCycles } from "./checks/aspect-import-cycle.js";
import { aspectNotImportable } from "./checks/aspect-not-importable.js";
import { asyncAdviceNotAwaited } from "./checks/async-advice-not-awaited.js";
import { blockedSuperRoutes } from "./checks/markers/blocked-super-routes.js";
import { checkBuiltInAspects } from "./checks/markers/built-in-aspects.js";
import { circularAdvicePrecedence } from "./checks/circular-advice-precedence.js";
import { reviewDeclarations } from "./checks/declarations.js";
import { droppedMarkers } from "./checks/markers/dropped-markers.js";
import { incompatibleArguments } from "./checks/incompatible-arguments.js";
import { invalidAbsoluteTypeName, invalidNamesInAspect } from "./checks/invalid-absolute-type-name.js";
import { invalidMarking } from "./checks/markers/invalid-marking.js";
import { ambiguousBinding, cannotWeave, incompatibleReturnType, untestableType } from "./checks/omissions.js";
import { passedOverValues } from "./checks/markers/passed-over-values.js";
import { unvalidatedDefaults } from "./checks/markers/unvalidated-defaults.js";
import { partialMisses } from "./checks/partial-misses/partial-misses.js";
import { tooFewArguments } from "./checks/too-few-arguments.js";
import { typeNotExposedToWeaver } from "./checks/type-not-exposed-to-weaver.js";
import { unguardedMembers } from "./checks/markers/unguarded-members.js";
import { unknownCacheName } from "./checks/markers/unknown-cache-name.js";
import { unknownNameInRule } from "./checks/unknown-name-in-rule.js";
import { unmatchedSuperTypeInCall } from "./checks/unmatched-super-type-in-call.js";
import { unorderedAdviceAtShadow } from "./checks/unordered-advice-at-shadow.js";
import { unresolvedPackage } from "./checks/unresolved-package.js";
import { keptFindings, keyIfUnmatched, type EarlierLint, type UnmatchedFindings } from "./unmatched-advice.js";

export type Check = (advice: Advice, plan: Plan) => readonly Finding[];

const checks: Readonly<Partial<Record<RuleName, Check>>> = {
  adviceDidNotMatch,
  invalidAbsoluteTypeName,
  typeNotExposedToWeaver,
  incompatibleReturnType,
  untestableType,
  circularAdvicePrecedence,
  aspectImportCycle,
  adviceRecursion,
  asyncAdviceNotAwaited,
  unmatchedSuperTypeInCall,
  unorderedAdviceAtShadow,
  cannotWeave,
  ambiguousBinding,
  tooFewArguments,
  incompatibleArguments,
  aspectNotImportable,
};

const CAUSES_OF_A_MISS: readonly RuleName[] = [
  "adviceDidNotMatch",
  "invalidAbsoluteTypeName",
  "typeNotExposedToWeaver",
];

export interface Linted {
  readonly findings: readonly Finding[];
  /** A part of those, which the next weaving may keep. */
  readonly unmatched: UnmatchedFindings;
}

/** Runs each check on each advice. A rule that is off or suppressed costs nothing. */
export function lintPlan(plan: Plan, levels: Levels, config: Config, earlier?: EarlierLint): Linted {
  const active = (Object.keys(checks) as RuleName[]).filter((rule) => levelOf(rule, levels) !== "ignore");
  const unmatched: Record<string, readonly Finding[]> = {};
  const ofAdvice = plan.aspects
    .flatMap((aspect) => aspect.advice)
    .flatMap((advice) => {
      const applies = (rule: RuleName): boolean => rules[rule].level === "fatal" || !advice.suppressed.includes(rule);
      const run = (some: readonly RuleName[]): Finding[] =>
        some.filter(applies).flatMap((rule) => checks[rule]!(advice, plan));
      const causes =
        keptFindings(plan, advice, earlier) ?? run(active.filter((rule) => CAUSES_OF_A_MISS.includes(rule)));
      const key = keyIfUnmatched(plan, advice);
      if (key !== undefined) unmatched[key] = causes;
      return [...causes, ...run(active.filter((rule) => !CAUSES_OF_A_MISS.includes(rule)))];
    });
  // A library's aspect may well name types that this project does not have.
  const own = plan.aspects.filter(({ source }) => plan.project.units.includes(source.unit));
  const names = active.includes("invalidAbsoluteTypeName")
    ? own.flatMap((aspect) => invalidNamesInAspect(aspect, plan))
    : [];
  const inRules = checksMembers("unknownNameInRule", levels)
    ? own.flatMap((aspect) => [...unknownNameInRule(aspect, plan), ...emptyRules(aspect, plan)])
    : [];
  const ofAspects = [...reviewDeclarations(plan), ...names, ...inRules];
  // For a built-in marker, that check gives an error which cannot be turned off.
  const hasBuiltIn = plan.aspects.some(({ declaration }) => isOfBuiltInModule(declaration));
  const markers = hasBuiltIn || levelOf("annotationNotAdvised", levels) !== "ignore" ? annotationNotAdvised(plan) : [];
  const findings = [
    ...unresolvedPackage(plan),
    ...ofAdvice,
    ...reportViolations(plan, config.baseline),
    ...partialMisses(plan, levels, config),
    ...invalidMarking(plan),
    ...markers,
    ...checkBuiltInAspects(plan),
    ...unguardedMembers(plan),
    ...(hasBuiltIn ? [...passedOverValues(plan), ...unvalidatedDefaults(plan)] : []),
    ...blockedSuperRoutes(plan),
    ...(hasBuiltIn ? droppedMarkers(plan) : []),
    ...(active.includes("aspectImportCycle") ? markerImportCycles(plan) : []),
    ...(hasBuiltIn && levelOf("unknownCacheName", levels) !== "ignore" ? unknownCacheName(plan) : []),
    ...ofAspects.filter((found) => !own.some((aspect) => isSuppressedIn(aspect, found))),
  ];
  return { findings, unmatched };
}

/**
 * Whether the finding lies in the aspect's class, and that class suppresses its rule. Advice has its own suppressions.
 */
function isSuppressedIn({ source, declaration }: Aspect, { rule, location }: Finding): boolean {
  const span = location.fileName === source.unit.fileName ? declaration.shape?.span : undefined;
  if (!span || location.start < span.start || location.end > span.end) return false;
  return suppressedBy(source).includes(rule);
}
